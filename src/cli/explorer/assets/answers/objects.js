// What the server says of one object and its neighbours. objects.rs writes the queries behind it.

import { post } from "../api.js";

/** @import { Described, Fan, Part } from "./types.js" */

/** @type {Map<string, Promise<Described>>} */
const known = new Map();

/** @type {Promise<unknown>} */
let last = Promise.resolve();

/** Asks one thing at a time, so that a slow graph leaves the editor a connection. @param {string} name @param {object} body @returns {Promise<any>} */
function lookUp(name, body) {
  const reply = last.then(() => post(name, body));
  last = reply.catch(() => undefined);
  return reply;
}

/** The graph may have changed since they were fetched. */
export function forgetObjects() {
  known.clear();
}

/** @param {any} cell @returns {string | null} */
function typeIn(cell) {
  return cell?.number ?? cell;
}

/** @param {string} id @returns {Promise<Described>} */
async function fetchObject(id) {
  const found = await lookUp("object", { id });
  const { objects, attributeNames } = /** @type {Part} */ (found.object);
  if (objects.length === 0) throw new Error("this object is no longer in the graph");
  /** @type {(outgoing: boolean, rows: any[][]) => Fan[]} */
  const fans = (outgoing, rows) => rows.map(([type, count]) => ({ outgoing, type: typeIn(type), count: Number(count.number), fetched: [] }));
  const [, label, attributes] = objects[0];
  return { id, label, attributes, attributeNames, fans: [...fans(true, found.outgoing.rows), ...fans(false, found.incoming.rows)] };
}

/** @param {string} id @returns {Promise<Described>} */
export function describe(id) {
  const described = known.get(id) ?? fetchObject(id);
  known.set(id, described);
  described.catch(() => known.delete(id));
  return described;
}

/** @param {string} id @param {Fan} fan */
async function fetchNeighbours(id, fan) {
  /** @type {{rows: any[][]}} */
  const { rows } = await lookUp("neighbours", { id, outgoing: fan.outgoing, type: fan.type, skip: fan.fetched.length });
  fan.fetched.push(...rows.map(([object, link, type]) => ({ id: object.id, label: object.label || `#${object.id}`, type: typeIn(type), link })));
  // Links have been deleted since they were counted.
  if (rows.length === 0) fan.count = fan.fetched.length;
}

/** Fetches until `fan` has `wanted` neighbours, or all. @param {string} id @param {Fan} fan @param {number} wanted */
export async function fillFan(id, fan, wanted) {
  while (fan.fetched.length < Math.min(wanted, fan.count)) {
    fan.fetching ??= fetchNeighbours(id, fan).finally(() => (fan.fetching = undefined));
    await fan.fetching;
  }
}

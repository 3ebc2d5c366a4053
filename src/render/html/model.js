// The answer as data: unpacking one subgraph, and filtering them all.

import { data, folded } from "./common.js";
import { asLink, unpackWalks } from "./walks.js";

/** @import { Connection, Group, GroupRow, LinkRow, Member, Model, ObjectRow, PathRow } from "./types.js" */

/** The names of an edge's source and target in the query. @param {string} edge @returns {string[]} */
export function edgeEnds(edge) {
  return data.about.ends.find(([name]) => name === edge)?.slice(1) ?? [];
}

/** @param {GroupRow} group @returns {number[]} */
function itemsOf(group) {
  return group.slice(2);
}

/** @param {number} index @returns {Model} */
export function unpack(index) {
  const [vertices, edges, paths] = data.subgraphs[index];
  /** @type {Map<string, Member[]>} */
  const membersById = new Map();
  const groups = vertices.map((row) => {
    /** @type {Group} */
    const group = { name: row[0], size: row[1], members: [] };
    for (const item of itemsOf(row)) {
      /** @type {Member} */
      const member = { group, row: data.objects[item], connections: [] };
      group.members.push(member);
      membersById.set(member.row[0], [...(membersById.get(member.row[0]) ?? []), member]);
    }
    return group;
  });
  const connections = edges.flatMap((row) =>
    itemsOf(row).map((item) => connect(row[0], data.links[item], membersById)),
  );
  const walks = paths.flatMap(unpackWalks);
  for (const walk of walks) connections.push(Object.assign(connect(walk.name, asLink(walk), membersById), { walk }));
  return { number: data.about.skipped + index + 1, groups, connections, walks };
}

/**
 * An object may have several names, so a link joins the names that its edge joins in the query.
 * @param {number} name @param {LinkRow} row @param {Map<string, Member[]>} membersById
 * @returns {Connection}
 */
function connect(name, row, membersById) {
  const [froms, tos] = [row[3], row[4]].map((id) => membersById.get(id) ?? []);
  const [source, target] = edgeEnds(data.edgeNames[name]);
  /** @type {(members: Member[], vertex: string | undefined) => Member | undefined} */
  const under = (members, vertex) => members.find((one) => data.vertexNames[one.group.name] === vertex);
  const ways = [
    [under(froms, source), under(tos, target)],
    [under(froms, target), under(tos, source)],
  ];
  const [from, to] = ways.find((ends) => ends.every(Boolean)) ?? [froms[0], tos[0]];
  const connection = { name, row, from, to };
  for (const end of new Set([from, to])) end?.connections.push(connection);
  return connection;
}

/** @type {WeakMap<ObjectRow | LinkRow, string>} */
const searchTexts = new WeakMap();

/** @param {ObjectRow | LinkRow} row @returns {string} */
export function searchText(row) {
  let text = searchTexts.get(row);
  if (text === undefined) {
    text = folded([`#${row[0]}`, row[1], ...row[2].flatMap((values) => values.slice(1))].join("\n"));
    searchTexts.set(row, text);
  }
  return text;
}

/** How many of the filter's words an item holds. @param {ObjectRow | LinkRow} row @param {string[]} words @returns {number} */
export function hits(row, words) {
  return words.filter((word) => searchText(row).includes(word)).length;
}

/** The positions of the subgraphs in which each word occurs somewhere. @param {string[]} words @returns {number[]} */
export function filterSubgraphs(words) {
  let found = data.subgraphs.map((_, index) => index);
  for (const word of words) {
    const holds = [data.objects, data.links].map((rows) => rows.map((row) => searchText(row).includes(word)));
    /** @type {(groups: GroupRow[], sort: number) => boolean} */
    const inGroups = (groups, sort) => groups.some((group) => group.some((item, at) => at >= 2 && holds[sort][item]));
    /** Past its first two numbers, a walk's objects and links take turns. @type {(path: PathRow) => boolean} */
    const inWalks = ([, , ...walks]) => walks.some((walk) => walk.some((item, at) => at >= 2 && holds[at % 2][item]));
    found = found.filter((index) => {
      const [vertices, edges, paths] = data.subgraphs[index];
      return inGroups(vertices, 0) || inGroups(edges, 1) || paths.some(inWalks);
    });
  }
  return found;
}

/** @param {Connection[]} connections @returns {string} */
export function nounFor(connections) {
  const walks = connections.filter(({ walk }) => walk).length;
  return walks === 0 ? "link" : walks === connections.length ? "walk" : "connection";
}

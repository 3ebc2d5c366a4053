// What the explorer adds to the panel of details: an object's neighbours in the whole graph.

import { el } from "../dom.js";
import { byId, grouped, host } from "../html/common.js";
import { attributeTable, openPanel } from "../html/details.js";
import { neighboursQuery } from "../overview/starters.js";
import { typeName } from "../overview/types.js";
import { sentence } from "./message.js";
import { drawNeighbourhood } from "./neighbourhood.js";
import { describe, fillFan } from "./objects.js";

/** @import { Info } from "../api.js" */
/** @import { Fan, Neighbour } from "./types.js" */

/** How many types of link are listed open, and how many neighbours of each at first and at each request for more. */
const [OPEN_FANS, FIRST_NEIGHBOURS, MORE_NEIGHBOURS] = [4, 6, 40];

/** @type {{ask: (text: string) => void, info: () => Info}} */
let page;

/** @param {unknown} error @returns {HTMLElement} */
function failure(error) {
  return el("p", { class: "about failed" }, el("span", {}, ...sentence(error)));
}

/** Shows a neighbour, with a way back to what the panel shows now. @param {Neighbour} neighbour */
function follow({ id, label }) {
  const [title, content] = [byId("details-title").textContent ?? "", [...byId("details-body").childNodes]];
  const back = el("button", { type: "button", class: "small back", onclick: () => openPanel(title, content, undefined) }, "‹ ", el("bdi", {}, title));
  openPanel(label, [back, ...objectDetails(id)], undefined);
}

/** A link's label starts with its type, which the list's heading has said. @param {Neighbour} neighbour @param {Fan} fan @returns {string} */
function linkDetail({ link }, { type }) {
  return link.label === type ? "" : link.label.startsWith(`${type} (`) ? link.label.slice(`${type} (`.length, -1) : link.label;
}

/** @param {string} id @param {Fan} fan @param {boolean} open @returns {HTMLElement} */
function fanList(id, fan, open) {
  const list = el("ul");
  const more = el("button", { type: "button", class: "small", hidden: true, onclick: () => grow(list.children.length + MORE_NEIGHBOURS) });
  /** @param {number} wanted */
  const grow = async (wanted) => {
    await fillFan(id, fan, wanted).catch((error) => list.after(failure(error)));
    for (const neighbour of fan.fetched.slice(list.children.length, wanted)) {
      const parts = [el("bdi", {}, neighbour.label), el("bdi", { class: "aside" }, linkDetail(neighbour, fan))];
      list.append(el("li", {}, el("button", { type: "button", onclick: () => follow(neighbour) }, ...parts)));
    }
    more.textContent = `Show more (${grouped(fan.count - list.children.length)} left)`;
    more.hidden = list.children.length >= fan.count;
  };
  const arrow = el("span", { role: "img", "aria-label": fan.outgoing ? "outgoing" : "incoming" }, fan.outgoing ? "→" : "←");
  const summary = el("summary", {}, arrow, el("bdi", {}, typeName(fan.type)), el("span", { class: "aside" }, grouped(fan.count)));
  const details = el("details", { open }, summary, list, more);
  details.addEventListener("toggle", () => details.open && grow(FIRST_NEIGHBOURS));
  return details;
}

/** @param {string} id @returns {HTMLElement} */
function neighbours(id) {
  const draw = el("button", { type: "button", class: "small", title: "Draw it with its neighbours", onclick: () => drawNeighbourhood(id, page.info(), openObject) }, "Draw");
  const query = el("button", { type: "button", class: "small", title: "Start a query for its neighbours", onclick: () => page.ask(neighboursQuery(id)) }, "Query");
  const waiting = el("p", { class: "about" }, "Looking…");
  describe(id).then(
    ({ fans }) => {
      waiting.replaceWith(...fans.map((fan, at) => fanList(id, fan, at < OPEN_FANS)), fans.length === 0 ? el("p", { class: "about" }, "It has no links.") : "");
      draw.hidden = query.hidden = fans.length === 0;
    },
    (error) => waiting.replaceWith(failure(error)),
  );
  return el("section", { class: "neighbours" }, el("header", {}, el("h3", {}, "Neighbours"), draw, query), waiting);
}

/** For an object whose attributes the answer does not hold. @param {string} id @returns {HTMLElement[]} */
function objectDetails(id) {
  const attributes = el("div");
  // The list of neighbours reports a failure of this same request.
  describe(id).then((object) => attributes.append(attributeTable(object.attributes, object.attributeNames)), () => attributes.remove());
  return [el("p", { class: "about" }, `object #${id}`), attributes, neighbours(id)];
}

/** @param {string} id @param {string} label @param {HTMLElement | SVGElement} chosen */
function openObject(id, label, chosen) {
  openPanel(label || `#${id}`, objectDetails(id), chosen);
}

/** @param {(text: string) => void} ask Starts a query. @param {() => Info} info */
export function setUpInspector(ask, info) {
  page = { ask, info };
  Object.assign(host, { neighbours, openObject });
}

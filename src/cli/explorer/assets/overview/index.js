// The graph at a glance: its size, a diagram of its types, and their attributes.

import { el } from "../dom.js";
import { byId, counted, grouped } from "../html/common.js";
import { drawDiagram } from "./diagram.js";
import { valuesQuery } from "./starters.js";
import { typeColour, typeName } from "./types.js";

/** @import { AttributeInfo, Info, TypeCount } from "../api.js" */

/** @typedef {(text: string, view?: "chart") => void} Ask */

/** How many types are shown at first, and how many links of each. Each request for more multiplies both. */
const FIRST = { types: 16, links: 8 };
const GROWTH = 4;
/** The attributes of types are listed open until they have taken this many rows. */
const OPEN_ROWS = 24;

/** JSON has no infinity, so the server gives null for it. @param {number | null} number @returns {string} */
function rounded(number) {
  if (number === null) return "infinity";
  return String(Number.isInteger(number) ? number : Number(number.toPrecision(5)));
}

/** Values can stand for a type only if no other type has the attribute. @param {AttributeInfo} attribute @returns {string} */
function hint({ range, samples, types, texts, numbers }) {
  if (types.length > 1 || samples.length === 0) return numbers === 0 ? "text" : texts === 0 ? "number" : "text or number";
  if (range && texts === 0) return [...new Set(range.map(rounded))].join(" to ");
  return samples.join(", ");
}

/**
 * @param {"object" | "link"} sort @param {TypeCount} type @param {AttributeInfo[]} attributes @param {Ask} ask
 * @returns {HTMLElement[]}
 */
function attributeRows(sort, type, attributes, ask) {
  return attributes.flatMap((attribute) => {
    const holders = attribute.types.find(({ name }) => name === type.name)?.count;
    if (!holders) return [];
    const share = holders < type.count && `${Math.max(1, Math.floor((100 * holders) / type.count))}%`;
    const title = `${grouped(holders)} of ${counted(type.count, sort)} have ${attribute.name}: ${hint(attribute)}`;
    const parts = [el("bdi", {}, attribute.name), share && el("small", {}, share), el("bdi", { class: "values" }, hint(attribute))];
    return [el("button", { type: "button", class: "attribute", title, onclick: () => ask(valuesQuery(sort, type.name, attribute), "chart") }, ...parts)];
  });
}

/** @param {Info} info @param {number} mostTypes @param {Ask} ask @returns {HTMLElement[]} */
function attributeLists(info, mostTypes, ask) {
  let taken = 0;
  /** @param {"object" | "link"} sort @param {TypeCount} type */
  const list = (sort, type) => {
    const rows = attributeRows(sort, type, info[`${sort}_attributes`], ask);
    if (rows.length === 0) return [];
    const mark = sort === "object" ? `chip ${typeColour(info, type.name)}` : "link-mark";
    const summary = el("summary", {}, el("bdi", { class: mark }, typeName(type.name)), el("span", {}, grouped(rows.length)));
    const open = taken < OPEN_ROWS;
    taken += rows.length;
    return [el("details", { open }, summary, ...rows)];
  };
  return [...info.object_types.slice(0, mostTypes).flatMap((type) => list("object", type)), ...info.link_types.slice(0, mostTypes).flatMap((type) => list("link", type))];
}

/** @param {Info} info @param {Ask} ask Starts a query. */
export function showOverview(info, ask, most = FIRST) {
  const size = el("span", {}, `${counted(info.objects, "object")} · ${counted(info.links, "link")}`);
  const body = el("div", { id: "overview-body" });
  byId("overview").replaceChildren(el("div", { class: "pane-bar" }, el("h2", {}, "Graph"), size), body);
  if (info.objects === 0) {
    body.append(el("p", { class: "notice" }, "This graph is empty. Load data into it, and reload this page."));
    return;
  }
  const { diagram, isWhole } = drawDiagram(info, most, ask);
  body.append(el("h3", {}, "Types and links"), diagram);
  if (!isWhole || info.link_types.length > most.types) {
    const showMore = () => {
      const top = body.scrollTop;
      showOverview(info, ask, { types: most.types * GROWTH, links: most.links * GROWTH });
      byId("overview-body").scrollTop = top;
    };
    body.append(el("button", { type: "button", class: "small", onclick: showMore }, "Show rarer types and links"));
  }
  const lists = attributeLists(info, most.types, ask);
  if (lists.length > 0) body.append(el("h3", {}, "Attributes"), ...lists);
}

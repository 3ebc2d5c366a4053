// The types and the links between them. Each type is a box with its outgoing links below it, one to
// a row, and a line runs from each along the right side to the type that it leads to. So no text
// ever covers another, however many types there are.

import { el, svg } from "../dom.js";
import { counted, grouped } from "../html/common.js";
import { linksQuery, objectsQuery } from "./starters.js";
import { typeColour, typeName } from "./types.js";

/** @import { Info, Join, TypeCount } from "../api.js" */

/**
 * @typedef {{type: string | null, join: Join, y: number}} Link
 * @typedef {{type: TypeCount, links: Link[], y: number}} Box `y` is the middle of its row.
 * @typedef {{box: Box, links: Link[], top: number, bottom: number, lane: number}} Bundle The lines that lead to one type.
 */

const [BOX_HEIGHT, LINK_HEIGHT, GAP] = [32, 26, 12];
/** The room for an arrowhead, and for the lanes beside it. */
const [TIP_WIDTH, LANE_WIDTH, MOST_LANES_WIDTH] = [20, 12, 60];
const BEND = 7;
/** With more types than this a line is too long to follow by eye, so each link also names its target, in a taller row. */
const [FEW_TYPES, TALL_LINK_HEIGHT] = [6, 38];

/** @param {Info} info @param {number} mostTypes @param {number} mostLinks Of one type. @returns {{boxes: Box[], height: number, linkHeight: number}} */
function place(info, mostTypes, mostLinks) {
  const types = info.object_types.slice(0, mostTypes);
  const shown = new Set(types.map(({ name }) => name));
  const all = info.link_types.flatMap(({ name, joins }) => joins.map((join) => ({ type: name, join, y: 0 })));
  const bySource = Map.groupBy(all, ({ join }) => join.from);
  const linkHeight = types.length > FEW_TYPES ? TALL_LINK_HEIGHT : LINK_HEIGHT;
  let height = 0;
  const boxes = types.map((type) => {
    const links = (bySource.get(type.name) ?? []).filter(({ join }) => shown.has(join.to));
    links.sort((one, other) => other.join.count - one.join.count).splice(mostLinks);
    const top = height;
    links.forEach((link, row) => (link.y = top + BOX_HEIGHT + (row + 0.5) * linkHeight));
    height += BOX_HEIGHT + links.length * linkHeight + GAP;
    return { type, links, y: top + BOX_HEIGHT / 2 };
  });
  return { boxes, height, linkHeight };
}

/** Gives the shortest bundles the innermost lanes, so that few lines cross. @param {Box[]} boxes @returns {Bundle[]} */
function bundle(boxes) {
  const byTarget = Map.groupBy(boxes.flatMap(({ links }) => links), ({ join }) => join.to);
  const bundles = boxes.flatMap((box) => {
    const links = byTarget.get(box.type.name);
    return links ? [{ box, links, top: Math.min(box.y, links[0].y), bottom: Math.max(box.y, links[links.length - 1].y), lane: 0 }] : [];
  });
  bundles.sort((one, other) => one.bottom - one.top - (other.bottom - other.top));
  bundles.forEach((own, at) => {
    const taken = new Set(bundles.slice(0, at).filter((other) => other.top < own.bottom && own.top < other.bottom).map(({ lane }) => lane));
    while (taken.has(own.lane)) own.lane++;
  });
  return bundles;
}

/** @param {number} from @param {number} to @param {number} lane @returns {SVGElement[]} */
function drawLine(from, to, lane) {
  const turn = Math.sign(to - from) * BEND;
  const d = `M0 ${from}H${lane - BEND}q${BEND} 0 ${BEND} ${turn}V${to - turn}q0 ${turn} ${-BEND} ${turn}H8`;
  return [svg("path", { class: "track", d }), svg("path", { class: "arrow", d: `M1 ${to}l8 -4v8z` })];
}

/** @param {string} className @param {number} height @param {string} name @param {number} count @param {string} label @param {() => void} chosen */
function row(className, height, name, count, label, chosen) {
  const button = el("button", { type: "button", class: className, title: label, "aria-label": label, onclick: chosen });
  button.append(el("bdi", {}, name), el("span", {}, grouped(count)));
  button.style.height = `${height}px`;
  return button;
}

/**
 * @param {Info} info @param {{types: number, links: number}} most @param {(text: string) => void} ask
 * @returns {{diagram: HTMLElement, isWhole: boolean}}
 */
export function drawDiagram(info, most, ask) {
  const { boxes, height, linkHeight } = place(info, most.types, most.links);
  const bundles = bundle(boxes);
  const lanes = bundles.reduce((count, { lane }) => Math.max(count, lane + 1), 0);
  const step = Math.min(LANE_WIDTH, MOST_LANES_WIDTH / lanes);
  const tracks = svg("svg", { width: lanes && TIP_WIDTH + (lanes - 1) * step + 2, height: height - GAP, "aria-hidden": "true" });
  /** @type {Map<Link, SVGElement>} */
  const lines = new Map();
  for (const { box, links, lane } of bundles) {
    const colour = typeColour(info, box.type.name);
    for (const link of links) lines.set(link, tracks.appendChild(svg("g", { class: colour }, ...drawLine(link.y, box.y, TIP_WIDTH + lane * step))));
  }

  /** @param {Link} link */
  const linkRow = (link) => {
    const { from, to, count } = link.join;
    const label = `${typeName(link.type)}: ${counted(count, "link")} from ${typeName(from)} to ${typeName(to)}`;
    const button = row(`link-row ${typeColour(info, to)}`, linkHeight, typeName(link.type), count, label, () => ask(linksQuery(link.type, link.join)));
    if (linkHeight === TALL_LINK_HEIGHT) button.firstElementChild?.append(el("small", {}, `→ ${typeName(to)}`));
    for (const event of ["pointerenter", "focus"]) button.addEventListener(event, () => lines.get(link)?.classList.add("lit"));
    for (const event of ["pointerleave", "blur"]) button.addEventListener(event, () => lines.get(link)?.classList.remove("lit"));
    return button;
  };
  const rows = el("div");
  rows.style.rowGap = `${GAP}px`;
  for (const { type, links } of boxes) {
    const name = typeName(type.name);
    const box = row("type-box", BOX_HEIGHT, name, type.count, `${name}: ${counted(type.count, "object")}`, () => ask(objectsQuery(type.name, info.object_attributes)));
    rows.append(el("div", { class: typeColour(info, type.name) }, box, ...links.map(linkRow)));
  }
  const joins = info.link_types.reduce((sum, type) => sum + type.joins.length, 0);
  return { diagram: el("div", { id: "diagram" }, rows, tracks), isWhole: boxes.length === info.object_types.length && lines.size === joins };
}

// Turns a layout into a card.

import { counted, data, grouped, html } from "./common.js";
import { showConnections, showGroup, showMember } from "./details.js";
import { BOX_HEIGHT, headingOf, layOut, swingOf, wireText } from "./layout.js";
import { hits, unpack } from "./model.js";
import { drawWalks, isOneWalk } from "./walks.js";

/** @import { Box, GroupRow, Model, PathRow, Wire } from "./types.js" */

const COLOURS = 10;
/** A drawing shrinks this far to fit its card, and then scrolls. */
const LEAST_SCALE = 0.65;

/** @param {string} tag @param {Record<string, string | number>} attributes @param {...(Node | string)} children @returns {SVGElement} */
function svg(tag, attributes, ...children) {
  const element = /** @type {SVGElement} */ (document.createElementNS("http://www.w3.org/2000/svg", tag));
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children);
  return element;
}

/** @param {number} name @returns {string} */
export function colourOf(name) {
  return `name-${name % COLOURS}`;
}

/** @param {number} name @returns {HTMLElement} */
export function chip(name) {
  return html("span", `chip ${colourOf(name)}`, data.vertexNames[name]);
}

/** An arrowhead whose point is at (x, y). @param {number} x @param {number} y @param {1 | -1} direction @returns {SVGElement} */
function tip(x, y, direction) {
  return svg("path", { class: "tip", d: `M${x} ${y}l${-7 * direction} -3.5v7z` });
}

/** @param {Wire} wire @returns {{path: string, start: [number, number], end: [number, number]}} */
function routeOf(wire) {
  const { left, right } = wire;
  const x1 = left.x + left.width;
  if (left.column === right.column) {
    const [y1, y2] = left === right ? [left.y - 7, left.y + 7] : [left.y + 5, right.y - 5];
    const out = x1 + swingOf(wire);
    return { path: `M${x1} ${y1}h6C${out} ${y1} ${out} ${y2} ${x1 + 6} ${y2}h-6`, start: [x1, y1], end: [x1, y2] };
  }
  const [bendStart, bendEnd] = [x1 + wire.level.left, right.x - wire.level.right];
  const middle = (bendStart + bendEnd) / 2;
  const [y1, y2] = [left.y + wire.shift.left, right.y + wire.shift.right];
  const path = `M${x1} ${y1}H${bendStart}C${middle} ${y1} ${middle} ${y2} ${bendEnd} ${y2}H${right.x}`;
  return { path, start: [x1, y1], end: [right.x, y2] };
}

/** @param {Wire} wire @param {string[]} words @returns {SVGElement} */
function drawWire(wire, words) {
  const { path, start, end } = routeOf(wire);
  const names = new Set(wire.connections.map(({ name }) => data.edgeNames[name]));
  const element = svg("g", { class: "wire" }, svg("title", {}, `${[...names].join(", ")}: ${wireText(wire)}`));
  element.classList.toggle("path", wire.connections.every(({ walk }) => walk));
  element.classList.toggle("partial", !wire.left.member || !wire.right.member);
  element.classList.toggle("hit", wire.connections.some(({ row }) => hits(row, words) > 0));
  element.append(svg("path", { class: "reach", d: path }), svg("path", { class: "line", d: path }));
  if (wire.rightward) element.append(tip(...end, wire.left.column === wire.right.column ? -1 : 1));
  if (wire.leftward) element.append(tip(...start, -1));
  if (wire.textAt === "left") element.append(svg("text", { x: start[0] + wire.level.start + 11, y: start[1] - 9 }, wire.text));
  if (wire.textAt === "right") element.append(svg("text", { x: end[0] - 11, y: end[1] - 9, "text-anchor": "end" }, wire.text));
  return element;
}

/** @param {Box} box @param {string[]} words @returns {SVGElement} */
function drawBox(box, words) {
  const label = box.member ? box.member.row[1] : box.text;
  const kind = box.member ? "" : box.group.size > 0 ? "more" : "none";
  const element = svg(
    "g",
    { class: `node ${kind} ${colourOf(box.group.name)}`, role: "button", tabindex: -1, "aria-label": `${data.vertexNames[box.group.name]}: ${label}` },
    svg("title", {}, label),
    svg("rect", { x: box.x, y: box.y - BOX_HEIGHT / 2, width: box.width, height: BOX_HEIGHT, rx: BOX_HEIGHT / 2 }),
    svg("text", { x: box.x + box.width / 2, y: box.y }, box.text),
  );
  element.classList.toggle("hit", box.member !== undefined && hits(box.member.row, words) > 0);
  return element;
}

/** The box that an arrow key leads to. @param {Box[]} boxes @param {Box} box @param {string} key @returns {Box | undefined} */
function boxTowards(boxes, box, key) {
  const [across, down] = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }[key] ?? [];
  if (across === undefined) return undefined;
  const ahead = boxes.filter((other) => other.column === box.column + across && (down === 0 || (other.y - box.y) * down > 0));
  return ahead.sort((one, other) => Math.abs(one.y - box.y) - Math.abs(other.y - box.y))[0] ?? box;
}

/**
 * A card is one stop for Tab; the arrow keys move within it.
 * @param {Model} model @param {Map<Box, SVGElement>} boxes @param {Map<Wire, SVGElement>} wires
 */
function makeInteractive(model, boxes, wires) {
  for (const [box, element] of boxes) {
    /** @type {(isNear: boolean) => void} */
    const light = (isNear) => wires.forEach((line, wire) => line.classList.toggle("near", isNear && (wire.left === box || wire.right === box)));
    const open = () => (box.member ? showMember(model, box.member, element) : showGroup(model, box.group, element));
    element.addEventListener("click", open);
    for (const event of ["mouseenter", "focus"]) element.addEventListener(event, () => light(true));
    for (const event of ["mouseleave", "blur"]) element.addEventListener(event, () => light(false));
    element.addEventListener("focus", () => boxes.forEach((other) => (other.tabIndex = other === element ? 0 : -1)));
    element.addEventListener("keydown", (event) => {
      const next = boxTowards([...boxes.keys()], box, event.key);
      if (next) boxes.get(next)?.focus();
      else if (event.key === "Enter" || event.key === " ") open();
      else return;
      event.preventDefault();
    });
  }
  for (const [wire, element] of wires) {
    element.addEventListener("click", () => showConnections(model, wire.connections, element));
  }
  boxes.values().next().value?.setAttribute("tabindex", "0");
}

/** What the page lacks of a subgraph. @param {number} index @returns {string} */
function summaryOf(index) {
  /** @type {(GroupRow | PathRow)[][]} */
  const sorts = data.subgraphs[index];
  const lacking = sorts.map((groups) => groups.reduce((sum, group) => sum + group[1] - (group.length - 2), 0));
  const parts = ["object", "link", "walk"].map((noun, sort) => counted(lacking[sort], noun)).filter((_, sort) => lacking[sort] > 0);
  return parts.length > 0 ? `${parts.join(" and ")} left out of this page` : "";
}

/** @param {Model} model @param {string} title @param {string[]} words @returns {HTMLElement} */
export function drawCanvas(model, title, words) {
  const layout = layOut(model, words);
  const wires = new Map(layout.wires.map((wire) => [wire, drawWire(wire, words)]));
  const boxes = new Map(layout.boxes.map((box) => [box, drawBox(box, words)]));
  const headings = layout.boxes
    .filter((box, at) => layout.boxes[at - 1]?.group !== box.group)
    .map((box) => svg("text", { class: `heading ${colourOf(box.group.name)}`, x: box.x + 6, y: box.y - BOX_HEIGHT / 2 - 10 }, headingOf(box.group)));
  makeInteractive(model, boxes, wires);

  const { width, height } = layout;
  const size = { width, height, viewBox: `0 0 ${width} ${height}` };
  const picture = svg("svg", { ...size, role: "group", "aria-label": title }, ...wires.values(), ...headings, ...boxes.values());
  picture.style.minWidth = `${width * LEAST_SCALE}px`;
  const canvas = html("div", "canvas", picture);
  // A browser makes whatever scrolls a stop for Tab, but the boxes within scroll it already.
  canvas.tabIndex = -1;
  return canvas;
}

/** @param {number} index @param {string[]} words @returns {HTMLElement} */
export function drawCard(index, words) {
  const model = unpack(index);
  const title = `Subgraph ${grouped(model.number)}`;
  const card = html("article", "card", html("h2", "", title, html("span", "", summaryOf(index))));
  if (!isOneWalk(model)) card.append(drawCanvas(model, title, words));
  if (model.connections.some(({ from, to }) => !from || !to)) {
    const list = html("button", "", "List the links");
    list.addEventListener("click", () => showConnections(model, model.connections, list));
    card.append(html("p", "", "Links whose ends are not on this page are not drawn. ", list));
  }
  if (model.walks.length > 0) card.append(drawWalks(model, words));
  return card;
}

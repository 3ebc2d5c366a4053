// A drawing that grows from one object: a click on any object in it adds that one's neighbours.

import { el, svg } from "../dom.js";
import { byId, counted, grouped } from "../html/common.js";
import { fitted, widthOf } from "../html/layout.js";
import { typeColour, typeName } from "../overview/types.js";
import { scatter, settle } from "./forces.js";
import { noteFailure } from "./message.js";
import { describe, fillFan } from "./objects.js";
import { openTab } from "./tabs.js";

/** @import { Info } from "../api.js" */
/** @import { Point } from "./forces.js" */
/** @import { Fan, Neighbour } from "./types.js" */

/**
 * @typedef {Point & {id: string, label: string, type: string | null, element: SVGElement, taken: number}} Dot
 *   An object. `taken` is how many of its links have been asked for.
 * @typedef {{from: Dot, to: Dot, type: string | null, label: string}} Line
 * @typedef {(id: string, label: string, chosen: SVGElement) => void} Open
 * @typedef {{dots: Map<string, Dot>, lines: Map<string, Line>, info: Info, open: Open, place: HTMLElement, caption: HTMLElement}} Drawing
 */

const RADIUS = 10;
const LINKS_AT_A_TIME = 20;
const MOST_DOTS = 300;
/** Beyond this many, the names on lines would hide the drawing. */
const MOST_NAMED_LINES = 16;
const LEAST_SCALE = 0.7;

/** @param {Drawing} drawing @param {{id: string, label: string, type: string | null}} object @returns {Dot} */
function addDot(drawing, { id, label, type }) {
  const text = fitted(label, "12px", 150);
  const parts = [svg("title", {}, `${label} (${typeName(type)})`), svg("circle", { r: RADIUS }), svg("text", { y: RADIUS + 11 }, text)];
  const element = svg("g", { class: `dot ${typeColour(drawing.info, type)}`, role: "button", tabindex: 0, "aria-label": label }, ...parts);
  /** @type {Dot} */
  const dot = { id, label, type, element, taken: 0, x: 0, y: 0, width: Math.max(widthOf(text, "12px"), 2 * RADIUS), isPlaced: false };
  const choose = () => {
    drawing.open(id, label, element);
    void expand(drawing, dot);
  };
  element.addEventListener("click", choose);
  element.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" && event.key !== " ") return;
    event.preventDefault();
    choose();
  });
  drawing.dots.set(id, dot);
  byId("dots").append(element);
  return dot;
}

/** All the links between two objects, as one line. @param {Line[]} lines @param {boolean} isNamed @returns {SVGElement} */
function drawLines(lines, isNamed) {
  const [{ from, to }] = lines;
  const group = svg("g", { class: "strand" }, svg("title", {}, lines.slice(0, 20).map(({ label }) => label).join("\n")));
  if (from === to) {
    group.append(svg("circle", { cx: from.x, cy: from.y - RADIUS - 4, r: 8 }));
    return group;
  }
  const [length, angle] = [Math.hypot(to.x - from.x, to.y - from.y), (Math.atan2(to.y - from.y, to.x - from.x) * 180) / Math.PI];
  group.setAttribute("transform", `translate(${from.x} ${from.y}) rotate(${angle})`);
  group.append(svg("path", { d: `M${RADIUS} 0H${length - RADIUS}` }), svg("polygon", { points: `${length - RADIUS - 1},0 ${length - RADIUS - 9},-3.5 ${length - RADIUS - 9},3.5` }));
  if (lines.some((line) => line.to === from)) group.append(svg("polygon", { points: `${RADIUS + 1},0 ${RADIUS + 9},-3.5 ${RADIUS + 9},3.5` }));
  if (isNamed) {
    const names = fitted([...new Set(lines.map(({ type }) => type ?? []).flat())].join(", "), "10px", Math.max(20, length - 70));
    group.append(svg("text", { transform: `translate(${length * 0.55} 0) rotate(${Math.abs(angle) > 90 ? 180 : 0})` }, names));
  }
  return group;
}

/** @param {Drawing} drawing @param {Dot} centre */
function redraw({ dots, lines, place }, centre) {
  const all = [...dots.values()];
  const pairs = [...Map.groupBy(lines.values(), ({ from, to }) => [from.id, to.id].sort().join()).values()];
  settle(all, pairs.flatMap(([{ from, to }]) => (from === to ? [] : [[from, to]])));
  for (const { element, x, y } of all) element.setAttribute("transform", `translate(${x} ${y})`);
  byId("strands").replaceChildren(...pairs.map((pair) => drawLines(pair, pairs.length <= MOST_NAMED_LINES)));

  const [left, top] = [Math.min(...all.map(({ x, width }) => x - width / 2)) - 16, Math.min(...all.map(({ y }) => y)) - 28];
  const [width, height] = [Math.max(...all.map((dot) => dot.x + dot.width / 2)) + 16 - left, Math.max(...all.map(({ y }) => y)) + 38 - top];
  const picture = /** @type {SVGElement} */ (place.firstElementChild);
  picture.setAttribute("viewBox", `${left} ${top} ${width} ${height}`);
  // It shrinks to fit its pane while its text can be read, and then scrolls.
  Object.assign(picture.style, { maxWidth: `${width}px`, maxHeight: `${height}px`, minWidth: `${width * LEAST_SCALE}px`, minHeight: `${height * LEAST_SCALE}px` });
  const { x, y } = centre.element.getBoundingClientRect();
  const frame = place.getBoundingClientRect();
  place.scrollBy(x - frame.x - frame.width / 2, y - frame.y - frame.height / 2);
}

/** Shares `count` among the fans in turn, so that a rare type of link is not crowded out. @param {Fan[]} fans @param {number} count @returns {number[]} */
function shares(fans, count) {
  const given = fans.map(() => 0);
  for (let left = count, round = 0; left > 0 && fans.some((fan) => fan.count > round); round++) {
    fans.forEach((fan, at) => {
      if (fan.count > round && left-- > 0) given[at]++;
    });
  }
  return given;
}

/** @param {Drawing} drawing @param {Dot} dot */
async function expand(drawing, dot) {
  const { dots, lines, caption, place } = drawing;
  if (dots.size >= MOST_DOTS) {
    caption.textContent = `The drawing is full, at ${counted(dots.size, "object")}. Draw, in the details, starts another.`;
    return;
  }
  dot.taken += LINKS_AT_A_TIME;
  /** @type {[Fan, Neighbour][]} */
  const found = [];
  let total = 0;
  try {
    const { fans } = await describe(dot.id);
    for (const [at, share] of shares(fans, dot.taken).entries()) {
      await fillFan(dot.id, fans[at], share);
      for (const neighbour of fans[at].fetched.slice(0, share)) found.push([fans[at], neighbour]);
      total += fans[at].count;
    }
  } catch (error) {
    noteFailure("Its neighbours were not found.", error);
    return;
  }
  if (!place.isConnected) return;
  for (const [{ outgoing, type }, neighbour] of found) {
    const other = dots.get(neighbour.id) ?? addDot(drawing, neighbour);
    lines.set(neighbour.link.id, { from: outgoing ? dot : other, to: outgoing ? other : dot, type, label: neighbour.link.label });
  }
  dot.element.classList.add("expanded");
  scatter([...dots.values()].filter((other) => !other.isPlaced && other !== dot), dot);
  // It may have to make room between itself and the object that it came from.
  dot.isPlaced = false;
  redraw(drawing, dot);
  const drawn = found.length < total ? `${grouped(found.length)} of ${counted(total, "link")}; click it again for more` : counted(total, "link");
  caption.replaceChildren(el("bdi", {}, dot.label), `: ${drawn}. A click on any object adds its neighbours.`);
  const types = [...new Set([...dots.values()].map(({ type }) => type))];
  byId("dot-types").replaceChildren(...types.map((type) => el("bdi", { class: `chip ${typeColour(drawing.info, type)}` }, typeName(type))));
}

/** Starts a drawing, in place of any other. @param {string} id @param {Info} info @param {Open} open Shows an object's details. */
export async function drawNeighbourhood(id, info, open) {
  const picture = svg("svg", { role: "group", "aria-label": "Neighbours" }, svg("g", { id: "strands" }), svg("g", { id: "dots" }));
  const [place, caption] = [el("div", { id: "neighbourhood" }, picture), el("span", { class: "caption", role: "status" })];
  byId("view-neighbours").replaceChildren(el("div", { class: "controls" }, el("div", { id: "dot-types" }), caption), place);
  openTab({ name: "neighbours", label: "Neighbours" });
  byId("answer").scrollIntoView({ block: "nearest" });

  const object = await describe(id).catch((error) => noteFailure("Its neighbours were not found.", error));
  if (!object || !place.isConnected) return;
  const [, type = null] = object.attributes.find(([name]) => object.attributeNames[name] === info.object_type_attribute) ?? [];
  /** @type {Drawing} */
  const drawing = { dots: new Map(), lines: new Map(), info, open, place, caption };
  await expand(drawing, addDot(drawing, { id, label: object.label, type }));
}

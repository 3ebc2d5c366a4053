// Places one subgraph. Names go in columns by their distance from one end of the pattern, so a
// link only ever joins neighbouring columns or stays in one, and never passes behind a box.

import { counted, data, grouped } from "./common.js";
import { hits, nounFor } from "./model.js";

/** @import { Box, Group, Layout, Member, Model, Wire } from "./types.js" */

export const BOX_HEIGHT = 26;
const ROW_HEIGHT = 33;
const HEADING_HEIGHT = 22;
const MARGIN = 4;
export const MOST_BOXES = 12;
const MOST_BOX_WIDTH = 210;
const MOST_WIRE_TEXT_WIDTH = 150;
const BEND_WIDTH = 54;
const PORT_SHIFT = 5;

const ruler = /** @type {CanvasRenderingContext2D} */ (document.createElement("canvas").getContext("2d"));
const fontFamily = getComputedStyle(document.documentElement).fontFamily;

/** @param {string} text @param {string} font @returns {number} */
export function widthOf(text, font) {
  ruler.font = `${font} ${fontFamily}`;
  return Math.ceil(ruler.measureText(text).width);
}

/** One line of at most `width` pixels. @param {string} text @param {string} font @param {number} width @returns {string} */
export function fitted(text, font, width) {
  const characters = [...text.replace(/[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu, " ").replace(/(\p{M}{3})\p{M}+/gu, "$1")];
  if (widthOf(characters.join(""), font) <= width) return characters.join("");
  characters.length = Math.min(characters.length, 80);
  while (characters.length > 1 && widthOf(`${characters.join("")}…`, font) > width) characters.pop();
  return `${characters.join("")}…`;
}

/** @param {Group} group @returns {string} */
export function headingOf(group) {
  const name = fitted(data.vertexNames[group.name], "600 11px", MOST_BOX_WIDTH - 50);
  if (group.step !== undefined) return `${name} · step ${grouped(group.step)}`;
  return group.size > 1 ? `${name} · ${grouped(group.size)}` : name;
}

/** @param {Member} member @returns {Member[]} */
function neighboursOf(member) {
  return member.connections.flatMap(({ from, to }) => (from === member ? to : from) ?? []);
}

/** Which names the query or the subgraph's links join. @param {Model} model @returns {Map<Group, Set<Group>>} */
function adjacency(model) {
  const adjacent = new Map(model.groups.map((group) => [group, /** @type {Set<Group>} */ (new Set())]));
  /** @type {(one: Group | undefined, other: Group | undefined) => void} */
  const join = (one, other) => {
    if (!one || !other) return;
    adjacent.get(one)?.add(other);
    adjacent.get(other)?.add(one);
  };
  const named = new Map(model.groups.map((group) => [data.vertexNames[group.name], group]));
  for (const [, source, target] of data.about.ends) join(named.get(source), named.get(target));
  for (const { from, to } of model.connections) join(from?.group, to?.group);
  return adjacent;
}

/** @param {Group} start @param {Map<Group, Set<Group>>} adjacent @returns {Group[][]} */
function layersFrom(start, adjacent) {
  const seen = new Set([start]);
  const layers = [];
  for (let layer = [start]; layer.length > 0; ) {
    layers.push(layer);
    layer = layer.flatMap((group) => [...(adjacent.get(group) ?? [])].filter((next) => !seen.has(next) && seen.add(next)));
  }
  return layers;
}

/** @param {Model} model @returns {Group[][]} */
function columnsOf(model) {
  if (model.isChain) return model.groups.map((group) => [group]);
  const adjacent = adjacency(model);
  /** @type {Group[][]} */
  const columns = [];
  for (const group of model.groups) {
    if (!columns.some((column) => column.includes(group))) columns.push(...layersFrom(group, adjacent));
  }
  return columns;
}

/**
 * The members to draw: those that the filter found, then those that lead to one, then those
 * joined to what is drawn already. They are ordered to keep links from crossing.
 * @param {Group} group @param {Map<Member, Box>} drawn @param {string[]} words @returns {Member[]}
 */
function chooseMembers(group, drawn, words) {
  const ranked = group.members.map((member) => {
    const neighbours = neighboursOf(member);
    const heights = neighbours.flatMap((other) => drawn.get(other)?.y ?? []);
    const height = heights.length > 0 ? heights.reduce((sum, y) => sum + y) / heights.length : 1e9;
    const nearby = [...member.connections, ...neighbours].reduce((most, { row }) => Math.max(most, hits(row, words)), 0);
    return { member, height, score: 4 * hits(member.row, words) + 2 * nearby + Math.sign(heights.length) };
  });
  if (group.size > MOST_BOXES) {
    ranked.sort((one, other) => other.score - one.score).splice(MOST_BOXES - 1);
  }
  return ranked.sort((one, other) => one.height - other.height).map(({ member }) => member);
}

/**
 * The boxes of one column, centred on height 0.
 * @param {Group[]} groups @param {number} column @param {Map<Member, Box>} drawn @param {string[]} words
 * @returns {Box[]}
 */
function fillColumn(groups, column, drawn, words) {
  /** @type {Box[]} */
  const boxes = [];
  let y = 0;
  let width = 56;
  for (const group of groups) {
    y += HEADING_HEIGHT;
    const members = chooseMembers(group, drawn, words);
    const rest = group.size - members.length;
    const entries = members.map((member) => ({ member: /** @type {Member | undefined} */ (member), label: member.row[1] }));
    if (rest > 0 || group.size === 0) entries.push({ member: undefined, label: rest > 0 ? `${grouped(rest)} more` : "none" });
    for (const { member, label } of entries) {
      const text = fitted(label, "13px", MOST_BOX_WIDTH - 22);
      width = Math.max(width, widthOf(text, "13px") + 22, widthOf(headingOf(group), "600 11px") + 8);
      boxes.push({ group, member, text, column, x: 0, y, width: 0 });
      y += ROW_HEIGHT;
    }
  }
  const middle = (boxes[0].y + boxes[boxes.length - 1].y) / 2;
  for (const box of boxes) {
    box.width = width;
    box.y -= middle;
    if (box.member) drawn.set(box.member, box);
  }
  return boxes;
}

/** @param {Box} left @param {Box} right @returns {Wire} */
function newWire(left, right) {
  const [level, shift] = [{ start: 0, left: 0, right: 0 }, { left: 0, right: 0 }];
  return { left, right, connections: [], rightward: false, leftward: false, text: "", textAt: undefined, level, shift };
}

/** @param {Model} model @param {Box[]} boxes @param {Map<Member, Box>} drawn @returns {Wire[]} */
function bundle(model, boxes, drawn) {
  const rests = new Map(boxes.filter((box) => !box.member).map((box) => [box.group, box]));
  const order = new Map(boxes.map((box, index) => [box, index]));
  /** @type {Map<number, Wire>} */
  const wires = new Map();
  for (const connection of model.connections) {
    const [from, to] = [connection.from, connection.to].map((end) => end && (drawn.get(end) ?? rests.get(end.group)));
    if (!from || !to) continue;
    const [start, end] = [order.get(from) ?? 0, order.get(to) ?? 0];
    const key = Math.min(start, end) * boxes.length + Math.max(start, end);
    const [left, right] = start <= end ? [from, to] : [to, from];
    const wire = wires.get(key) ?? newWire(left, right);
    wires.set(key, wire);
    wire.connections.push(connection);
    wire[start <= end ? "rightward" : "leftward"] = true;
  }
  return [...wires.values()];
}

/** @param {Wire} wire @returns {string} */
export function wireText(wire) {
  const labels = [...new Set(wire.connections.map(({ row }) => row))].map((row) => row[1]);
  const rests = [wire.left, wire.right].filter((box) => !box.member);
  const isCut = rests.some(({ group }) => group.members.length < group.size);
  if (rests.length > 0) return `${isCut ? "at least " : ""}${counted(labels.length, nounFor(wire.connections))}`;
  const isUniform = labels.every((label) => label === labels[0]);
  const more = labels.length === 1 ? "" : isUniform ? ` ×${labels.length}` : ` +${labels.length - 1}`;
  return fitted(labels[0], "11px", MOST_WIRE_TEXT_WIDTH - widthOf(more, "11px")) + more;
}

/** @param {Wire} wire @returns {boolean} */
function isCrossing(wire) {
  return wire.left.column !== wire.right.column;
}

/**
 * Gives text to the wires that leave one column, at ends that no other wire shares, so that texts
 * never overlap. All texts stand on the side that has more such ends.
 * @param {Wire[]} wires
 */
function labelWires(wires) {
  const crossing = wires.filter(isCrossing);
  /** @type {(side: "left" | "right") => Wire[]} */
  const aloneAt = (side) =>
    crossing.filter((wire) => !wires.some((other) => other !== wire && [other.left, other.right].includes(wire[side])));
  const side = aloneAt("left").length > aloneAt("right").length ? "left" : "right";
  for (const wire of aloneAt(side)) Object.assign(wire, { textAt: side, text: wireText(wire) });
}

/**
 * Where wires with and without an arrowhead meet one side of a box, sets them apart, or the one
 * arrowhead would seem to belong to all.
 * @param {Wire[]} wires @param {"left" | "right"} side
 */
function separateEnds(wires, side) {
  const other = side === "left" ? "right" : "left";
  const inward = side === "left" ? "leftward" : "rightward";
  for (const meeting of Map.groupBy(wires.filter(isCrossing), (wire) => wire[side]).values()) {
    const heights = [true, false].map((hasTip) => meeting.filter((wire) => wire[inward] === hasTip).map((wire) => wire[other].y));
    if (heights.some((some) => some.length === 0)) continue;
    const [tipped, plain] = heights.map((some) => some.reduce((sum, y) => sum + y) / some.length);
    for (const wire of meeting) wire.shift[side] = wire[inward] === (tipped < plain) ? -PORT_SHIFT : PORT_SHIFT;
  }
}

/** How far a wire within one column swings out to the right. @param {Wire} wire @returns {number} */
export function swingOf(wire) {
  return Math.min(70, 30 + Math.abs(wire.right.y - wire.left.y) / 8);
}

/**
 * The room that the wires leaving a column need. They all run level past the texts and the wires
 * that swing back, and bend together in what is left, so that none runs through a text.
 * @param {Wire[]} wires @returns {number}
 */
function gapFor(wires) {
  const crossing = wires.filter(isCrossing);
  const swing = Math.max(0, ...wires.filter((wire) => !isCrossing(wire)).map(swingOf));
  if (crossing.length === 0) return swing;
  /** @type {(side: string) => number} */
  const textsAt = (side) => Math.max(7, ...crossing.filter((wire) => wire.textAt === side).map((wire) => widthOf(wire.text, "11px") + 16));
  const level = { start: swing, left: swing + textsAt("left"), right: textsAt("right") };
  for (const wire of crossing) wire.level = level;
  const rise = Math.max(...crossing.map((wire) => Math.abs(wire.right.y - wire.left.y)));
  return Math.max(level.left + level.right + (rise === 0 ? 0 : BEND_WIDTH + rise / 6), BEND_WIDTH);
}

/** @param {Model} model @param {string[]} words @returns {Layout} */
export function layOut(model, words) {
  /** @type {Map<Member, Box>} */
  const drawn = new Map();
  const columns = columnsOf(model).map((groups, column) => fillColumn(groups, column, drawn, words));
  const boxes = columns.flat();
  const wires = bundle(model, boxes, drawn);

  let x = MARGIN;
  columns.forEach((column, index) => {
    for (const box of column) box.x = x;
    const leaving = wires.filter((wire) => wire.left.column === index);
    labelWires(leaving);
    separateEnds(leaving, "left");
    separateEnds(leaving, "right");
    const gap = gapFor(leaving);
    x += column[0].width + (index + 1 < columns.length ? Math.max(gap, 24) : gap);
  });
  const reach = Math.max(0, ...boxes.map((box) => box.y)) + BOX_HEIGHT / 2;
  for (const box of boxes) box.y += reach + HEADING_HEIGHT;
  return { boxes, wires, width: x + MARGIN, height: 2 * reach + HEADING_HEIGHT + MARGIN };
}

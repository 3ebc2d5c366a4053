// Changes to a pattern. The server then gives `[1..]` to any edge that has come to need it.

import { Box, isEdge, isVertex, outwards, typesOf } from "./draft.js";
import { Refused, dropClauses, freshName, rename, stemOf } from "./names.js";

/** @import {Draft, Item, Part} from "./draft.js" */
/** @import {Bounds, Point} from "./types.js" */

/** @param {Draft} draft @param {string | null} type @param {Box | null} box @param {Point} [at] @returns {Item} */
export function addVertex(draft, type, box, at) {
  const vertex = { name: freshName(draft, stemOf(type ?? undefined)), types: type === null ? [] : [[type]], box, tests: [] };
  draft.items.push(vertex);
  if (at) draft.placed.set(vertex.name, at);
  draft.select = [vertex];
  return vertex;
}

/** @param {Draft} draft @param {Item} from @param {Item} to @param {string | null} type @returns {Item} */
export function addEdge(draft, from, to, type) {
  const edge = { name: freshName(draft, "_e"), from: from.name, to: to.name, types: type === null ? [] : [[type]], box: null, tests: [] };
  draft.items.push(edge);
  return edge;
}

/** A vertex that is named after its type goes on being so. @param {Draft} draft @param {Item} item @param {Item["types"]} types */
export function setTypes(draft, item, types) {
  const followsType = isVertex(item) && item.name.replace(/\d+$/, "") === stemOf(typesOf(item)[0]);
  const stem = stemOf(typesOf(item)[0]);
  item.types = types;
  if (followsType && stem !== stemOf(typesOf(item)[0])) rename(draft, item, freshName(draft, stemOf(typesOf(item)[0]), item));
}

/** A vertex takes its edges along. A box leaves what it held. @param {Draft} draft @param {Part[]} parts */
export function remove(draft, parts) {
  for (const box of parts.filter((part) => part instanceof Box)) {
    for (const inner of [...draft.items, ...draft.boxes]) if (inner.box === box) inner.box = box.box;
  }
  const isGone = (/** @type {string | undefined} */ name) => parts.some((part) => part === draft.named(name));
  const gone = draft.items.filter((item) => [item.name, item.from, item.to].some(isGone));
  const isLast = gone.length === draft.items.length && draft.clauses.add_objects.length === 0;
  dropClauses(draft, gone.map(({ name }) => name));
  if (isLast) draft.note = "The query is now empty.";
  draft.items = draft.items.filter((item) => !gone.includes(item));
  draft.select = [];
}

/** @param {Bounds | undefined} annotation @returns {"one" | "several" | "optional" | "negated"} */
export function countOf(annotation) {
  if (!annotation) return "one";
  if (annotation.min !== 0) return "several";
  return annotation.max === 0 ? "negated" : "optional";
}

/** @param {Part} part @param {ReturnType<typeof countOf>} count */
export function setCount(part, count) {
  if (count === countOf(part.annotation)) return;
  const plain = part instanceof Box ? { min: 1 } : undefined;
  part.annotation = { one: plain, several: { min: 1 }, optional: { min: 0 }, negated: { min: 0, max: 0 } }[count];
  if (isVertex(part)) part.also = false;
}

/** Makes the parts optional or negated, or plain again if they all are. @param {Part[]} parts @param {"optional" | "negated"} count */
export function toggleCount(parts, count) {
  const isSet = parts.every((part) => countOf(part.annotation) === count);
  for (const part of parts) setCount(part, isSet ? "one" : count);
}

/** A new path is named, so that the answer shows its walks. @param {Draft} draft @param {Item} edge */
export function togglePath(draft, edge) {
  edge.steps = edge.steps ? undefined : { min: 1, max: 3 };
  if (edge.steps && countOf(edge.annotation) === "several") {
    if (edge.annotation?.min !== 1 || edge.annotation.max) draft.note = "A path matches a pair of objects once, so its count is gone.";
    edge.annotation = undefined;
  }
  if (edge.steps && edge.name.startsWith("_")) rename(draft, edge, freshName(draft, "walk"));
}

/** @param {Item} edge */
export function reverse(edge) {
  Object.assign(edge, { from: edge.to, to: edge.from, undirected: false });
}

/** The vertices that edges join to `start`, without passing through `barrier`. @param {Draft} draft @param {Item} start @param {Item} [barrier] */
function reached(draft, start, barrier) {
  const found = new Set([start]);
  for (const { name } of found) {
    for (const { from, to } of draft.items.filter(isEdge)) {
      const next = draft.named(from === name ? to : to === name ? from : undefined);
      if (next && next !== barrier) found.add(next);
    }
  }
  return [...found];
}

/** A vertex, and all that the query's first vertex reaches only through it. @param {Draft} draft @param {Item} vertex @returns {Item[]} */
function branch(draft, vertex) {
  const first = draft.items.find((item) => isVertex(item) && !item.box && !item.annotation && item !== vertex);
  const isFirst = draft.items.find((item) => isVertex(item) && !item.box && !item.annotation) === vertex;
  if (!first || isFirst) return [vertex];
  const rest = reached(draft, first, vertex);
  return reached(draft, vertex).filter((item) => !rest.includes(item));
}

/** Puts a box around the parts. One vertex brings its branch, and hands its count to the box. @param {Draft} draft @param {Part[]} parts */
export function box(draft, parts) {
  /** @type {Part[]} */
  let members = parts.filter((part) => !isEdge(part));
  const [only] = members;
  if (!only) throw new Refused("Select the vertices to put in a box.");
  /** @type {Bounds} */
  let annotation = { min: 1 };
  if (members.length === 1 && isVertex(only)) {
    members = branch(draft, only).filter((item) => !only.box || outwards(item.box).includes(only.box));
    annotation = only.annotation ?? annotation;
    only.annotation = undefined;
  }
  const around = outwards(only.box).find((outer) => members.every((part) => outwards(part.box).includes(outer))) ?? null;
  const made = new Box(around, annotation);
  // A member of an inner box brings that whole box along.
  const moved = members.map((part) => [part, ...outwards(part.box)].find((own) => own.box === around) ?? part);
  for (const part of moved) moveInto(part, made);
  draft.boxes.push(made);
  draft.select = [made];
}

/** @param {Part} part @param {Box | null} target */
export function moveInto(part, target) {
  part.box = target;
  if (isVertex(part)) part.also = false;
}

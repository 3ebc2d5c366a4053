// Making subqueries, and moving parts into them.

import { Box, isEdge, isVertex, outwards } from "./draft.js";
import { Refused } from "./names.js";

/** @import {Draft, Item, Part} from "./draft.js" */
/** @import {Bounds} from "./types.js" */

/**
 * The vertices that edges join to `start`, without passing through `barrier`.
 * @param {Draft} draft @param {Item} start @param {Item} [barrier]
 */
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
export function branch(draft, vertex) {
  const first = draft.firstVertex();
  if (!first || first === vertex) return [vertex];
  const rest = reached(draft, first, vertex);
  return reached(draft, vertex).filter((item) => !rest.includes(item));
}

/**
 * Puts a box around the parts. One vertex brings its branch, and hands its count to the box.
 * @param {Draft} draft @param {Part[]} parts @returns {Box}
 */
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
  return made;
}

/** @param {Part} part @param {Box | null} target */
export function moveInto(part, target) {
  part.box = target;
  if (isVertex(part)) part.also = false;
}

// Annotations, as the four choices of “How many”.

import { box, branch } from "./boxes.js";
import { Box, isEdge, isVertex } from "./draft.js";

/** @import {Draft, Item, Part} from "./draft.js" */
/** @import {Bounds} from "./types.js" */

/** @typedef {"one" | "several" | "optional" | "negated"} Count */

/** @param {Bounds | undefined} annotation @returns {Count} */
export function countOf(annotation) {
  if (!annotation) return "one";
  if (annotation.min !== 0) return "several";
  return annotation.max === 0 ? "negated" : "optional";
}

/**
 * What is really meant to be absent or optional. Where an edge is all that holds a vertex to the query, that is the vertex:
 * “won nothing” is about the prize, and a negated edge would leave the prize unconnected.
 * @param {Draft} draft @param {Part} part @returns {Part}
 */
export function subjectOf(draft, part) {
  if (!isEdge(part) || part.annotation?.min === 0 || part.from === part.to) return part;
  const hangs = (/** @type {Item} */ vertex) => {
    const names = branch(draft, vertex).map(({ name }) => name);
    const ties = draft.items.filter(isEdge).filter(({ from, to }) => names.includes(from) !== names.includes(to));
    return vertex !== draft.firstVertex() && ties.length === 1 && ties[0] === part && !names.some((name) => draft.named(name)?.also);
  };
  const [from, to] = [part.from, part.to].flatMap((name) => draft.named(name) ?? []);
  const far = [to, from].find(hangs);
  return (from.box === to.box ? far : far?.box) ?? part;
}

/** @param {Draft} draft @param {Part} chosen @param {Count} count */
export function setCount(draft, chosen, count) {
  const mayBeAbsent = count === "optional" || count === "negated";
  let part = mayBeAbsent ? subjectOf(draft, chosen) : chosen;
  if (part !== chosen) {
    draft.select = [part];
    draft.note = `Only that edge leads to ${part instanceof Box ? "the box" : `\`${part.name}\``}, so that is what is now ${count}.`;
  }
  if (count === countOf(part.annotation)) return;
  // What hangs from a vertex cannot be required once the vertex is not.
  if (mayBeAbsent && isVertex(part) && !part.box && draft.selected.length === 1 && branch(draft, part).length > 1) {
    draft.note = `What hangs from \`${part.name}\` is ${count} with it, so they share a box.`;
    part = box(draft, [part]);
  }
  const plain = part instanceof Box ? { min: 1 } : undefined;
  part.annotation = { one: plain, several: { min: 1 }, optional: { min: 0 }, negated: { min: 0, max: 0 } }[count];
  if (!isVertex(part)) return;
  part.also = false;
  if (part.annotation && draft.selected.length === 1) nest(draft, part);
}

/**
 * Two counted vertices cannot be joined, since each count would depend on the other. Where one hangs from the other, it
 * is meant to be counted for each match of that one, which is what a box around them says.
 * @param {Draft} draft @param {Item} vertex
 */
function nest(draft, vertex) {
  const ends = draft.items.filter(isEdge).flatMap(({ from, to }) => (from === vertex.name ? [to] : to === vertex.name ? [from] : []));
  const rivals = draft.items.filter((item) => ends.includes(item.name) && item !== vertex && item.annotation && item.box === vertex.box);
  const above = rivals.find((rival) => branch(draft, rival).includes(vertex));
  const below = rivals.find((rival) => branch(draft, vertex).includes(rival));
  for (const outer of [above, below && vertex]) {
    if (!outer) continue;
    box(draft, [outer]);
    draft.select = [outer === vertex && outer.box ? outer.box : vertex];
    draft.note = `A box now counts \`${outer.name}\`, so that what hangs from it is counted for each one.`;
  }
}

/** What the tools act on. Beside vertices, the selected edges are only along for the ride. @param {Draft} draft */
function counted({ selected }) {
  return selected.every(isEdge) ? selected : selected.filter((part) => !isEdge(part));
}

/** @param {Draft} draft @param {Count} count */
export function hasCount(draft, count) {
  return counted(draft).every((part) => countOf(subjectOf(draft, part).annotation) === count);
}

/** Makes the selection optional or negated, or plain again if it all is. @param {Draft} draft @param {Count} count */
export function toggleCount(draft, count) {
  const isSet = hasCount(draft, count);
  for (const part of counted(draft)) setCount(draft, isSet ? subjectOf(draft, part) : part, isSet ? "one" : count);
}

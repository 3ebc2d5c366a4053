// Changes to a pattern. The server then gives `[1..]` to any edge that has come to need it.

import { countOf } from "./counts.js";
import { Box, isVertex, typesOf } from "./draft.js";
import { dropClauses, freshName, rename, stemOf } from "./names.js";

/** @import {Draft, Item, Part} from "./draft.js" */
/** @import {Point} from "./types.js" */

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
  const oldStem = stemOf(typesOf(item)[0]);
  item.types = types;
  const stem = stemOf(typesOf(item)[0]);
  if (isVertex(item) && item.name.replace(/\d+$/, "") === oldStem && stem !== oldStem) rename(draft, item, freshName(draft, stem, item));
}

/** A vertex takes its edges along. A box leaves what it held. @param {Draft} draft @param {Part[]} parts */
export function remove(draft, parts) {
  for (const box of parts.filter((part) => part instanceof Box)) {
    for (const inner of [...draft.items, ...draft.boxes]) if (inner.box === box) inner.box = box.box;
  }
  const isGone = (/** @type {string | undefined} */ name) => parts.some((part) => part === draft.named(name));
  const gone = draft.items.filter((item) => [item.name, item.from, item.to].some(isGone));
  const isLast = gone.length === draft.items.length && draft.clauses.add_objects.length === 0;
  dropClauses(
    draft,
    gone.map(({ name }) => name),
  );
  if (isLast) draft.note = "The query is now empty.";
  draft.items = draft.items.filter((item) => !gone.includes(item));
  draft.select = [];
}

/** A new path is named, so that the answer shows its walks. @param {Draft} draft @param {Item} edge */
export function togglePath(draft, edge) {
  edge.steps = edge.steps ? undefined : { min: 1 };
  if (edge.steps && countOf(edge.annotation) === "several") {
    if (edge.annotation?.min !== 1 || edge.annotation.max) draft.note = "A path matches a pair of objects once, so its count is gone.";
    edge.annotation = undefined;
  }
  if (edge.steps && edge.name.startsWith("_")) rename(draft, edge, freshName(draft, "walk"));
}

/**
 * An edge with no direction is written from its source, so that must be the earlier vertex, or the two would change places.
 * @param {Draft} draft @param {Item} edge @param {boolean} undirected
 */
export function setUndirected(draft, edge, undirected) {
  const [from, to] = [edge.from, edge.to].map((end) => draft.items.findIndex(({ name }) => name === end));
  if (undirected && to < from) reverse(edge);
  edge.undirected = undirected;
}

/** @param {Item} edge */
export function reverse(edge) {
  Object.assign(edge, { from: edge.to, to: edge.from, undirected: false });
}

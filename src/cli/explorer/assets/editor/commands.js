// Adding vertices and edges, each from a menu of what the graph has.

import { Box, elementId, isVertex, typesOf } from "./draft.js";
import { addEdge, addVertex, setUndirected, togglePath } from "./edits.js";
import { pick } from "./picker.js";
import { linksAt, linksBetween, orElse, typeChoices } from "./schema.js";

/** @import {Draft} from "./draft.js" */
/** @import {Editor} from "./index.js" */
/** @import {Anchor, Choice} from "./picker.js" */
/** @import {Link} from "./schema.js" */
/** @import {Point} from "./types.js" */

/** @type {Link} */
const ANY_LINK = { type: null, isOutward: true, other: null };

/** @param {Draft} draft @param {string | null} id */
function boxOf(draft, id) {
  const part = draft.find(id ?? "");
  return part instanceof Box ? part : null;
}

/** @param {Editor} editor @param {Anchor} anchor @param {Point} [at] @param {string | null} [boxId] The box that it goes in. */
export async function addVertexAt({ store, info }, anchor, at, boxId = null) {
  const type = await pick(anchor, { title: "Add a vertex", choices: [...typeChoices(info, false), { label: "Any object", value: null }] });
  if (type !== undefined) await store.edit((draft) => void addVertex(draft, type, boxOf(draft, boxId), at));
}

/**
 * Adds an edge from the selected vertex, and a vertex at its other end unless the user picks one that is there.
 * @param {Editor} editor @param {Anchor} anchor @param {Point} [at] @param {string | null} [boxId]
 */
export async function extend(editor, anchor, at, boxId) {
  const { store, info } = editor;
  await store.settled();
  const { selected, items } = store.draft();
  const [vertex, second] = selected.filter(isVertex);
  if (!vertex) return;
  if (second) return connect(editor, anchor, elementId(second.name));
  const fresh = orElse(linksAt(info, typesOf(vertex)), { label: "any link → any object", value: ANY_LINK });
  const present = items.filter((item) => !at && isVertex(item)).sort((a, b) => Number(a === vertex) - Number(b === vertex));
  /** @type {Choice<Link | string>[]} */
  const choices = [
    ...fresh.map((choice) => ({ ...choice, group: "To a new vertex" })),
    ...present.map((item) => ({
      label: item.name,
      detail: item === vertex ? "itself" : "",
      value: elementId(item.name),
      group: "To one that is here",
    })),
  ];
  const link = await pick(anchor, { title: `Add an edge at ${vertex.name}`, choices });
  if (typeof link === "string") return connect(editor, anchor, link);
  if (!link) return;
  await store.edit((draft) => {
    const [from] = draft.selected.filter(isVertex);
    if (!from) return;
    const to = addVertex(draft, link.other, boxOf(draft, boxId ?? null) ?? from.box, at);
    addEdge(draft, link.isOutward ? from : to, link.isOutward ? to : from, link.type);
  });
}

/** Joins the selected vertex to another. If the graph has just one sort of link for them, it does not ask. */
export async function connect(/** @type {Editor} */ { store, info }, /** @type {Anchor} */ anchor, /** @type {string} */ targetId) {
  const ends = (/** @type {Draft} */ draft) =>
    [draft.selected[0], draft.find(targetId)].flatMap((part) => (part && isVertex(part) ? [part] : []));
  const [vertex, target] = ends(store.draft());
  if (!target) return;
  const known = linksBetween(info, vertex, target);
  const any = { label: `any link → ${target.name}`, value: ANY_LINK };
  /** @type {Choice<Link & {undirected?: boolean, isPath?: boolean}>[]} */
  const choices = [
    ...orElse(known, any),
    { label: "any link, either way", value: { ...ANY_LINK, undirected: true } },
    { label: "a path of any links, either way", value: { ...ANY_LINK, undirected: true, isPath: true } },
  ];
  const link = known.length === 1 ? choices[0].value : await pick(anchor, { title: `Join ${vertex.name} to ${target.name}`, choices });
  if (!link) return;
  await store.edit((draft) => {
    const [from, to] = ends(draft);
    if (!to) return;
    const edge = addEdge(draft, link.isOutward ? from : to, link.isOutward ? to : from, link.type);
    if (link.undirected) setUndirected(draft, edge, true);
    if (link.isPath) togglePath(draft, edge);
    draft.select = [edge];
  });
}

// The tools above the picture. Each has a key, which works while the picture has the focus.

import { box } from "./boxes.js";
import { pickColumn } from "./columns.js";
import { addVertexAt, extend } from "./commands.js";
import { hasCount, toggleCount } from "./counts.js";
import { isEdge, isVertex } from "./draft.js";
import { remove, togglePath } from "./edits.js";

/** @import {Draft} from "./draft.js" */
/** @import {Editor} from "./index.js" */
/** @import {Anchor} from "./picker.js" */

/**
 * @typedef {object} Tool
 * @property {string} label
 * @property {string} key
 * @property {string} icon
 * @property {string} hint
 * @property {(draft: Draft) => string | false} [lacks] What must be selected first, if it is not.
 * @property {(draft: Draft) => boolean} [isOn]
 * @property {boolean} [startsGroup]
 * @property {(editor: Editor, anchor: Anchor) => unknown} run
 */

/** @param {Draft} draft */
const lacksAny = ({ selected }) => selected.length === 0 && "Select a vertex, an edge or a box first.";

/** @param {"optional" | "negated"} count @returns {Pick<Tool, "lacks" | "isOn" | "run">} */
const counting = (count) => ({
  lacks: lacksAny,
  isOn: (draft) => hasCount(draft, count),
  run: ({ store }) => store.edit((draft) => toggleCount(draft, count)),
});

/** @type {Tool[]} */
export const TOOLS = [
  { label: "Vertex", key: "V", icon: "vertex", hint: "Add a vertex, which matches an object", run: addVertexAt },
  {
    label: "Edge",
    key: "E",
    icon: "edge",
    hint: "Add an edge from the selected vertex, which matches a link",
    lacks: ({ selected }) =>
      !(selected.length > 0 && selected.length <= 2 && selected.every(isVertex)) && "Select the vertex that the edge starts from.",
    run: extend,
  },
  {
    label: "Box",
    key: "B",
    icon: "box",
    hint: "Box the selection as a subquery, to count it as a whole. One vertex brings all that hangs from it",
    lacks: ({ selected }) => selected.every(isEdge) && "Select the vertices to put in a box.",
    run: ({ store }) => store.edit((draft) => void box(draft, draft.selected)),
  },
  {
    label: "Optional",
    key: "O",
    icon: "optional",
    hint: "Match with or without the selection",
    startsGroup: true,
    ...counting("optional"),
  },
  { label: "Negate", key: "N", icon: "negate", hint: "Match only where the selection is absent", ...counting("negated") },
  {
    label: "Path",
    key: "P",
    icon: "path",
    hint: "Make the selected edge a path of several links",
    lacks: ({ selected }) => !(selected.length === 1 && isEdge(selected[0])) && "Select an edge first.",
    isOn: ({ selected: [edge] }) => isEdge(edge) && Boolean(edge.steps),
    run: ({ store }) => store.edit((draft) => draft.selected.filter(isEdge).forEach((edge) => togglePath(draft, edge))),
  },
  {
    label: "Column",
    key: "C",
    icon: "column",
    hint: "Pick a column, to get a table",
    startsGroup: true,
    lacks: ({ items }) => items.length === 0 && "Add a vertex first.",
    run: pickColumn,
  },
  {
    label: "Delete",
    key: "Delete",
    icon: "delete",
    hint: "Delete the selection. A box leaves what it holds",
    lacks: lacksAny,
    run: ({ store }) => store.edit((draft) => remove(draft, draft.selected)),
  },
];

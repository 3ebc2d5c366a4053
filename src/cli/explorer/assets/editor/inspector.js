// The settings of whatever is selected in the picture, or else of the query as a whole.

import { el } from "../dom.js";
import { changedBounds } from "./amounts.js";
import { moveInto } from "./boxes.js";
import { answerFields } from "./clauses.js";
import { extend } from "./commands.js";
import { conditionField } from "./conditions.js";
import { adder, amountText, button, checkbox, chooser, field, iconButton, patch, row, segments, stepper, textBox } from "./controls.js";
import { countOf, setCount } from "./counts.js";
import { Box, isEdge, isVertex, outwards } from "./draft.js";
import { reverse, setTypes, setUndirected, togglePath } from "./edits.js";
import { freshName, rename } from "./names.js";
import { pick } from "./picker.js";
import { typeChoices } from "./schema.js";

/** @import {Child} from "../dom.js" */
/** @import {Draft, Item, Part} from "./draft.js" */
/** @import {Editor} from "./index.js" */
/** @import {Bounds, Literal} from "./types.js" */

/**
 * Edits the selected part. It is looked up afresh, since each edit has a draft of its own.
 * @template {Part} T @typedef {(change: (part: T, draft: Draft) => void) => Promise<void>} Edit
 */

/** @param {HTMLElement} host @param {Editor} editor */
export function renderInspector(host, editor) {
  const { store } = editor;
  const draft = store.draft();
  const [part] = draft.selected;
  /** @type {Edit<any>} */
  const edit = (change) => store.edit((own) => own.selected[0] && change(own.selected[0], own));
  /** @type {[string, Child[]]} */
  let [title, fields] = ["Whole query", []];
  if (draft.selected.length > 1) {
    [title, fields] = [`${draft.selected.length} parts`, [hint("Box them to count them as a whole, or drag one to move them all.")]];
  } else if (part instanceof Box) [title, fields] = ["Box", boxFields(draft, part, edit)];
  else if (part && isEdge(part)) [title, fields] = [part.steps ? "Path" : "Edge", edgeFields(editor, part, edit)];
  else if (part) [title, fields] = ["Vertex", vertexFields(editor, draft, part, edit)];
  else fields = answerFields(editor, draft);

  const hadFocus = host.contains(document.activeElement);
  const back = part && button({ class: "quiet", title: "Columns, order and comparisons" }, () => store.select([]), "Whole query");
  const isFolded = host.classList.contains("is-folded");
  const fold = () => {
    host.classList.toggle("is-folded");
    renderInspector(host, editor);
  };
  const folder = iconButton("more", isFolded ? "Show the settings" : "Hide the settings", fold, {
    "data-key": "fold",
    "aria-expanded": String(!isFolded),
  });
  host.hidden = !store.picture.query;
  const body = el("fieldset", { "data-key": title, "aria-label": title, disabled: store.isStale }, ...fields);
  patch(host, [body, el("header", {}, el("h2", {}, title), back, folder)]);
  // The control that was used may have gone, as a condition's does when it is removed.
  if (hadFocus && !host.contains(document.activeElement)) host.focus({ preventScroll: true });
}

/** @param {string} text */
const hint = (text) => el("p", { class: "hint" }, text);

/** @param {Editor} editor @param {Draft} draft @param {Item} vertex @param {Edit<Item>} edit @returns {Child[]} */
function vertexFields(editor, draft, vertex, edit) {
  const isFirst = draft.firstVertex() === vertex;
  const isApart = vertex.also || editor.store.analysis.problems.some(({ advice }) => advice?.includes("`also`"));
  return [
    identity(editor, vertex, edit),
    countField(vertex, edit, "objects"),
    conditionField(editor, vertex, edit),
    field(
      "Edges",
      adder("Add an edge", (anchor) => extend(editor, anchor)),
    ),
    vertex.box &&
      field(
        "Box",
        button({ class: "quiet adder" }, () => edit((own) => moveInto(own, own.box?.box ?? null)), "Take it out of its box"),
      ),
    isApart &&
      !isFirst &&
      !vertex.box &&
      !vertex.annotation &&
      field(
        "Also",
        checkbox("Pair it with the first vertex", Boolean(vertex.also), (also) => edit((own) => void (own.also = also))),
      ),
  ];
}

/** @param {Editor} editor @param {Item} edge @param {Edit<Item>} edit @returns {Child[]} */
function edgeFields(editor, edge, edit) {
  const { steps } = edge;
  const changeSteps = (/** @type {"min" | "max"} */ which, /** @type {number | string} */ change) =>
    edit((own) => void (own.steps &&= changedBounds(own.steps, which, change, true)));
  return [
    identity(editor, edge, edit),
    field(
      "Direction",
      row(
        button(
          { class: "chooser", title: "Turn it round", "aria-label": `Reverse: from ${edge.from} to ${edge.to}` },
          () => edit(reverse),
          el("span", {}, `${edge.from} ${edge.undirected ? "—" : "→"} ${edge.to}`),
        ),
        checkbox("Either way", Boolean(edge.undirected), (undirected) => edit((own, draft) => setUndirected(draft, own, undirected))),
      ),
    ),
    field(
      "Length",
      segments(
        "Length",
        [
          [false, "One link"],
          [true, "A path"],
        ],
        Boolean(steps),
        (isPath) => edit((own, draft) => void (isPath === Boolean(own.steps) || togglePath(draft, own))),
      ),
      steps && range(steps, "steps", changeSteps),
    ),
    countField(edge, edit, "links"),
    conditionField(editor, edge, edit),
  ];
}

/** @param {Draft} draft @param {Box} box @param {Edit<Box>} edit @returns {Child[]} */
function boxFields(draft, box, edit) {
  const members = draft.items.filter(isVertex).map(({ name, box: around }) =>
    checkbox(name, outwards(around).includes(box), (isIn) =>
      edit((own, edited) => {
        const vertex = edited.named(name);
        if (vertex) moveInto(vertex, isIn ? own : own.box);
        edited.select = [own];
      }),
    ),
  );
  return [countField(box, edit, "matches"), field("Holds", el("div", { class: "row wraps" }, ...members))];
}

/** An element's name and types. @param {Editor} editor @param {Item} item @param {Edit<Item>} edit */
function identity({ info }, item, edit) {
  const [types = [], ...further] = item.types ?? [];
  const choices = typeChoices(info, isEdge(item));
  const literal = (/** @type {string} */ text) => ({
    label: text,
    detail: "as typed",
    value: /^\$./.test(text) ? { parameter: text.slice(1) } : text,
  });
  /** Replaces the type at `index`, which may be one past the end. @param {HTMLElement} anchor @param {number} index */
  const choose = async (anchor, index) => {
    const none = { label: types.length > 1 ? "Remove this type" : "Any type", value: null };
    const offered = choices.filter(({ value }) => value === types[index] || !types.includes(value));
    const marked = offered.map((choice) => ({ ...choice, isCurrent: choice.value === types[index] }));
    /** @type {Literal | null | undefined} */
    const type = await pick(anchor, { title: "Type", choices: [...marked, ...(index < types.length ? [none] : [])], literal });
    if (type === undefined) return;
    const any = types.toSpliced(index, 1, ...(type === null ? [] : [type]));
    await edit((own, draft) => setTypes(draft, own, any.length > 0 ? [any, ...further] : further));
  };
  const shown = (types.length > 0 ? types : ["any"]).map((type, index) =>
    chooser("Type", amountText(type), (anchor) => choose(anchor, index)),
  );
  const setName = (/** @type {string} */ name) =>
    edit((own, draft) => rename(draft, own, name || freshName(draft, isEdge(own) ? "_e" : "_v", own)));
  return field(
    "Name",
    el(
      "div",
      { class: "row wraps" },
      textBox({ class: "name", "aria-label": "Name", placeholder: "unnamed" }, item.name.startsWith("_") ? "" : item.name, setName),
      el("span", { class: "word" }, "type"),
      ...shown,
      types.length > 0 && iconButton("plus", "Allow another type", (anchor) => choose(anchor, types.length)),
    ),
  );
}

/** @param {Bounds} bounds @param {string} noun @param {(which: "min" | "max", change: number | string) => unknown} change */
function range({ min, max }, noun, change) {
  return row(
    el("span", { class: "word" }, "from"),
    stepper(`Fewest ${noun}`, min, (step) => change("min", step)),
    el("span", { class: "word" }, "to"),
    stepper(`Most ${noun}`, max, (step) => change("max", step), "any"),
  );
}

/** A part's annotation. @param {Part} part @param {Edit<any>} edit @param {string} noun */
function countField(part, edit, noun) {
  const isPath = isEdge(part) && Boolean(part.steps);
  const count = isPath && countOf(part.annotation) === "several" ? "one" : countOf(part.annotation);
  /** @type {[typeof count, string, string][]} */
  const all = [
    ["one", "One", "Each one is a match of its own"],
    ["several", "Several", `Gather the ${noun} in one match, and count them`],
    ["optional", "Optional", `Gather the ${noun} if there are any`],
    ["negated", "None", "Match only where there is none"],
  ];
  const options = all.filter(([own]) => own !== (part instanceof Box ? "one" : isPath ? "several" : ""));
  const change = (/** @type {"min" | "max"} */ which, /** @type {number | string} */ step) =>
    edit((/** @type {Part} */ own) => void (own.annotation &&= changedBounds(own.annotation, which, step, false)));
  return field(
    "How many",
    segments("How many", options, count, (chosen) => edit((own, draft) => setCount(draft, own, chosen))),
    part.annotation && count !== "negated" && !isPath && range(part.annotation, noun, change),
  );
}

// The settings of the answer: its columns, its order, its length, and the clauses that filter or update.

import { el } from "../dom.js";
import { typedAmount } from "./amounts.js";
import { about, call, pickColumn, shownItems, titleOf, valuesOf } from "./columns.js";
import { COMPARISONS } from "./conditions.js";
import { adder, button, checkbox, chooser, field, iconButton, row, stepper } from "./controls.js";
import { isEdge } from "./draft.js";
import { dropClauses } from "./names.js";
import { pick } from "./picker.js";
import { attributesOf } from "./schema.js";

/** @import {Child} from "../dom.js" */
/** @import {Value} from "./columns.js" */
/** @import {Draft, Entry} from "./draft.js" */
/** @import {Editor} from "./index.js" */
/** @import {Choice} from "./picker.js" */
/** @import {Clause, Data} from "./types.js" */

/** The ways to show an attribute in a column. */
const SUMMARIES = [
  ["", "each"],
  ["count", "count"],
  ["sum", "sum"],
  ["avg", "average"],
  ["min", "least"],
  ["max", "greatest"],
  ["collect", "list"],
];
const LIMITS = [1, 3, 5, 10, 20, 50, 100, 1000];
/** @type {Clause[]} */
const UPDATES = ["add_objects", "add_links", "set", "remove", "delete"];

/** Whether two expressions are the same, whatever the order of their keys. @param {Data} one @param {Data} other @returns {boolean} */
function isSame(one, other) {
  if (typeof one !== "object" || typeof other !== "object") return one === other;
  return Object.keys({ ...one, ...other }).every((key) => isSame(one[key], other[key]));
}

/** @param {Editor} editor @param {Draft} draft @returns {Child[]} */
export function answerFields(editor, draft) {
  const { store } = editor;
  const { clauses, rest } = draft;
  /**
   * Each item of a clause as its text, with a button to remove it.
   * @param {Clause} clause @param {(entry: Entry, index: number) => Child[]} [more]
   */
  const rows = (clause, more = () => []) =>
    clauses[clause].map((entry, index) => {
      const remove = () =>
        store.edit((own) =>
          removeEntry(
            own,
            own.clauses[clause].find(({ text }) => text === entry.text),
          ),
        );
      return row(el("code", {}, entry.text), ...more(entry, index), iconButton("close", `Remove ${entry.text}`, remove));
    });
  const flip = (/** @type {Entry} */ { data, text }, /** @type {number} */ index) => [
    button(
      { class: "chooser", "aria-label": `Reverse ${text}` },
      () => store.edit((own) => void (own.clauses.order_by[index].data.descending = !data.descending)),
      data.descending ? "high to low" : "low to high",
    ),
  ];
  const updates = UPDATES.flatMap((clause) => rows(clause));
  const isTable = clauses.return.length > 0;
  return [
    field(
      "Columns",
      ...rows("return", (entry, index) => columnControls(editor, entry, index)),
      el(
        "div",
        { class: "row wraps" },
        adder("Add a column", (anchor) => pickColumn(editor, anchor)),
        isTable
          ? checkbox("No repeated rows", Boolean(rest.distinct), (distinct) => store.edit((own) => void (own.rest.distinct = distinct)))
          : el("span", { class: "word" }, "to get a table"),
      ),
    ),
    field(
      "Sort by",
      ...rows("order_by", flip),
      adder("Add an order", (anchor) => pickOrder(editor, draft, anchor)),
    ),
    field(
      "Limit",
      row(
        stepper("Limit", rest.limit, (change) => store.edit((own) => void (own.rest.limit = changedLimit(own.rest.limit, change))), "all"),
      ),
    ),
    field(
      "Compare",
      ...rows("constraint"),
      adder("Compare two parts", (anchor) => pickComparison(editor, draft, anchor)),
    ),
    clauses.having.length > 0 && field("Having", ...rows("having")),
    updates.length > 0 && field("Updates", ...updates),
  ];
}

/** A column takes along the sort keys that repeat it. @param {Draft} draft @param {Entry | undefined} entry */
function removeEntry(draft, entry) {
  const isColumn = draft.clauses.return.some((own) => own === entry);
  const keys = draft.clauses.order_by.filter(({ data }) => isColumn && isSame(data.value, entry?.data.value));
  dropClauses(draft, [], (own) => own === entry, keys);
}

/** The buttons step through round numbers, and past the last to no limit. @param {Data} limit @param {number | string} change */
function changedLimit(limit, change) {
  if (typeof change === "string") return typedAmount(change, true);
  if (limit === undefined) return 10;
  return change > 0 ? LIMITS.find((own) => own > limit) : (LIMITS.findLast((own) => own < limit) ?? limit);
}

/** @param {Editor} editor @param {Entry} entry @param {number} index @returns {Child[]} */
function columnControls({ store }, { data, text }, index) {
  const summary = SUMMARIES.find(([name]) => name === data.value?.call?.function) ?? SUMMARIES[0];
  const operand = summary[0] ? data.value.call.operands[0] : data.value;
  const summarise = async (/** @type {HTMLElement} */ anchor) => {
    const name = await pick(anchor, {
      title: "Show",
      choices: SUMMARIES.map(([value, label]) => ({ label, value, isCurrent: value === summary[0] })),
    });
    if (name === undefined) return;
    await store.edit(({ clauses }) => {
      const value = name ? call(name, operand, data.value.call?.distinct) : operand;
      for (const own of [clauses.return[index], ...clauses.order_by]) if (isSame(own.data.value, data.value)) own.data.value = value;
    });
  };
  const raise = () => store.edit(({ clauses }) => void clauses.return.splice(index - 1, 0, ...clauses.return.splice(index, 1)));
  return [
    operand?.attribute && chooser(`Summary of ${text}`, summary[1], summarise),
    iconButton("up", `Move ${text} up`, raise, { disabled: index === 0 }),
  ];
}

/**
 * A table sorts by its columns, and subgraphs by anything in them.
 * @param {Editor} editor @param {Draft} draft @param {HTMLElement} anchor
 */
async function pickOrder(editor, { clauses }, anchor) {
  const columns = clauses.return.filter(({ data }) => data.value);
  /** @type {Choice<Value>[]} */
  const choices =
    columns.length > 0
      ? columns.map(({ data, text }) => ({ label: text, value: () => (data.as ? { name: data.as } : data.value) }))
      : shownItems(editor).flatMap((item) => valuesOf(editor, item));
  const chosen = await pick(anchor, { title: "Sort by", choices });
  if (!chosen) return;
  await editor.store.edit((draft) => {
    const value = chosen(draft);
    draft.add("order_by", { value, descending: value.call?.function === "count" });
  });
}

/**
 * Asks for two elements or two attributes, and how they compare.
 * @param {Editor} editor @param {Draft} draft @param {HTMLElement} anchor
 */
async function pickComparison({ store, info }, { items }, anchor) {
  const sides = items
    .filter((item) => !item.steps)
    .sort((a, b) => Number(isEdge(a)) - Number(isEdge(b)))
    .flatMap((item) => {
      const group = titleOf(item);
      const attributes = attributesOf(info, item).map(({ name }) => ({
        label: `${group}.${name}`,
        group,
        value: { item, attribute: name, label: `${group}.${name}` },
      }));
      return [{ label: group, detail: "itself", group, value: { item, attribute: undefined, label: group } }, ...attributes];
    });
  /** @typedef {{item: import("./draft.js").Item, attribute: string | undefined, label: string}} Side */
  /** @type {Side | undefined} */
  const left = await pick(anchor, { title: "Compare", choices: /** @type {Choice<Side>[]} */ (sides) });
  if (!left) return;
  const operator = await pick(anchor, {
    title: `${left.label} …`,
    choices: COMPARISONS.map(([value, detail, label]) => ({ label, detail, value })),
  });
  if (!operator) return;
  const fits = (/** @type {Side} */ side) =>
    side !== left &&
    (left.attribute === undefined ? side.attribute === undefined && isEdge(side.item) === isEdge(left.item) : side.attribute !== undefined);
  const right = await pick(anchor, {
    title: `${left.label} ${operator} …`,
    choices: /** @type {Choice<Side>[]} */ (sides).filter(({ value }) => fits(value)),
  });
  if (!right) return;
  await store.edit((draft) => {
    const [element, other] = [left, right].map(({ item }) => about(item, (name) => name)(draft));
    draft.add("constraint", {
      test: { element, attribute: left.attribute, operator, other_element: other, other_attribute: right.attribute },
    });
  });
}

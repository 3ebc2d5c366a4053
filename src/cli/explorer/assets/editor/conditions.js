// An element's condition, as one row for each of its tests. A test that no row can express is
// shown as its text, and kept as it is.

import { post } from "../api.js";
import { el } from "../dom.js";
import { adder, amountText, chooser, field, iconButton } from "./controls.js";
import { conjunction, conjuncts, isEdge, typesOf } from "./draft.js";
import { pick } from "./picker.js";
import { attributesOf, figure, isNumeric, sortOf } from "./schema.js";

/** @import {Item} from "./draft.js" */
/** @import {Editor} from "./index.js" */
/** @import {Choice} from "./picker.js" */
/** @import {Data, Literal} from "./types.js" */

/**
 * @typedef {{attribute: string, operator: string, values: Literal[], ignoresCase?: boolean}} Test
 *   Only `=` has several values, of which any will do.
 */

/** Each comparison, with its sign and its words. @type {[operator: string, sign: string, words: string][]} */
export const COMPARISONS = [
  ["=", "=", "is"],
  ["<>", "≠", "is not"],
  ["<", "<", "is less than"],
  ["<=", "≤", "is at most"],
  [">", ">", "is more than"],
  [">=", "≥", "is at least"],
];
const OF_TEXT = ["contains", "starts with", "ends with"];
const [PRESENT, MISSING] = ["has a value", "has no value"];

/** @param {Data} data @returns {Test | undefined} */
function read({ test, not, or, check }) {
  if (test?.operator === "exists") return { attribute: test.attribute, operator: PRESENT, values: [] };
  if (test) return { attribute: test.attribute, operator: test.operator, values: [test.value] };
  if (not?.test?.operator === "exists") return { attribute: not.test.attribute, operator: MISSING, values: [] };
  if (or) {
    /** @type {Data[]} */
    const tests = or.map((/** @type {Data} */ part) => part.test);
    const isList = tests.every((own) => own?.operator === "=" && own.attribute === tests[0].attribute);
    return isList ? { attribute: tests[0].attribute, operator: "=", values: tests.map(({ value }) => value) } : undefined;
  }
  const [left, right] = check?.operands ?? [];
  const value = right?.parameter === undefined ? right?.text : right;
  if (!OF_TEXT.includes(check?.operator) || !left.attribute || value === undefined) return undefined;
  return { attribute: left.attribute.name, operator: check.operator, values: [value], ignoresCase: Boolean(check.ignoring_case) };
}

/** @param {Test} test @returns {Data} */
function written({ attribute, operator, values, ignoresCase = true }) {
  const exists = { test: { attribute, operator: "exists" } };
  if (operator === PRESENT || operator === MISSING) return operator === PRESENT ? exists : { not: exists };
  if (OF_TEXT.includes(operator)) {
    const operands = [{ attribute: { name: attribute } }, typeof values[0] === "string" ? { text: values[0] } : values[0]];
    return { check: { operator, operands, ignoring_case: ignoresCase } };
  }
  const tests = values.map((value) => ({ test: { attribute, operator, value } }));
  return tests.length > 1 ? { or: tests } : tests[0];
}

/** @param {Editor} editor @param {Item} item @param {import("./inspector.js").Edit<Item>} edit */
export function conditionField({ info }, item, edit) {
  const attributes = attributesOf(info, item);
  const parts = conjuncts(item.condition);

  /** @param {HTMLElement} anchor @param {string} [current] */
  const askAttribute = (anchor, current) => {
    const choices = attributes.map((own) => ({ label: own.name, detail: sortOf(own), value: own.name, isCurrent: own.name === current }));
    return pick(anchor, { title: "Which attribute?", choices });
  };
  /** @param {HTMLElement} anchor @param {string} attribute @param {string} [current] */
  const askOperator = (anchor, attribute, current) => {
    const isNumber = attributes.some((own) => own.name === attribute && isNumeric(own));
    const signs = COMPARISONS.map(([value, sign, words]) => ({ label: words, detail: sign, value }));
    const words = (/** @type {string[]} */ list) => list.map((value) => ({ label: value, value }));
    const choices = [...signs.slice(0, 2), ...words(isNumber ? [] : OF_TEXT), ...signs.slice(2), ...words([PRESENT, MISSING])];
    return pick(anchor, { title: `${attribute} …`, choices: choices.map((own) => ({ ...own, isCurrent: own.value === current })) });
  };
  /** @param {HTMLElement} anchor @param {string} attribute @param {string} operator @returns {Promise<Literal | undefined>} */
  const askValue = (anchor, attribute, operator) =>
    pick(anchor, {
      title: `Value of ${attribute}`,
      placeholder: "Type a value, or a $parameter",
      // Part of a text stands for a value that holds it, but a number or a bound is meant as it is typed.
      prefersLiteral: !["=", "<>"].includes(operator) || attributes.some((own) => own.name === attribute && isNumeric(own)),
      /** @returns {Choice<Literal>} */
      literal: (text) =>
        /^\$[\p{L}_]/u.test(text)
          ? { label: text, detail: "parameter", value: { parameter: text.slice(1) } }
          : { label: text, detail: "as typed", value: text },
      async search(containing, signal) {
        /** @type {{value: string, count: number | null}[]} */
        const found = await post("values", { isEdge: isEdge(item), types: typesOf(item), attribute, containing }, { signal });
        return found.map(({ value, count }) => ({ label: value, detail: count === null ? "" : figure(count), value }));
      },
    });

  /** Replaces the part at `index`, which may be one past the end, or removes it. @param {number} index @param {Test | null} test */
  const put = (index, test, note = "") =>
    edit((own, draft) => {
      own.condition = conjunction(conjuncts(own.condition).toSpliced(index, 1, ...(test ? [written(test)] : [])));
      draft.note = note;
    });
  /** Asks for whatever the test still lacks. @param {HTMLElement} anchor @param {number} index @param {Partial<Test>} known */
  const complete = async (anchor, index, known) => {
    const attribute = known.attribute ?? (await askAttribute(anchor));
    if (attribute === undefined) return;
    const operator = known.operator ?? (await askOperator(anchor, attribute));
    if (operator === undefined) return;
    const needsValue = ![PRESENT, MISSING].includes(operator) && !known.values?.length;
    const value = needsValue ? await askValue(anchor, attribute, operator) : undefined;
    if (needsValue && value === undefined) return;
    const values = value === undefined ? (known.values ?? []) : [value];
    const kept = operator === "=" ? values : values.slice(0, 1);
    await put(
      index,
      { ...known, attribute, operator, values: kept },
      kept.length < values.length ? "Only `=` takes several values, so the first was kept." : "",
    );
  };

  /** @param {Test} test @param {number} index */
  const controls = (test, index) => {
    const { attribute, operator, values } = test;
    /** @param {HTMLElement} anchor @param {number} at */
    const setValue = async (anchor, at) => {
      const value = await askValue(anchor, attribute, operator);
      if (value !== undefined) await put(index, { ...test, values: values.toSpliced(at, 1, value) });
    };
    const setAttribute = async (/** @type {HTMLElement} */ anchor) => {
      const own = await askAttribute(anchor, attribute);
      if (own !== undefined && own !== attribute) await complete(anchor, index, { attribute: own });
    };
    const setOperator = async (/** @type {HTMLElement} */ anchor) => {
      const own = await askOperator(anchor, attribute, operator);
      if (own !== undefined) await complete(anchor, index, { ...test, operator: own });
    };
    return [
      chooser("Attribute", attribute, setAttribute),
      chooser("Test", COMPARISONS.find(([own]) => own === operator)?.[1] ?? operator, setOperator),
      ...values.map((value, at) => chooser("Value", amountText(value), (anchor) => setValue(anchor, at))),
      operator === "=" && iconButton("plus", "Allow another value", (anchor) => setValue(anchor, values.length)),
    ];
  };
  const rows = parts.map((part, index) => {
    const test = read(part);
    const shown = test ? controls(test, index) : [el("code", { title: "Edit this test in the text" }, item.tests[index])];
    return el(
      "div",
      { class: "row" },
      el("div", { class: "row wraps" }, ...shown),
      iconButton("close", `Remove ${item.tests[index]}`, () => put(index, null)),
    );
  });
  return field(
    "Where",
    ...rows,
    adder("Add a condition", (anchor) => complete(anchor, parts.length, {})),
  );
}

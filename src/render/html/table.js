// An answer that is a table. A click on a heading sorts by it: up, down, then as the query gave it.

import { data, folded, grouped, host, html } from "./common.js";
import { findAgain } from "./viewer.js";

/** @import { Answer, Entry, SortKey, TableCell } from "./types.js" */

/** A cell of up to this many characters stays on one line. */
const UNBROKEN_LENGTH = 32;

/** @type {{column: number, direction: 0 | 1 | -1}} */
const sorting = { column: -1, direction: 0 };

/** @param {Entry} entry @returns {string} */
function entryText(entry) {
  if (typeof entry === "string") return entry;
  return "id" in entry ? `${entry.label} #${entry.id}` : entry.number;
}

/** @param {TableCell} cell @returns {Entry[]} */
export function entriesOf(cell) {
  if (cell === null) return [];
  return typeof cell === "object" && "list" in cell ? cell.list : [cell];
}

/** @param {TableCell} cell @returns {boolean} */
function isNumber(cell) {
  return typeof cell === "object" && cell !== null && "number" in cell;
}

/** Integers stay exact past 2^53. @param {string} text @returns {number | bigint} */
export function numberOf(text) {
  if (/^-?\d+$/.test(text)) return text.length > 15 ? BigInt(text) : Number(text);
  return Number(text.replace("inf", "Infinity"));
}

/**
 * JavaScript compares text by UTF-16 unit, and a query orders it by code point. They agree once
 * the surrogates are moved above the units that follow them.
 * @param {string} text @returns {string}
 */
function byCodePoint(text) {
  return text.replace(/[\ud800-\uffff]/g, (unit) => String.fromCharCode(unit.charCodeAt(0) + (unit < "\ue000" ? 0x2000 : -0x800)));
}

/** What a cell sorts by. An item sorts by its label, as that is what is seen. @param {TableCell} cell @returns {SortKey} */
function sortKey(cell) {
  return entriesOf(cell).flatMap((entry) => {
    if (typeof entry === "string") return [byCodePoint(entry)];
    return "id" in entry ? [byCodePoint(entry.label), numberOf(entry.id)] : [numberOf(entry.number)];
  });
}

/** Numbers come before text, and a list before a longer one that starts with it. @param {SortKey} one @param {SortKey} other @returns {number} */
function compareKeys(one, other) {
  for (let at = 0; at < Math.min(one.length, other.length); at++) {
    const [left, right] = [one[at], other[at]];
    const bySort = Number(typeof left === "string") - Number(typeof right === "string");
    const order = bySort || (left < right ? -1 : Number(left > right));
    if (order !== 0) return order;
  }
  return one.length - other.length;
}

/** None comes last in both directions, and ties stay in the query's order. @param {number[]} rows @returns {number[]} */
function sorted(rows) {
  if (sorting.direction === 0) return rows;
  const keyed = rows.map((row) => {
    const cell = data.rows[row][sorting.column];
    return { row, isNone: Number(cell === null), key: sortKey(cell) };
  });
  keyed.sort((one, other) => one.isNone - other.isNone || sorting.direction * compareKeys(one.key, other.key));
  return keyed.map(({ row }) => row);
}

/** @type {string[] | undefined} */
let rowTexts;

/** The rows that hold every word, in the chosen order. @param {string[]} words @returns {number[]} */
function findRows(words) {
  const all = data.rows.map((_, row) => row);
  if (words.length === 0) return sorted(all);
  const texts = (rowTexts ??= data.rows.map((row) => folded(row.flatMap(entriesOf).map(entryText).join("\n"))));
  return sorted(all.filter((row) => words.every((word) => texts[row].includes(word))));
}

/** Whether each column holds numbers and nothing else. @type {boolean[]} */
export let numericColumns = [];

/** @param {Entry} entry @param {number} column @returns {HTMLElement} */
function drawEntry(entry, column) {
  if (typeof entry === "string" || !("id" in entry)) return html("bdi", "", entryText(entry));
  const parts = [html("bdi", "", entry.label), html("span", "aside", ` #${entry.id}`)];
  const open = host.openObject;
  if (!open || !data.objectColumns[column]) return html("span", "", ...parts);
  const button = html("button", "object", ...parts);
  button.addEventListener("click", () => open(entry.id, entry.label, button));
  return button;
}

/** @param {TableCell} cell @param {number} column @param {string[]} words @returns {HTMLElement} */
function drawCell(cell, column, words) {
  const element = html("td", isNumber(cell) || numericColumns[column] ? "number" : "");
  const list = typeof cell === "object" && cell !== null && "list" in cell ? cell : undefined;
  entriesOf(cell).forEach((entry, at) => {
    if (at > 0) element.append(html("span", "aside", list?.isWalk ? " → " : ", "));
    element.append(drawEntry(entry, column));
  });
  if (cell === null || list?.length === 0) element.append(html("i", "aside", list ? "empty" : "none"));
  if (list && list.length > list.list.length) element.append(html("i", "aside", ` and ${grouped(list.length - list.list.length)} more, left out of this page`));
  const text = folded(entriesOf(cell).map(entryText).join("\n"));
  element.classList.toggle("short", text.length <= UNBROKEN_LENGTH);
  element.classList.toggle("hit", words.some((word) => text.includes(word)));
  return element;
}

/** @param {string} name @param {number} column @returns {HTMLElement} */
function drawHeading(name, column) {
  const button = html("button", "", html("bdi", "", name));
  const direction = sorting.column === column ? sorting.direction : 0;
  button.addEventListener("click", () => {
    Object.assign(sorting, { column, direction: direction === 0 ? 1 : direction === 1 ? -1 : 0 });
    findAgain();
    /** @type {HTMLElement} */ (document.querySelectorAll("#rows th button")[column]).focus();
  });
  const heading = html("th", numericColumns[column] ? "number" : "", button);
  heading.setAttribute("scope", "col");
  if (direction !== 0) heading.ariaSort = direction === 1 ? "ascending" : "descending";
  return heading;
}

/** @param {number[]} shown @param {string[]} words @returns {HTMLElement[]} */
function drawRows(shown, words) {
  const rows = shown.map((row) => html("tr", "", ...data.rows[row].map((cell, column) => drawCell(cell, column, words))));
  const table = html("table", "", html("thead", "", html("tr", "", ...data.columns.map(drawHeading))), html("tbody", "", ...rows));
  return [Object.assign(html("div", "", table), { id: "rows" })];
}

/** @returns {Answer} */
export function tableAnswer() {
  Object.assign(sorting, { column: -1, direction: 0 });
  rowTexts = undefined;
  numericColumns = data.columns.map(
    (_, column) => data.rows.some((row) => isNumber(row[column])) && data.rows.every((row) => row[column] === null || isNumber(row[column])),
  );
  return {
    noun: "row",
    held: data.rows.length,
    pageSize: 100,
    legend: [],
    find: findRows,
    draw: drawRows,
    focus() {
      /** @type {HTMLElement | null} */ (document.querySelector("#rows th button"))?.focus();
    },
  };
}

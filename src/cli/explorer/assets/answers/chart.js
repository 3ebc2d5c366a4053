// A table as a bar chart: a bar for each row, in the order and with the filter that the table has.

import { el } from "../dom.js";
import { byId, counted, data } from "../html/common.js";
import { entriesOf, numberOf, numericColumns } from "../html/table.js";
import { view } from "../html/viewer.js";

/** @import { TableCell } from "../html/types.js" */
/** @import { Tab } from "./tabs.js" */

/** @typedef {{value: number, labels: number[]}} Choice The column that gives the bars' lengths, and those that name them. */

const MOST_BARS = 100;

/** @param {TableCell} cell @returns {string} */
function textOf(cell) {
  const texts = entriesOf(cell).map((entry) => (typeof entry === "string" ? entry : "id" in entry ? entry.label || `#${entry.id}` : entry.number));
  return cell === null ? "none" : texts.join(", ");
}

/** In a table such as `year, genre, count(*)` the keys come first, and the measure follows the first text. @returns {Choice} */
function firstChoice() {
  const text = numericColumns.indexOf(false);
  const after = text < 0 ? -1 : numericColumns.indexOf(true, text);
  const value = after < 0 ? numericColumns.lastIndexOf(true) : after;
  const before = [...numericColumns.keys()].slice(0, value);
  return { value, labels: value === 0 ? [text] : before.length <= 2 && text >= 0 ? before : [Math.max(0, text)] };
}

/** @param {Choice} choice @returns {HTMLElement} */
function drawBars({ value, labels }) {
  const bars = view.found.slice(0, MOST_BARS).map((row) => {
    const text = textOf(data.rows[row][value]);
    const number = Number(numberOf(text));
    // None and infinity have their text, and no bar.
    const size = Number.isFinite(number) ? number : 0;
    const amount = Number.isInteger(size) || Math.abs(size) >= 1e6 ? text : String(Number(size.toPrecision(6)));
    return { label: labels.map((column) => textOf(data.rows[row][column])).join(" · "), text, amount, size };
  });
  const sizes = bars.map(({ size }) => size);
  const [least, most] = [Math.min(0, ...sizes), Math.max(0, ...sizes)];
  /** @param {number} size */
  const share = (size) => `${100 * (size / (most - least || 1))}%`;
  const rows = bars.map(({ label, text, amount, size }) => {
    const bar = el("span", { class: size < 0 ? "negative" : "" });
    Object.assign(bar.style, { marginLeft: share(Math.min(0, size) - least), width: share(Math.abs(size)) });
    return el("li", { title: `${label}: ${text}` }, el("bdi", {}, label), el("div", {}, bar, amount));
  });
  const list = el("ol", { id: "bars", tabindex: 0, "aria-label": `Bars of ${data.columns[value]}` }, ...rows);
  list.style.setProperty("--longest", String(Math.max(0, ...bars.map(({ amount }) => amount.length))));
  return list;
}

/** @param {string} label @param {number[][]} options @param {number[]} now @param {(columns: number[]) => void} chosen @returns {HTMLElement} */
function chooser(label, options, now, chosen) {
  const items = options.map((columns) => el("option", { selected: columns.join() === now.join() }, columns.map((at) => data.columns[at]).join(" · ")));
  const select = el("select", {}, ...items);
  select.addEventListener("change", () => chosen(options[select.selectedIndex]));
  return el("label", {}, el("span", {}, label), select);
}

/** A table suits a chart if it has several rows, a column of numbers, and another to name them by. @returns {Tab[]} */
export function chartTabs() {
  if (!data.rows || data.rows.length < 2 || data.columns.length < 2 || !numericColumns.includes(true)) return [];
  const choice = firstChoice();
  const singles = data.columns.map((_, column) => [column]);
  const namers = choice.labels.length > 1 ? [choice.labels, ...singles] : singles;
  /** @param {Partial<Choice>} change */
  const choose = (change) => byId("bars").replaceWith(drawBars(Object.assign(choice, change)));
  const shown = () => {
    const rows = counted(view.found.length, "row") + (view.words.length > 0 ? " that the filter found" : "");
    const controls = [
      chooser("Bars", singles.filter(([column]) => numericColumns[column]), [choice.value], ([value]) => choose({ value })),
      chooser("by", namers, choice.labels, (labels) => choose({ labels })),
      el("span", { class: "caption" }, `${view.found.length > MOST_BARS ? `The first ${MOST_BARS} of ` : ""}${rows}, in the table’s order`),
    ];
    byId("view-chart").replaceChildren(el("div", { class: "controls" }, ...controls), drawBars(choice));
  };
  return [{ name: "chart", label: "Chart", shown }];
}

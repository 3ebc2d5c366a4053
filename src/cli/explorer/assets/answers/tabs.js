// The views of an answer, of which one is shown.

import { el } from "../dom.js";
import { byId } from "../html/common.js";

/** @typedef {{name: "results" | "chart" | "neighbours" | "sql" | "plan", label: string, shown?: () => void}} Tab */

/** @type {Tab[]} */
let offered = [];
/** The view that the user last chose. It comes back with each answer that has it. @type {Tab["name"]} */
let wanted = "results";

/** @param {string} name */
function showView(name) {
  for (const view of byId("answer").querySelectorAll("[id^=view-]")) view.toggleAttribute("hidden", view.id !== `view-${name}`);
  for (const tab of offered) {
    Object.assign(byId(`tab-${tab.name}`), { ariaSelected: String(tab.name === name), tabIndex: tab.name === name ? 0 : -1 });
  }
  offered.find((tab) => tab.name === name)?.shown?.();
}

/** @param {Tab["name"]} name */
export function chooseTab(name) {
  wanted = name;
  showView(name);
}

/** Chooses the view that the next answer opens in. @param {Tab["name"]} name */
export function preferTab(name) {
  wanted = name;
}

/** @param {KeyboardEvent} event @param {Tab} tab */
function moveByKey(event, tab) {
  const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  if (!step) return;
  const { name } = offered[(offered.indexOf(tab) + step + offered.length) % offered.length];
  chooseTab(name);
  byId(`tab-${name}`).focus();
}

/** @param {Tab[]} tabs */
function drawTabs(tabs) {
  offered = tabs;
  const buttons = tabs.map((tab) => {
    const listeners = { onclick: () => chooseTab(tab.name), onkeydown: (/** @type {KeyboardEvent} */ event) => moveByKey(event, tab) };
    return el("button", { id: `tab-${tab.name}`, type: "button", role: "tab", "aria-controls": `view-${tab.name}`, ...listeners }, tab.label);
  });
  byId("tabs").replaceChildren(...buttons);
}

/** Offers these views in place of any others. @param {Tab[]} tabs */
export function offerTabs(tabs) {
  drawTabs(tabs);
  showView(tabs.some(({ name }) => name === wanted) ? wanted : tabs[0].name);
}

/** Shows a view that comes and goes, as the second. @param {Tab} tab */
export function openTab(tab) {
  drawTabs(offered.filter(({ name }) => name !== tab.name).toSpliced(1, 0, tab));
  chooseTab(tab.name);
}

/** Shows the message that stands in place of an answer. @param {Tab[]} [tabs] Views that can be shown without one. */
export function showNoAnswer(tabs = []) {
  drawTabs(tabs);
  showView("message");
  if (tabs.length > 0) byId(`tab-${tabs[0].name}`).tabIndex = 0;
}

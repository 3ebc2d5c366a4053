// What every page needs. Text from the graph enters the page only as text nodes.

/** @import { Data, Host, TableData } from "./types.js" */

/** @param {string} id @returns {HTMLElement} */
export function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/** The answer that is shown. A page has one; the explorer replaces it at each run. @type {Data & TableData} */
export let data;

/** @param {Data & TableData} answer */
export function setData(answer) {
  data = answer;
}

/** What the explorer adds to an answer, since it can ask the graph for more. @type {Host} */
export const host = {};

/** @param {string} tag @param {string} className @param {...(Node | string)} children @returns {HTMLElement} */
export function html(tag, className, ...children) {
  const element = document.createElement(tag);
  if (className) element.className = className;
  element.append(...children);
  return element;
}

/** @param {number} number @returns {string} */
export function grouped(number) {
  return number.toLocaleString("en");
}

/** @param {number} number @param {string} noun @returns {string} */
export function counted(number, noun) {
  return `${grouped(number)} ${noun}${number === 1 ? "" : "s"}`;
}

/** Text as the filter compares it: without case or accents. @param {string} text @returns {string} */
export function folded(text) {
  return text.toLowerCase().normalize("NFD").replace(/[\u0300-\u036f]/g, "");
}

/** @param {string} text @returns {string[]} */
export function wordsOf(text) {
  return folded(text).split(/\s+/).filter(Boolean);
}

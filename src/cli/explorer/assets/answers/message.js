// What is said in place of an answer, or above it.

import { el } from "../dom.js";
import { byId } from "../html/common.js";

/** @import { Child } from "../dom.js" */

/** The server's messages are phrases, with code in backticks. @param {unknown} error @returns {Child[]} */
export function sentence(error) {
  const text = error instanceof Error ? error.message : String(error);
  const whole = text.charAt(0).toUpperCase() + text.slice(1) + (/[.?!]$/.test(text) ? "" : ".");
  return whole.split(/`([^`]+)`/).map((part, at) => (at % 2 ? el("code", {}, part) : part));
}

/** @param {HTMLElement} place @param {string} title @param {...Child} text */
export function showMessage(place, title, ...text) {
  place.classList.remove("failed");
  place.replaceChildren(el("h3", {}, title), el("p", {}, ...text));
}

/** A message of several lines points into the query, and so keeps its layout. @param {HTMLElement} place @param {string} title @param {unknown} error */
export function showFailure(place, title, error) {
  const isReport = error instanceof Error && error.message.includes("\n");
  place.classList.add("failed");
  place.replaceChildren(el("h3", {}, title), isReport ? el("pre", { tabindex: 0 }, error.message) : el("p", {}, ...sentence(error)));
}

/** @param {"" | "plain" | "good" | "bad"} tone @param {Child[]} text @param {...Child} buttons @returns {HTMLElement} */
export function note(tone, text, ...buttons) {
  return el("div", { class: `note ${tone}` }, el("p", {}, ...text), ...buttons);
}

/** Says that something beside the answer failed, until it is dismissed. @param {string} what @param {unknown} error */
export function noteFailure(what, error) {
  const dismiss = el("button", { type: "button", class: "small", onclick: () => own.remove() }, "Dismiss");
  const own = note("bad", [el("strong", {}, `${what} `), ...sentence(error)], dismiss);
  byId("notes").prepend(own);
}

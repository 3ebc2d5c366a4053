// Small controls, and a way to redraw them that does not disturb the one in use.

import { el, svg } from "../dom.js";

/** @import {Attributes, Child} from "../dom.js" */
/** @import {Amount} from "./types.js" */

/** Outlines on a 16 by 16 grid. @type {Record<string, string>} */
const ICONS = {
  vertex: "M8 2a6 6 0 1 0 0 12A6 6 0 0 0 8 2M5.5 8h5M8 5.5v5",
  edge: "M2 8h12M10 4l4 4-4 4",
  box: "M2.5 3h11v10h-11zM9 10.5h2",
  optional: "M6 2.3a6 6 0 0 1 4 0M13 4.7a6 6 0 0 1 1 3.8M12.7 11.7a6 6 0 0 1-3.2 2.1M6.5 13.8a6 6 0 0 1-3.2-2.1M2 8.5a6 6 0 0 1 1-3.8",
  negate: "M8 2a6 6 0 1 0 0 12A6 6 0 0 0 8 2M3.8 3.8l8.4 8.4",
  path: "M2 6.5h10M2 9.5h10M10 4l4 4-4 4",
  column: "M2.5 3h11v10h-11zM2.5 6.5h11M8 3v10",
  delete: "M3 4.5h10M6.5 4.5V2.5h3v2M4.3 4.5l.6 9h6.2l.6-9",
  undo: "M6 3 2.5 6.5 6 10M2.5 6.5H10a3.5 3.5 0 0 1 0 7H8",
  redo: "m10 3 3.5 3.5L10 10M13.5 6.5H6a3.5 3.5 0 0 0 0 7h2",
  plus: "M3.5 8h9M8 3.5v9",
  minus: "M3.5 8h9",
  close: "m4.5 4.5 7 7M11.5 4.5l-7 7",
  up: "M8 13V3M4 7l4-4 4 4",
  fit: "M2.5 6V2.5H6M10 2.5h3.5V6M13.5 10v3.5H10M6 13.5H2.5V10",
  more: "m4.5 6.5 3.5 3.5 3.5-3.5",
};
const HANDLERS = /** @type {const} */ (["onclick", "onchange", "oninput", "onkeydown"]);

/** @param {string} name */
export function icon(name) {
  return svg("svg", { class: "editor-icon", viewBox: "0 0 16 16", "aria-hidden": "true" }, svg("path", { d: ICONS[name] }));
}

/**
 * Like `el`, but its handlers are properties, which `patch` can move.
 * @template {keyof HTMLElementTagNameMap} Tag @param {Tag} tag @param {Attributes} attributes @param {...Child} children
 */
export function control(tag, attributes, ...children) {
  const entries = Object.entries(attributes);
  const element = el(tag, Object.fromEntries(entries.filter(([, value]) => typeof value !== "function")), ...children);
  return Object.assign(element, Object.fromEntries(entries.filter(([, value]) => typeof value === "function")));
}

/**
 * Makes `parent`'s children like `children`, keeping the nodes that it can. An edit redraws the inspector a moment
 * later, and by then the user may be typing in it or half way through a click.
 * @param {Element} parent @param {Child[]} children
 */
export function patch(parent, children) {
  const fresh = children.flatMap((child) => (child ? [typeof child === "string" ? new Text(child) : child] : []));
  const old = [...parent.childNodes];
  const kindOf = (/** @type {Node} */ node) => `${node.nodeName} ${node instanceof Element ? node.getAttribute("data-key") : ""}`;
  const kept = fresh.map((node) => {
    const index = old.findIndex((other) => kindOf(other) === kindOf(node));
    return index < 0 ? node : updated(old.splice(index, 1)[0], node);
  });
  for (const node of old) node.remove();
  for (const [index, node] of kept.entries())
    if (parent.childNodes[index] !== node) parent.insertBefore(node, parent.childNodes[index] ?? null);
}

/** @param {Node} old @param {Node} fresh */
function updated(old, fresh) {
  if (!(old instanceof Element && fresh instanceof Element)) {
    if (old.nodeValue !== fresh.nodeValue) old.nodeValue = fresh.nodeValue;
    return old;
  }
  if (old instanceof HTMLInputElement && fresh instanceof HTMLInputElement) {
    const isBeingTyped = old === document.activeElement && old.value !== old.defaultValue;
    if (!isBeingTyped && old.value !== fresh.value) old.value = fresh.value;
    old.checked = fresh.checked;
  }
  for (const name of old.getAttributeNames()) if (!fresh.hasAttribute(name)) old.removeAttribute(name);
  for (const { name, value } of fresh.attributes) if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  if (fresh instanceof HTMLElement) Object.assign(old, Object.fromEntries(HANDLERS.map((handler) => [handler, fresh[handler]])));
  patch(old, [...fresh.childNodes]);
  return old;
}

/** @param {Attributes} attributes @param {(anchor: HTMLElement) => unknown} action @param {...Child} children */
export function button(attributes, action, ...children) {
  return control("button", { type: "button", ...attributes, onclick: (event) => void action(event.currentTarget) }, ...children);
}

/** @param {string} name @param {string} label @param {(anchor: HTMLElement) => unknown} action @param {Attributes} [attributes] */
export function iconButton(name, label, action, attributes = {}) {
  return button({ class: "quiet square", "aria-label": label, title: label, ...attributes }, action, icon(name));
}

/**
 * A button that shows a value and opens a menu of others.
 * @param {string} label @param {string} value @param {(anchor: HTMLElement) => unknown} action
 */
export function chooser(label, value, action) {
  return button(
    { class: "chooser", "aria-haspopup": "listbox", "aria-label": `${label}: ${value}`, title: value },
    action,
    el("span", {}, value),
    icon("more"),
  );
}

/** @param {string} label @param {(anchor: HTMLElement) => unknown} action @param {string} [name] A fuller label, for screen readers. */
export function adder(label, action, name) {
  return button({ class: "quiet adder", "data-key": label, "aria-haspopup": "listbox", "aria-label": name }, action, icon("plus"), label);
}

/** @param {string} label @param {boolean} checked @param {(checked: boolean) => unknown} action */
export function checkbox(label, checked, action) {
  return el(
    "label",
    { class: "check" },
    control("input", { type: "checkbox", checked, onchange: (event) => void action(event.target.checked) }),
    label,
  );
}

/**
 * A box whose text is taken on Enter or on leaving it.
 * @param {Attributes} attributes @param {string} value @param {(text: string) => unknown} action
 */
export function textBox(attributes, value, action) {
  const onchange = (/** @type {{target: HTMLInputElement}} */ { target }) => {
    // It no longer counts as being typed in, so the next redraw shows what the query really has.
    target.defaultValue = target.value;
    action(target.value.trim());
  };
  return control("input", { ...attributes, value, spellcheck: "false", autocomplete: "off", onchange });
}

/** @param {Amount | null | undefined} amount */
export function amountText(amount) {
  return typeof amount === "object" && amount ? `$${amount.parameter}` : String(amount ?? "");
}

/**
 * A number with buttons to lower and raise it. The action gets a step, or what was typed.
 * @param {string} label @param {Amount | null | undefined} amount @param {(change: number | string) => unknown} action
 * @param {string} [placeholder]
 */
export function stepper(label, amount, action, placeholder) {
  const onkeydown = (/** @type {KeyboardEvent} */ event) => {
    const step = { ArrowUp: 1, ArrowDown: -1 }[event.key];
    if (!step) return;
    event.preventDefault();
    action(step);
  };
  return el(
    "span",
    { class: "stepper" },
    iconButton("minus", `Lower “${label}”`, () => action(-1), { tabindex: -1 }),
    textBox({ "aria-label": label, inputmode: "numeric", placeholder, onkeydown }, amountText(amount), action),
    iconButton("plus", `Raise “${label}”`, () => action(1), { tabindex: -1 }),
  );
}

/**
 * One of a few, side by side.
 * @template T @param {string} label @param {[T, string, string?][]} options Each is a value, a label and a hint. @param {T} current
 * @param {(value: T) => unknown} action
 */
export function segments(label, options, current, action) {
  const buttons = options.map(([value, text, title]) =>
    button({ "aria-pressed": String(value === current), title }, () => action(value), text),
  );
  return el("span", { class: "segments", role: "group", "aria-label": label }, ...buttons);
}

/** A row of the inspector. @param {string} label @param {...Child} children */
export function field(label, ...children) {
  return el(
    "div",
    { class: "field", "data-key": label, role: "group", "aria-label": label },
    el("span", { class: "caption" }, label),
    el("div", { class: "values" }, ...children),
  );
}

/** @param {...Child} children */
export const row = (...children) => el("div", { class: "row" }, ...children);

/** A message, with what stands between backticks set as code. @param {string} text @returns {Child[]} */
export function prose(text) {
  return text.split(/`([^`]+)`/).map((part, index) => (index % 2 ? el("code", {}, part) : part));
}

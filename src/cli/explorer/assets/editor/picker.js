// A menu that can be filtered by typing. Every choice in the editor is made through it.

import { el } from "../dom.js";

/**
 * @template T
 * @typedef {{label: string, value: T, detail?: string, group?: string, isCurrent?: boolean}} Choice
 */

/** @typedef {Element | {clientX: number, clientY: number}} Anchor A control to open below, or a place on the screen. */

/**
 * @template T
 * @typedef {object} Menu
 * @property {string} title
 * @property {Choice<T>[]} [choices]
 * @property {(typed: string, signal: AbortSignal) => Promise<Choice<T>[]>} [search] Finds the choices, instead of a fixed list.
 * @property {(typed: string) => Choice<T>} [literal] Makes a choice of the very text that is typed.
 * @property {boolean} [prefersLiteral] Whether that choice comes first, and not last.
 * @property {string} [placeholder]
 * @property {string} [className]
 */

const SHOWN = 200;
const GAP = 6;

/** Puts a popup below `rect`, or above if there is more room, and within the window. @param {HTMLElement} popup @param {DOMRect} rect */
export function place(popup, rect) {
  const [below, above] = [innerHeight - rect.bottom - 2 * GAP, rect.top - 2 * GAP];
  const opensDown = below >= Math.min(above, 260);
  popup.style.left = `${Math.max(GAP, Math.min(rect.left, document.documentElement.clientWidth - popup.offsetWidth - GAP))}px`;
  popup.style.top = opensDown ? `${rect.bottom + GAP}px` : "";
  popup.style.bottom = opensDown ? "" : `${innerHeight - rect.top + GAP}px`;
  popup.style.maxHeight = `${Math.min(opensDown ? below : above, 420)}px`;
}

/** Marks one option of a list as the one that Enter takes. @param {Element} owner @param {Element} list @param {number} index */
export function highlight(owner, list, index) {
  const options = [...list.querySelectorAll('[role="option"]')];
  options.forEach((option, own) => option.setAttribute("aria-selected", String(own === index)));
  options[index]?.scrollIntoView({ block: "nearest" });
  owner.setAttribute("aria-activedescendant", options[index]?.id ?? "");
}

/** Those that hold every word typed, the closest first. @template T @param {Choice<T>[]} choices @param {string} typed */
function filtered(choices, typed) {
  const wanted = typed.trim().toLowerCase();
  const found = choices.filter(({ label }) => wanted.split(/\s+/).every((word) => label.toLowerCase().includes(word)));
  const rank = (/** @type {Choice<T>} */ { label }) =>
    label.toLowerCase() === wanted ? 0 : label.toLowerCase().startsWith(wanted) ? 1 : 2;
  return found.sort((a, b) => rank(a) - rank(b));
}

/**
 * Gives the chosen value, or undefined if the menu is dismissed.
 * @template T @param {Anchor} anchor @param {Menu<T>} menu @returns {Promise<T | undefined>}
 */
export function pick(anchor, { title, choices = [], search, literal, prefersLiteral, placeholder = "Type to filter", className = "" }) {
  const opener = document.activeElement;
  const list = el("div", { id: "editor-choices", role: "listbox", "aria-label": title, tabindex: -1 });
  const input = el("input", {
    role: "combobox",
    "aria-label": title,
    "aria-expanded": "true",
    "aria-controls": list.id,
    placeholder,
    spellcheck: "false",
  });
  const status = el("p", { class: "status", role: "status" });
  const popup = el("div", { class: `editor-popup picker ${className}` }, el("p", { class: "title" }, title), input, list, status);
  /** @type {Choice<T>[]} */
  let shown = [];
  let active = 0;
  let searching = new AbortController();
  /** Enter waits for it, so that what it takes does not depend on how fast one types. @type {Promise<unknown> | null} */
  let pending = null;

  return new Promise((resolve) => {
    /** @param {T | undefined} value @param {boolean} [restoresFocus] */
    const close = (value, restoresFocus = true) => {
      input.onblur = null;
      searching.abort();
      if (restoresFocus && (opener instanceof HTMLElement || opener instanceof SVGElement)) opener.focus({ preventScroll: true });
      popup.remove();
      resolve(value);
    };
    const activate = (/** @type {number} */ index) => highlight(input, list, (active = index));
    /** @param {Choice<T>[]} found @param {string} [note] */
    const show = (found, note = "") => {
      const own = literal && input.value ? [literal(input.value)] : [];
      const extra = own.filter(({ value }) => found.every((other) => other.value !== value));
      shown = prefersLiteral ? [...extra, ...found.slice(0, SHOWN)] : [...found.slice(0, SHOWN), ...extra];
      const rows = shown.flatMap(({ label, detail, group, value, isCurrent }, index) => [
        ...(group && group !== shown[index - 1]?.group ? [el("p", { class: "group", role: "presentation" }, group)] : []),
        el(
          "div",
          {
            id: `editor-choice-${index}`,
            role: "option",
            class: isCurrent && "is-current",
            onclick: () => close(value),
            onpointermove: () => activate(index),
          },
          el("span", { class: "label" }, label),
          detail && el("span", { class: "detail" }, detail),
        ),
      ]);
      list.replaceChildren(...rows);
      status.textContent =
        note || (found.length > SHOWN ? "Type to find the others." : shown.length === 0 ? "Nothing to choose from." : "");
      const current = shown.findIndex(({ isCurrent }) => isCurrent);
      activate(input.value || current < 0 ? 0 : current);
    };
    const update = () => {
      if (!search) return show(filtered(choices, input.value));
      searching.abort();
      const { signal } = (searching = new AbortController());
      show(filtered(choices, input.value), "Looking…");
      const finish = (/** @type {Choice<T>[]} */ found, note = "") => {
        if (signal.aborted) return;
        [choices, pending] = [found, null];
        show(filtered(found, input.value), note);
      };
      pending = search(input.value, signal).then(finish, (error) => finish([], error.message));
      return undefined;
    };
    const accept = () => popup.isConnected && shown[active] && close(shown[active].value);
    input.oninput = update;
    input.onblur = () => document.hasFocus() && close(undefined, false);
    input.onkeydown = (event) => {
      const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
      if (event.isComposing) return;
      if (step) activate((active + step + shown.length) % shown.length || 0);
      else if (event.key === "Escape" || event.key === "Tab") close(undefined);
      else if (event.key !== "Enter") return;
      else if (pending && active === 0) void pending.then(accept);
      else accept();
      event.preventDefault();
      event.stopPropagation();
    };
    popup.addEventListener("mousedown", (event) => event.target === input || event.preventDefault());

    document.body.append(popup);
    update();
    place(popup, anchor instanceof Element ? anchor.getBoundingClientRect() : new DOMRect(anchor.clientX, anchor.clientY));
    input.focus({ preventScroll: true });
  });
}

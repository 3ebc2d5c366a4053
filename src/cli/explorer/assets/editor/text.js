// The query as text. A plain text area takes the typing, and a copy behind it has the colours.

import { el } from "../dom.js";
import { Completion } from "./completion.js";
import { elementId } from "./draft.js";

/** @import {Store} from "./store.js" */
/** @import {Span} from "./types.js" */

/** A longer text is shown without colours, which would make typing slow. */
const COLOURED = 100_000;

/** Moves spans in `before` to where they are in `after`, so that colours keep up with typing until the server answers. */
function shifter(/** @type {string} */ before, /** @type {string} */ after) {
  const shorter = Math.min(before.length, after.length);
  let [head, tail] = [0, 0];
  while (head < shorter && before[head] === after[head]) head++;
  while (tail < shorter - head && before.at(-1 - tail) === after.at(-1 - tail)) tail++;
  const moved = (/** @type {number} */ at) => (at <= head ? at : Math.max(at + after.length - before.length, head));
  return (/** @type {Span} */ span) => span.map(moved);
}

export class TextPane {
  area = el("textarea", {
    "aria-label": "Query text",
    "aria-autocomplete": "list",
    "aria-describedby": "editor-verdict",
    placeholder: "Or type a query here, such as (a) --> (b)",
    spellcheck: "false",
    autocapitalize: "off",
    autocomplete: "off",
  });
  #colours = el("pre", { "aria-hidden": "true" });
  /** @type {unknown[]} */
  #painted = [];
  #store;

  /** @param {HTMLElement} host @param {Store} store */
  constructor(host, store) {
    this.#store = store;
    host.append(el("div", { class: "editor-code" }, el("div", {}, this.#colours, this.area)));
    const completion = new Completion(
      this.area,
      (at) => this.#rectAt(at),
      () => store.type(this.area.value),
    );
    this.area.addEventListener("input", (event) => {
      store.type(this.area.value);
      completion.follow(/** @type {InputEvent} */ (event));
    });
  }

  /** @param {Span} span */
  reveal([start, end]) {
    this.area.focus();
    this.area.setSelectionRange(start, end);
  }

  render() {
    const { doc, analysis, analysedText, selection } = this.#store;
    const inputs = [doc.text, analysis, selection];
    if (inputs.every((input, index) => input === this.#painted[index])) return;
    this.#painted = inputs;
    if (this.area.value !== doc.text) {
      const [caret] = shifter(this.area.value, doc.text)([this.area.selectionEnd, 0]);
      this.area.value = doc.text;
      this.area.setSelectionRange(caret, caret);
    }
    this.area.setAttribute("aria-invalid", String(analysis.problems.some(({ isFault }) => isFault)));
    // The blank lets a last empty line take room, and gives a fault at the very end something to mark.
    const text = `${doc.text} `;
    if (text.length > COLOURED) return this.#colours.replaceChildren(text);

    const [shift, classes] = [shifter(analysedText, doc.text), Array.from({ length: text.length }, () => "")];
    const mark = (/** @type {Span} */ span, /** @type {string} */ name) => {
      const [start, end] = shift(span);
      for (let at = start; at < Math.min(end, text.length); at++) classes[at] += ` ${name}`;
    };
    for (const [kind, span] of analysis.tokens) mark(span, `is-${kind}`);
    for (const [name, span] of analysis.places) if (selection.includes(elementId(name))) mark(span, "is-selected");
    for (const { span, isFault } of analysis.problems) {
      if (!span) continue;
      const isAtBreak = span[0] === span[1] && analysedText[span[0]] === "\n";
      mark(isAtBreak ? [span[0] - 1, span[0]] : [span[0], Math.max(span[1], span[0] + 1)], isFault ? "has-fault" : "has-warning");
    }
    const runs = new DocumentFragment();
    for (let [start, at] = [0, 1]; at <= text.length; at++) {
      if (classes[at] === classes[start]) continue;
      runs.append(el("span", { class: classes[start].trim() }, text.slice(start, at)));
      start = at;
    }
    return this.#colours.replaceChildren(runs);
  }

  /** Where a character is on the screen. @param {number} at @returns {DOMRect} */
  #rectAt(at) {
    for (const run of this.#colours.children) {
      const node = /** @type {Text} */ (run.firstChild);
      if (at >= node.length) {
        at -= node.length;
        continue;
      }
      const range = new Range();
      range.setStart(node, at);
      range.setEnd(node, at + 1);
      return range.getClientRects()[0] ?? run.getBoundingClientRect();
    }
    return this.area.getBoundingClientRect();
  }
}

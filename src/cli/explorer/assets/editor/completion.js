// The list of what could be typed next. The server says what is on it.

import { post } from "../api.js";
import { el } from "../dom.js";
import { highlight, place } from "./picker.js";

/** @import {Span} from "./types.js" */

/** @typedef {{span: Span, items: {text: string, kind: string, detail: string}[]}} Offer */

export class Completion {
  #list = el("div", { id: "editor-completions", class: "editor-popup completions", role: "listbox", "aria-label": "Completions" });
  /** @type {Offer | null} */
  #offer = null;
  #active = 0;
  #asking = new AbortController();
  #area;
  #rectAt;
  #onChange;

  /** @param {HTMLTextAreaElement} area @param {(at: number) => DOMRect} rectAt @param {() => void} onChange */
  constructor(area, rectAt, onChange) {
    this.#area = area;
    this.#rectAt = rectAt;
    this.#onChange = onChange;
    area.addEventListener("keydown", (event) => this.#onKey(event));
    for (const name of ["blur", "pointerdown"]) area.addEventListener(name, () => this.#close());
    this.#list.addEventListener("mousedown", (event) => event.preventDefault());
  }

  /** Opens, narrows or closes the list after a keystroke. @param {InputEvent} event */
  follow({ inputType, data }) {
    const goesOn =
      inputType === "insertText" ? /^[\p{L}_:|.$"]$/u.test(data ?? "") : inputType === "deleteContentBackward" && this.#list.isConnected;
    if (goesOn) void this.#ask(false);
    else this.#close();
  }

  /** @param {boolean} isAskedFor */
  async #ask(isAskedFor) {
    const [text, caret] = [this.#area.value, this.#area.selectionEnd];
    this.#asking.abort();
    // The list stays in view so that it does not flicker, but it is of an older text and cannot be chosen from.
    this.#offer = null;
    this.#list.ariaBusy = "true";
    const { signal } = (this.#asking = new AbortController());
    /** @type {Offer | null} */
    const offer = await post("complete", { text, caret }, { signal }).catch(() => null);
    if (signal.aborted) return;
    // After a whole word, Enter must start a new line.
    const isWhole = offer?.items.some((item) => item.text === text.slice(offer.span[0], caret));
    if (!offer?.items.length || (isWhole && !isAskedFor) || text !== this.#area.value) return this.#close();
    this.#offer = offer;
    this.#list.ariaBusy = "false";
    const options = offer.items.map(({ text: own, kind, detail }, index) =>
      el(
        "div",
        { id: `editor-completion-${index}`, role: "option", onclick: () => this.#accept(index) },
        el("span", { class: `label is-${kind}` }, own),
        el("span", { class: "detail" }, detail),
      ),
    );
    this.#list.replaceChildren(...options);
    document.body.append(this.#list);
    place(this.#list, this.#rectAt(offer.span[0]));
    this.#area.setAttribute("aria-controls", this.#list.id);
    return highlight(this.#area, this.#list, (this.#active = 0));
  }

  #close() {
    this.#asking.abort();
    this.#offer = null;
    this.#list.remove();
    for (const name of ["aria-controls", "aria-activedescendant"]) this.#area.removeAttribute(name);
  }

  /** @param {number} index */
  #accept(index) {
    if (!this.#offer) return;
    this.#area.setRangeText(this.#offer.items[index].text, ...this.#offer.span, "end");
    this.#close();
    this.#onChange();
  }

  /** @param {KeyboardEvent} event */
  #onKey(event) {
    const [count, step] = [this.#offer?.items.length ?? 0, { ArrowDown: 1, ArrowUp: -1 }[event.key]];
    const isPlain = !(event.ctrlKey || event.metaKey || event.shiftKey || event.isComposing);
    if (event.ctrlKey && event.key === " ") void this.#ask(true);
    else if (count > 0 && isPlain && step) highlight(this.#area, this.#list, (this.#active = (this.#active + step + count) % count));
    else if (count > 0 && isPlain && ["Enter", "Tab"].includes(event.key)) this.#accept(this.#active);
    else if (count > 0 && event.key === "Escape") this.#close();
    else return /^(Arrow|Page|Home|End|Escape|Enter)/.test(event.key) ? this.#close() : undefined;
    event.preventDefault();
    return event.stopPropagation();
  }
}

// Faults and warnings, each with a button that mends it where there is one likely way.

import { el } from "../dom.js";
import { button, patch, prose } from "./controls.js";
import { elementId, isEdge, typesOf } from "./draft.js";

/** @import {Store} from "./store.js" */
/** @import {Problem, Span} from "./types.js" */

/** @param {number} count @param {string} noun */
const counted = (count, noun) => (count === 0 ? "" : `${count} ${noun}${count === 1 ? "" : "s"}`);

/**
 * A message calls an unnamed element by a stand-in such as `_won`, which neither the picture nor the text shows.
 * @param {Store} store @param {string} message
 */
function withoutStandIns(store, message) {
  const draft = store.draft();
  return message.replace(/`(_[^`]*)`/g, (quoted, name) => {
    const item = draft.named(name);
    if (!item || store.analysedText.split(/[^\p{L}\p{N}_]+/u).includes(name)) return quoted;
    const types = typesOf(item).join("|");
    return `\`${types ? `:${types}` : isEdge(item) ? "--" : "()"}\``;
  });
}

/** @param {HTMLElement} host @param {Store} store @param {(span: Span) => void} reveal Shows a place in the text. */
export function renderProblems(host, store, reveal) {
  const { problems } = store.analysis;
  const [analysed, faults] = [store.analysedText, problems.filter(({ isFault }) => isFault).length];
  /** @param {Problem} problem */
  const item = ({ isFault, message, advice, reason, span, elements, mended }) => {
    const show = () => {
      if (!store.isStale) store.select(elements.map(elementId).slice(0, 1));
      if (span) reveal(span);
    };
    // A mend is a whole text, so it must not replace one that has changed since.
    const mend = (/** @type {string} */ text) => store.doc.text === analysed && store.replace({ text });
    return el(
      "li",
      { class: isFault ? "has-fault" : "has-warning" },
      el("span", { class: "flag", role: "img", "aria-label": isFault ? "Fault" : "Warning" }, "!"),
      button(
        { class: "words", title: reason ? `Why: ${reason}` : "Show where" },
        show,
        el("span", {}, ...prose(withoutStandIns(store, message))),
        advice && el("span", { class: "advice" }, ...prose(withoutStandIns(store, advice.replace(/:$/, "")))),
      ),
      typeof mended === "string" && button({ class: "mend", "aria-label": `Mend: ${message}`, title: mended }, () => mend(mended), "Mend"),
    );
  };
  const verdict = [counted(faults, "fault"), counted(problems.length - faults, "warning")].filter(Boolean).join(" and ");
  const hadFocus = host.contains(document.activeElement);
  host.classList.toggle("is-unfinished", store.isTyping && store.isStale);
  patch(host, [
    el("p", { id: "editor-verdict", class: "editor-unseen", role: "status" }, verdict || "No faults"),
    problems.length > 0 && el("ul", { "aria-label": "Faults and warnings" }, ...problems.map(item)),
  ]);
  return hadFocus && !host.contains(document.activeElement);
}

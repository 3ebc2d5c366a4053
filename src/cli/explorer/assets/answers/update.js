// A query with updates: its dry run, and the button that applies it.

import { post } from "../api.js";
import { el } from "../dom.js";
import { byId } from "../html/common.js";
import { note, noteFailure, sentence } from "./message.js";

/** @import { Graph } from "../api.js" */
/** @import { Question } from "./types.js" */

let applying = false;

/** No other run may take the pane meanwhile, or the user would not learn whether the graph changed. @returns {boolean} */
export function isApplying() {
  return applying;
}

/** @param {boolean} now */
function setApplying(now) {
  applying = now;
  byId("run").toggleAttribute("disabled", now);
}

/** The library reports a dry run as if it had happened. @param {string} report @returns {string} */
function asForecast(report) {
  const deeds = report.replace("Added", "add").replace("Changed", "change").replace("Deleted", "delete");
  return `It would ${deeds.replaceAll(". ", ", and ")}`;
}

/** @param {Graph} graph @returns {HTMLElement} */
export function readOnlyNote({ temporary }) {
  const cure = temporary ? "load the data into a database with `qgraph load`, and serve that with `--write`" : "serve it with `--write`";
  return note("", [el("strong", {}, "Nothing was changed. "), ...sentence(`this is what the update matches. To change the graph, ${cure}`)]);
}

/**
 * @param {Question} question @param {{report: string, changes: boolean, revision: string}} rehearsal
 * @param {() => Promise<void>} graphChanged
 */
export function offerUpdate(question, { report, changes, revision }, graphChanged) {
  const text = [el("strong", {}, "Dry run. "), asForecast(report)];
  /** @type {() => void} */
  const discard = () => offer.replaceWith(note("plain", ["The update was discarded, so the graph is as it was."]));
  const buttons = [
    el("button", { type: "button", class: "small", onclick: discard }, "Discard"),
    el("button", { id: "apply", type: "button", class: "small primary", onclick: apply }, "Apply the update"),
  ];
  const again = el("strong", { id: "rehearse-again" }, " The query has changed since; run it again to apply it.");
  const offer = changes ? note("", [...text, " Applying it cannot be undone.", again], ...buttons) : note("plain", text);
  byId("notes").append(offer);

  async function apply() {
    const waiting = note("plain", ["Applying the update…"]);
    offer.replaceWith(waiting);
    setApplying(true);
    try {
      const applied = await post("apply", { ...question, revision });
      waiting.replaceWith(note("good", [el("strong", {}, "Applied. "), applied.report, " Below is what it matched, as it was before."]));
      // A download would run the query again, on a graph that is no longer the one shown.
      byId("download").hidden = true;
    } catch (error) {
      waiting.remove();
      noteFailure("The update failed.", error);
    } finally {
      setApplying(false);
    }
    await graphChanged().catch((error) => noteFailure("The overview may be out of date.", error));
  }
}

// Running a query, and showing what comes of it.

import { isAbort, post } from "../api.js";
import { el } from "../dom.js";
import { byId, counted, grouped } from "../html/common.js";
import { closePanel } from "../html/details.js";
import { answer, setUpViewer, showAnswer } from "../html/viewer.js";
import { startClock, stoppable } from "./activity.js";
import { chartTabs } from "./chart.js";
import { offerDownloads } from "./downloads.js";
import { setUpInspector } from "./inspector.js";
import { note, noteFailure, sentence, showFailure, showMessage } from "./message.js";
import { forgetObjects } from "./objects.js";
import { planTabs } from "./plan.js";
import { offerTabs, preferTab, showNoAnswer } from "./tabs.js";
import { isApplying, offerUpdate, readOnlyNote } from "./update.js";

/** @import { Graph } from "../api.js" */
/** @import { Part, Question } from "./types.js" */

/**
 * @typedef {object} Run One press of Run. A large answer is fetched in parts, each by running the query again.
 * @property {Question} question
 * @property {number[]} starts Where each part starts, up to the one that is shown.
 * @property {number} [total] The size of the whole answer, once it is known.
 */

/** @type {{ask: (text: string) => void, graphChanged: () => Promise<void>}} */
let page;
/** @type {Graph} */
let graph;
/** The text in the editor, and that of the query whose outcome the pane shows. */
const texts = { edited: "", shown: "" };
/** Aborted when another run, or another part, takes the pane. */
let current = new AbortController();

/** @param {string} heading */
function clear(heading) {
  closePanel();
  byId("total").textContent = heading;
  byId("took").textContent = "";
  byId("answer").ariaBusy = "false";
  byId("notes").inert = false;
  byId("notes").replaceChildren();
  byId("download").hidden = true;
  showNoAnswer();
}

function welcome() {
  clear("Answer");
  const keys = [el("kbd", {}, "Ctrl"), el("kbd", {}, "Enter")];
  showMessage(byId("view-message"), "Ask the graph a question", "Click a type, a link or an attribute in the overview, or draw a query above. Then press Run, or ", ...keys);
}

/** @param {Run} run @param {Part} part @returns {HTMLElement} */
function partNote(run, { about }) {
  const verbs = answer.noun === "row" ? "The filter, sorting and the chart see" : "The filter sees";
  const text = `These are ${answer.noun}s ${grouped(about.skipped + 1)} to ${grouped(about.total)}. ${verbs} only these; a download has them all.`;
  /** @param {string} label @param {number[]} starts */
  const button = (label, starts) => el("button", { type: "button", class: "small", onclick: () => fetchPart({ ...run, starts }) }, label);
  const earlier = about.skipped > 0 && button(`Earlier ${answer.noun}s`, run.starts.slice(0, -1));
  const later = about.more && button(`Later ${answer.noun}s`, [...run.starts, about.total]);
  return Object.assign(note("plain", [text], earlier, later), { id: "parts" });
}

/** @param {Run} run @param {Part} part @param {AbortSignal} outdated */
async function showTotal(run, { about }, outdated) {
  if (!about.more) run.total = about.total;
  if (run.total === undefined) {
    byId("total").textContent = `More than ${counted(about.total, answer.noun)}`;
    try {
      run.total = await stoppable((signal) => post("count", run.question, { signal }), outdated);
    } catch (error) {
      if (!isAbort(error)) noteFailure("The answer was not counted.", error);
    }
  }
  if (run.total !== undefined && !outdated.aborted) byId("total").textContent = counted(run.total, answer.noun);
}

/** @param {Run} run @param {Part} part */
function showPart(run, part) {
  const results = /** @type {const} */ ({ name: "results", label: part.rows ? "Table" : "Subgraphs" });
  // Walks are broken into lines by the width of their view, which must be in sight to have one.
  offerTabs([results]);
  showAnswer(part);
  offerTabs([results, ...chartTabs(), ...planTabs(run.question)]);
  // The editor shows the parameters' values already.
  const notes = part.about.notes.filter((text) => !text.startsWith("$"));
  byId("notes").append(...notes.map((text) => note("", sentence(text))));
  if (part.about.more || part.about.skipped > 0) byId("notes").append(partNote(run, part));
}

/** @param {Run} run @param {AbortSignal} signal */
async function request(run, signal) {
  const body = { ...run.question, skip: run.starts.at(-1) };
  const ran = await post("run", body, { signal });
  const rehearsal = ran.data ? undefined : await post("rehearse", body, { signal });
  return { part: /** @type {Part} */ (ran.data ?? rehearsal.data), formats: ran.formats, updates: ran.updates, rehearsal };
}

/** @param {Run} run */
async function fetchPart(run) {
  if (isApplying()) return;
  current.abort();
  current = new AbortController();
  const outdated = current.signal;
  texts.shown = run.question.text;
  queryChanged(texts.edited);
  if (!texts.shown.trim()) return welcome();

  byId("total").textContent = "Running…";
  byId("took").textContent = "";
  byId("answer").ariaBusy = "true";
  byId("notes").inert = true;
  const stopClock = startClock();
  const outcome = await stoppable((signal) => request(run, signal), outdated).catch((error) => ({ error }));
  const took = stopClock();
  if (outdated.aborted) return;

  clear("error" in outcome && isAbort(outcome.error) ? "Stopped" : "Failed");
  forgetObjects();
  if ("error" in outcome) {
    if (isAbort(outcome.error)) showMessage(byId("view-message"), "Stopped", `The query was stopped after ${took}. Its plan may show why it is slow.`);
    else showFailure(byId("view-message"), "The query did not run", outcome.error);
    if (isAbort(outcome.error) || outcome.error.status === 504) showNoAnswer(planTabs(run.question));
    return;
  }
  byId("took").textContent = took;
  if (outcome.rehearsal) {
    run.total = outcome.rehearsal.subgraphs;
    offerUpdate(run.question, outcome.rehearsal, page.graphChanged);
  } else if (outcome.updates) {
    byId("notes").append(readOnlyNote(graph));
  }
  showPart(run, outcome.part);
  offerDownloads(run.question, outcome.formats);
  await showTotal(run, outcome.part, outdated);
}

/** @param {string} text */
function queryChanged(text) {
  texts.edited = text;
  const isStale = texts.shown.trim() !== "" && text !== texts.shown;
  byId("stale").hidden = !isStale;
  byId("answer").classList.toggle("stale", isStale);
}

/** @param {typeof page} owner */
export function mountAnswers(owner) {
  page = owner;
  setUpViewer(byId("answer"));
  setUpInspector(owner.ask, () => graph.info);
  welcome();
  return {
    queryChanged,
    preferTab,
    /** @param {Graph} now */
    setGraph(now) {
      graph = now;
      forgetObjects();
    },
    /** @param {Question} question */
    run(question) {
      texts.edited = question.text;
      // On a narrow screen the answer is below the query, and perhaps out of sight.
      if (byId("answer").getBoundingClientRect().top > innerHeight - 100) byId("answer").scrollIntoView();
      return fetchPart({ question, starts: [0] });
    },
  };
}

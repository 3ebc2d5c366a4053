// Starts the page, and joins its parts.

import { mountAnswers } from "./answers/index.js";
import { showFailure } from "./answers/message.js";
import { post } from "./api.js";
import { el } from "./dom.js";
import { mountEditor } from "./editor/index.js";
import { setUpFrame, showGraphName } from "./frame.js";
import { byId } from "./html/common.js";
import { showOverview } from "./overview/index.js";

/** @import { Graph } from "./api.js" */

const from = /** @type {HTMLSelectElement} */ (byId("from"));

/** Offers the graph's containers as places to run a query in. @param {Graph} graph */
function showContainers({ info }) {
  const chosen = from.value;
  const options = info.containers.map(({ name }) => el("option", { value: name, selected: name === chosen }, name));
  from.replaceChildren(el("option", { value: "" }, "the whole graph"), ...options);
  byId("within").hidden = options.length === 0;
}

/** @param {Graph} first */
function start(first) {
  const answers = mountAnswers({ ask, graphChanged });
  const places = { toolbar: byId("editor-toolbar"), canvas: byId("editor-canvas"), text: byId("editor-text") };
  const editor = mountEditor({ ...places, graph: first, onChange: answers.queryChanged, onRun: run });

  async function run() {
    await editor.settled();
    const text = editor.currentText();
    if (text.trim()) editor.ran();
    await answers.run({ text, params: editor.params(), from: from.value || undefined });
  }

  /** Puts a query in the editor, where it can be undone, and runs it. @param {string} text @param {"results" | "chart"} view */
  async function ask(text, view = "results") {
    editor.setText(text);
    answers.preferTab(view);
    await run();
  }

  /** @param {Graph} graph */
  function showGraph(graph) {
    showGraphName(graph);
    showContainers(graph);
    showOverview(graph.info, ask);
    answers.setGraph(graph);
  }

  async function graphChanged() {
    const graph = await post("graph");
    showGraph(graph);
    editor.setGraph(graph);
  }

  showGraph(first);
  byId("run").addEventListener("click", run);
  document.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey) || event.defaultPrevented) return;
    event.preventDefault();
    void run();
  });
}

setUpFrame();
byId("opening").append(el("p", {}, "Reading the graph…"));
post("graph").then(
  (graph) => {
    byId("opening").hidden = true;
    byId("workspace").hidden = false;
    start(graph);
  },
  (error) => showFailure(byId("opening"), "The graph cannot be shown", error),
);

// The query's editor: a picture and a text, each following the other.

import { el } from "../dom.js";
import { Canvas } from "./canvas.js";
import { renderInspector } from "./inspector.js";
import { renderParameters } from "./parameters.js";
import { renderProblems } from "./problems.js";
import { History, encode, restore } from "./saved.js";
import { Store } from "./store.js";
import { TextPane } from "./text.js";
import { mountToolbar, openFile } from "./toolbar.js";

/** @import {Graph, Info} from "../api.js" */

/** @typedef {{store: Store, info: Info, inspect: () => void}} Editor What its parts share. `inspect` moves the focus to the inspector. */

/** Browsers refuse a page that rewrites its address at every keystroke. */
const ADDRESS_PAUSE = 350;

/**
 * @param {{toolbar: HTMLElement, canvas: HTMLElement, text: HTMLElement, graph: Graph, onChange: (text: string) => void,
 *   onRun: () => void}} host
 */
export function mountEditor({ toolbar, canvas: canvasHost, text: textHost, graph, onChange, onRun }) {
  const store = new Store(render);
  const history = new History(graph.name);
  const inspector = el("section", { class: "editor-inspector", "aria-label": "Settings", tabindex: -1 });
  const parameters = el("div", { class: "editor-parameters", role: "group", "aria-label": "Parameters" });
  const problems = el("div", { class: "editor-problems" });
  /** @type {Editor} */
  const editor = {
    store,
    info: graph.info,
    inspect() {
      inspector.classList.remove("is-folded");
      render();
      /** @type {HTMLElement | null} */ (inspector.querySelector("input, button"))?.focus();
    },
  };
  const canvas = new Canvas(canvasHost, editor);
  const text = new TextPane(textHost, store);
  const renderToolbar = mountToolbar(toolbar, store, history);
  canvasHost.append(problems);
  textHost.append(parameters, inspector);
  const writeAddress = keepAddress(store);

  let reported = "";
  function render() {
    const hasLostFocus = renderProblems(problems, store, (span) => text.reveal(span));
    if (hasLostFocus) canvas.surface.focus({ preventScroll: true });
    canvas.render();
    text.render();
    renderToolbar();
    renderParameters(parameters, store, onRun);
    renderInspector(inspector, editor);
    canvasHost.setAttribute("aria-busy", String(store.isBusy));
    writeAddress();
    if (reported !== store.doc.text) onChange((reported = store.doc.text));
  }

  inspector.addEventListener("keydown", (event) => event.key === "Escape" && canvas.surface.focus());
  document.addEventListener("keydown", (event) => undoOrRedo(store, event));
  for (const pane of [canvasHost, textHost]) acceptFiles(pane, store);
  if (location.hash) void restore(store, location.hash.slice(1)).then(() => store.forgetPast());
  render();

  return {
    /** Starts on another query, as a step that can be undone. @param {string} value */
    setText: (value) => void store.load({ text: value }),
    currentText: () => store.doc.text,
    params: () => store.values(),
    /** Waits until every edit that has been asked for is in the text. */
    settled() {
      // Ctrl+Enter runs the query before the box that it is pressed in would give up its text.
      const box = inspector.querySelector("input:focus");
      if (box instanceof HTMLInputElement && box.value !== box.defaultValue && box.type === "text") box.dispatchEvent(new Event("change"));
      return store.settled();
    },
    ran: () => history.add(encode(store)),
    /** @param {Graph} changed */
    setGraph(changed) {
      editor.info = changed.info;
      store.refresh();
    },
  };
}

/** Loads a fragment that the user goes to, and gives the function that writes the query to it. @param {Store} store */
function keepAddress(store) {
  let [timer, writtenAt] = [0, -Infinity];
  addEventListener("hashchange", () => void restore(store, location.hash.slice(1)));
  return function write() {
    clearTimeout(timer);
    const [fragment, wait] = [encode(store), writtenAt + ADDRESS_PAUSE - performance.now()];
    if (store.isBusy || fragment === location.hash.slice(1)) return;
    if (wait > 0) {
      timer = setTimeout(write, wait);
      return;
    }
    writtenAt = performance.now();
    window.history.replaceState(null, "", location.pathname + location.search + (fragment && `#${fragment}`));
  };
}

/** The text and the picture share one undo. A one-line box keeps the browser's. @param {Store} store @param {KeyboardEvent} event */
function undoOrRedo(store, event) {
  const key = event.key.toLowerCase();
  const isInBox = event.target instanceof HTMLInputElement && event.target.type !== "checkbox";
  if (!(event.ctrlKey || event.metaKey) || event.altKey || isInBox || !["z", "y"].includes(key)) return;
  event.preventDefault();
  void (key === "z" && !event.shiftKey ? store.undo() : store.redo());
}

/** @param {HTMLElement} pane @param {Store} store */
function acceptFiles(pane, store) {
  pane.addEventListener("dragover", (event) => event.dataTransfer?.types.includes("Files") && event.preventDefault());
  pane.addEventListener("drop", (event) => {
    const [file] = event.dataTransfer?.files ?? [];
    if (!file) return;
    event.preventDefault();
    void openFile(store, file);
  });
}

// What acts on the query as a whole: undo, files, the history, and help.

import { post } from "../api.js";
import { download, el } from "../dom.js";
import { button, iconButton, patch } from "./controls.js";
import { pick } from "./picker.js";
import { restore } from "./saved.js";
import { messageOf } from "./store.js";

/** @import {History} from "./saved.js" */
/** @import {Store} from "./store.js" */
/** @import {Position} from "./types.js" */

/** Each byte of a file takes up to four in the request that carries it. */
const FILE_BYTES = 1_000_000;
/** Where the leftmost and the topmost vertex of an automatic layout are saved, since Proximity shows no negative places. */
const ORIGIN = 60;

const HELP = [
  ["Add a vertex", "Double-click an empty place", "V"],
  ["Add an edge", "Drag from the + under a vertex", "E"],
  ["Select", "Click", "Arrows"],
  ["Select several", "Drag a frame, or Shift-click", "Shift+Arrows"],
  ["Edit the selection", "Use the panel under the text", "Enter, then Esc"],
  ["Move", "Drag", "Alt+Arrows"],
  ["Box, optional, negate, path", "Use the tools", "B, O, N, P"],
  ["Zoom, fit, tidy", "Ctrl+wheel", "+, −, 0, T"],
  ["Complete the text", "", "Ctrl+Space"],
  ["Undo, redo", "", "Ctrl+Z, Ctrl+Y"],
  ["Run", "", "Ctrl+Enter"],
];

/** @param {Store} store @param {File} file */
export async function openFile(store, file) {
  if (file.size > FILE_BYTES) return store.notify(`${file.name} is over 1 MB, which is too large to open as a query.`);
  const name = file.name.replace(/(\.qg2)?\.(qg|xml)(\.gz)?$/i, "") || "query";
  return store.open(new Uint8Array(await file.arrayBuffer()), name);
}

/** @param {Store} store @param {HTMLElement} anchor */
async function save(store, anchor) {
  const search = async (/** @type {string} */ typed) => {
    const name = typed.trim().replace(/\.q(g(2(\.(x(ml?)?)?)?)?)?$|\.$/, "") || store.doc.name;
    return [
      { label: `${name}.qg`, detail: "text", value: { name, asXml: false } },
      { label: `${name}.qg2.xml`, detail: "Proximity XML", value: { name, asXml: true } },
    ];
  };
  const chosen = await pick(anchor, { title: "Save the query as", placeholder: "Type a name for the file", search });
  if (!chosen) return;
  const { name, asXml } = chosen;
  await store.settled();
  if (asXml && (store.isStale || !store.picture.query))
    return store.notify("Only a query that can be read can be saved as XML. Text can always be saved.");
  store.doc = { ...store.doc, name };
  const [{ text }, all] = [store.doc, store.allPositions()];
  const [left, top] = [1, 2].map((axis) => Math.min(...all.map((own) => Number(own[axis]))));
  const shift = (/** @type {number} */ least) => (store.scene.isPinned && least >= 0 ? 0 : ORIGIN - least);
  /** @type {Position[]} */
  const positions = asXml ? all.map(([own, x, y]) => [own, x + shift(left), y + shift(top)]) : store.scene.isPinned ? all : [];
  try {
    const { content } = await post("save", { text, name, positions, asXml });
    const kinds = store.analysis.tokens.map(([kind]) => kind);
    const hasInnerComments = kinds.lastIndexOf("comment") > kinds.findIndex((kind) => kind !== "comment");
    if (asXml && hasInnerComments) store.notify("The XML has only the comments that head the query. Save it as text to keep them all.");
    return download(`${name}${asXml ? ".qg2.xml" : ".qg"}`, new Blob([content], { type: "application/octet-stream" }));
  } catch (error) {
    return store.notify(messageOf(error));
  }
}

/** @param {Store} store @param {History} history @param {HTMLElement} anchor */
async function recall(store, history, anchor) {
  const choices = history.entries().map(({ encoded, time }) => {
    const label = [...new URLSearchParams(encoded)].flatMap(([key, value]) =>
      key === "q" ? [value] : key.startsWith("$") ? [`${key} = ${value}`] : [],
    );
    const isToday = new Date(time).toDateString() === new Date().toDateString();
    const detail = new Date(time).toLocaleString(undefined, isToday ? { timeStyle: "short" } : { dateStyle: "medium" });
    return { label: label.join(" · ").replace(/\s+/g, " ").trim(), detail, value: encoded };
  });
  const title = choices.length > 0 ? "Queries that were run" : "Queries that you run are listed here";
  const chosen = await pick(anchor, {
    title,
    className: "history",
    choices: choices.length > 0 ? [...choices, { label: "Clear the history", value: "" }] : [],
  });
  if (chosen === "") history.clear();
  else if (chosen) await restore(store, chosen);
}

function helpDialog() {
  const cells = (/** @type {string[]} */ [task, mouse, keys]) =>
    el("tr", {}, el("th", { scope: "row" }, task), el("td", {}, mouse), el("td", {}, el("kbd", {}, keys)));
  const head = el("tr", {}, ...["To", "With the mouse", "With keys"].map((text) => el("th", { scope: "col" }, text)));
  /** @type {HTMLDialogElement} */
  const dialog = el(
    "dialog",
    { class: "editor-help", "aria-label": "How to draw a query", closedby: "any" },
    el(
      "header",
      {},
      el("h2", {}, "How to draw a query"),
      iconButton("close", "Close", () => dialog.close()),
    ),
    el(
      "p",
      {},
      "A vertex matches an object, and an edge a link. Each way that the picture fits the graph is one match. " +
        "Set “How many” to gather and count a part instead, and box several parts to count them as a whole.",
    ),
    el("table", {}, head, ...HELP.map(cells)),
  );
  return dialog;
}

/** Gives the function that redraws it. @param {HTMLElement} host @param {Store} store @param {History} history */
export function mountToolbar(host, store, history) {
  const chooser = el("input", { type: "file", accept: ".qg,.xml,.gz,.txt", hidden: true });
  chooser.addEventListener("change", () => {
    const [file] = chooser.files ?? [];
    if (file) void openFile(store, file).finally(() => (chooser.value = ""));
  });
  const help = helpDialog();
  document.body.append(chooser, help);
  const menu = { class: "quiet", "aria-haspopup": "listbox" };
  return () =>
    patch(host, [
      button({ class: "quiet", title: "Start an empty query" }, () => store.load({ text: "" }), "New"),
      button({ class: "quiet", title: "Open a .qg or .qg2.xml file" }, () => chooser.click(), "Open"),
      button(menu, (anchor) => save(store, anchor), "Save"),
      button(menu, (anchor) => recall(store, history, anchor), "History"),
      iconButton("undo", "Undo", () => store.undo(), {
        "aria-disabled": store.past.length === 0 && "true",
        "aria-keyshortcuts": "Control+Z",
      }),
      iconButton("redo", "Redo", () => store.redo(), {
        "aria-disabled": store.future.length === 0 && "true",
        "aria-keyshortcuts": "Control+Y",
      }),
      button({ class: "quiet", "aria-haspopup": "dialog" }, () => help.showModal(), "Help"),
    ]);
}

// The whole answer as a file. The server runs the query again, and writes what `qgraph run -o` would.

import { isAbort, send } from "../api.js";
import { download, el } from "../dom.js";
import { byId } from "../html/common.js";
import { stoppable } from "./activity.js";
import { noteFailure } from "./message.js";

/** @import { Question } from "./types.js" */

/** @type {Record<string, [name: string, use: string]>} */
const FORMATS = {
  csv: ["CSV", "for spreadsheets"],
  jsonl: ["JSON Lines", "for programs"],
  parquet: ["Parquet", "for data frames"],
  graphml: ["GraphML", "for graph editors"],
  dot: ["DOT", "for Graphviz"],
  html: ["HTML", "one page to share"],
};

/** @param {Question} question @param {string} format */
async function save(question, format) {
  byId("formats").hidePopover();
  try {
    download(`answer.${format}`, await stoppable(async (signal) => (await send("download", { ...question, format }, { signal })).blob()));
  } catch (error) {
    if (!isAbort(error)) noteFailure("Nothing was downloaded.", error);
  }
}

/** @param {Question} question @param {string[]} formats */
export function offerDownloads(question, formats) {
  const buttons = formats.map((format) => {
    const [name, use] = FORMATS[format];
    return el("button", { type: "button", class: "quiet", onclick: () => save(question, format) }, name, el("span", {}, use));
  });
  byId("formats").replaceChildren(...buttons);
  byId("download").hidden = false;
}

byId("formats").addEventListener("beforetoggle", () => {
  const { top, bottom, left, right } = byId("download").getBoundingClientRect();
  const { clientWidth, clientHeight } = document.documentElement;
  const [opensDown, opensRight] = [bottom < clientHeight - 200, right < 260];
  const sides = [opensDown && bottom + 4, !opensRight && clientWidth - right, !opensDown && clientHeight - top + 4, opensRight && left];
  byId("formats").style.inset = sides.map((side) => (side === false ? "auto" : `${side}px`)).join(" ");
});

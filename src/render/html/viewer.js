// Looking through an answer: the filter, the pages and their keys.

import { subgraphAnswer } from "./cards.js";
import { byId, counted, data, grouped, html, setData, wordsOf } from "./common.js";
import { closePanel, setUpPanel } from "./details.js";
import { tableAnswer } from "./table.js";

/** @import { Answer, Data, TableData } from "./types.js" */

const filterBox = /** @type {HTMLInputElement} */ (byId("filter"));
const pageBox = /** @type {HTMLInputElement} */ (byId("page"));
/** `found` has the positions of what passes the filter, in the order in which it is shown. */
export const view = { words: /** @type {string[]} */ ([]), found: /** @type {number[]} */ ([]), page: 0 };

/** @type {Answer} */
export let answer;

/** Shows the first page of an answer, in place of any other. @param {Data & TableData} whole */
export function showAnswer(whole) {
  setData(whole);
  answer = whole.rows ? tableAnswer() : subgraphAnswer();
  byId("legend").replaceChildren(...answer.legend.map((name) => html("li", "", name)));
  filterBox.value = "";
  view.words = [];
  findAgain();
}

/** @returns {number} */
function pageCount() {
  return Math.max(1, Math.ceil(view.found.length / answer.pageSize));
}

/** @param {number} page */
function showPage(page) {
  view.page = Math.max(0, Math.min(pageCount() - 1, page));
  const start = view.page * answer.pageSize;
  const shown = view.found.slice(start, start + answer.pageSize);
  const isFiltered = view.words.length > 0;
  closePanel();
  byId("cards").replaceChildren(...answer.draw(shown, view.words));
  if (shown.length === 0) {
    byId("cards").append(html("p", "empty", isFiltered ? `No ${answer.noun} holds all of these words.` : "Nothing matches this query."));
  }

  const before = isFiltered ? 0 : data.about.skipped;
  const range = pageCount() > 1 || before > 0 ? `${grouped(before + start + 1)}–${grouped(before + start + shown.length)} of ` : "";
  const all = isFiltered ? `${grouped(view.found.length)} found in ${grouped(answer.held)}` : counted(before + view.found.length, answer.noun);
  byId("status").textContent = range + all;
  for (const id of ["previous", "paging", "next"]) byId(id).hidden = pageCount() === 1;
  byId("previous").ariaDisabled = String(view.page === 0);
  byId("next").ariaDisabled = String(view.page === pageCount() - 1);
  byId("pages").textContent = `/ ${grouped(pageCount())}`;
  Object.assign(pageBox, { value: view.page + 1, max: pageCount() });

  byId("cards").scrollTop = 0;
  scrollBy(0, Math.min(0, byId("cards").getBoundingClientRect().top - byId("toolbar").offsetHeight));
}

function applyFilter() {
  const words = wordsOf(filterBox.value);
  if (words.join(" ") === view.words.join(" ")) return;
  view.words = words;
  findAgain();
}

export function findAgain() {
  view.found = answer.find(view.words);
  showPage(0);
}

/** @param {KeyboardEvent} event */
function handleKey(event) {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  if (event.key === "Enter" && event.target === filterBox) {
    applyFilter();
    answer.focus();
  } else if (event.target instanceof HTMLInputElement) {
    return;
  } else if (event.key === "/") {
    filterBox.focus();
    filterBox.select();
  } else if (event.key === "n" || event.key === "p") {
    showPage(view.page + (event.key === "n" ? 1 : -1));
    answer.focus();
  } else {
    return;
  }
  event.preventDefault();
}

/** @param {HTMLElement} scope Where the keys work. */
export function setUpViewer(scope) {
  let filterTimer = 0;
  filterBox.addEventListener("input", () => {
    clearTimeout(filterTimer);
    filterTimer = setTimeout(applyFilter, 150);
  });
  pageBox.addEventListener("change", () => showPage(Math.floor(Number(pageBox.value)) - 1));
  byId("previous").addEventListener("click", () => showPage(view.page - 1));
  byId("next").addEventListener("click", () => showPage(view.page + 1));
  scope.addEventListener("keydown", handleKey);
  setUpPanel();
}

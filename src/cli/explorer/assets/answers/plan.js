// The SQL that a query compiles to, and how it runs.

import { post } from "../api.js";
import { el } from "../dom.js";
import { byId } from "../html/common.js";
import { showFailure } from "./message.js";

/** @import { Tab } from "./tabs.js" */
/** @import { Question } from "./types.js" */

/** Only colours depend on these. Compiled SQL has its keywords in capitals, and a plan's headings are not indented. */
const SQL_PARTS = /(?<comment>--.*|\/\*[^]*?\*\/)|(?<literal>'[^']*'|\b\d+(?:\.\d+)?\b)|(?<name>"[^"]*")|(?<keyword>\b[A-Z]{2,}\b)/g;
const PLAN_PARTS = /(?<title>^\S.*)/gm;

/** @param {string} text @param {RegExp} parts @returns {HTMLElement} */
function listing(text, parts) {
  const element = el("pre", { tabindex: 0 });
  let end = 0;
  for (const match of text.matchAll(parts)) {
    const kind = Object.entries(match.groups ?? {}).find(([, part]) => part !== undefined)?.[0];
    element.append(text.slice(end, match.index), el("span", { class: `listed-${kind}` }, match[0]));
    end = match.index + match[0].length;
  }
  element.append(text.slice(end));
  const button = el("button", { type: "button", class: "small" }, "Copy");
  button.addEventListener("click", async () => {
    button.textContent = await navigator.clipboard.writeText(text).then(() => "Copied", () => "Cannot copy");
  });
  return el("div", { class: "listing" }, element, button);
}

/** @param {string} title @param {unknown} error @returns {HTMLElement} */
function failure(title, error) {
  const place = el("div", { class: "notice" });
  showFailure(place, title, error);
  return place;
}

/** Nothing is asked of the server until one of the two is shown. @param {Question} question @returns {Tab[]} */
export function planTabs(question) {
  const [sqlPlace, planPlace] = ["view-sql", "view-plan"].map((id) => {
    const place = el("div", { class: "view" });
    byId(id).replaceChildren(place);
    return place;
  });
  let isAsked = false;
  const shown = async () => {
    if (isAsked) return;
    isAsked = true;
    try {
      const { sql, noSql, plan } = await post("explain", question);
      sqlPlace.replaceChildren(sql ? listing(sql, SQL_PARTS) : failure("This query has no stock SQL", new Error(noSql)));
      planPlace.replaceChildren(listing(plan, PLAN_PARTS));
    } catch (error) {
      isAsked = false;
      for (const place of [sqlPlace, planPlace]) place.replaceChildren(failure("The query was not compiled", error));
    }
  };
  return [
    { name: "sql", label: "SQL", shown },
    { name: "plan", label: "Plan", shown },
  ];
}

// The page around the answer: the query, and notes on the run.

import { byId, counted, data, grouped, html } from "./common.js";
import { setUpTheme } from "./theme.js";
import { answer, setUpViewer, showAnswer } from "./viewer.js";

/**
 * The query's drawing, with each vertex in the colour that its name has in the answer. It is shown
 * as an image, in which nothing can run.
 * @param {string} drawing @returns {string}
 */
function tinted(drawing) {
  const picture = new DOMParser().parseFromString(drawing, "image/svg+xml");
  const card = getComputedStyle(byId("question")).backgroundColor;
  for (const paper of picture.querySelectorAll(".qg-paper")) paper.setAttribute("style", `fill: ${card}`);
  for (const vertex of picture.querySelectorAll(".qg-vertex")) {
    const own = answer.legend.find((name) => name.textContent === vertex.querySelector("title")?.textContent);
    if (!own) continue;
    const { color } = getComputedStyle(own);
    for (const shape of vertex.querySelectorAll(".qg-wash")) {
      shape.setAttribute("style", `stroke: ${color}; fill: color-mix(in srgb, ${color} 13%, ${card})`);
    }
  }
  return new XMLSerializer().serializeToString(picture);
}

function showDrawing() {
  const { drawing } = data.about;
  byId("picture").hidden = !drawing;
  if (drawing) byId("drawing").setAttribute("src", `data:image/svg+xml,${encodeURIComponent(tinted(drawing))}`);
}

function showQuestion() {
  const { title, total, query, sql } = data.about;
  byId("total").textContent = counted(total, answer.noun);
  byId("title").textContent = title;
  document.title = [counted(total, answer.noun), title].filter(Boolean).join(" · ");
  byId("query").textContent = query?.trimEnd() ?? "";
  byId("sql").textContent = sql;
  byId("question").hidden = !query;
  byId("sql-box").hidden = !sql;
}

function showNotes() {
  const { total, limited } = data.about;
  const notes = [...data.about.notes];
  const { held, noun } = answer;
  if (limited) notes.push(`The run stopped at its limit of ${counted(total, answer.noun)}; there may be more.`);
  if (held < total) {
    notes.push(
      `This page holds the first ${counted(held, noun)} and leaves out ${grouped(total - held)}; it filters ` +
        `${noun === "row" ? "and sorts " : ""}only those that it holds. Narrow the query, or use ${data.about.whole} to get them all.`,
    );
  }
  byId("notes").append(...notes.map((note) => html("p", "note", note)));
}

setUpViewer(document.documentElement);
showAnswer(JSON.parse(byId("data").textContent ?? ""));
document.body.classList.toggle("table", answer.noun === "row");
showQuestion();
setUpTheme(showDrawing);
showNotes();

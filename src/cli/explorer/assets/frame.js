// The frame around the panes: the graph's name, the theme, and how the room is shared.

import { el } from "./dom.js";
import { byId } from "./html/common.js";
import { setUpTheme } from "./html/theme.js";

/** @import { Graph } from "./api.js" */

/** The least and the most that may come before a divider, in percent. */
const [LEAST_SHARE, MOST_SHARE] = [25, 85];

/** A browser may be set to refuse storage, and the page works without it. @param {string} name @returns {string | null} */
function recall(name) {
  try {
    return localStorage.getItem(`qgraph.${name}`);
  } catch {
    return null;
  }
}

/** @param {string} name @param {string} value */
function remember(name, value) {
  try {
    localStorage.setItem(`qgraph.${name}`, value);
  } catch {
    // The choice then lasts only as long as the page.
  }
}

/** @param {Graph} graph */
export function showGraphName({ name, writable, temporary }) {
  document.title = `${name} · qgraph`;
  byId("graph-name").replaceChildren(el("bdi", { title: name }, name));
  const cure = temporary ? "load the data into a database, and serve that with --write" : "serve it with --write";
  const title = writable ? "An update shows its dry run, and is applied only when you say so" : `To change the graph, ${cure}`;
  Object.assign(byId("graph-mode"), { textContent: writable ? "Updates allowed" : "Read-only", title, hidden: false });
  byId("graph-mode").classList.toggle("alert", writable);
}

/**
 * A bar that sets what percentage of its parent comes before it, as the property `--query-height` or `--query-width`.
 * @param {HTMLElement} divider @param {"height" | "width"} side @param {number} usual
 */
function setUpDivider(divider, side, usual) {
  const parent = /** @type {HTMLElement} */ (divider.parentElement);
  /** @param {number} wanted */
  const resize = (wanted) => {
    const percent = Math.max(LEAST_SHARE, Math.min(MOST_SHARE, wanted));
    parent.style.setProperty(`--query-${side}`, `${percent}%`);
    divider.ariaValueNow = String(percent);
    remember(side, String(percent));
  };
  divider.addEventListener("pointerdown", (event) => {
    divider.setPointerCapture(event.pointerId);
    event.preventDefault();
  });
  divider.addEventListener("pointermove", (event) => {
    const box = parent.getBoundingClientRect();
    const before = side === "height" ? event.clientY - box.top - divider.offsetHeight / 2 : event.clientX - box.left;
    if (divider.hasPointerCapture(event.pointerId)) resize((100 * before) / box[side]);
  });
  divider.addEventListener("keydown", (event) => {
    const step = { ArrowUp: -5, ArrowLeft: -5, ArrowDown: 5, ArrowRight: 5 }[event.key];
    if (step) resize(Number(divider.ariaValueNow) + step);
  });
  resize(Number(recall(side)) || usual);
}

export function setUpFrame() {
  const root = document.documentElement;
  const theme = recall("theme");
  if (theme) root.dataset.theme = theme;
  setUpTheme(() => remember("theme", root.dataset.theme ?? ""));
  setUpDivider(byId("divider"), "height", 55);
  setUpDivider(byId("text-divider"), "width", 63);

  byId("fold").addEventListener("click", () => {
    const isFolded = document.body.classList.toggle("folded");
    Object.assign(byId("fold"), { ariaExpanded: String(!isFolded), textContent: `${isFolded ? "Show" : "Hide"} the overview` });
  });
  byId("enlarge").addEventListener("click", () => {
    byId("enlarge").textContent = document.body.classList.toggle("enlarged") ? "Show the query" : "Enlarge";
  });
}

// The picture, with its tools above it and its notices over it.

import { el, svg } from "../dom.js";
import { addVertexAt } from "./commands.js";
import { button, icon, iconButton, patch, prose } from "./controls.js";
import { addVertex } from "./edits.js";
import { listenToKeys } from "./keys.js";
import { descriptions, paint } from "./paint.js";
import { listenToPointer } from "./pointer.js";
import { typeChoices } from "./schema.js";
import { TOOLS } from "./tools.js";
import { Viewport } from "./viewport.js";

/** @import {Editor} from "./index.js" */
/** @import {Scene} from "./scene.js" */
/** @import {Tool} from "./tools.js" */

/**
 * @typedef {{scene?: Scene, selection?: string[], target?: string | null, overlay?: SVGElement}} Preview
 *   What a drag shows before it is dropped.
 */

const STARTERS = 6;

export class Canvas {
  /** The part that the keyboard is on. @type {string | null} */
  cursor = null;
  /** @type {Preview | null} */
  #preview = null;
  /** What was painted last, to tell whether it must be painted again. @type {unknown[]} */
  #painted = [];
  /** @type {string[]} */
  #selection = [];
  /** @type {Scene | null} */
  #followed = null;
  #tools = el("div", { class: "editor-tools", role: "group", "aria-label": "Drawing tools" });
  #overlays = el("div", { class: "editor-overlays" });
  #notice = el("div", { class: "editor-notice", role: "status" });

  /** @param {HTMLElement} host @param {Editor} editor */
  constructor(host, editor) {
    this.editor = editor;
    this.store = editor.store;
    const help = el(
      "p",
      { id: "editor-keys", hidden: true },
      "Arrow keys select a part, and Enter edits it. V adds a vertex, and E an edge.",
    );
    const listbox = { role: "listbox", "aria-multiselectable": "true", "aria-label": "Query picture", "aria-describedby": help.id };
    this.surface = svg("svg", { class: "editor-picture", tabindex: 0, ...listbox });
    this.viewport = new Viewport(this.surface);
    const stage = el("div", { class: "editor-stage" }, this.surface, this.#overlays, this.#notice, help);
    host.append(this.#tools, stage);
    listenToPointer(this);
    listenToKeys(this);
    new ResizeObserver(() => this.viewport.follow(this.store.scene.extent, this.store.scene.isPinned)).observe(stage);
  }

  /** @param {string[]} ids @param {string | null} [cursor] */
  choose(ids, cursor = ids.at(-1) ?? null) {
    this.cursor = cursor;
    this.#selection = ids;
    this.store.select(ids);
  }

  /** @param {Preview | null} preview */
  preview(preview) {
    this.#preview = preview;
    this.#paint();
  }

  /** Lays the picture out afresh. */
  tidy() {
    this.viewport.isManual = false;
    return this.store.replace({ positions: [], spread: 1 });
  }

  /** @param {Tool} tool @param {Element} [anchor] */
  async use(tool, anchor = this.#tools.querySelectorAll("button")[TOOLS.indexOf(tool)]) {
    if (this.store.isBusy) await this.store.settled();
    const lack = tool.lacks?.(this.store.draft());
    if (lack) this.store.notify(lack);
    else await tool.run(this.editor, anchor);
  }

  render() {
    const { store } = this;
    if (store.selection.join("\n") !== this.#selection.join("\n")) this.cursor = store.selection.at(-1) ?? null;
    this.#selection = store.selection;
    this.surface.classList.toggle("is-stale", store.isStale);
    this.#paint();
    if (this.#followed !== store.scene && store.isFresh) this.viewport.fit(store.scene.extent);
    else if (this.#followed !== store.scene) this.viewport.follow(store.scene.extent, store.scene.isPinned);
    this.#followed = store.scene;
    patch(this.#tools, this.#toolButtons());
    const { sketch } = store.picture;
    const isFirstStep = sketch?.vertices.length === 1 && sketch.edges.length === 0 && store.selection.length > 0 && !store.isStale;
    const tip = isFirstStep && el("p", { class: "tip" }, "Click the + to add what it is linked to, or drag it to where that should go.");
    patch(this.#overlays, [sketch ? this.#zoom() : !store.isStale && this.#welcome(), tip]);
    const { notice } = store;
    patch(this.#notice, [
      notice && el("p", {}, ...prose(notice.text)),
      notice?.canUndo && button({ class: "quiet" }, () => store.undo(), "Undo"),
      notice && iconButton("close", "Dismiss", () => store.notify(null)),
    ]);
  }

  #paint() {
    const { picture, analysis, scene, selection } = this.store;
    const inputs = [analysis, scene, selection, this.cursor, this.#preview];
    if (inputs.every((input, index) => input === this.#painted[index])) return;
    this.#painted = inputs;
    const marks = { selection, cursor: this.cursor, target: null, problems: analysis.problems, ...this.#preview };
    patch(this.surface, [...paint(picture.sketch, this.#preview?.scene ?? scene, marks), this.#preview?.overlay]);
    const index = [...descriptions(picture.sketch).keys()].indexOf(this.cursor ?? "");
    this.surface.setAttribute("aria-activedescendant", index < 0 ? "" : `editor-part-${index}`);
  }

  #toolButtons() {
    const draft = this.store.draft();
    return TOOLS.map((tool) => {
      const isUsable = !tool.lacks?.(draft);
      const attributes = {
        class: `quiet${tool.startsGroup ? " starts-group" : ""}`,
        title: `${tool.hint} (${tool.key})`,
        "aria-keyshortcuts": tool.key,
        "aria-disabled": !isUsable && "true",
        "aria-pressed": tool.isOn && String(isUsable && tool.isOn(draft)),
      };
      return button(attributes, (anchor) => this.use(tool, anchor), icon(tool.icon), el("span", {}, tool.label));
    });
  }

  #zoom() {
    const { viewport, store } = this;
    return el(
      "div",
      { class: "zoom", "data-key": "zoom" },
      iconButton("minus", "Zoom out", () => viewport.zoom(0.8)),
      iconButton("fit", "Fit the picture", () => viewport.fit(store.scene.extent)),
      iconButton("plus", "Zoom in", () => viewport.zoom(1.25)),
      store.scene.isPinned &&
        button({ class: "quiet", "data-key": "tidy", title: "Lay the picture out afresh (T)" }, () => this.tidy(), "Tidy"),
    );
  }

  #welcome() {
    const types = typeChoices(this.editor.info, false);
    const start = (/** @type {string | null} */ type) => {
      this.surface.focus({ preventScroll: true });
      return this.store.edit((draft) => void addVertex(draft, type, null));
    };
    const more = (/** @type {HTMLElement} */ anchor) => {
      this.surface.focus({ preventScroll: true });
      return addVertexAt(this.editor, anchor);
    };
    const starters = types
      .slice(0, STARTERS)
      .map(({ value }) => button({ "aria-label": `Start with ${value}` }, () => start(value), value));
    return el(
      "div",
      { class: "welcome" },
      el("h2", {}, "What are you looking for?"),
      el("p", {}, "Start with one kind of object. Then add what it should be linked to."),
      el(
        "div",
        { class: "starters" },
        ...starters,
        types.length > STARTERS ? button({}, more, "more…") : button({}, () => start(null), "any object"),
      ),
    );
  }
}

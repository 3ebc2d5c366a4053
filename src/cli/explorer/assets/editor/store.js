// The editor's state. The text is the query: the picture is what the server makes of it, and an
// edit in the picture goes to the server and comes back as a new text.

import { post } from "../api.js";
import { Draft, elementId } from "./draft.js";
import { arrange, laidOut, spreadFor } from "./placing.js";
import { sceneOf } from "./scene.js";

/** @import {Analysis, Doc, Point, Position} from "./types.js" */

/** Keystrokes closer together than this many milliseconds are undone as one. */
const TYPING_PAUSE = 800;
const UNDO_STEPS = 200;

/** @type {Analysis} */
const BLANK = { isReadable: true, isXml: false, query: null, sketch: null, parameters: [], problems: [], tokens: [], places: [] };

/** @param {unknown} error */
export const messageOf = (error) => (error instanceof Error ? error.message : String(error));

export class Store {
  /** @type {Doc} */
  doc = { text: "", positions: [], spread: 1, name: "query" };
  /** What the server last said, and the text that it said it of. */
  analysis = BLANK;
  analysedText = "";
  /** The last analysis of a text that could be read, and where its parts are drawn. */
  picture = BLANK;
  scene = sceneOf(null, []);
  /** @type {string[]} */
  selection = [];
  /** @type {Map<string, string>} */
  params = new Map();
  /** @type {{text: string, canUndo: boolean} | null} */
  notice = null;
  /** @type {Doc[]} */
  past = [];
  /** @type {Doc[]} */
  future = [];
  /** Whether the last change was a keystroke in the text. */
  isTyping = false;
  /** Whether the last change brought another query, which must be fitted into view. */
  isFresh = false;

  #typedAt = 0;
  #isDue = false;
  /** Edits and analyses take turns, so that each edit starts from the result of the one before. */
  #queue = Promise.resolve();
  #waiting = 0;
  /** The selections of the edits that wait, which must follow any renaming before them. @type {Set<string[]>} */
  #held = new Set();
  #listener;

  /** @param {() => void} listener Called after every change. */
  constructor(listener) {
    this.#listener = listener;
  }

  get isBusy() {
    return this.#waiting > 0;
  }

  /** Whether the picture shows an earlier query, because the text cannot be read. */
  get isStale() {
    return !this.analysis.isReadable;
  }

  /** The query as it is now, to look at. */
  draft() {
    return new Draft(this.picture, this.selection);
  }

  /** The values of the parameters that the query uses. One with an empty box has none. */
  values() {
    return Object.fromEntries([...this.params].filter(([name, value]) => value !== "" && this.picture.parameters.includes(name)));
  }

  async settled() {
    while (this.isBusy) await this.#queue;
  }

  /** @param {string[]} ids */
  select(ids) {
    this.selection = ids;
    this.#listener();
  }

  /** @param {string | null} text @param {boolean} [canUndo] */
  notify(text, canUndo = false) {
    this.notice = text ? { text, canUndo } : null;
    this.#listener();
  }

  /** @param {string} name @param {string} value */
  setParameter(name, value) {
    this.params.set(name, value);
    this.refresh();
  }

  /** Takes what the text pane now holds. @param {string} text */
  type(text) {
    const goesOn = this.isTyping && performance.now() - this.#typedAt < TYPING_PAUSE;
    if (goesOn) this.doc = { ...this.doc, text };
    else this.#commit({ text });
    this.isTyping = true;
    this.#typedAt = performance.now();
    this.refresh();
  }

  /** Changes the document as one step that can be undone. @param {Partial<Doc>} change */
  replace(change) {
    return this.#enqueue(() => {
      this.#commit(change);
      return this.#analyse();
    });
  }

  /** Starts on another query. @param {Partial<Doc>} doc */
  load(doc) {
    return this.#enqueue(() => {
      this.#commit({ positions: [], spread: 1, name: "query", ...doc });
      Object.assign(this, { selection: [], isFresh: true });
      return this.#analyse();
    });
  }

  /** Starts on the query in a file. @param {Uint8Array} bytes @param {string} name */
  open(bytes, name) {
    return this.#enqueue(async () => {
      const { doc, analysis } = await readFile(bytes);
      this.#commit({ ...doc, name });
      Object.assign(this, { selection: [], isFresh: true });
      this.#show(analysis, doc.text);
    });
  }

  undo() {
    return this.#enqueue(() => this.#travel(this.past, this.future));
  }

  redo() {
    return this.#enqueue(() => this.#travel(this.future, this.past));
  }

  forgetPast() {
    this.past = [];
    this.#listener();
  }

  /** Has the text analysed again. */
  refresh() {
    if (this.#isDue) return this.#listener();
    this.#isDue = true;
    void this.#enqueue(() => {
      this.#isDue = false;
      return this.#analyse();
    });
  }

  /** Fixes every vertex where it is, or where `centres` says. @param {Point[]} centres */
  move(centres) {
    this.#commit({ positions: this.positionsOf(centres) });
    this.#arrange();
    this.#listener();
  }

  /** @param {Point[]} centres One for each of the picture's vertices. @returns {Position[]} */
  positionsOf(centres) {
    const vertices = this.picture.sketch?.vertices ?? [];
    return vertices.flatMap(({ name, isFiller }, index) => (isFiller ? [] : [this.#position(name, centres[index])]));
  }

  /** The position of every vertex: as it was saved, or else as it is drawn. */
  allPositions() {
    const saved = this.scene.isPinned ? this.doc.positions : [];
    return this.positionsOf(this.scene.centres).map((drawn) => saved.find(([name]) => name === drawn[0]) ?? drawn);
  }

  /** Makes an edit to the query. If it cannot be made, the user is told why and nothing changes. @param {(draft: Draft) => void} change */
  edit(change) {
    const selection = [...this.selection];
    this.#held.add(selection);
    return this.#enqueue(async () => {
      this.#held.delete(selection);
      if (this.isStale || this.analysedText !== this.doc.text) await this.#analyse();
      if (this.isStale) throw new Error("The text has a fault. Mend or undo it before you edit the picture.");
      const [before, draft] = [this.doc.text, new Draft(this.picture, selection)];
      change(draft);
      const { query, idOf } = draft.finish();
      const { refused, text, renamed } = await post("edit", { before, query });
      if (refused) throw new Error(`That cannot be done: ${refused}.`);
      const analysis = await post("analyse", { text, params: this.values() });
      if (this.doc.text !== before) throw new Error("The text changed meanwhile, so that edit was not made.");

      const printed = new Map(Object.entries(/** @type {Record<string, string>} */ (renamed)));
      const current = (/** @type {string[]} */ ids) => ids.map((id) => follow(follow(id, draft.renamed), printed));
      for (const ids of this.#held) ids.splice(0, ids.length, ...current(ids));
      this.selection = draft.select?.map((part) => follow(idOf(part), printed)) ?? current(this.selection);
      this.#commit({ text, positions: this.#positionsAfter(draft, printed) });
      this.#show(analysis, text);
      if (draft.note) this.notice = { text: draft.note, canUndo: true };
    });
  }

  /** @param {Draft} draft @param {Map<string, string>} printed @returns {Position[]} */
  #positionsAfter(draft, printed) {
    if (!this.scene.isPinned && draft.placed.size === 0) return [];
    const positions = new Map(this.allPositions().map(([name, x, y]) => [draft.renamed.get(name) ?? name, [x, y]]));
    for (const [name, at] of draft.placed) positions.set(name, /** @type {number[]} */ (this.#position(name, at).slice(1)));
    const isKept = (/** @type {string} */ name) => draft.named(name) || draft.clauses.add_objects.some(({ data }) => data.name === name);
    return [...positions].filter(([name]) => isKept(name)).map(([name, [x, y]]) => [printed.get(name) ?? name, x, y]);
  }

  /** @param {string} name @param {Point} at @returns {Position} */
  #position(name, { x, y }) {
    return [name, Math.round(x / this.doc.spread), Math.round(y / this.doc.spread)];
  }

  /** @param {() => Promise<void> | void} task */
  #enqueue(task) {
    this.#waiting++;
    this.#listener();
    this.#queue = this.#queue.then(async () => {
      try {
        await task();
      } catch (error) {
        this.notice = { text: messageOf(error), canUndo: false };
      }
      this.#waiting--;
      this.#listener();
    });
    return this.#queue;
  }

  /** @param {Partial<Doc>} change */
  #commit(change) {
    const doc = { ...this.doc, ...change };
    Object.assign(this, { isTyping: false, isFresh: false, notice: null });
    if (JSON.stringify(doc) === JSON.stringify(this.doc)) return;
    this.past = [...this.past.slice(1 - UNDO_STEPS), this.doc];
    this.future = [];
    this.doc = doc;
  }

  /** @param {Doc[]} from @param {Doc[]} to */
  #travel(from, to) {
    const doc = from.pop();
    if (!doc) return undefined;
    to.push(this.doc);
    Object.assign(this, { doc, isTyping: false, notice: null });
    return this.#analyse();
  }

  async #analyse() {
    const { text } = this.doc;
    /** @type {Analysis} */
    const analysis = await post("analyse", { text, params: Object.fromEntries([...this.params].filter(([, value]) => value)) }).catch(
      (error) => ({ ...BLANK, isReadable: false, problems: [{ isFault: true, message: messageOf(error), elements: [] }] }),
    );
    if (text !== this.doc.text) return undefined;
    // XML that is pasted, or opened with a fault and then mended, becomes text as soon as it can be read.
    if (!analysis.isXml || !analysis.query) return this.#show(analysis, text);
    const read = await readFile(new TextEncoder().encode(text));
    if (text !== this.doc.text) return undefined;
    this.doc = { ...this.doc, ...read.doc };
    return this.#show(read.analysis, read.doc.text);
  }

  /** @param {Analysis} analysis @param {string} text */
  #show(analysis, text) {
    this.analysis = analysis;
    this.analysedText = text;
    if (!analysis.isReadable) return;
    this.picture = analysis;
    const draft = this.draft();
    this.selection = this.selection.filter((id) => draft.find(id));
    this.#arrange();
  }

  #arrange() {
    const { sketch } = this.picture;
    const pinned = sketch && arrange(sketch, this.doc.positions, this.doc.spread);
    this.scene = sceneOf(sketch, pinned ?? laidOut(sketch), Boolean(pinned));
  }
}

/** An id after some elements have been renamed. @param {string} id @param {Map<string, string>} names */
function follow(id, names) {
  const change = [...names].find(([old]) => elementId(old) === id);
  return change ? elementId(change[1]) : id;
}

/** @param {Uint8Array} bytes @returns {Promise<{doc: Omit<Doc, "name">, analysis: Analysis}>} */
async function readFile(bytes) {
  const { text, positions } = await post("open", { bytes: [...bytes] });
  const analysis = await post("analyse", { text });
  return { doc: { text, positions, spread: spreadFor(analysis.sketch, positions) }, analysis };
}

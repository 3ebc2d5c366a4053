// What the keyboard does on the picture. The letters of the tools are in tools.js.

import { boxId, elementId } from "./draft.js";
import { centreOf, plus, scopesAround } from "./geometry.js";
import { descriptions } from "./paint.js";
import { TOOLS } from "./tools.js";

/** @import {Canvas} from "./canvas.js" */
/** @import {Point} from "./types.js" */

/** @type {Record<string, Point | undefined>} */
const ARROWS = { ArrowLeft: { x: -1, y: 0 }, ArrowRight: { x: 1, y: 0 }, ArrowUp: { x: 0, y: -1 }, ArrowDown: { x: 0, y: 1 } };
const NUDGE = 20;

/** @param {Canvas} canvas */
export function listenToKeys(canvas) {
  canvas.surface.addEventListener("keydown", (event) => {
    const action = actionFor(canvas, event);
    if (!action) return;
    event.preventDefault();
    // A key that is pressed during an edit is meant for the query after it.
    if (canvas.store.isBusy) void canvas.store.settled().then(action);
    else action();
  });
}

/** @param {Canvas} canvas @param {KeyboardEvent} event @returns {(() => unknown) | undefined} */
function actionFor(canvas, event) {
  const { store, viewport, editor } = canvas;
  const [arrow, hasControl] = [ARROWS[event.key], event.ctrlKey || event.metaKey];
  if (arrow && event.altKey) return () => nudge(canvas, arrow);
  if (arrow) return () => step(canvas, (index, count) => (index + arrow.x + arrow.y + count) % count, event);
  if (hasControl && event.key === "a") return () => canvas.choose([...descriptions(store.picture.sketch).keys()]);
  if (hasControl && event.key === " ") return () => toggle(canvas);
  if (hasControl || event.altKey) return undefined;
  const key = event.key === "Backspace" ? "delete" : event.key.toLowerCase();
  const tool = TOOLS.find((own) => own.key.toLowerCase() === key);
  if (tool) return () => canvas.use(tool);
  /** @type {Record<string, (() => unknown) | undefined>} */
  const others = {
    home: () => step(canvas, () => 0, event),
    end: () => step(canvas, (_, count) => count - 1, event),
    " ": () => toggle(canvas),
    enter: editor.inspect,
    escape: () => canvas.choose([]),
    "+": () => viewport.zoom(1.25),
    "=": () => viewport.zoom(1.25),
    "-": () => viewport.zoom(0.8),
    0: () => viewport.fit(store.scene.extent),
    t: () => canvas.tidy(),
  };
  return others[key];
}

/** Moves the cursor. It selects too, or with Shift adds to the selection, or with Ctrl leaves that alone. */
function step(
  /** @type {Canvas} */ canvas,
  /** @type {(index: number, count: number) => number} */ next,
  /** @type {KeyboardEvent} */ event,
) {
  const { store } = canvas;
  const ids = [...descriptions(store.picture.sketch).keys()];
  const index = ids.indexOf(canvas.cursor ?? "");
  const id = ids[index < 0 && event.key !== "End" ? 0 : next(index, ids.length)];
  if (!id) return;
  const kept = event.shiftKey ? store.selection.filter((other) => other !== id) : [];
  canvas.choose(event.ctrlKey || event.metaKey ? store.selection : [...kept, id], id);
  const { sketch } = store.picture;
  const places = [
    store.scene.centres[sketch?.vertices.findIndex(({ name }) => elementId(name) === id) ?? -1],
    store.scene.routes[sketch?.edges.findIndex(({ name }) => elementId(name) === id) ?? -1]?.middle,
    store.scene.frames.filter((_, own) => boxId(own) === id).map(centreOf)[0],
  ];
  canvas.viewport.reveal(places.find(Boolean) ?? canvas.viewport.centre);
}

/** @param {Canvas} canvas */
function toggle(canvas) {
  const { cursor, store } = canvas;
  if (!cursor) return;
  canvas.choose(store.selection.includes(cursor) ? store.selection.filter((id) => id !== cursor) : [...store.selection, cursor], cursor);
}

/** @param {Canvas} canvas @param {Point} way */
function nudge({ store }, way) {
  const { sketch } = store.picture;
  if (!sketch || store.isStale || store.selection.length === 0) return;
  const centres = sketch.vertices.map(({ name, scope }, index) => {
    const isSelected = [elementId(name), ...scopesAround(sketch, scope).map(boxId)].some((id) => store.selection.includes(id));
    return plus(store.scene.centres[index], way, isSelected ? NUDGE : 0);
  });
  store.move(centres);
}

// What the mouse, a pen or a finger does on the picture.

import { moveInto } from "./boxes.js";
import { addVertexAt, connect, extend } from "./commands.js";
import { Box, boxId, elementId, isVertex } from "./draft.js";
import { distance, dot, encloses, holds, minus, plus, scopesAround, union } from "./geometry.js";
import { line, rectangle } from "./paint.js";
import { sceneOf } from "./scene.js";

/** @import {Canvas} from "./canvas.js" */
/** @import {Point, Sketch} from "./types.js" */

/**
 * @typedef {object} Gesture
 * @property {(at: Point, event: PointerEvent) => void} drag
 * @property {(at: Point, event: PointerEvent) => void} [drop]
 * @property {(event: PointerEvent) => void} [click] Called instead if the pointer hardly moved.
 */

/** A press that moves fewer pixels than this is a click. */
const SLOP = 4;

/** @param {EventTarget | null} target */
const idAt = (target) => (target instanceof Element ? (target.closest("[data-id]")?.getAttribute("data-id") ?? null) : null);
/** @param {MouseEvent} event */
const isAdding = (event) => event.shiftKey || event.ctrlKey || event.metaKey;

/** The innermost box at a point. @param {Canvas} canvas @param {Point} at @returns {string | null} */
function boxAt({ store }, at) {
  const index = store.scene.frames.findLastIndex((rect) => holds(rect, at));
  return index < 0 ? null : boxId(index);
}

/** @param {Canvas} canvas */
export function listenToPointer(canvas) {
  const { surface, viewport, store } = canvas;
  /** @type {{gesture: Gesture, press: Point, isDragging: boolean} | null} */
  let active = null;
  /** @type {string | null} */
  let pressedId = null;
  const end = () => {
    active = null;
    canvas.preview(null);
  };
  surface.addEventListener("pointerdown", (event) => {
    if (event.button > 1 || !event.isPrimary) return;
    // This takes what was being typed in the inspector, before the selection changes.
    const [id, isHandle] = [idAt(event.target), event.target instanceof Element && event.target.closest(".handle") !== null];
    surface.focus({ preventScroll: true });
    surface.setPointerCapture(event.pointerId);
    pressedId = id;
    active = { gesture: gestureFor(canvas, event, id, isHandle), press: { x: event.clientX, y: event.clientY }, isDragging: false };
  });
  surface.addEventListener("pointermove", (event) => {
    if (!active) return;
    active.isDragging ||= distance(active.press, { x: event.clientX, y: event.clientY }) >= SLOP;
    if (active.isDragging) active.gesture.drag(viewport.pointOf(event), event);
  });
  surface.addEventListener("pointerup", (event) => {
    if (active?.isDragging) active.gesture.drop?.(viewport.pointOf(event), event);
    else active?.gesture.click?.(event);
    end();
  });
  surface.addEventListener("pointercancel", end);
  surface.addEventListener("keydown", (event) => event.key === "Escape" && end());
  surface.addEventListener("dblclick", (event) => {
    const at = viewport.pointOf(event);
    if (pressedId?.startsWith(elementId(""))) canvas.editor.inspect();
    else void addVertexAt(canvas.editor, event, at, boxAt(canvas, at));
  });
  const onWheel = (/** @type {WheelEvent} */ event) => {
    if (event.ctrlKey || event.metaKey) viewport.zoom(Math.exp(-Math.max(Math.min(event.deltaY, 50), -50) / 250), viewport.pointOf(event));
    else if (encloses(viewport.visible, store.scene.extent)) return;
    else viewport.pan(event.deltaX, event.deltaY);
    event.preventDefault();
  };
  surface.addEventListener("wheel", onWheel, { passive: false });
}

/** @param {Canvas} canvas @param {PointerEvent} event @param {string | null} id @param {boolean} isHandle @returns {Gesture} */
function gestureFor(canvas, event, id, isHandle) {
  const { store, viewport } = canvas;
  const [start, { sketch }] = [viewport.pointOf(event), store.picture];
  const click = () => {
    const others = isAdding(event) ? store.selection.filter((other) => other !== id) : [];
    const isToggledOff = isAdding(event) && id !== null && store.selection.includes(id);
    canvas.choose(id && !isToggledOff && store.draft().find(id) ? [...others, id] : others);
  };
  if (event.button === 1 || store.isStale || !sketch || (!id && event.pointerType === "touch")) {
    return {
      click: event.button === 0 ? click : undefined,
      drag: (at) => viewport.pan((start.x - at.x) * viewport.scale, (start.y - at.y) * viewport.scale),
    };
  }
  if (id && isHandle) return linking(canvas, id, start);
  const ids = id && store.selection.includes(id) ? store.selection : [id];
  const isMoved = (/** @type {Sketch["vertices"][number]} */ { name, scope }) =>
    [elementId(name), ...scopesAround(sketch, scope).map(boxId)].some((own) => ids.includes(own));
  const moved = [...sketch.vertices.keys()].filter((index) => isMoved(sketch.vertices[index]));
  return { click, ...(moved.length > 0 ? moving(canvas, sketch, moved, start) : lassoing(canvas, sketch, start, isAdding(event))) };
}

/**
 * Drags vertices. One that is dropped on a box that it is not in goes into it.
 * @param {Canvas} canvas @param {Sketch} sketch @param {number[]} moved @param {Point} start @returns {Gesture}
 */
function moving(canvas, sketch, moved, start) {
  const { store } = canvas;
  const { centres } = store.scene;
  const vertex = sketch.vertices[moved[0]];
  const centresAt = (/** @type {Point} */ at) =>
    centres.map((centre, index) => (moved.includes(index) ? plus(centre, minus(at, start)) : centre));
  const targetAt = (/** @type {Point} */ at) => {
    const target = moved.length === 1 && vertex.role !== "added" ? boxAt(canvas, centresAt(at)[moved[0]]) : null;
    return scopesAround(sketch, vertex.scope)
      .map(boxId)
      .includes(target ?? "")
      ? null
      : target;
  };
  return {
    drag: (at) => canvas.preview({ scene: sceneOf(sketch, centresAt(at)), target: targetAt(at) }),
    drop(at) {
      const target = targetAt(at);
      if (store.picture.sketch?.vertices.length !== centres.length) return;
      if (!target) return store.move(centresAt(at));
      void store.edit((draft) => {
        const [item, box] = [draft.named(vertex.name), draft.find(target)];
        if (!item || !(box instanceof Box)) return;
        moveInto(item, box);
        draft.placed.set(item.name, centresAt(at)[moved[0]]);
        draft.note = `\`${item.name}\` is now in the box.`;
      });
    },
  };
}

/** Draws an edge to another vertex, or to a new one. @param {Canvas} canvas @param {string} id @param {Point} start @returns {Gesture} */
function linking(canvas, id, start) {
  const { store, editor } = canvas;
  const draft = store.draft();
  const vertexAt = (/** @type {PointerEvent} */ { clientX, clientY }) => {
    const found = document
      .elementsFromPoint(clientX, clientY)
      .filter((own) => !own.closest(".handle"))
      .map(idAt);
    return found.find((own) => draft.items.some((item) => isVertex(item) && elementId(item.name) === own)) ?? null;
  };
  canvas.choose([id]);
  return {
    click: (event) => void extend(editor, event),
    drag: (at, event) => canvas.preview({ target: vertexAt(event), overlay: line([start, at], "thread") }),
    drop(at, event) {
      const target = vertexAt(event);
      void (target ? connect(editor, event, target) : extend(editor, event, at, boxAt(canvas, at)));
    },
  };
}

/**
 * Selects the vertices within a rectangle.
 * @param {Canvas} canvas @param {Sketch} sketch @param {Point} start @param {boolean} adds @returns {Gesture}
 */
function lassoing(canvas, sketch, start, adds) {
  const { store } = canvas;
  const kept = adds ? store.selection : [];
  const within = (/** @type {Point} */ at) => {
    const rect = union([dot(start), dot(at)]);
    const caught = sketch.vertices.filter((own, index) => !own.isFiller && own.role !== "added" && holds(rect, store.scene.centres[index]));
    return { rect, ids: [...new Set([...kept, ...caught.map(({ name }) => elementId(name))])] };
  };
  return {
    drag: (at) => canvas.preview({ selection: within(at).ids, overlay: rectangle(within(at).rect, 3, "lasso") }),
    drop: (at) => canvas.choose(within(at).ids),
  };
}

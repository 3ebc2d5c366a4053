// Points and rectangles, and the measurements that `qgraph draw` uses. `y` grows downwards.

/** @import {Point, Rect, Sketch, Vertex} from "./types.js" */

export const LINE = 17;
export const BADGE_HEIGHT = 19;
/** How far the second outline of a counted vertex shows behind the first. */
export const STACK = 4;

/** `from`, moved by `times` times `step`. @param {Point} from @param {Point} step @returns {Point} */
export const plus = (from, step, times = 1) => ({ x: from.x + step.x * times, y: from.y + step.y * times });
/** @param {Point} to @param {Point} from */
export const minus = (to, from) => plus(to, from, -1);
/** @param {Point} one @param {Point} other */
export const distance = (one, other) => Math.hypot(one.x - other.x, one.y - other.y);
/** A quarter turn to the left. @param {Point} step @returns {Point} */
export const turned = ({ x, y }) => ({ x: y, y: -x });

/** A step of length 1. @param {Point} from @param {Point} to @returns {Point} */
export function heading(from, to) {
  const length = distance(from, to);
  return length < 1e-9 ? { x: 1, y: 0 } : { x: (to.x - from.x) / length, y: (to.y - from.y) / length };
}

/** @param {Point} centre @param {{width: number, height: number}} size @returns {Rect} */
export function around({ x, y }, { width, height }) {
  return { left: x - width / 2, top: y - height / 2, right: x + width / 2, bottom: y + height / 2 };
}

/** @param {Point} point */
export const dot = (point) => around(point, { width: 0, height: 0 });
/** @param {Rect} rect @returns {Point} */
export const centreOf = ({ left, top, right, bottom }) => ({ x: (left + right) / 2, y: (top + bottom) / 2 });
/** @param {Rect} rect @param {number} by @returns {Rect} */
export const grown = ({ left, top, right, bottom }, by) => ({ left: left - by, top: top - by, right: right + by, bottom: bottom + by });
/** @param {Rect} rect @param {Point} point */
export const holds = (rect, { x, y }) => rect.left <= x && x <= rect.right && rect.top <= y && y <= rect.bottom;
/** @param {Rect} a @param {Rect} b */
export const overlaps = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
/** @param {Rect} a @param {Rect} b */
export const encloses = (a, b) => a.left <= b.left && b.right <= a.right && a.top <= b.top && b.bottom <= a.bottom;
/**
 * How far a rectangle of this size reaches along `way`, from its centre.
 * @param {{width: number, height: number}} size @param {Point} way
 */
export const reach = ({ width, height }, way) => (Math.abs(way.x) * width + Math.abs(way.y) * height) / 2;

/** @param {Rect[]} rects @returns {Rect} */
export function union(rects) {
  const joined = (/** @type {Rect} */ a, /** @type {Rect} */ b) => ({
    left: Math.min(a.left, b.left),
    top: Math.min(a.top, b.top),
    right: Math.max(a.right, b.right),
    bottom: Math.max(a.bottom, b.bottom),
  });
  return rects.reduce(joined, rects[0] ?? dot({ x: 0, y: 0 }));
}

/** A vertex's annotation sits on the upper right of its outline. @param {Vertex} vertex @param {Point} centre @returns {Rect | null} */
export function badgeOf(vertex, centre) {
  if (!vertex.badge) return null;
  const outline = around(centre, vertex);
  const [left, top] = [Math.max(outline.right + 12 - vertex.badge.width, centre.x + 12), outline.top - BADGE_HEIGHT + 6];
  return { left, top, right: left + vertex.badge.width, bottom: top + BADGE_HEIGHT };
}

/** All that is drawn for a vertex. @param {Vertex} vertex @param {Point} centre */
export function footprint(vertex, centre) {
  const [outline, badge] = [around(centre, vertex), badgeOf(vertex, centre)];
  return badge ? union([outline, badge, around(plus(centre, { x: STACK, y: STACK }), vertex)]) : outline;
}

/**
 * Whether a line that ends at a vertex should have stopped before `point`.
 * @param {Vertex} vertex @param {Point} centre @param {Point} point
 */
export function covers(vertex, centre, point) {
  const within = (/** @type {Point} */ { x, y }) => {
    const beyond = (/** @type {number} */ offset, /** @type {number} */ size) => Math.max(Math.abs(offset) - size / 2 + vertex.radius, 0);
    return Math.hypot(beyond(point.x - x, vertex.width), beyond(point.y - y, vertex.height)) <= vertex.radius;
  };
  return within(centre) || (vertex.isStacked && within(plus(centre, { x: STACK, y: STACK })));
}

/** A frame's index and those around it, from the inside out. @param {Sketch} sketch @param {number | null} scope @returns {number[]} */
export function scopesAround(sketch, scope) {
  return scope === null ? [] : [scope, ...scopesAround(sketch, sketch.frames[scope].parent)];
}

/**
 * Each frame, drawn around its vertices, the frames within it, and `more`.
 * @param {Sketch} sketch @param {Point[]} centres @param {[scope: number | null, rect: Rect][]} [more] @returns {Rect[]}
 */
export function framesOf(sketch, centres, more = []) {
  const contents = [...more];
  sketch.vertices.forEach((vertex, index) => contents.push([vertex.scope, footprint(vertex, centres[index])]));
  /** @type {Rect[]} */
  const frames = [];
  for (const [index, { badge, parent }] of [...sketch.frames.entries()].reverse()) {
    const held = union(contents.filter(([scope]) => scope === index).map(([, rect]) => rect));
    const side = 18 + Math.max(badge.width - (held.right - held.left), 0) / 2;
    frames[index] = { left: held.left - side, top: held.top - 14, right: held.right + side, bottom: held.bottom + 34 };
    contents.push([parent, frames[index]]);
  }
  return frames;
}

// From the centres of the vertices to the lines, the labels and the boxes. It runs at every step of a drag.

import {
  LINE,
  around,
  badgeOf,
  centreOf,
  covers,
  distance,
  dot,
  encloses,
  footprint,
  framesOf,
  grown,
  heading,
  holds,
  overlaps,
  plus,
  reach,
  scopesAround,
  turned,
  union,
} from "./geometry.js";

/** @import {Edge, Point, Rect, Sketch} from "./types.js" */

/**
 * @typedef {{points: Point[], label: Rect, middle: Point}} Route `middle` is the place on the line beside its label.
 * @typedef {{centres: Point[], routes: Route[], frames: Rect[], footer: Rect | null, extent: Rect, isPinned: boolean}} Scene
 */

const SEGMENTS = 32;

/** @param {Sketch | null} sketch @param {Point[]} places @param {boolean} [isPinned] Whether the user chose them. @returns {Scene} */
export function sceneOf(sketch, places, isPinned = false) {
  const centres = places.map(({ x, y }) => ({ x, y }));
  if (!sketch) return { centres, routes: [], frames: [], footer: null, extent: union([]), isPinned };
  const footprints = sketch.vertices.map((vertex, index) => footprint(vertex, centres[index]));
  const plainFrames = framesOf(sketch, centres);
  /** @type {Point[][]} */
  const lines = [];
  for (const edge of sketch.edges) {
    const own = [edge.source, edge.target];
    const scopes = own.flatMap((end) => scopesAround(sketch, sketch.vertices[end].scope));
    const obstacles = [
      ...footprints.filter((_, index) => !own.includes(index)).map((rect) => grown(rect, 8)),
      ...plainFrames.filter((_, index) => !scopes.includes(index)),
    ];
    const badges = own.flatMap((end) => badgeOf(sketch.vertices[end], centres[end]) ?? []);
    lines.push(cheapest(candidates(sketch, centres, edge), (line) => lineCost(line, obstacles, badges, lines)));
  }
  /** @type {Route[]} */
  const routes = [];
  for (const [index, edge] of sketch.edges.entries()) {
    const solid = [...footprints, ...routes.map(({ label }) => label)];
    const others = lines.filter((_, own) => own !== index).flat();
    routes.push(cheapest(labelled(edge, lines[index]), ({ label }) => labelCost(label, solid, lines[index], others, plainFrames)));
  }
  /** @type {[number | null, Rect][]} */
  const held = sketch.edges.map(({ source, target }, index) => {
    const [one, other] = [source, target].map((end) => scopesAround(sketch, sketch.vertices[end].scope));
    return [one.find((scope) => other.includes(scope)) ?? null, union([routes[index].label, ...lines[index].map(dot)])];
  });
  const frames = framesOf(sketch, centres, held);
  const picture = union([...footprints, ...frames, ...held.map(([, rect]) => rect)]);
  const size = { width: sketch.footerWidth + 24, height: sketch.footer.length * LINE + 14 };
  const footer = sketch.footer.length > 0 ? around({ x: centreOf(picture).x, y: picture.bottom + 24 + size.height / 2 }, size) : null;
  return { centres, routes, frames, footer, extent: footer ? union([picture, footer]) : picture, isPinned };
}

/**
 * The first that costs nothing, or else the first that costs least.
 * @template T @param {Iterable<T>} options @param {(option: T) => number} costOf
 */
function cheapest(options, costOf) {
  let [best, least] = [/** @type {T | undefined} */ (undefined), Infinity];
  for (const option of options) {
    const cost = costOf(option);
    if (best === undefined || cost < least) [best, least] = [option, cost];
    if (least === 0) break;
  }
  return /** @type {T} */ (best);
}

/** The ways that an edge might go, the plainest first. @param {Sketch} sketch @param {Point[]} centres @param {Edge} edge */
function* candidates({ vertices }, centres, { source, target }) {
  const [from, to] = [centres[source], centres[target]];
  /** A cubic curve, cut back to the outlines of its ends. @param {Point} first @param {Point} second */
  const curve = (first, second) => {
    const at = (/** @type {number} */ t) => {
      const weights = [(1 - t) ** 3, 3 * (1 - t) ** 2 * t, 3 * (1 - t) * t ** 2, t ** 3];
      return [from, first, second, to].reduce((sum, point, index) => plus(sum, point, weights[index]), { x: 0, y: 0 });
    };
    const leaves = (/** @type {number} */ end, /** @type {number} */ inside) => {
      let outside = 0.5;
      for (let step = 0; step < 12; step++) {
        const t = (inside + outside) / 2;
        if (covers(vertices[end], centres[end], at(t))) inside = t;
        else outside = t;
      }
      return outside;
    };
    const [start, end] = [leaves(source, 0), leaves(target, 1)];
    return Array.from({ length: SEGMENTS + 1 }, (_, index) => at(start + ((end - start) * index) / SEGMENTS));
  };
  if (source === target) {
    for (const extra of [44, 110]) {
      for (const out of [
        { x: 0, y: -1 },
        { x: -1, y: 0 },
        { x: 1, y: 0 },
        { x: 0, y: 1 },
      ]) {
        const far = plus(from, out, (reach(vertices[source], out) + extra) * 1.4);
        yield curve(plus(far, turned(out), extra * 1.3), plus(far, turned(out), -extra * 1.3));
      }
    }
    return;
  }
  const [way, third] = [heading(from, to), distance(from, to) / 3];
  for (const bow of [0, -50, 50, -100, 100, -170, 170]) {
    yield curve(plus(plus(from, way, third), turned(way), bow), plus(plus(to, way, -third), turned(way), bow));
  }
}

/** @param {Point[]} line @param {Rect[]} obstacles @param {Rect[]} badges @param {Point[][]} others */
function lineCost(line, obstacles, badges, others) {
  const crossed = (/** @type {Rect[]} */ rects) => rects.filter((rect) => line.some((point) => holds(rect, point))).length;
  const isNear = (/** @type {Point[]} */ other, /** @type {number} */ at, /** @type {number} */ within) =>
    [at, SEGMENTS - at].some((index) => distance(other[index], line[at]) < within);
  const alongside = others.filter((other) => isNear(other, SEGMENTS / 2, 30) && isNear(other, SEGMENTS / 4, 30));
  return 4 * alongside.length + 2 * crossed(obstacles) + crossed(badges);
}

/** The places for a label, from the middle of its line outwards, and above before below. @param {Edge} edge @param {Point[]} points */
function* labelled(edge, points) {
  for (const offset of [0, -2, 2, -4, 4, -7, 7, -10, 10]) {
    const index = SEGMENTS / 2 + offset;
    const normal = turned(heading(points[index - 1], points[index + 1]));
    for (const side of normal.y > 0 ? [-1, 1] : [1, -1]) {
      yield { points, middle: points[index], label: around(plus(points[index], normal, side * (reach(edge, normal) + 6)), edge) };
    }
  }
}

/**
 * A label near another line could be taken for that one's.
 * @param {Rect} label @param {Rect[]} solid @param {Point[]} own @param {Point[]} others @param {Rect[]} frames
 */
function labelCost(label, solid, own, others, frames) {
  if (label.left === label.right) return 0;
  const [roomy, nearby] = [grown(label, 3), grown(label, 18)];
  const near = others.filter((point) => holds(nearby, point));
  const isCrossed = [...own, ...near].some((point) => holds(roomy, point));
  const borders = frames.filter((frame) => overlaps(frame, roomy) && !encloses(frame, roomy));
  return 6 * solid.filter((rect) => overlaps(rect, roomy)).length + (isCrossed ? 3 : 0) + borders.length + (near.length > 0 ? 0.5 : 0);
}

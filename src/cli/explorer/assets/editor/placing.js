// Where vertices go once the user has placed some. Until then the server's layout is used.

import { around, centreOf, distance, footprint, framesOf, grown, heading, overlaps, plus, reach, scopesAround } from "./geometry.js";

/** @import {Edge, Point, Position, Rect, Sketch} from "./types.js" */

const CLEARANCE = 14;
/** Pushing one thing aside may make it cover another, so it is repeated, but not for ever. */
const ROUNDS = 40;

/** The server's layout, a little taller so that each vertex has room for its handle. @param {Sketch | null} sketch @returns {Point[]} */
export function laidOut(sketch) {
  return (sketch?.vertices ?? []).map(({ x, y }) => ({ x, y: y * 1.2 }));
}

/** @param {Sketch} sketch @param {Position[]} positions @param {number} spread @returns {(Point | undefined)[]} */
function saved(sketch, positions, spread) {
  const byName = new Map(positions.map(([name, x, y]) => [name, { x: x * spread, y: y * spread }]));
  return sketch.vertices.map(({ name }) => byName.get(name));
}

/**
 * How much farther apart an edge's ends must be for its label to fit between them.
 * @param {Sketch} sketch @param {Point[]} centres @param {Edge} edge
 */
function shortfall({ vertices }, centres, edge) {
  const [from, to] = [centres[edge.source], centres[edge.target]];
  if (edge.source === edge.target || !from || !to) return 0;
  const way = heading(from, to);
  const label = Math.max(Math.min(2 * reach(edge, way), edge.width), 16);
  return reach(vertices[edge.source], way) + reach(vertices[edge.target], way) + label + CLEARANCE - distance(from, to);
}

/**
 * Proximity's editor shows less text than this one, so its positions are spread until ours fits.
 * @param {Sketch | null} sketch @param {Position[]} positions
 */
export function spreadFor(sketch, positions) {
  const fits = (/** @type {number} */ spread) => {
    const centres = /** @type {Point[]} */ (sketch ? saved(sketch, positions, spread) : []);
    return !sketch || sketch.edges.every((edge) => shortfall(sketch, centres, edge) <= CLEARANCE);
  };
  return [1, 1.25, 1.5, 2, 2.5].find(fits) ?? 3;
}

/** The centres of the vertices, or null if so few have positions that this must be another query. */
export function arrange(/** @type {Sketch} */ sketch, /** @type {Position[]} */ positions, /** @type {number} */ spread) {
  const places = saved(sketch, positions, spread);
  if (2 * places.filter(Boolean).length < places.length) return null;
  for (const index of places.keys()) places[index] ??= freePlace(sketch, places, index);
  const centres = /** @type {Point[]} */ (places);
  for (let round = 0; round < ROUNDS && makeRoom(sketch, centres); round++);
  return centres;
}

/**
 * A place near a neighbour, as far to the right as may be.
 * @param {Sketch} sketch @param {(Point | undefined)[]} places @param {number} index
 */
function freePlace(sketch, places, index) {
  const neighbours = sketch.edges.flatMap(({ source, target }) => (source === index ? [target] : target === index ? [source] : []));
  const near = [...neighbours.map((other) => places[other]), ...places].find(Boolean) ?? { x: 0, y: 0 };
  const taken = places.flatMap((place, other) => (place ? [grown(footprint(sketch.vertices[other], place), 36)] : []));
  for (let ring = 1; ; ring++) {
    for (const degrees of [0, 50, -50, 90, -90, 130, -130, 180]) {
      const angle = (degrees * Math.PI) / 180;
      const place = plus(near, { x: 230 * Math.cos(angle), y: 150 * Math.sin(angle) }, ring);
      if (!taken.some((rect) => overlaps(rect, around(place, sketch.vertices[index])))) return place;
    }
  }
}

/**
 * Moves things apart where a label has no room, vertices overlap, or a box covers what is not in it. The last would make
 * the picture say something false. Gives whether anything moved.
 * @param {Sketch} sketch @param {Point[]} centres
 */
function makeRoom(sketch, centres) {
  let hasMoved = false;
  const move = (/** @type {number[]} */ members, /** @type {Point} */ step) => {
    for (const member of members) centres[member] = plus(centres[member], step);
    hasMoved = true;
  };
  for (const edge of sketch.edges) {
    const lacking = shortfall(sketch, centres, edge);
    const [earlier, later] = [Math.min(edge.source, edge.target), Math.max(edge.source, edge.target)];
    if (lacking > CLEARANCE) move([later], plus({ x: 0, y: 0 }, heading(centres[earlier], centres[later]), lacking));
  }
  const all = [...sketch.vertices.keys()];
  const frames = framesOf(sketch, centres).map((rect, index) => {
    const members = all.filter((member) => scopesAround(sketch, sketch.vertices[member].scope).includes(index));
    return { scope: sketch.frames[index].parent, rect, members };
  });
  const things = [
    ...frames,
    ...sketch.vertices.map((own, index) => ({ scope: own.scope, rect: footprint(own, centres[index]), members: [index] })),
  ];
  for (const [index, thing] of things.entries()) {
    const obstacle = things
      .slice(0, index)
      .find(({ scope, rect }) => scope === thing.scope && overlaps(grown(rect, CLEARANCE), thing.rect));
    if (obstacle) move(thing.members, wayOut(grown(obstacle.rect, CLEARANCE + 1), thing.rect));
  }
  return hasMoved;
}

/** The shortest step that takes `rect` off `obstacle`. @param {Rect} obstacle @param {Rect} rect @returns {Point} */
function wayOut(obstacle, rect) {
  const [fixed, own] = [centreOf(obstacle), centreOf(rect)];
  const x = own.x < fixed.x ? obstacle.left - rect.right : obstacle.right - rect.left;
  const y = own.y < fixed.y ? obstacle.top - rect.bottom : obstacle.bottom - rect.top;
  return Math.abs(x) < Math.abs(y) ? { x, y: 0 } : { x: 0, y };
}

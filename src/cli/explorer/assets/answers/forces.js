// Places the objects of a neighbourhood: links pull, and all objects push each other apart.

/** @typedef {{x: number, y: number, width: number, isPlaced: boolean}} Point `width` is that of its label. */

const ROUNDS = 160;
const LINK_LENGTH = 110;
const REPULSION = 5000;
/** The room that an object and its label need from top to bottom. */
const HEIGHT = 46;
/** The pane is wider than it is high, so the drawing is stretched to match. */
const STRETCH = 1.7;

/** @param {Point} point @returns {number} */
function mobility(point) {
  return point.isPlaced ? 0.12 : 1;
}

/** @param {Point} one @param {Point} other @param {number} x @param {number} y How far to move them apart. */
function part(one, other, x, y) {
  one.x -= x * mobility(one);
  one.y -= y * mobility(one);
  other.x += x * mobility(other);
  other.y += y * mobility(other);
}

/** @param {Point} one @param {Point} other @param {(distance: number) => number} push */
function pushAlong(one, other, push) {
  const [x, y] = [other.x - one.x || 0.1, other.y - one.y];
  const distance = Math.hypot(x / STRETCH, y);
  part(one, other, (x / distance) * push(distance), (y / distance) * push(distance));
}

/** Moves two objects whose labels overlap the shortest way out of each other. @param {Point} one @param {Point} other */
function separate(one, other) {
  const [x, y] = [other.x - one.x, other.y - one.y];
  const [across, down] = [(one.width + other.width) / 2 + 10 - Math.abs(x), HEIGHT - Math.abs(y)];
  if (across <= 0 || down <= 0) return;
  if (across < down) part(one, other, ((Math.sign(x) || 1) * across) / 2, 0);
  else part(one, other, 0, ((Math.sign(y) || 1) * down) / 2);
}

/** Sets new points out around `centre`, on the side away from the middle of the drawing. @param {Point[]} points @param {Point} centre */
export function scatter(points, centre) {
  const isMiddle = Math.hypot(centre.x, centre.y) < LINK_LENGTH / 2;
  const [away, spread] = [Math.atan2(centre.y, centre.x / STRETCH), isMiddle ? 2 * Math.PI : Math.PI];
  points.forEach((point, at) => {
    const angle = away + spread * ((at + 0.5) / points.length - 0.5);
    point.x = centre.x + Math.cos(angle) * LINK_LENGTH * STRETCH;
    point.y = centre.y + Math.sin(angle) * LINK_LENGTH;
  });
}

/** Points that were placed before move little, so that the user can find them again. @param {Point[]} points @param {[Point, Point][]} links */
export function settle(points, links) {
  const ends = Map.groupBy(links.flat(), (point) => point);
  // A link between two hubs is longer, as each needs room for its other neighbours.
  const lengths = links.map((link) => LINK_LENGTH * Math.min(2, 0.8 + Math.min(...link.map((point) => ends.get(point)?.length ?? 0)) / 7));
  for (let round = 0; round < ROUNDS; round++) {
    const heat = Math.max(0, 1 - round / (0.8 * ROUNDS));
    links.forEach(([one, other], at) => pushAlong(one, other, (distance) => heat * 0.06 * (lengths[at] - distance)));
    points.forEach((one, at) => {
      for (let next = at + 1; next < points.length; next++) {
        pushAlong(one, points[next], (distance) => heat * Math.min(8, REPULSION / distance ** 2));
        separate(one, points[next]);
      }
    });
  }
  for (const point of points) point.isPlaced = true;
}

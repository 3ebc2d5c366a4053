// Which part of the picture is in view, and how large.

import { centreOf, dot, encloses, grown } from "./geometry.js";

/** @import {Point, Rect} from "./types.js" */

const MARGIN = 26;
const [SMALLEST, LARGEST_FITTED, LARGEST] = [0.08, 1.1, 3];

export class Viewport {
  /** The point of the picture that is in the middle of the view. */
  centre = { x: 0, y: 0 };
  scale = 1;
  /** Whether the user has zoomed or panned since the picture was last fitted. */
  isManual = false;

  /** @param {SVGSVGElement} surface */
  constructor(surface) {
    this.surface = surface;
  }

  /** @returns {Rect} */
  get visible() {
    const [x, y] = [this.surface.clientWidth, this.surface.clientHeight].map((size) => Math.max(size, 1) / this.scale / 2);
    return { left: this.centre.x - x, top: this.centre.y - y, right: this.centre.x + x, bottom: this.centre.y + y };
  }

  /** @param {{clientX: number, clientY: number}} event @returns {Point} */
  pointOf({ clientX, clientY }) {
    const [{ left, top }, { visible }] = [this.surface.getBoundingClientRect(), this];
    return { x: visible.left + (clientX - left) / this.scale, y: visible.top + (clientY - top) / this.scale };
  }

  /** @param {Rect} extent */
  fit(extent) {
    const [width, height] = [this.surface.clientWidth, this.surface.clientHeight].map((size) => size - 2 * MARGIN);
    const scale = Math.min(width / (extent.right - extent.left), height / (extent.bottom - extent.top), LARGEST_FITTED);
    this.#set(centreOf(extent), scale || 1, false);
  }

  /**
   * Follows a change. A picture that the user has arranged stays put for as long as it is in view.
   * @param {Rect} extent @param {boolean} isPinned
   */
  follow(extent, isPinned) {
    const stays = this.isManual ? encloses(grown(extent, 200), dot(this.centre)) : isPinned && encloses(this.visible, grown(extent, 4));
    if (stays) this.#set(this.centre, this.scale, this.isManual);
    else this.fit(extent);
  }

  /** @param {Point} point */
  reveal(point) {
    if (!encloses(grown(this.visible, -20), dot(point))) this.#set(point, this.scale, true);
  }

  /** @param {number} factor @param {Point} [fixed] The point that stays where it is. */
  zoom(factor, fixed = this.centre) {
    const scale = Math.min(Math.max(this.scale * factor, SMALLEST), LARGEST);
    const shrink = this.scale / scale;
    this.#set({ x: fixed.x + (this.centre.x - fixed.x) * shrink, y: fixed.y + (this.centre.y - fixed.y) * shrink }, scale, true);
  }

  /** By so many pixels of the screen. @param {number} x @param {number} y */
  pan(x, y) {
    this.#set({ x: this.centre.x + x / this.scale, y: this.centre.y + y / this.scale }, this.scale, true);
  }

  /** @param {Point} centre @param {number} scale @param {boolean} isManual */
  #set(centre, scale, isManual) {
    Object.assign(this, { centre, scale: Math.max(scale, SMALLEST), isManual });
    const { left, top, right, bottom } = this.visible;
    this.surface.setAttribute("viewBox", `${left} ${top} ${right - left} ${bottom - top}`);
  }
}

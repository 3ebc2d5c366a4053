// Changing a whole number of a query: a bound, a number of steps, or a limit.

import { Refused } from "./names.js";

/** @import {Amount, Bounds} from "./types.js" */

/**
 * What was typed in a number's box. An empty box gives undefined.
 * @param {string} text @param {boolean} allowsParameter @returns {Amount | undefined}
 */
export function typedAmount(text, allowsParameter) {
  if (text === "") return undefined;
  if (/^\d+$/.test(text)) return Number.isSafeInteger(Number(text)) ? Number(text) : text;
  if (allowsParameter && /^\$./.test(text)) return { parameter: text.slice(1) };
  throw new Refused(`That box takes a whole number${allowsParameter ? " or a `$parameter`" : ""}.`);
}

/**
 * The bounds with one of them stepped or typed over. The other gives way if it must, except that lowering the upper
 * bound past the lower takes it off.
 * @param {Bounds} bounds @param {"min" | "max"} which @param {number | string} change @param {boolean} allowsParameter @returns {Bounds}
 */
export function changedBounds(bounds, which, change, allowsParameter) {
  const [min, max] = [bounds.min, bounds.max ?? undefined];
  const old = which === "min" ? min : max;
  /** @type {Amount | undefined} */
  let value;
  if (typeof change === "string") value = typedAmount(change, allowsParameter);
  else if (typeof old === "number") value = which === "max" && change < 0 && old === min ? undefined : Math.max(old + change, 0);
  else value = old === undefined && change > 0 ? Math.max(Number(min) || 0, 1) : old;
  const [low, high] = which === "min" ? [value ?? 0, max] : [min, value];
  const isInOrder = typeof low !== "number" || typeof high !== "number" || low <= high;
  return isInOrder ? { min: low, max: high } : { min: value ?? 0, max: value };
}

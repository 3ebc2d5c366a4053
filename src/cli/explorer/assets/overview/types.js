// How a type looks, wherever it is shown.

import { colourOf } from "../html/draw.js";

/** @import { Info } from "../api.js" */

/** @param {string | null} type @returns {string} */
export function typeName(type) {
  return type ?? "(no type)";
}

/** The class that gives an object type its colour. @param {Info} info @param {string | null} type @returns {string} */
export function typeColour(info, type) {
  return colourOf(Math.max(0, info.object_types.findIndex(({ name }) => name === type)));
}

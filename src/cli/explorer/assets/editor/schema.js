// The choices that the graph offers: its types, the links between them, and their attributes.

import { isEdge, typesOf } from "./draft.js";

/** @import {AttributeInfo, Info} from "../api.js" */
/** @import {Item} from "./draft.js" */
/** @import {Choice} from "./picker.js" */

/**
 * @typedef {{type: string | null, isOutward: boolean, other: string | null}} Link
 *   As one of its ends sees it. `other` is the far end's type.
 */

/** @param {number} count */
export const figure = (count) => count.toLocaleString("en-US");

/** An element with no type can have any. @param {string[]} types @param {string | null} type */
const admits = (types, type) => types.length === 0 || types.includes(/** @type {string} */ (type));

/** @param {Info} info @param {boolean} ofLinks @returns {Choice<string>[]} */
export function typeChoices(info, ofLinks) {
  const types = ofLinks ? info.link_types : info.object_types;
  return types.flatMap(({ name, count }) => (name === null ? [] : [{ label: name, detail: figure(count), value: name }]));
}

/**
 * The sorts of link that leave or enter objects of these types, the commonest first.
 * @param {Info} info @param {string[]} types @param {Item} [target] Keeps those whose far end could be this vertex.
 * @returns {Choice<Link>[]}
 */
export function linksAt(info, types, target) {
  /** @type {Map<string, Choice<Link> & {count: number}>} */
  const found = new Map();
  for (const { name: type, joins } of info.link_types) {
    for (const [join, isOutward] of joins.flatMap(
      (own) =>
        /** @type {const} */ ([
          [own, true],
          [own, false],
        ]),
    )) {
      const [near, other] = isOutward ? [join.from, join.to] : [join.to, join.from];
      if (!admits(types, near) || (target && !admits(typesOf(target), other))) continue;
      const label = `${type ?? "any link"} ${isOutward ? "→" : "←"} ${target?.name ?? other ?? "any object"}`;
      const count = join.count + (found.get(label)?.count ?? 0);
      found.set(label, { label, count, detail: figure(count), value: { type, isOutward, other } });
    }
  }
  return [...found.values()].sort((a, b) => b.count - a.count);
}

/** The choices, and last `extra` unless one of them reads the same. @template T @param {Choice<T>[]} choices @param {Choice<T>} extra */
export function orElse(choices, extra) {
  return choices.some(({ label }) => label === extra.label) ? choices : [...choices, extra];
}

/** @param {Info} info @param {Item} vertex @param {Item} target */
export function linksBetween(info, vertex, target) {
  const found = linksAt(info, typesOf(vertex), target);
  return vertex === target ? found.filter(({ value }) => value.isOutward) : found;
}

/** @param {Info} info @param {Item} item @returns {AttributeInfo[]} */
export function attributesOf(info, item) {
  const all = isEdge(item) ? info.link_attributes : info.object_attributes;
  return all.filter(({ types }) => types.some(({ name }) => admits(typesOf(item), name)));
}

/** @param {AttributeInfo} attribute */
export const isNumeric = ({ numbers, texts }) => numbers > texts;

/** @param {AttributeInfo} attribute */
export function sortOf(attribute) {
  return isNumeric(attribute) && attribute.range ? attribute.range.join(" to ") : "text";
}

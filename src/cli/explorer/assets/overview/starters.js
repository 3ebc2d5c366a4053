// The queries that a click starts. A null type stands for items that have none.

/** @import { AttributeInfo, Join } from "../api.js" */

const MOST_COLUMNS = 40;

/** A name as a query spells it. @param {string} name @returns {string} */
function spelt(name) {
  return /^[A-Za-z_]\w*$/.test(name) ? name : `\`${name.replaceAll("`", "``")}\``;
}

/** What to call an element of a type: as the type, where that reads well. @param {string | null} type @param {string} otherwise @returns {string} */
function nameFor(type, otherwise) {
  return type !== null && /^[A-Za-z]\w{0,23}$/.test(type) ? type.toLowerCase() : otherwise;
}

/** @param {string} name @param {string | null} type @param {string} [annotation] @returns {string} */
function typed(name, type, annotation) {
  const words = type === null ? [name, annotation, `where not exists(type(${name}))`] : [`${name}:${spelt(type)}`, annotation];
  return words.filter(Boolean).join(" ");
}

/**
 * A row for each object. `.*` gives a row for each value, so attributes with several are collected.
 * @param {string | null} type @param {AttributeInfo[]} all The attributes of all objects. @returns {string}
 */
export function objectsQuery(type, all) {
  const name = nameFor(type, "object");
  const own = all.filter(({ types }) => types.some((holder) => holder.name === type));
  /** @param {AttributeInfo} attribute */
  const hasSeveral = ({ numbers, texts, items }) => numbers + texts > items;
  /** @param {AttributeInfo} attribute */
  const column = (attribute) => (hasSeveral(attribute) ? `collect(${name}.${spelt(attribute.name)})` : `${name}.${spelt(attribute.name)}`);
  const columns = own.some(hasSeveral) ? [name, ...own.slice(0, MOST_COLUMNS).map(column)] : [`${name}.*`];
  return `(${typed(name, type)})\nreturn ${columns.join(", ")}\n`;
}

/** Each object with all that its links of this type lead to. @param {string | null} type @param {Join} join @returns {string} */
export function linksQuery(type, { from, to }) {
  const wanted = [nameFor(from, "source"), nameFor(to, "target"), nameFor(type, "link")];
  if (wanted[1] === wanted[0]) wanted[1] = "other";
  const [source, target, link] = new Set(wanted).size === wanted.length ? wanted : ["source", "target", "link"];
  return `(${typed(source, from)})\n  -[${typed(link, type, "[1..]")}]->\n  (${typed(target, to, "[1..]")})\n`;
}

/**
 * How many items have each value: numbers in their own order, and texts with the commonest first.
 * @param {"object" | "link"} sort @param {string | null} type @param {AttributeInfo} attribute @returns {string}
 */
export function valuesQuery(sort, type, attribute) {
  const name = sort === "object" ? nameFor(type, "object") : "link";
  const pattern = sort === "object" ? `(${typed(name, type)})` : `(source) -[${typed(name, type)}]-> (target)`;
  const value = `${name}.${spelt(attribute.name)}`;
  return `${pattern}\nreturn ${value}, count(*)\norder by ${attribute.texts === 0 ? value : `count(*) desc, ${value}`}\n`;
}

/** @param {string} id @returns {string} */
export function neighboursQuery(id) {
  return `(centre where id(centre) = ${id})\n  -[link [1..]]-\n  (neighbour [0..])\n`;
}

// Names: making them up, changing them, and what must go when one does.

import { CLAUSES, isEdge } from "./draft.js";

/** @import {Draft, Entry, Item} from "./draft.js" */
/** @import {Clause, Data} from "./types.js" */

/** The keys under which a query's data refers to an element. `name` does so too, but only in an expression. */
const REFERENCES = ["element", "other_element", "all", "id", "type", "hops", "from", "to"];

/** An edit that cannot be made. Its message is for the user. */
export class Refused extends Error {}

/**
 * A copy of `data` with each reference replaced. A bare name may be a column's as well as an element's.
 * @param {Data} data @param {(name: string, isBare: boolean) => string} replace @param {string} [under] @returns {Data}
 */
function mapped(data, replace, under = "") {
  if (Array.isArray(data)) return data.map((item) => mapped(item, replace, under));
  if (typeof data !== "object" || data === null) return data;
  const fields = Object.entries(data).map(([key, value]) => {
    if (typeof value !== "string") return [key, mapped(value, replace, key)];
    const isBare = key === "name" && !["", "attribute"].includes(under);
    return [key, isBare || REFERENCES.includes(key) ? replace(value, isBare) : value];
  });
  return Object.fromEntries(fields);
}

/** @param {Clause} clause @param {Data} data @param {(name: string, isBare: boolean) => string} replace @returns {Data} */
function mappedEntry(clause, data, replace) {
  return clause === "delete" ? replace(data, false) : mapped(data, replace);
}

/** @param {Draft} draft @returns {string[]} */
function columnNames(draft) {
  return draft.clauses.return.flatMap(({ data }) => data.as ?? []);
}

/** Whether a bare name means a column: in `having` and `order by`, a column's name comes first. */
function meansColumn(/** @type {Draft} */ draft, /** @type {Clause} */ clause, /** @type {string} */ name) {
  return columnNames(draft).includes(name) && (["having", "order_by"].includes(clause) || !draft.named(name));
}

/** Names that differ only in case would be one column in SQL. @param {Draft} draft @param {string} name @param {Item} [except] */
function isTaken(draft, name, except) {
  const added = [...draft.clauses.add_objects, ...draft.clauses.add_links].flatMap(({ data }) => data.name ?? []);
  const elements = draft.items.filter((item) => item !== except).map((item) => item.name);
  return [...elements, ...added, ...columnNames(draft)].some((other) => other.toLowerCase() === name.toLowerCase());
}

/** What a vertex of this type is called until the user names it. @param {string | undefined} type */
export function stemOf(type) {
  const stem = (type ?? "")
    .replace(/[^\p{L}\p{N}]+/gu, "_")
    .replace(/^[_\p{N}]+|_$/gu, "")
    .toLowerCase();
  return [...stem].slice(0, 24).join("") || "v";
}

/** `stem`, or else `stem2` and so on. @param {Draft} draft @param {string} stem @param {Item} [except] */
export function freshName(draft, stem, except) {
  let name = stem;
  for (let number = 2; isTaken(draft, name, except); number++) name = `${stem}${number}`;
  return name;
}

/** Renames an element wherever the query mentions it. @param {Draft} draft @param {Item} item @param {string} name */
export function rename(draft, item, name) {
  const old = item.name;
  if (name === old) return;
  if (isTaken(draft, name, item)) throw new Refused(`The query already uses the name \`${name}\`.`);
  const replace = (/** @type {string} */ other) => (other === old ? name : other);
  const inClause = (/** @type {Clause} */ clause) => (/** @type {string} */ other, /** @type {boolean} */ isBare) =>
    isBare && meansColumn(draft, clause, other) ? other : replace(other);
  for (const clause of CLAUSES) {
    for (const entry of draft.clauses[clause]) entry.data = mappedEntry(clause, entry.data, inClause(clause));
  }
  for (const edge of draft.items.filter(isEdge)) Object.assign(edge, { from: replace(edge.from), to: replace(edge.to) });
  Object.assign(item, { name, condition: mapped(item.condition, replace) });
  draft.renamed.set(old, name);
}

/** Gives a name to an element that has only a stand-in, before a clause refers to it. @param {Draft} draft @param {Item} item */
export function properName(draft, item) {
  if (/^_[ev]\d+$/.test(item.name)) rename(draft, item, freshName(draft, isEdge(item) ? "link" : "v"));
  else if (item.name.startsWith("_")) rename(draft, item, freshName(draft, stemOf(item.name)));
  return item.name;
}

/**
 * Removes the items of clauses that `isDoomed` picks or that mention one of `elements`, and then all that mention
 * those. The draft's note lists what went along.
 * @param {Draft} draft @param {string[]} elements @param {(entry: Entry) => boolean} [isDoomed]
 * @param {Entry[]} [orphans] Items that must go along too.
 */
export function dropClauses(draft, elements, isDoomed = () => false, orphans = []) {
  const [goneElements, goneColumns, doomed] = [new Set(elements), new Set(), new Set()];
  /** @type {string[]} */
  const along = [];
  for (let before = -1; before < doomed.size;) {
    before = doomed.size;
    for (const clause of CLAUSES) {
      for (const entry of draft.clauses[clause].filter((own) => !doomed.has(own))) {
        let isOrphan = orphans.includes(entry);
        mappedEntry(clause, entry.data, (name, isBare) => {
          isOrphan ||= (isBare && meansColumn(draft, clause, name) ? goneColumns : goneElements).has(name);
          return name;
        });
        if (!isOrphan && !isDoomed(entry)) continue;
        if (!isDoomed(entry)) along.push(entry.text);
        doomed.add(entry);
        if (clause === "return") goneColumns.add(entry.data.as);
        if (clause.startsWith("add_")) goneElements.add(entry.data.name);
      }
    }
  }
  for (const clause of CLAUSES) draft.clauses[clause] = draft.clauses[clause].filter((entry) => !doomed.has(entry));
  if (along.length > 0) draft.note = `That also removed ${along.map((text) => `\`${text}\``).join(", ")}.`;
}

// A query in the form that is easiest to change: flat lists of elements, boxes and clauses.
// A draft is made for one edit, and the server then prints it.

/** @import {Analysis, Bounds, Clause, Data, ElementData, Point} from "./types.js" */

/** @type {Clause[]} */
export const CLAUSES = ["constraint", "return", "having", "order_by", "add_objects", "add_links", "set", "remove", "delete"];
/** The clauses that are one formula in a query's data, and here a list of its parts. */
const FORMULAS = ["constraint", "having"];

/** The picture, the text and the selection all know a part by such an id. @param {string} name */
export const elementId = (name) => `element:${name}`;
/** @param {number} index */
export const boxId = (index) => `box:${index}`;

/** The parts of a formula between its top-level `and`s. @param {Data} formula @returns {Data[]} */
export function conjuncts(formula) {
  return formula ? (formula.and ?? [formula]) : [];
}

/** @param {Data[]} parts @returns {Data} */
export function conjunction(parts) {
  return parts.length > 1 ? { and: parts } : parts[0];
}

/** A subquery. */
export class Box {
  /** @param {Box | null} box The one around it. @param {Bounds} annotation */
  constructor(box, annotation) {
    this.box = box;
    /** @type {Bounds | undefined} */
    this.annotation = annotation;
  }
}

/**
 * @typedef {ElementData & {box: Box | null, tests: string[]}} Item A vertex or an edge. `tests` has the text of each conjunct.
 * @typedef {Item | Box} Part
 * @typedef {{data: Data, text: string}} Entry An item of a clause, and how it read before the edit.
 */

/** @param {Part} part @returns {part is Item & {from: string, to: string}} */
export const isEdge = (part) => !(part instanceof Box) && part.from !== undefined;
/** @param {Part} part @returns {part is Item & {from: undefined}} */
export const isVertex = (part) => !(part instanceof Box) && part.from === undefined;

/** A box and those around it, from the inside out. @param {Box | null} box @returns {Box[]} */
export function outwards(box) {
  return box ? [box, ...outwards(box.box)] : [];
}

/** The types that an element is known to be able to have. @param {Item} item @returns {string[]} */
export function typesOf(item) {
  return (item.types ?? []).flat().filter((type) => typeof type === "string");
}

/** @param {Data[]} pattern @returns {ElementData[]} */
function flattened(pattern) {
  return pattern.flatMap((part) => (part.subquery ? flattened(part.subquery.pattern) : [part.vertex ?? part.edge]));
}

export class Draft {
  /** @param {Analysis} analysis @param {string[]} selection */
  constructor({ query, sketch }, selection) {
    const { pattern, ...rest } = structuredClone(query ?? { pattern: [] });
    /** @type {Box[]} */
    this.boxes = [];
    for (const { parent, annotation } of sketch?.frames ?? []) {
      this.boxes.push(new Box(parent === null ? null : this.boxes[parent], { min: annotation.min, max: annotation.max ?? undefined }));
    }
    /** @type {Item[]} */
    this.items = flattened(pattern).map((data) => {
      const vertex = sketch?.vertices.find(({ name }) => name === data.name);
      const shape = vertex ?? sketch?.edges.find(({ name }) => name === data.name);
      return { ...data, box: this.boxes[vertex?.scope ?? -1] ?? null, tests: shape?.tests ?? [] };
    });
    const entries = CLAUSES.map((clause) => {
      /** @type {Data[]} */
      const items = FORMULAS.includes(clause) ? conjuncts(rest[clause]) : (rest[clause] ?? []);
      return [clause, items.map((data, index) => ({ data, text: sketch?.clauses[clause][index] ?? "" }))];
    });
    /** @type {Record<Clause, Entry[]>} */
    this.clauses = Object.fromEntries(entries);
    /** `limit`, `distinct` and all else that the query has. @type {Data} */
    this.rest = rest;
    /** What was selected when the edit was asked for. */
    this.selected = selection.flatMap((id) => this.find(id) ?? []);

    /** What to select after the edit, if that changes. @type {Part[] | undefined} */
    this.select = undefined;
    /** Where the user put vertices. @type {Map<string, Point>} */
    this.placed = new Map();
    /** @type {Map<string, string>} */
    this.renamed = new Map();
    /** What the user must be told about the edit. */
    this.note = "";
  }

  /** @param {string} id @returns {Part | undefined} */
  find(id) {
    return this.items.find(({ name }) => elementId(name) === id) ?? this.boxes.find((_, index) => boxId(index) === id);
  }

  /** @param {string | undefined} name @returns {Item | undefined} */
  named(name) {
    return this.items.find((item) => item.name === name);
  }

  /** The vertex that the rest of the query is read from, and that `also` pairs others with. */
  firstVertex() {
    return this.items.find((item) => isVertex(item) && !item.box && !item.annotation);
  }

  /** The vertices in a box, at any depth. @param {Box} box @returns {Item[]} */
  within(box) {
    return this.items.filter((item) => isVertex(item) && outwards(item.box).includes(box));
  }

  /** @param {Clause} clause @param {Data} data */
  add(clause, data) {
    this.clauses[clause].push({ data, text: "" });
  }

  /** The query's data, or null if nothing is left, and the id that each part will have. */
  finish() {
    /** @type {Box[]} */
    const order = [];
    /** An edge is written with the deeper of its ends. @param {Item} item */
    const home = (item) => {
      const [from, to] = [item.from, item.to].map((end) => this.named(end)?.box ?? null);
      if (!isEdge(item)) return item.box;
      return outwards(from).length > outwards(to).length ? from : to;
    };
    /** @param {Box | null} box @returns {Data[]} */
    const pattern = (box) => {
      if (box) order.push(box);
      const own = this.items.filter((item) => home(item) === box);
      const inner = this.boxes.filter((other) => other.box === box && this.within(other).length > 0);
      return [
        ...own.map((item) => ({ [isEdge(item) ? "edge" : "vertex"]: { ...item, box: undefined, tests: undefined } })),
        ...inner.map((other) => ({ subquery: { annotation: other.annotation, pattern: pattern(other) } })),
      ];
    };
    const query = { ...this.rest, pattern: pattern(null) };
    for (const clause of CLAUSES) {
      const items = this.clauses[clause].map(({ data }) => data);
      query[clause] = FORMULAS.includes(clause) ? conjunction(items) : items;
    }
    query.distinct = Boolean(query.distinct) && query.return.length > 0;
    return {
      query: query.pattern.length > 0 || query.add_objects.length > 0 ? query : null,
      idOf: (/** @type {Part} */ part) => (part instanceof Box ? boxId(order.indexOf(part)) : elementId(part.name)),
    };
  }
}

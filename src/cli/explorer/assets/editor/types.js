// The shapes of what the editor and the server exchange. This file has types only, and is not served.

/**
 * @typedef {{x: number, y: number}} Point
 * @typedef {{left: number, top: number, right: number, bottom: number}} Rect
 * @typedef {[name: string, x: number, y: number]} Position
 * @typedef {[start: number, end: number]} Span In UTF-16 units.
 *
 * @typedef {object} Doc All that undo restores.
 * @property {string} text
 * @property {Position[]} positions Empty while the picture is laid out automatically.
 * @property {number} spread How much wider than its positions the picture is drawn, so that a file's labels fit.
 * @property {string} name What a saved file is called, without its extension.
 */

/**
 * A query's serde form, as `docs/query-data.md` describes it. What the editor has no controls for passes through untouched.
 * @typedef {any} Data
 * @typedef {string | {parameter: string}} Literal
 * @typedef {number | Literal} Amount A number too large for JavaScript comes as a string.
 * @typedef {{min: Amount, max?: Amount | null}} Bounds
 *
 * @typedef {object} ElementData
 * @property {string} name
 * @property {string} [from] Only an edge has it.
 * @property {string} [to]
 * @property {boolean} [undirected]
 * @property {boolean} [also]
 * @property {Literal[][]} [types]
 * @property {Bounds} [annotation]
 * @property {Bounds} [steps]
 * @property {Data} [condition]
 *
 * @typedef {"constraint" | "return" | "having" | "order_by" | "add_objects" | "add_links" | "set" | "remove" | "delete"} Clause
 */

/**
 * What `qgraph draw` would show.
 * @typedef {[style: string, text: string][][]} Label Lines, each of styled runs.
 * @typedef {{text: string, width: number}} Badge
 * @typedef {{name: string, label: Label, role: string, tests: string[], width: number, height: number}} Shape
 * @typedef {Shape & Point & {scope: number | null, isFiller: boolean, isStacked: boolean, badge: Badge | null, radius: number}} Vertex
 * @typedef {Shape & {source: number, target: number, isDirected: boolean, isStruck: boolean, isPath: boolean}} Edge
 * @typedef {{parent: number | null, role: string, badge: Badge, annotation: Bounds}} Frame
 *
 * @typedef {object} Sketch
 * @property {Vertex[]} vertices
 * @property {Edge[]} edges
 * @property {Frame[]} frames Each comes after the one around it.
 * @property {string[]} footer
 * @property {number} footerWidth
 * @property {Record<Clause, string[]>} clauses
 */

/**
 * @typedef {object} Problem
 * @property {boolean} isFault Otherwise it is a warning.
 * @property {string} message
 * @property {string | null} [advice]
 * @property {string | null} [reason]
 * @property {Span | null} [span]
 * @property {string[]} elements
 * @property {string | null} [mended] The whole text, mended.
 *
 * @typedef {object} Analysis What the server makes of a text.
 * @property {boolean} isReadable
 * @property {boolean} isXml
 * @property {Data} query Null if the text is blank or cannot be read.
 * @property {Sketch | null} sketch
 * @property {string[]} parameters
 * @property {Problem[]} problems
 * @property {[kind: string, span: Span][]} tokens
 * @property {[element: string, span: Span][]} places
 */

export {};

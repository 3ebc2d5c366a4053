// The shapes that the modules of this folder pass to each other.

/** @import { AttributeRow } from "../html/types.js" */

/**
 * @typedef {{text: string, params: Record<string, string>, from?: string}} Question
 * @typedef {import("../html/types.js").Data & import("../html/types.js").TableData} Part Some of an answer, as the HTML page would hold it.
 *
 * @typedef {{id: string, label: string, type: string | null, link: {id: string, label: string}}} Neighbour
 *
 * @typedef {object} Fan The links of one type that leave an object, or that reach it.
 * @property {boolean} outgoing
 * @property {string | null} type
 * @property {number} count
 * @property {Neighbour[]} fetched
 * @property {Promise<void>} [fetching]
 *
 * @typedef {object} Described
 * @property {string} id
 * @property {string} label
 * @property {AttributeRow[]} attributes
 * @property {string[]} attributeNames
 * @property {Fan[]} fans
 */

export {};

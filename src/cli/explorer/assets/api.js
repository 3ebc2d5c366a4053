// Requests to the server that served this page. Its endpoints are listed in routes.rs.

/**
 * @typedef {{name: string | null, count: number}} TypeCount A null name stands for items with no type.
 * @typedef {{from: string | null, to: string | null, count: number}} Join
 * @typedef {TypeCount & {joins: Join[]}} LinkType
 *
 * @typedef {object} AttributeInfo
 * @property {string} name
 * @property {number} items
 * @property {number} numbers
 * @property {number} texts
 * @property {TypeCount[]} types
 * @property {[number, number] | null} range
 * @property {(string | number)[]} samples
 *
 * @typedef {object} Info What `qgraph info --format json` prints.
 * @property {number} objects
 * @property {number} links
 * @property {string} object_type_attribute
 * @property {string} link_type_attribute
 * @property {TypeCount[]} object_types
 * @property {LinkType[]} link_types
 * @property {AttributeInfo[]} object_attributes
 * @property {AttributeInfo[]} link_attributes
 * @property {{name: string, subgraphs: number}[]} containers
 *
 * @typedef {{name: string, writable: boolean, temporary: boolean, info: Info}} Graph
 * @typedef {{signal?: AbortSignal}} Options Aborting the signal also stops the server's work.
 */

const token = new URLSearchParams(location.search).get("token") ?? "";

/** A request that the server refused, or that did not reach it. Its message is for the user. */
export class ApiError extends Error {
  /** @param {string} message @param {number} status 0 if there was no answer. */
  constructor(message, status) {
    super(message);
    this.status = status;
  }
}

/** Whether a request failed only because its signal was aborted. @param {unknown} error @returns {boolean} */
export function isAbort(error) {
  return error instanceof DOMException && error.name === "AbortError";
}

/** @param {string} name @param {unknown} body @param {Options} options @returns {Promise<Response>} */
export async function send(name, body, { signal }) {
  const headers = { "Content-Type": "application/json", "X-QGraph-Token": token };
  const response = await fetch(`/api/${name}`, { method: "POST", headers, body: JSON.stringify(body), signal }).catch((error) => {
    throw isAbort(error) ? error : new ApiError("the server does not answer; is `qgraph serve` still running?", 0);
  });
  if (response.ok) return response;
  const refusal = await response.json().catch(() => ({ error: response.statusText }));
  throw new ApiError(refusal.error, response.status);
}

/** Calls `/api/NAME`, and gives its JSON. @param {string} name @param {unknown} [body] @param {Options} [options] @returns {Promise<any>} */
export async function post(name, body = {}, options = {}) {
  return (await send(name, body, options)).json();
}

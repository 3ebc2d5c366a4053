// Where a query is kept besides a file: in the address's fragment, and in the history of runs.
// Neither ever reaches the server.

/** @import {Store} from "./store.js" */
/** @import {Position} from "./types.js" */

const REMEMBERED = 50;

/** The query, its positions and its parameters' values, as `q=…&at=…&$name=…`. @param {Store} store */
export function encode(store) {
  const { text, positions, spread } = store.doc;
  const fields = new URLSearchParams(text ? { q: text } : {});
  if (text && store.scene.isPinned) fields.set("at", JSON.stringify(positions));
  if (text && store.scene.isPinned && spread !== 1) fields.set("spread", String(spread));
  for (const [name, value] of Object.entries(store.values())) fields.set(`$${name}`, value);
  return fields.toString();
}

/** What anyone may have written in an address, or nothing if it is no JSON list. @param {string | null} json @returns {any[]} */
function listIn(json) {
  try {
    const list = JSON.parse(json ?? "[]");
    return Array.isArray(list) ? list : [];
  } catch {
    return [];
  }
}

/** Loads what `encode` gave. It never runs the query. @param {Store} store @param {string} encoded */
export function restore(store, encoded) {
  const fields = new URLSearchParams(encoded);
  for (const [key, value] of fields) if (key.startsWith("$")) store.params.set(key.slice(1), value);
  const isPlace = (/** @type {unknown} */ own) => typeof own === "number" && Math.abs(own) < 1e6;
  /** @type {Position[]} */
  const positions = listIn(fields.get("at")).filter(
    (own) => Array.isArray(own) && typeof own[0] === "string" && isPlace(own[1]) && isPlace(own[2]),
  );
  const spread = Math.min(Math.max(Number(fields.get("spread")) || 1, 1), 3);
  return store.load({ text: (fields.get("q") ?? "").replace(/\r\n?/g, "\n"), positions, spread });
}

/** The queries that were run on one graph, the latest first. */
export class History {
  /** Stands in for the browser's storage where that is full or forbidden. @type {{encoded: string, time: number}[] | null} */
  #unsaved = null;
  #key;

  /** @param {string} graphName */
  constructor(graphName) {
    this.#key = `qgraph history ${graphName}`;
  }

  /** It is read each time, since another tab may have added to it. @returns {{encoded: string, time: number}[]} */
  entries() {
    try {
      return (
        this.#unsaved ??
        listIn(localStorage.getItem(this.#key)).filter((own) => typeof own?.encoded === "string" && Number.isFinite(own.time))
      );
    } catch {
      return [];
    }
  }

  /** @param {string} encoded */
  add(encoded) {
    this.#write([{ encoded, time: Date.now() }, ...this.entries().filter((own) => own.encoded !== encoded)].slice(0, REMEMBERED));
  }

  clear() {
    this.#write([]);
  }

  /** @param {{encoded: string, time: number}[]} entries */
  #write(entries) {
    try {
      localStorage.setItem(this.#key, JSON.stringify(entries));
      this.#unsaved = null;
    } catch {
      this.#unsaved = entries;
    }
  }
}

// An answer of subgraphs, as the viewer sees it: a card for each.

import { byId, data } from "./common.js";
import { chip, drawCard } from "./draw.js";
import { filterSubgraphs } from "./model.js";

/** @import { Answer } from "./types.js" */

/** @returns {Answer} */
export function subgraphAnswer() {
  return {
    noun: "subgraph",
    held: data.subgraphs.length,
    pageSize: 24,
    legend: data.vertexNames.map((_, name) => chip(name)),
    find: filterSubgraphs,
    draw: (shown, words) => shown.map((index) => drawCard(index, words)),
    focus() {
      /** @type {SVGElement | null} */ (byId("cards").querySelector(".node"))?.focus();
    },
  };
}

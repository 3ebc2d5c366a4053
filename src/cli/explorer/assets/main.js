// Starts the page, and joins its parts.

import { post } from "./api.js";
import { mountEditor } from "./editor/index.js";

/** @param {string} id @returns {HTMLElement} */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

const graph = await post("graph");
mountEditor({ toolbar: byId("editor-toolbar"), canvas: byId("editor-canvas"), text: byId("editor-text"), graph, onChange() {}, onRun() {} });

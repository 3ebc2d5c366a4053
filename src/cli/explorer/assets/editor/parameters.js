// A box for the value of each `$parameter` of the query.

import { el } from "../dom.js";
import { control, patch } from "./controls.js";

/** @param {HTMLElement} host @param {import("./store.js").Store} store @param {() => void} run */
export function renderParameters(host, store, run) {
  const boxes = store.picture.parameters.map((name) => {
    const input = control("input", {
      value: store.params.get(name) ?? "",
      placeholder: "needs a value",
      spellcheck: "false",
      oninput: (event) => store.setParameter(name, event.target.value),
      onkeydown: (event) => void (event.key === "Enter" && !event.ctrlKey && !event.metaKey && run()),
    });
    return el("label", { "data-key": name }, el("code", { class: "is-parameter" }, `$${name}`), input);
  });
  host.hidden = boxes.length === 0;
  patch(host, boxes);
}

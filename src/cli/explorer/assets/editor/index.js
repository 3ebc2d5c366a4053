// The query's editor.

import { el } from "../dom.js";

/**
 * @param {{toolbar: HTMLElement, canvas: HTMLElement, text: HTMLElement, graph: import("../api.js").Graph, onChange: (text: string) => void, onRun: () => void}} host
 * @returns {{setText: (text: string) => void, currentText: () => string, ran?: (text: string) => void, setGraph?: (graph: import("../api.js").Graph) => void}}
 */
export function mountEditor({ text, onChange }) {
  const area = el("textarea", { "aria-label": "Query text", spellcheck: "false", oninput: () => onChange(area.value) });
  text.append(area);
  return {
    setText(value) {
      area.value = value;
      onChange(value);
    },
    currentText: () => area.value,
  };
}

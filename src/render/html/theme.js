// Light or dark: as the system is, until the button says otherwise.

import { byId } from "./common.js";

/** @param {() => void} changed Called at once, and after each change. */
export function setUpTheme(changed) {
  const system = matchMedia("(prefers-color-scheme: dark)");
  const root = document.documentElement;
  const isDark = () => (root.dataset.theme ? root.dataset.theme === "dark" : system.matches);
  const refresh = () => {
    byId("theme").textContent = isDark() ? "Light" : "Dark";
    changed();
  };
  byId("theme").addEventListener("click", () => {
    root.dataset.theme = isDark() ? "light" : "dark";
    refresh();
  });
  system.addEventListener("change", refresh);
  refresh();
}

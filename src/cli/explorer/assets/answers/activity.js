// Work that the server is doing for this page, and the button that stops it.

import { byId } from "../html/common.js";

const stopButton = byId("stop");
/** @type {Set<AbortController>} */
const underWay = new Set();

function showActivity() {
  if (underWay.size === 0 && document.activeElement === stopButton) byId("run").focus();
  stopButton.hidden = underWay.size === 0;
  byId("answer").classList.toggle("working", underWay.size > 0);
}

/**
 * Runs `work` so that Stop aborts it. Aborting closes its connection, which cancels the server's query.
 * @template T @param {(signal: AbortSignal) => Promise<T>} work @param {AbortSignal} [outdated] Aborts it too.
 * @returns {Promise<T>}
 */
export async function stoppable(work, outdated) {
  const controller = new AbortController();
  underWay.add(controller);
  showActivity();
  try {
    return await work(AbortSignal.any(outdated ? [controller.signal, outdated] : [controller.signal]));
  } finally {
    underWay.delete(controller);
    showActivity();
  }
}

/** Shows the time that passes, until the returned function is called. @returns {() => string} It gives the time taken. */
export function startClock() {
  const started = performance.now();
  const taken = () => {
    const milliseconds = performance.now() - started;
    return milliseconds < 999 ? `${Math.ceil(milliseconds)} ms` : `${(milliseconds / 1000).toFixed(1)} s`;
  };
  const timer = setInterval(() => (byId("took").textContent = taken()), 200);
  return () => {
    clearInterval(timer);
    return taken();
  };
}

stopButton.addEventListener("click", () => underWay.forEach((controller) => controller.abort()));

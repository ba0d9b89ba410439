// Following a scenario's run. The server is asked even while nothing runs, since another tab may start something.

import { setText } from "./dom.js";
import { ask, post } from "./server.js";

const BUSY_PAUSE = 150;
const IDLE_PAUSE = 1500;
const DOING = { solve: "Solving…", explanation: "Explaining…", sweep: "Sweeping…" };

/** Keep the form's buttons and messages up to date, and hand each state to `show`. */
export async function followRuns(show) {
  const form = document.getElementById("run");
  const start = form.querySelector("[data-start]");
  const stop = form.querySelector("[data-stop]");
  const status = document.getElementById("run-state");
  const error = document.getElementById("run-error");
  let isWanted = false;
  let wake = () => {};

  function refresh() {
    isWanted = true;
    wake();
  }

  document.addEventListener("answered", refresh, { capture: true });
  stop.addEventListener("click", () => post(stop.dataset.stop).then(refresh));

  for (;;) {
    isWanted = false;
    const state = await ask(form.dataset.state);
    // The buttons are never really disabled, as that would drop the keyboard's focus.
    start.ariaDisabled = String(Boolean(state.running));
    stop.ariaDisabled = String(!state.running);
    if (state.running) setText(status, state.stopping ? "Stopping…" : DOING[state.running]);
    const faults = state.faults ?? (await show(state));
    setText(error, faults?.[0].text ?? state.error);
    if (!state.running) setText(status, "");
    if (isWanted) continue;
    await new Promise((resolve) => {
      wake = resolve;
      setTimeout(resolve, state.running ? BUSY_PAUSE : IDLE_PAUSE);
    });
  }
}

/** Show a report in a frame, without adding to the history that the Back button walks. */
export function showInFrame(frame, revision) {
  frame.hidden = false;
  frame.contentWindow.location.replace(`${frame.dataset.address}?view=${encodeURIComponent(revision)}`);
}

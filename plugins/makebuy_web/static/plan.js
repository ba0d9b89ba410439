// The plan screen: whenever the scenario's files change, the outcome is fetched and shown again.

import { Gantt } from "./gantt.js";
import { JobPanel } from "./job.js";
import { drawProgress } from "./progress.js";
import { followRuns, showInFrame } from "./runs.js";
import { arrange } from "./schedule.js";
import { ask } from "./server.js";

const outcome = document.getElementById("outcome");
const section = document.getElementById("schedule");
const report = document.getElementById("report");
const gantt = section && new Gantt(section, select);
const panel = section && new JobPanel(select);
let shown = { revision: null, history: [], solved: false };
let reported = null;

function select(job, { reveal = false } = {}) {
  gantt.select(job, reveal);
  panel.select(job);
}

function showOutcome(answer) {
  const wasOpen = outcome.querySelector("details")?.open;
  // This is the server's template, in which every text is escaped.
  outcome.innerHTML = answer.html;
  if (wasOpen) outcome.querySelector("details")?.setAttribute("open", "");
  if (!section) return;
  // Without a plan, the earlier chart stays, so that the pin which caused that can be taken back.
  section.classList.toggle("earlier", !answer.chart);
  if (!answer.chart) return;
  const schedule = arrange(answer.chart);
  section.hidden = false;
  gantt.show(schedule);
  panel.show(schedule);
}

followRuns(async (state) => {
  const isSolving = state.running === "solve";
  const revision = state.revisions.plan;
  if (revision !== shown.revision) {
    const answer = await ask(outcome.dataset.address);
    if (answer.faults) return answer.faults;
    showOutcome(answer);
    shown = { revision, history: answer.history, solved: answer.solved };
  }
  drawProgress(isSolving ? state.history : shown.history, isSolving ? state.seconds : 0);
  if (report && !isSolving && revision !== reported) {
    reported = revision;
    report.hidden = !shown.solved;
    if (shown.solved) showInFrame(report, revision);
  }
});

// An explanation or a sweep is shown as soon as it is there.

import { followRuns, showInFrame } from "./runs.js";

const frame = document.getElementById("study");
let shown = "";

followRuns((state) => {
  const revision = state.revisions[frame.dataset.study];
  if (revision === shown) return;
  if (shown) document.getElementById("old")?.remove();
  shown = revision;
  document.getElementById("take").hidden = false;
  showInFrame(frame, revision);
});

// The small chart of the best plan and the bound over time.

import { formatNumber } from "./dom.js";

const figure = document.getElementById("progress");
const { width, height } = figure.querySelector("svg").viewBox.baseVal;
const MARGIN = 4;
const SERIES = { best: 1, bound: 2 };

/** Draw a history of [seconds, objective, bound], up to `now` if that is later than its last point. */
export function drawProgress(history, now) {
  figure.hidden = !history.length && !now;
  const end = Math.max(now, history.at(-1)?.[0] ?? 0);
  const values = history.flatMap((point) => point.slice(1)).filter((value) => value !== null);
  const low = Math.min(...values);
  const range = Math.max(...values) - low;
  figure.classList.toggle("still", !range && !now);
  const x = (seconds) => (0.97 * width * seconds) / (end || 1);
  const y = (value) => height - MARGIN - (height - 2 * MARGIN) * (range ? (value - low) / range : 0.5);

  for (const [name, place] of Object.entries(SERIES)) {
    const points = history.filter((point) => point[place] !== null);
    const steps = points.map((point, index) => {
      return index ? `H${x(point[0])}V${y(point[place])}` : `M${x(point[0])} ${y(point[place])}`;
    });
    figure.querySelector(`path.${name}`).setAttribute("d", steps.length ? `${steps.join("")}H${width}` : "");
    figure.querySelector(`.key.${name} b`).textContent = points.length ? formatNumber(points.at(-1)[place]) : "–";
  }
  figure.querySelector(".elapsed").textContent = `${end.toFixed(end < 1 ? 2 : 1)} s`;
}

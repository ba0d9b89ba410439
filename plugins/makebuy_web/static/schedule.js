// The server's columns as jobs, bars, and the rows in which the chart draws them.

import { clockFor } from "./clock.js";

/** A lane whose bars overlap, as a supplier's do, gets up to this many rows. */
const MOST_ROWS_A_LANE = 12;

function records(columns) {
  const names = Object.keys(columns);
  return columns[names[0]].map((_, index) => Object.fromEntries(names.map((name) => [name, columns[name][index]])));
}

/** Put each bar, in order of start, into the first row that is free, or else the one that is free soonest. */
function pack(bars) {
  const rows = [];
  for (const bar of bars.sort((one, other) => one.start - other.start)) {
    let row = rows.find((candidate) => candidate.at(-1).finish <= bar.start);
    if (!row && rows.length < MOST_ROWS_A_LANE) rows.push((row = []));
    row ??= rows.reduce((best, candidate) => (candidate.at(-1).finish < best.at(-1).finish ? candidate : best));
    row.push(bar);
  }
  return rows;
}

export function arrange(chart) {
  const jobs = new Map(records(chart.jobs).map((job) => [job.job, { ...job, bars: [] }]));
  const bars = records(chart.bars).filter((bar) => bar.start !== null && bar.finish !== null);
  const lanes = new Map();
  for (const bar of bars) {
    bar.owner = jobs.get(bar.job);
    bar.owner.bars.push(bar);
    if (!lanes.has(bar.lane)) lanes.set(bar.lane, []);
    lanes.get(bar.lane).push(bar);
  }

  const calendarOf = new Map(chart.closed);
  const rows = [];
  for (const [lane, own] of lanes) {
    for (const [index, packed] of pack(own).entries()) {
      for (const bar of packed) bar.row = rows.length;
      rows.push({ label: index ? null : lane, bars: packed, closed: chart.calendars[calendarOf.get(lane)] });
    }
  }

  const first = bars.reduce((time, bar) => Math.min(time, bar.start), bars[0]?.start ?? 0);
  const last = bars.reduce((time, bar) => Math.max(time, bar.finish), first);
  const clock = clockFor(chart.dated);
  return { jobs, rows, first, last: Math.max(last, first + clock.unit), clock, editable: chart.editable };
}

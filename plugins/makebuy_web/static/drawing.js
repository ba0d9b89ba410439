// One frame of the Gantt chart. Only the rows and bars in view are drawn.

import { AXIS_HEIGHT, LABEL_WIDTH } from "./viewport.js";

const TICK_SPACING = 84;
const PADDING = 3;
const NARROWEST_LABELLED = 30;
/** The opacity of the other jobs while one is chosen, and that of closed time over a step which waits through it. */
const DIMMED = 0.3;
const VEIL = 0.35;
const FONT = "12px system-ui, sans-serif";

const style = getComputedStyle(document.documentElement);
const names = ["ink", "quiet", "line", "made", "outside", "late", "closed"];
const COLOURS = Object.fromEntries(names.map((name) => [name, style.getPropertyValue(`--${name}`)]));

/** Return a bar's left and right edge. A moment has a width too, so that it can be seen and clicked. */
export function edges(view, bar) {
  const left = view.x(bar.start);
  return bar.start === bar.finish ? [left - 4, left + 4] : [left, Math.max(view.x(bar.finish), left + 1.5)];
}

export function draw(pen, view, selected) {
  const { rows } = view.schedule;
  const first = Math.max(view.rowAt(AXIS_HEIGHT), 0);
  const visible = rows.slice(first, view.rowAt(view.height) + 1).map((row, index) => [row, view.y(first + index)]);
  const ticks = view.schedule.clock.ticks(view.from, view.from + view.span, TICK_SPACING * view.timePerPixel);
  pen.font = FONT;
  pen.textBaseline = "middle";
  pen.fillStyle = "white";
  pen.fillRect(0, 0, view.width, view.height);

  for (const [row, y] of visible) drawClosed(pen, view, row.closed, y);
  pen.fillStyle = COLOURS.line;
  for (const [time] of ticks) pen.fillRect(Math.round(view.x(time)), 0, 1, view.height);
  for (const [row, y] of visible) drawRow(pen, view, row, y, selected);
  if (selected && selected.due !== null) drawDueDate(pen, view, selected.due);
  drawLanes(pen, view, visible);
  drawAxis(pen, view, ticks);
  drawScrollBar(pen, view);
}

function drawClosed(pen, view, closed, y) {
  pen.fillStyle = COLOURS.closed;
  closed?.start.forEach((start, index) => {
    const left = Math.max(view.x(start), 0);
    const right = Math.min(view.x(closed.finish[index]), view.width);
    if (right - left >= 2) pen.fillRect(left, y, right - left, view.rowHeight);
  });
}

function drawRow(pen, view, row, y, selected) {
  const labelled = [];
  for (const bar of row.bars) {
    const [start, finish] = edges(view, bar);
    if (finish < LABEL_WIDTH || start > view.width) continue;
    const left = Math.max(start, LABEL_WIDTH);
    const width = Math.min(finish, view.width) - left;
    const isDimmed = selected && bar.owner !== selected;
    pen.globalAlpha = isDimmed ? DIMMED : 1;
    pen.fillStyle = bar.outside ? COLOURS.outside : bar.owner.late ? COLOURS.late : COLOURS.made;
    pen.fillRect(left, y + PADDING, width > 3 ? width - 1 : width, view.rowHeight - 2 * PADDING);
    if (width >= NARROWEST_LABELLED) labelled.push({ bar, left, width, isPale: isDimmed || bar.outside });
  }
  pen.globalAlpha = VEIL;
  drawClosed(pen, view, row.closed, y);
  pen.globalAlpha = 1;
  for (const { bar, left, width, isPale } of labelled) {
    bar.owner.labelWidth ??= pen.measureText(bar.job).width;
    pen.fillStyle = isPale ? COLOURS.ink : "white";
    if (bar.owner.labelWidth + 2 * PADDING <= width) pen.fillText(bar.job, left + PADDING, y + view.rowHeight / 2);
  }
}

function drawDueDate(pen, view, due) {
  const x = view.x(due);
  pen.fillStyle = COLOURS.ink;
  for (let y = AXIS_HEIGHT; y < view.height; y += 8) pen.fillRect(x, y, 1.5, 5);
  pen.fillText("due", x + 5, view.height - 10);
}

function drawLanes(pen, view, visible) {
  pen.fillStyle = "white";
  pen.fillRect(0, 0, LABEL_WIDTH, view.height);
  for (const [row, y] of visible.filter(([candidate]) => candidate.label !== null)) {
    row.shortLabel ??= shortened(pen, row.label, LABEL_WIDTH - 14);
    pen.fillStyle = COLOURS.line;
    pen.fillRect(0, y, view.width, 1);
    pen.fillStyle = COLOURS.ink;
    pen.fillText(row.shortLabel, 8, y + view.rowHeight / 2);
  }
}

function drawAxis(pen, view, ticks) {
  pen.fillStyle = "white";
  pen.fillRect(0, 0, view.width, AXIS_HEIGHT);
  pen.fillStyle = COLOURS.quiet;
  pen.fillRect(0, AXIS_HEIGHT - 1, view.width, 1);
  for (const [time, label] of ticks) {
    const x = Math.round(view.x(time));
    pen.fillRect(x, AXIS_HEIGHT - 8, 1, 8);
    pen.fillText(label, x + 4, AXIS_HEIGHT / 2);
  }
}

function drawScrollBar(pen, view) {
  if (!view.overflow) return;
  const track = view.height - AXIS_HEIGHT;
  const length = Math.max((track * track) / (track + view.overflow), 16);
  pen.fillStyle = COLOURS.quiet;
  pen.fillRect(view.width - 5, AXIS_HEIGHT + ((track - length) * view.top) / view.overflow, 4, length);
}

function shortened(pen, text, width) {
  if (pen.measureText(text).width <= width) return text;
  const letters = [...text].slice(0, 60);
  while (pen.measureText(`${letters.join("")}…`).width > width) letters.pop();
  return `${letters.join("")}…`;
}

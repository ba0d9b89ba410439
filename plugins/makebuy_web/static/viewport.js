// Which part of a schedule the chart shows, and where on the canvas a time or a row then is.

export const LABEL_WIDTH = 140;
export const AXIS_HEIGHT = 24;
const ROW_HEIGHTS = { least: 20, most: 36 };
/** The share of the schedule's length that is left free at each end. */
const MARGIN = 0.02;

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

export class Viewport {
  width = 0;
  height = 0;
  from = 0;
  span = 1;
  top = 0;
  /** While the whole schedule is shown, it stays so when the schedule changes. */
  isFitted = true;

  show(schedule) {
    this.schedule = schedule;
    if (this.isFitted) this.fit();
    else this.#keepInRange();
  }

  resize(width, height) {
    Object.assign(this, { width, height });
    if (this.schedule) this.#keepInRange();
  }

  get rowHeight() {
    const shared = Math.floor((this.height - AXIS_HEIGHT) / this.schedule.rows.length);
    return clamp(shared, ROW_HEIGHTS.least, ROW_HEIGHTS.most);
  }

  get timePerPixel() {
    return this.span / Math.max(this.width - LABEL_WIDTH, 1);
  }

  /** How far the rows reach below the canvas, when they are not scrolled. */
  get overflow() {
    return Math.max(this.schedule.rows.length * this.rowHeight - (this.height - AXIS_HEIGHT), 0);
  }

  x = (time) => LABEL_WIDTH + (time - this.from) / this.timePerPixel;
  y = (row) => AXIS_HEIGHT + row * this.rowHeight - this.top;
  timeAt = (x) => this.from + (x - LABEL_WIDTH) * this.timePerPixel;
  rowAt = (y) => Math.floor((y - AXIS_HEIGHT + this.top) / this.rowHeight);

  fit() {
    const length = this.schedule.last - this.schedule.first;
    this.from = this.schedule.first - MARGIN * length;
    this.span = (1 + 2 * MARGIN) * length;
    this.isFitted = true;
    this.#keepInRange();
  }

  pan(right, down) {
    this.from += right * this.timePerPixel;
    this.top += down;
    this.isFitted &&= !right;
    this.#keepInRange();
  }

  /** Multiply the time shown by a factor, keeping the time at `x` where it is. */
  zoom(factor, x = (LABEL_WIDTH + this.width) / 2) {
    const { first, last, clock } = this.schedule;
    const anchor = this.timeAt(x);
    this.span = clamp(this.span * factor, clock.shortestSpan, 3 * (last - first));
    this.from += anchor - this.timeAt(x);
    this.isFitted = false;
    this.#keepInRange();
  }

  /** Bring a bar into view, if it is not. */
  reveal(bar) {
    if (bar.finish < this.from || bar.start > this.from + this.span) this.from = bar.start - this.span / 4;
    const y = this.y(bar.row);
    if (y < AXIS_HEIGHT || y + this.rowHeight > this.height) this.top += y - this.height / 2;
    this.#keepInRange();
  }

  #keepInRange() {
    this.from = clamp(this.from, this.schedule.first - this.span / 2, this.schedule.last - this.span / 2);
    this.top = clamp(this.top, 0, this.overflow);
  }
}

// The Gantt chart's canvas, and what the mouse and the keyboard do to it.

import { element } from "./dom.js";
import { draw, edges } from "./drawing.js";
import { describeJob } from "./job.js";
import { AXIS_HEIGHT, LABEL_WIDTH, Viewport } from "./viewport.js";

/** A press that moves fewer pixels than this is a click. */
const DRAG_THRESHOLD = 4;
const KEY_STEP = 60;
const KEY_ZOOM = 1.4;
const WHEEL_ZOOM = 0.003;
const LINE_PIXELS = 16;

export class Gantt {
  #view = new Viewport();
  #canvas;
  #tooltip;
  #onSelect;
  #selected = null;
  #press = null;
  #isRequested = false;

  constructor(section, onSelect) {
    this.#onSelect = onSelect;
    this.#tooltip = section.querySelector(".tooltip");
    const canvas = (this.#canvas = section.querySelector("canvas"));
    canvas.addEventListener("pointerdown", (event) => this.#pressed(event));
    canvas.addEventListener("pointermove", (event) => this.#moved(event));
    canvas.addEventListener("pointerup", (event) => this.#released(event));
    canvas.addEventListener("pointercancel", () => (this.#press = null));
    canvas.addEventListener("pointerleave", () => (this.#tooltip.hidden = true));
    canvas.addEventListener("wheel", (event) => this.#wheeled(event), { passive: false });
    canvas.addEventListener("keydown", (event) => this.#keyed(event));
    section.addEventListener("click", ({ target }) => {
      if (target.dataset.zoom) this.#view.zoom(Number(target.dataset.zoom));
      if ("fit" in target.dataset) this.#view.fit();
      this.#redraw();
    });
    new ResizeObserver(() => this.#resized()).observe(canvas);
  }

  show(schedule) {
    this.#view.show(schedule);
    this.#redraw();
  }

  /** Pick a job out by its name, or none with null. */
  select(name, reveal) {
    this.#selected = name;
    const bar = this.#view.schedule.jobs.get(name)?.bars[0];
    if (reveal && bar) this.#view.reveal(bar);
    this.#redraw();
  }

  #resized() {
    const { clientWidth, clientHeight } = this.#canvas;
    this.#canvas.width = Math.round(clientWidth * devicePixelRatio);
    this.#canvas.height = Math.round(clientHeight * devicePixelRatio);
    this.#view.resize(clientWidth, clientHeight);
    this.#draw();
  }

  #redraw() {
    if (!this.#isRequested) requestAnimationFrame(() => this.#draw());
    this.#isRequested = true;
  }

  #draw() {
    this.#isRequested = false;
    const view = this.#view;
    if (!view.schedule || !view.width) return;
    const pen = this.#canvas.getContext("2d", { alpha: false });
    pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    draw(pen, view, view.schedule.jobs.get(this.#selected));
    const { words } = view.schedule.clock;
    this.#canvas.ariaLabel = `Gantt chart, from ${words(view.from)} to ${words(view.from + view.span)}`;
  }

  #barAt({ offsetX: x, offsetY: y }) {
    if (x < LABEL_WIDTH || y < AXIS_HEIGHT) return undefined;
    const bars = this.#view.schedule.rows[this.#view.rowAt(y)]?.bars ?? [];
    const within = (slack) => (bar) => {
      const [left, right] = edges(this.#view, bar);
      return left - slack <= x && x <= right + slack;
    };
    return bars.findLast(within(0)) ?? bars.findLast(within(3));
  }

  #pressed(event) {
    if (event.button) return;
    this.#press = { x: event.clientX, y: event.clientY, isDrag: false };
    this.#canvas.setPointerCapture(event.pointerId);
  }

  #moved(event) {
    const press = this.#press;
    if (!press) return this.#hover(event);
    const right = press.x - event.clientX;
    const down = press.y - event.clientY;
    if (!press.isDrag && Math.hypot(right, down) < DRAG_THRESHOLD) return;
    this.#press = { x: event.clientX, y: event.clientY, isDrag: true };
    this.#tooltip.hidden = true;
    this.#view.pan(right, down);
    this.#redraw();
  }

  #released(event) {
    if (this.#press && !this.#press.isDrag) this.#onSelect(this.#barAt(event)?.job ?? null);
    this.#press = null;
  }

  #hover(event) {
    const bar = this.#barAt(event);
    const tooltip = this.#tooltip;
    tooltip.hidden = !bar;
    this.#canvas.classList.toggle("on-bar", Boolean(bar));
    if (!bar) return;
    const { clock } = this.#view.schedule;
    tooltip.replaceChildren(
      element("strong", {}, bar.step ? `${bar.job}, step ${bar.step}, ${bar.lane}` : bar.job),
      element("div", {}, `${clock.words(bar.start)} to ${clock.words(bar.finish)}`),
      element("div", {}, describeJob(bar.owner, clock)),
    );
    const fitsBelow = event.offsetY + 16 + tooltip.offsetHeight < this.#view.height;
    tooltip.style.left = `${Math.min(event.offsetX + 12, this.#view.width - tooltip.offsetWidth)}px`;
    tooltip.style.top = `${fitsBelow ? event.offsetY + 16 : event.offsetY - 8 - tooltip.offsetHeight}px`;
  }

  #wheeled(event) {
    event.preventDefault();
    const scale = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : LINE_PIXELS;
    const [right, down] = [scale * event.deltaX, scale * event.deltaY];
    if (event.ctrlKey || event.metaKey) this.#view.zoom(Math.exp(WHEEL_ZOOM * down), event.offsetX);
    else if (event.shiftKey) this.#view.pan(right + down, 0);
    else this.#view.pan(right, down);
    this.#tooltip.hidden = true;
    this.#redraw();
  }

  #keyed(event) {
    const view = this.#view;
    const action = {
      ArrowLeft: () => view.pan(-KEY_STEP, 0),
      ArrowRight: () => view.pan(KEY_STEP, 0),
      ArrowUp: () => view.pan(0, -KEY_STEP),
      ArrowDown: () => view.pan(0, KEY_STEP),
      PageUp: () => view.pan(0, AXIS_HEIGHT - view.height),
      PageDown: () => view.pan(0, view.height - AXIS_HEIGHT),
      "+": () => view.zoom(1 / KEY_ZOOM),
      "=": () => view.zoom(1 / KEY_ZOOM),
      "-": () => view.zoom(KEY_ZOOM),
      Home: () => view.fit(),
      Escape: () => this.#onSelect(null),
    }[event.key];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
    this.#redraw();
  }
}

// Times in words, and the ticks of an axis. Dates are the shop's wall clock, sent and shown as if it were UTC.

import { formatNumber } from "./dom.js";

const MINUTE = 60_000;
const HOUR = 60 * MINUTE;
const DAY = 24 * HOUR;
const FIRST_MONDAY = 4 * DAY;
const STEPS = [
  ...[1, 5, 15, 30].map((count) => count * MINUTE),
  ...[1, 2, 3, 6, 12].map((count) => count * HOUR),
  ...[1, 2, 7, 14, 28, 91, 182, 364].map((count) => count * DAY),
];

const format = (options) => new Intl.DateTimeFormat("en-GB", { timeZone: "UTC", ...options }).format;
const dayOf = format({ weekday: "short", day: "numeric", month: "short" });
const dateOf = format({ day: "numeric", month: "short", year: "numeric" });
const timeOf = format({ hour: "2-digit", minute: "2-digit" });

function multiples(step, from, to, origin = 0) {
  const first = Math.ceil((from - origin) / step);
  const count = Math.floor((to - origin) / step) - first + 1;
  return Array.from({ length: Math.max(count, 0) }, (_, index) => origin + (first + index) * step);
}

/** Return the least of 1, 2, 5, 10, 20 … that is at least `least`. */
function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return [1, 2, 5, 10].map((factor) => factor * power).find((step) => step >= least);
}

const DATES = {
  unit: HOUR,
  shortestSpan: 10 * MINUTE,
  words: (time) => `${dayOf(time)} ${timeOf(time)}`,
  /** What is due on a day is due at its end, which is not read as the next day. */
  dueWords: (time) => (time % DAY ? DATES.words(time) : `by the end of ${dayOf(time - DAY)}`),
  ticks(from, to, least) {
    const step = STEPS.find((candidate) => candidate >= least) ?? STEPS.at(-1) * roundStep(least / STEPS.at(-1));
    const label = (time) => (step > 14 * DAY ? dateOf(time) : time % DAY ? timeOf(time) : dayOf(time));
    return multiples(step, from, to, FIRST_MONDAY).map((time) => [time, label(time)]);
  },
};

const NUMBERS = {
  unit: 1e-3,
  shortestSpan: 1e-4,
  words: formatNumber,
  dueWords: formatNumber,
  ticks(from, to, least) {
    const label = (time) => (time + 0).toLocaleString("en", { maximumSignificantDigits: 12 });
    return multiples(roundStep(least), from, to).map((time) => [time, label(time)]);
  },
};

export const clockFor = (isDated) => (isDated ? DATES : NUMBERS);

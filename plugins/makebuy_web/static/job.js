// The panel beside the chart: the jobs worth a look, or one job with its steps, its pin and its quote.

import { element, formatNumber } from "./dom.js";
import { showFaults } from "./forms.js";

const MOST_LISTED = 30;
const GROUPS = { Late: (job) => job.late, Bought: (job) => job.bought, Pinned: (job) => job.pin };

export function describeJob(job, clock) {
  const source = job.bought ? "Bought" : "Made";
  const finish = job.finish === null ? "" : `, ${job.bought ? "arrives" : "finished"} ${clock.words(job.finish)}`;
  const due = job.due === null ? "" : ` Due ${clock.dueWords(job.due)}${job.late ? ", so it is late" : ""}.`;
  return `${source}${finish}.${due}`;
}

export class JobPanel {
  #choice = document.getElementById("job-choice");
  #overview = document.getElementById("job-overview");
  #form = document.getElementById("job-form");
  #onSelect;
  #schedule;
  #names = "";
  #selected = null;
  /** Whether the form holds something that the server has not taken, which a newer plan must not overwrite. */
  #isEdited = false;

  constructor(onSelect) {
    this.#onSelect = (name) => onSelect(name, { reveal: true });
    this.#choice.addEventListener("change", () => this.#onSelect(this.#choice.value || null));
    this.#form.addEventListener("input", () => (this.#isEdited = true));
    this.#form.addEventListener("change", () => this.#form.requestSubmit());
    this.#form.addEventListener("answered", ({ detail }) => (this.#isEdited = Boolean(detail.faults)));
  }

  show(schedule) {
    this.#schedule = schedule;
    const names = [...schedule.jobs.keys()].sort(new Intl.Collator("en", { numeric: true }).compare);
    // Filling the list again would close it under the user's hand.
    if (names.join("\n") !== this.#names) {
      this.#names = names.join("\n");
      this.#choice.replaceChildren(new Option("All jobs", ""));
      for (const name of names) this.#choice.append(new Option(name, name));
    }
    for (const fieldset of this.#form.querySelectorAll("[data-edits]")) {
      fieldset.hidden = fieldset.disabled = !schedule.editable.includes(fieldset.dataset.edits);
    }
    this.#overview.replaceChildren(...Object.entries(GROUPS).flatMap(([title, has]) => this.#group(title, has)));
    this.#showJob();
  }

  select(name) {
    this.#selected = name;
    this.#isEdited = false;
    showFaults(this.#form);
    this.#showJob();
  }

  #group(title, has) {
    const jobs = [...this.#schedule.jobs.values()].filter(has);
    const count = element("span", { className: "quiet" }, jobs.length ? formatNumber(jobs.length) : "none");
    const buttons = jobs.slice(0, MOST_LISTED).map(({ job }) => {
      const onclick = () => {
        this.#onSelect(job);
        this.#choice.focus();
      };
      return element("button", { onclick }, job);
    });
    const more = jobs.length > MOST_LISTED ? "…" : "";
    return [element("h3", {}, `${title} `, count), element("div", { className: "chips" }, ...buttons, more)];
  }

  #showJob() {
    const { jobs, clock } = this.#schedule;
    const job = jobs.get(this.#selected);
    this.#choice.value = job?.job ?? "";
    this.#overview.hidden = Boolean(job);
    this.#form.hidden = !job;
    if (!job) return;
    const fields = this.#form.elements;
    fields.job.value = job.job;
    if (!this.#isEdited) {
      for (const radio of fields.pin) radio.checked = radio.value === job.pin;
      fields.outsourcing_cost.value = job.outsourcing_cost ?? "";
    }
    document.getElementById("job-facts").textContent = describeJob(job, clock);
    const bars = job.bars.filter((bar) => !job.bought || bar.finish > bar.start);
    const steps = bars.sort((one, other) => one.start - other.start).map((bar) => {
      const place = bar.step ? `${bar.step}. ${bar.lane}` : bar.outside ? "Outside" : "In-house";
      const times = [element("div", {}, clock.words(bar.start)), element("div", {}, `to ${clock.words(bar.finish)}`)];
      return element("tr", {}, element("td", {}, place), element("td", {}, ...times));
    });
    this.#form.querySelector("table").hidden = !steps.length;
    this.#form.querySelector("tbody").replaceChildren(...steps);
  }
}

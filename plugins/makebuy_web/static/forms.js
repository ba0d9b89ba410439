// Forms are sent without leaving the page, so that a fault loses nothing that was typed. Also the dialogs.

import { element } from "./dom.js";
import { post } from "./server.js";

export function showFaults(container, faults = []) {
  const lines = faults.map((fault) => element("p", {}, fault.text));
  container.querySelector("[data-faults]").replaceChildren(...lines);
}

async function send(form, submitter) {
  const data = new FormData(form, submitter);
  const fields = form.querySelector("[type=file]") ? data : new URLSearchParams(data);
  form.ariaBusy = "true";
  const answer = await post(form.action, fields);
  form.ariaBusy = null;
  showFaults(form, answer.faults);
  if (answer.go) location.assign(answer.go);
  else form.dispatchEvent(new CustomEvent("answered", { detail: answer }));
}

document.addEventListener("submit", (event) => {
  if (event.target.method !== "post") return;
  event.preventDefault();
  const isRepeat = event.submitter && (event.target.ariaBusy || event.submitter.ariaDisabled === "true");
  if (!isRepeat) send(event.target, event.submitter);
});

document.addEventListener("click", ({ target }) => {
  if (target.dataset.open) document.getElementById(target.dataset.open).showModal();
  if ("close" in target.dataset) target.closest("dialog").close();
});

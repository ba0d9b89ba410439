// The file is read again at each choice, and the parts of the screen are replaced where they stand.

import { showFaults } from "./forms.js";
import { ask } from "./server.js";

const form = document.getElementById("reading");
let latest = 0;

/** A column or a table can be given to only one header or sheet, so the newer choice takes it from the older. */
function takeFromOthers(select) {
  const target = (menu) => menu.value.split("=")[0];
  for (const other of form.querySelectorAll(`select[name=${select.name}]`)) {
    if (other !== select && target(other) === target(select)) other.value = "";
  }
}

function replaceParts(page) {
  const focused = document.activeElement.id;
  const scrolled = [...form.querySelectorAll(".scroll")].map((box) => [box.id, box.scrollLeft]);
  for (const part of form.querySelectorAll("[data-part]")) {
    const fresh = page.getElementById(part.id);
    // The settings stay while the model does, as the user may be typing in them.
    if (part.dataset.part && part.dataset.part === fresh.dataset.part) continue;
    part.dataset.part = fresh.dataset.part;
    part.replaceChildren(...fresh.childNodes);
  }
  for (const [id, left] of scrolled) document.getElementById(id)?.scrollTo({ left });
  document.getElementById(focused)?.focus({ preventScroll: true });
}

/** Scroll each wide sheet sideways to its first fault. */
function revealFaults() {
  for (const box of form.querySelectorAll(".scroll")) {
    const cell = box.querySelector("td.fault, th.fault");
    if (cell) box.scrollLeft = cell.offsetLeft + cell.offsetWidth - box.clientWidth;
  }
}

revealFaults();

form.addEventListener("change", async ({ target }) => {
  if (target.name === "name") return;
  if (["column", "sheet"].includes(target.name)) takeFromOthers(target);
  const filled = [...new FormData(form)].filter(([, value]) => value);
  const address = `${location.pathname}?${new URLSearchParams(filled)}`;
  const turn = ++latest;
  form.classList.add("waiting");
  const answer = await ask(address);
  if (turn !== latest) return;
  form.classList.remove("waiting");
  if (answer.faults) return showFaults(form, answer.faults);
  history.replaceState(null, "", address);
  replaceParts(new DOMParser().parseFromString(answer.text, "text/html"));
});

form.addEventListener("input", () => showFaults(form));

// Enter in a setting tries it out, and does not yet leave the screen.
form.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || !event.target.name?.startsWith("set.")) return;
  event.preventDefault();
  event.target.dispatchEvent(new Event("change", { bubbles: true }));
});

// Settings and cells are saved as they change. One that is refused stays on the screen, and is sent again with the
// next, since some changes are only valid together.

import { setText } from "./dom.js";
import { showFaults } from "./forms.js";
import { post } from "./server.js";

const editor = document.getElementById("editor");
const status = document.getElementById("saved");
const fields = () => [...editor.querySelectorAll("[name]")];
const saved = new WeakMap(fields().map((field) => [field, field.defaultValue ?? field.value]));
const unsaved = () => fields().filter((field) => field.value !== (saved.get(field) ?? ""));
/** What each field held when it was last left. The one being typed in may hold half a value, which is never sent. */
const entered = new Map();
let saving = Promise.resolve();

async function send(address, values) {
  const answer = await post(address, new URLSearchParams([["_revision", editor.dataset.revision], ...values]));
  editor.dataset.revision = answer.revision ?? editor.dataset.revision;
  showFaults(editor, answer.faults);
  return answer;
}

async function saveChanges() {
  const changed = [...entered].filter(([field, value]) => value !== (saved.get(field) ?? ""));
  if (!changed.length) {
    showFaults(editor);
    return markFaults([], []);
  }
  setText(status, "Saving…");
  const answer = await send(location.pathname, changed.map(([field, value]) => [field.name, value]));
  markFaults(answer.faults ?? [], changed.map(([field]) => field));
  if (answer.faults) return;
  for (const [field, value] of changed) saved.set(field, value);
  const blank = editor.querySelector("tr.new");
  if (blank && answer.length > Number(blank.dataset.row)) addBlankRow(blank);
}

function save(field) {
  entered.set(field, field.value);
  saving = saving.then(saveChanges);
}

/** Mark the cells that the faults name or, if they name none, those that were changed. */
function markFaults(faults, changed) {
  const here = faults.filter((fault) => fault.source === editor.dataset.source);
  const named = new Set(here.map((fault) => `${fault.row - 1}.${fault.column}`));
  const cells = fields().filter((field) => named.has(field.name));
  const marked = new Set(faults.length && !cells.length ? changed : cells);
  for (const field of fields()) field.ariaInvalid = marked.has(field) ? "true" : null;
  setText(status, faults.length ? "Not saved yet." : "Saved.");
}

function addBlankRow(filled) {
  const blank = filled.cloneNode(true);
  const index = Number(filled.dataset.row) + 1;
  filled.classList.remove("new");
  filled.cells[0].textContent = index;
  blank.dataset.row = index;
  for (const control of blank.querySelectorAll("input, button")) {
    control.ariaLabel = control.ariaLabel.replace(/\d+$/, index + 1);
  }
  for (const input of blank.querySelectorAll("input")) {
    input.name = input.name.replace(/^\d+/, index);
    input.value = "";
    input.ariaInvalid = null;
  }
  filled.after(blank);
}

editor.addEventListener("change", ({ target }) => save(target));

editor.addEventListener("click", async ({ target }) => {
  if (!("remove" in target.dataset)) return;
  const index = Number(target.closest("tr").dataset.row);
  if (!confirm(`Remove row ${index + 1}?`)) return;
  await saving;
  const answer = await send(`${location.pathname}/${index}/remove`, []);
  if (!answer.faults) location.reload();
});

editor.addEventListener("focusin", ({ target }) => {
  const heading = target.closest("table")?.rows[0].cells[target.closest("td")?.cellIndex];
  if (heading?.dataset.help) setText(document.getElementById("help"), heading.dataset.help);
});

editor.addEventListener("keydown", (event) => {
  const { target, key } = event;
  if (!target.matches("input")) return;
  const cell = target.closest("td");
  if (key === "Escape") {
    const before = saved.get(target) ?? "";
    if (target.value === before && cell) document.querySelector("[name=find]").focus();
    target.value = before;
    save(target);
  }
  const step = { ArrowUp: -1, ArrowDown: 1, Enter: event.shiftKey ? -1 : 1 }[key];
  if (!step || !cell || event.altKey) return;
  event.preventDefault();
  const row = cell.closest("table").rows[cell.parentElement.rowIndex + step];
  const next = row?.cells[cell.cellIndex].querySelector("input");
  if (next) {
    next.focus();
    next.select();
  } else save(target);
});

// A link waits for the save that leaving the last cell began. Only what was refused then makes the browser ask.
document.addEventListener("click", async (event) => {
  const link = event.target.closest("a[href]");
  if (!link || event.ctrlKey || event.metaKey || !unsaved().length) return;
  event.preventDefault();
  await saving;
  location.assign(link.href);
});

addEventListener("beforeunload", (event) => {
  if (unsaved().length) event.preventDefault();
});

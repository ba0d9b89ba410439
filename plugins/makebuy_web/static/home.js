// Choosing or dropping files. The whole window takes a drop, since a miss would open the file in the browser.

import { showFaults } from "./forms.js";

const form = document.getElementById("drop");
const input = form.elements.file;
const state = document.getElementById("drop-state");
const hint = state.textContent;

function upload() {
  const limit = Number(form.dataset.limit);
  const size = [...input.files].reduce((sum, file) => sum + file.size, 0);
  if (size > limit) {
    showFaults(form, [{ text: `That is larger than the limit of ${limit / 2 ** 20} MB.` }]);
  } else if (input.files.length) {
    state.textContent = "Reading…";
    form.requestSubmit();
  }
}

function reset() {
  state.textContent = hint;
  input.value = "";
}

document.getElementById("choose").addEventListener("click", () => input.click());
input.addEventListener("change", upload);
form.addEventListener("answered", reset);
addEventListener("pagehide", reset);
document.addEventListener("dragover", (event) => {
  event.preventDefault();
  form.classList.add("over");
});
document.addEventListener("dragleave", () => form.classList.remove("over"));
document.addEventListener("drop", (event) => {
  event.preventDefault();
  form.classList.remove("over");
  input.files = event.dataTransfer.files;
  upload();
});

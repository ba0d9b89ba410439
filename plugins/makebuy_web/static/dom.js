// Making elements. Text is only ever added as text, so nothing that a user wrote can become markup.

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** Change a text only if it differs, since a screen reader reads a live region out at every change. */
export function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

export function formatNumber(value) {
  if (Number.isInteger(value)) return value.toLocaleString("en");
  if (Math.abs(value) < 1) return value.toLocaleString("en", { maximumSignificantDigits: 3 });
  return value.toLocaleString("en", { minimumFractionDigits: 2, maximumFractionDigits: 2 });
}

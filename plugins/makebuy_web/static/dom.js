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
  const digits = Math.abs(value) >= 1 ? { maximumFractionDigits: 2 } : { maximumSignificantDigits: 3 };
  return value.toLocaleString("en", digits);
}

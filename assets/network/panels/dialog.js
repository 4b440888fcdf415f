// The page's dialogs, which scripts build. Their text may come from a file, and stays text.

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag @param {Spec} fields
 * @param {(Node | string)[]} children
 */
export function element(tag, fields = {}, ...children) {
  const made = Object.assign(document.createElement(tag), fields);
  made.append(...children);
  return made;
}

/** @param {string} text @param {() => unknown} onclick @param {string} style @param {string} label */
export function button(text, onclick, style = "", label = "") {
  const made = element("button", { type: "button", className: style, onclick }, text);
  if (label) made.setAttribute("aria-label", label);
  return made;
}

/** @param {string} text @param {HTMLElement} control */
export function labelled(text, control) {
  return element("label", {}, element("span", {}, text), control);
}

/** It is in the document only while it is open. @param {string} id @param {string} title @param {Node[]} children */
export function openDialog(id, title, ...children) {
  const heading = element("h2", { id: `${id}-title` }, title);
  const dialog = element("dialog", { id, className: "sheet" }, heading, ...children);
  dialog.setAttribute("aria-labelledby", heading.id);
  dialog.addEventListener("close", () => dialog.remove());
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}

/** The buttons at a dialog's foot. @param {Node[]} buttons */
export function foot(...buttons) {
  return element("div", { className: "foot" }, ...buttons);
}

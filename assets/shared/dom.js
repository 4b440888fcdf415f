// Small things that every script does to the page.

/** @param {string} id */
export function byId(id) {
  const element = document.getElementById(id);
  if (!element) throw new Error(`The page has no #${id}.`);
  return element;
}

/** @param {string} selector @param {ParentNode} within */
export function all(selector, within = document) {
  return /** @type {HTMLElement[]} */ ([...within.querySelectorAll(selector)]);
}

/** @param {EventTarget | null} target @param {string} selector @returns {HTMLElement | null} */
export function closest(target, selector) {
  return target instanceof Element ? target.closest(selector) : null;
}

/** @param {string} id @param {string} text */
export function setText(id, text) {
  const element = byId(id);
  if (element.textContent !== text) element.textContent = text;
}

/** Null removes it. @param {Element} element @param {string} name @param {string | null} value */
export function setAttribute(element, name, value) {
  if (value === null) element.removeAttribute(name);
  else if (element.getAttribute(name) !== value) element.setAttribute(name, value);
}

/** @param {string} name @param {Record<string, string | number>} attributes */
export function svgElement(name, attributes, text = "") {
  const made = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) made.setAttribute(key, String(value));
  made.textContent = text.replace(/\p{Cc}/gu, " "); // XML forbids most control characters
  return made;
}

/** Mark what is waiting for the server. @param {string} id @param {boolean} busy */
export function setBusy(id, busy) {
  setAttribute(byId(id), "aria-busy", String(busy));
}

/**
 * Dash renders a page, and loads its sliders and graphs, some time after the scripts start.
 * @param {Element} within @param {string} selector @returns {Promise<HTMLElement>}
 */
export function appears(within, selector) {
  return new Promise((resolve) => {
    const observer = new MutationObserver(look);
    function look() {
      const [found] = all(selector, within);
      if (!found) return;
      observer.disconnect();
      resolve(found);
    }
    observer.observe(within, { childList: true, subtree: true, attributes: true });
    look();
  });
}

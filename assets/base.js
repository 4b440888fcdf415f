// What every page shares: start-up, the theme, buttons, links and messages.
// Dash loads these files in alphabetical order, so this one comes first.
window.braess = (() => {
  "use strict";
  const root = document.documentElement;
  const systemDark = matchMedia("(prefers-color-scheme: dark)");
  const narrow = matchMedia("(max-width: 700px)");
  const byId = (id) => document.getElementById(id);
  let page = {};
  let noticeTimer;

  // Storage throws when a course page embeds us and the browser blocks it.
  const memory = (area) => ({
    get(key) {
      try {
        return JSON.parse(window[area].getItem(`braess-${key}`));
      } catch {
        return null;
      }
    },
    set(key, value) {
      try {
        window[area].setItem(`braess-${key}`, JSON.stringify(value));
      } catch {}
    },
  });
  const lasting = memory("localStorage");
  if (["light", "dark"].includes(lasting.get("theme"))) root.dataset.theme = lasting.get("theme");

  const self = {
    byId,
    pages: {},
    prefix: root.dataset.prefix,
    session: memory("sessionStorage"),
    theme: () => root.dataset.theme ?? (systemDark.matches ? "dark" : "light"),

    looks: () => ({ theme: self.theme(), narrow: narrow.matches }),

    setText(id, text) {
      const element = byId(id);
      if (element && element.textContent !== text) element.textContent = text;
    },

    notify(text) {
      self.setText("notice", text);
      clearTimeout(noticeTimer);
      if (text) noticeTimer = setTimeout(() => self.setText("notice", ""), 9000);
    },

    showError(field, message) {
      self.setText(`error-${field}`, message);
      byId(`input-${field}`)?.setAttribute("aria-invalid", Boolean(message));
      byId(`input-${field}`)?.setAttribute("aria-describedby", `error-${field}`);
    },

    setBox(field, value) {
      const box = byId(`input-${field}`);
      if (!box || box.value === value) return;
      // As if typed: set_props would wake every component on the page.
      Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, "value").set.call(box, value);
      box.dispatchEvent(new Event("input", { bubbles: true }));
    },

    // Show which choices and switches are on.
    showPressed(fields) {
      for (const button of document.querySelectorAll("[data-edit]:not(.link), [data-toggle]")) {
        const [key, value] = (button.dataset.edit ?? `${button.dataset.toggle}=1`).split("=");
        const pressed = String(fields[key] === value);
        if (button.getAttribute("aria-pressed") !== pressed) button.ariaPressed = pressed;
      }
    },

    // Links to other pages and to downloads carry the scenario.
    keepInLinks(query) {
      for (const link of document.querySelectorAll("[data-keep]")) {
        link.href = link.dataset.keep + query;
      }
    },

    async copy(text, what) {
      try {
        await navigator.clipboard.writeText(text);
        self.notify(`${what} copied.`);
      } catch {
        window.prompt("Copy this:", text); // there is no clipboard API over plain HTTP
      }
    },
  };

  const actions = {
    "copy-link": () => self.copy(page.url?.() ?? location.href, "Link"),
    theme() {
      root.dataset.theme = self.theme() === "dark" ? "light" : "dark";
      lasting.set("theme", root.dataset.theme);
      page.redraw?.();
    },
  };

  function closeMenus(except) {
    for (const menu of document.querySelectorAll(".menu[open]")) {
      if (menu === except) continue;
      if (menu.contains(document.activeElement)) menu.firstElementChild.focus();
      menu.open = false;
    }
  }

  document.addEventListener("click", ({ target }) => {
    const button = target.closest?.("button");
    closeMenus(!button && target.closest?.(".menu"));
    if (!button) return;
    const { action, edit, toggle, load, save } = button.dataset;
    if (action) (page.actions?.[action] ?? actions[action])?.();
    else if (edit) page.edit(Object.fromEntries(new URLSearchParams(edit)));
    else if (toggle) page.edit({ [toggle]: button.ariaPressed === "true" ? "0" : "1" });
    else if (load) page.load(load);
    else if (save) self.saveFigure(button.closest(".card"), save, page.stem?.() ?? "braess");
  });

  // A box counts when it is left or Enter is pressed, so that half-typed text is never read.
  const typed = ({ id }, entered) => id?.startsWith("input-") && page.typed?.(id.slice(6), entered);
  document.addEventListener("change", ({ target }) => typed(target, false));
  document.addEventListener("keydown", ({ key, target }) => {
    if (key === "Enter") typed(target, true);
    if (key === "Escape") document.querySelector(".menu[open]") ? closeMenus() : page.escape?.();
  });
  for (const query of [systemDark, narrow]) query.addEventListener("change", () => page.redraw?.());

  // dcc.Slider arrives late, and gives its thumb no name. Its value is read off the thumb, which
  // spares every move the cost of a clientside callback.
  function adopt(slider) {
    const thumb = slider.querySelector("[role=slider]");
    if (!thumb) return void setTimeout(adopt, 30, slider);
    thumb.setAttribute("aria-label", slider.dataset.label);
    const name = slider.firstElementChild.id.replace("slider-", "");
    const moved = () => page.slide(name, Number(thumb.getAttribute("aria-valuenow")));
    new MutationObserver(moved).observe(thumb, { attributeFilter: ["aria-valuenow"] });
  }

  function start() {
    const name = document.querySelector("main")?.dataset.page;
    if (!name) return void setTimeout(start, 10); // Dash has not rendered the page yet
    document.title = `${name[0].toUpperCase()}${name.slice(1)} · Braess Grid`;
    self.keepInLinks(location.search);
    page = self.pages[name]?.() ?? {};
    document.querySelectorAll(".slider").forEach(adopt);
  }

  start();
  return self;
})();

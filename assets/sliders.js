// The Explore page's sliders: following the scenario without fighting the hand.
braess.sliders = () => {
  "use strict";
  const ranges = {};
  for (const key of "abcdq") ranges[key] = JSON.parse(braess.byId(`control-${key}`).dataset.range);
  const positions = {}; // where each thumb is, whoever put it there
  const byHand = new Set(); // thumbs that the user has touched since we last moved them
  const keyOf = (element) => element.closest?.(".slider")?.parentElement.id.slice(-1);
  let values = {};
  let held = null;
  let fit = null; // a new range for b, waiting for the hand to let go
  let fitted = "";

  function place(key, props = {}) {
    const [low, high] = ranges[key];
    const value = Math.min(Math.max(Number(values[key]), low), high);
    if (value === positions[key] && !props.step) return;
    if (value !== positions[key]) byHand.delete(key);
    positions[key] = value;
    dash_clientside.set_props(`slider-${key}`, { ...props, value });
  }

  function applyFit() {
    if (!fit || held) return;
    const { slider, windows } = fit;
    const percent = (b) => `${(100 * (b - slider.min)) / (slider.max - slider.min)}%`;
    const bands = windows.map(([low, high]) => {
      const [from, to] = [percent(low), percent(high)];
      return `linear-gradient(90deg, transparent ${from}, var(--harms) 0 ${to}, transparent 0)`;
    });
    braess.byId("control-b").style.setProperty("--window", bands.join() || "none");
    if (fitted !== JSON.stringify(slider)) {
      ranges.b = [slider.min, slider.max];
      place("b", slider);
    }
    fitted = JSON.stringify(slider);
    fit = null;
  }

  addEventListener("pointerdown", ({ target }) => byHand.add((held = keyOf(target))), true);
  addEventListener("keydown", ({ target }) => byHand.add(keyOf(target)), true);
  for (const end of ["pointerup", "pointercancel"]) {
    addEventListener(end, () => {
      held = null;
      applyFit();
    });
  }

  return {
    // Whether a slider's new value is the user's doing, and not an echo of ours.
    moved(key, value) {
      if (byHand.has(key)) positions[key] = value;
      return byHand.has(key);
    },
    follow(fields, busyKeys) {
      values = fields;
      for (const key in ranges) if (key !== held && !busyKeys.has(key)) place(key);
    },
    fitB(next) {
      fit = next;
      applyFit();
    },
    clearWindow() {
      fit = null;
      braess.byId("control-b").style.setProperty("--window", "none");
    },
  };
};

// The Prevalence, Bounds and Learn pages.
(() => {
  "use strict";

  // The m and n boxes, starting at the link's grid.
  function sizeBoxes() {
    const link = new URLSearchParams(location.search);
    const first = { m: link.get("m") ?? "6", n: link.get("n") ?? "3" };
    for (const key in first) braess.setBox(key, first[key]);
    return {
      first,
      read: () => ({ m: braess.byId("input-m").value, n: braess.byId("input-n").value }),
      showError({ field, message } = {}) {
        for (const key in first) braess.showError(key, key === field ? message : "");
        return field in first;
      },
    };
  }

  braess.pages.prevalence = () => {
    const boxes = sizeBoxes();
    const bar = braess.byId("map-progress");
    let size = boxes.first;
    let top = "100";
    let appendix = null;

    const count = braess.lane("map", {
      ask: () => ({ top: Number(top) }),
      answer(reply, request) {
        if (request.top !== Number(top)) return;
        braess.paint(reply);
        bar.value = Math.max(bar.value, reply.data.progress); // another worker may be behind
        bar.hidden = reply.data.progress === 1;
        if (bar.hidden) appendix = { text: reply.data.appendix, top };
        else count();
      },
    });
    const census = braess.lane("census", {
      ask: () => size,
      answer: (reply) => (boxes.showError(), braess.paint(reply)),
      refuse: boxes.showError,
    });

    function edit(choice) {
      top = choice.top;
      Object.assign(bar, { value: 0, hidden: false });
      braess.setText("map-status", `Counting every grid up to ${top}×${top}…`);
      braess.showPressed({ top });
      count();
    }

    function download() {
      if (!appendix) return braess.notify("The grids are still being counted.");
      const href = `data:text/csv,${encodeURIComponent(appendix.text)}`;
      const name = `braess_prevalence_${appendix.top}.csv`;
      Object.assign(document.createElement("a"), { href, download: name }).click();
    }

    braess.openOnClick("map-figure");
    edit({ top });
    census();
    return {
      edit,
      redraw: count,
      typed: () => ((size = boxes.read()), census()),
      actions: { appendix: download },
    };
  };

  braess.pages.bounds = () => {
    const boxes = sizeBoxes();
    const token = String(Math.random());
    const draw = braess.lane("atlas", { ask: () => ({}) });
    let running = null; // the next slice to ask for

    function run(next) {
      running = next;
      braess.byId("stop").ariaDisabled = !next;
      slice();
    }

    const slice = braess.lane("search", {
      ask: () => running,
      answer(reply, request) {
        if (request !== running) return;
        boxes.showError();
        braess.paint(reply);
        const { progress, next } = reply.data;
        if (progress !== undefined) braess.byId("search-progress").value = progress;
        run(next ? { ...request, ...next } : null);
      },
      refuse(refusal, request) {
        if (request !== running) return;
        braess.setText("search-status", boxes.showError(refusal) ? "" : refusal.message);
        run(null);
      },
    });

    function search() {
      braess.setText("search-status", "Searching…");
      for (const id of ["search-best", "open-best"]) braess.setText(id, "");
      braess.byId("open-best").removeAttribute("href");
      braess.byId("search-progress").value = 0;
      run({ ...boxes.read(), token });
    }

    function stop() {
      if (running) braess.setText("search-status", "Stopped.");
      run(null);
    }

    braess.openOnClick("worst-figure");
    draw();
    run(null);
    return { redraw: draw, typed: (_, entered) => entered && search(), actions: { search, stop } };
  };

  braess.pages.learn = () => {
    const steps = {};
    for (const { dataset } of document.querySelectorAll("[data-step]")) {
      const request = { step: dataset.step, value: Number(dataset.start), on: true };
      steps[dataset.step] = { request, draw: braess.lane("step", { ask: () => request }) };
    }

    function change(name, values) {
      Object.assign(steps[name].request, values);
      steps[name].draw();
    }

    function edit({ on }) {
      braess.showPressed({ on });
      change("classic", { on: on === "1" });
    }

    const redraw = () => Object.values(steps).forEach(({ draw }) => draw());
    braess.showPressed({ on: "1" });
    redraw();
    return { edit, redraw, slide: (name, value) => change(name, { value }) };
  };
})();

// The Explore page. The link is the whole state; the server turns a link and a step into the next.
braess.pages.explore = () => {
  "use strict";
  const { byId, lane, paint, session } = braess;
  const SETTLE_MS = 150;
  const UNDO_DEPTH = 50;
  const BOXES = [..."mnuvabcdq"];
  const sliders = braess.sliders();
  const steps = [{ load: location.search, first: true }];
  const errors = {};
  const undoable = session.get("undo") ?? [];
  let now = { link: "", fields: {}, shown: {} }; // the last frame's data
  let pinned = session.get("pinned");
  let zoom = null;
  let curve = {}; // what the ratio curve on screen was drawn for
  let settleTimer = null;

  const size = () => [Number(now.fields.m), Number(now.fields.n)];
  const tooltip = braess.tooltip(() => now.link);

  function queue(step) {
    const last = steps.at(-1);
    // Moves that wait behind a request collapse into one.
    if (step.edits && last?.edits && !last.sent) Object.assign(last.edits, step.edits);
    else steps.push(step);
    sendStep();
  }
  const edit = (edits) => queue({ edits });
  const refresh = () => edit({});

  const sendStep = lane("frame", {
    ask() {
      if (!steps.length) return null;
      steps[0].sent = true;
      const box = curve.sweep === now.shown.sweep ? curve.box : null;
      byId("find").ariaBusy = steps[0].action === "find";
      return { ...steps[0], link: now.link, shown: now.shown, zoom, pinned, curve_box: box };
    },
    async answer(reply) {
      await paint(reply);
      const [step, before] = [steps.shift(), now];
      now = reply.data;
      showFields(step);
      remember(step, before);
      if (step.pin) {
        pin(now.link);
        braess.notify("Pinned. The comparison is under the verdict.");
        refresh();
      }
      followUp(before);
    },
    refuse({ message }) {
      const step = steps.shift();
      braess.notify(message);
      if (!now.link && (pinned !== null || step.load)) {
        pin(null); // a pin or a link from a server with other limits must not leave a blank page
        steps.push({ load: "", first: true });
      }
      byId("find").ariaBusy = false;
      sendStep();
    },
  });

  function showFields(step) {
    const waiting = new Set(steps.flatMap(({ edits }) => Object.keys(edits ?? {})));
    const replaced = step.load !== undefined || (step.action && step.action !== "cancel");
    const touched = (key) => replaced || key in (step.edits ?? {}) || key in now.errors;
    const shownAs = now.fields.pick ? { ...now.fields, u: now.fields.pick, v: "" } : now.fields;
    for (const key of BOXES.filter(touched)) {
      braess.showError(key, (errors[key] = now.errors[key] ?? ""));
    }
    for (const key of BOXES) {
      // Bad text stays to be corrected, and so does the other half of a bad chord.
      const bad = "uv".includes(key) ? errors.u || errors.v : errors[key];
      const typing = byId(`input-${key}`) === document.activeElement && !touched(key) && !step.action;
      if (replaced || !(bad || typing || waiting.has(key))) braess.setBox(key, shownAs[key]);
    }
    const others = Object.keys(now.errors).filter((key) => !BOXES.includes(key));
    const notice = [now.notice, ...others.map((key) => now.errors[key])].join(" ").trim();
    if (notice || BOXES.some(touched)) braess.notify(notice);
    sliders.follow(now.fields, waiting);
    braess.showPressed(now.fields);
    byId("find").ariaBusy = false;
  }

  function remember(step, before) {
    const jumped = step.load !== undefined || step.action === "find" || step.action === "worst";
    const changed = now.link !== before.link && (jumped || now.shown.chord !== before.shown.chord);
    if (step.undo) undoable.pop();
    else if (changed && !step.first) undoable.push(before.link.replace(/&pick=.*/, ""));
    undoable.splice(0, undoable.length - UNDO_DEPTH);
    // Browsers limit how often the address may change, so it trails a drag slightly.
    settleTimer ??= setTimeout(settle, step.edits ? SETTLE_MS : 0);
  }

  function settle() {
    settleTimer = null;
    try {
      history.replaceState(history.state, "", `?${now.link}`);
    } catch {
      settleTimer = setTimeout(settle, 2000);
    }
    braess.keepInLinks(`?${now.link}`);
    session.set("undo", undoable);
    const settled = now.link;
    setTimeout(() => settled === now.link && announce(), 3 * SETTLE_MS);
  }

  const announce = () =>
    braess.setText(
      "announce",
      now.fields.pick
        ? byId("prompt").textContent
        : `${byId("verdict").textContent} Ratio ${byId("braess-ratio").textContent}.`,
    );

  function followUp(before) {
    if (now.shown.size !== before.shown.size) zoom = null;
    if (now.shown.sweep !== before.shown.sweep) byId("curve-card").dataset.state = "loading";
    if (now.shown.chord !== before.shown.chord) {
      for (const id of ["energy-card", "potential-card"]) byId(id).dataset.state = "loading";
      braess.setText("window", "");
      sliders.clearWindow();
      curve = {};
    }
    if (now.shown.sweep !== before.shown.sweep) curve = {};
    for (const wake of [sendStep, drawCurve, drawExpert, listChords, tooltip.refresh]) wake();
  }

  const drawCurve = lane("curve", {
    ask: () => curve.key !== now.shown.curve && { link: now.link, shown: now.shown },
    answer(reply, { link, shown }) {
      if (shown.sweep !== now.shown.sweep) return;
      paint(reply);
      curve = { key: shown.curve, sweep: shown.sweep, box: reply.data.box };
      if (reply.data.slider) sliders.fitB(reply.data);
      if (link !== now.link) refresh(); // the present point has moved since
    },
    restMs: SETTLE_MS,
  });

  // A folded section is filled while it is open, whenever `key()` changes.
  function fold(name, key, staleWhen) {
    let filled = null;
    const wake = lane(name, {
      ask: () => byId(name).open && filled !== key() && { link: now.link, key: key(), shown: now.shown },
      answer(reply, request) {
        if (request.shown[staleWhen] !== now.shown[staleWhen]) return;
        filled = request.key;
        paint(reply);
      },
      restMs: SETTLE_MS,
    });
    let was = null;
    function check() {
      if (was !== now.shown[staleWhen]) filled = null;
      was = now.shown[staleWhen];
      byId(name).ariaBusy = filled === null;
      return wake().then(() => (byId(name).ariaBusy = filled === null));
    }
    byId(name).addEventListener("toggle", check);
    return check;
  }
  const drawExpert = fold("expert", () => now.link + braess.theme(), "chord");
  const listChords = fold("chords", () => now.shown.size + now.shown.units, "size");

  function pin(link) {
    pinned = link;
    session.set("pinned", link);
    byId("comparison").hidden = link === null;
  }

  const gridHandlers = {
    over: tooltip.over("grid"),
    click(point) {
      const at = point.map((x, axis) => Math.min(Math.max(Math.round(x), 0), size()[axis]));
      queue({ action: "click", at });
    },
  };
  braess.followPointer("grid-figure", gridHandlers);
  braess.followKeys("grid-figure", size, gridHandlers);
  braess.followPointer("voltage-figure", { over: tooltip.over("voltage") });
  braess.followPointer("curve-figure", {
    click: ([x]) => curve.box && edit({ [now.fields.sweep]: Math.max(x, 0).toPrecision(4) }),
  });
  braess.plot("grid-figure").then((plot) =>
    plot.on("plotly_relayout", () => {
      const [x, y] = [plot._fullLayout.xaxis.range, plot._fullLayout.yaxis.range];
      const box = [Math.floor(x[0]), Math.ceil(x[1]), Math.floor(y[0]), Math.ceil(y[1])];
      if (String(box) === String(zoom) || !now.link) return;
      zoom = box;
      refresh();
    }),
  );

  addEventListener("popstate", () => {
    if (location.search !== `?${now.link}`) queue({ load: location.search });
  });

  pin(pinned);
  if (location.hash === "#find") steps.push({ action: "find", first: true });
  sendStep();

  const onServer = ["cancel", "reverse", "clear", "find", "worst"];
  return {
    edit,
    redraw: refresh,
    load: (link) => queue({ load: link }),
    url: () => `${location.origin}${location.pathname}?${now.link}`,
    stem: () => now.stem,
    escape: () => now.fields.pick && queue({ action: "cancel" }),
    slide: (key, value) => now.link && sliders.moved(key, value) && edit({ [key]: String(value) }),
    typed(key) {
      // The ends of a chord are read together, and a new size may put a bad one right.
      const withChord = "uv".includes(key) || ("mn".includes(key) && (errors.u || errors.v));
      const keys = withChord ? [key, "u", "v"] : [key];
      edit(Object.fromEntries(keys.map((name) => [name, byId(`input-${name}`).value])));
    },
    actions: {
      ...Object.fromEntries(onServer.map((action) => [action, () => queue({ action })])),
      reset: () => queue({ load: "" }),
      undo() {
        const link = undoable.at(-1 - steps.filter((step) => step.undo).length);
        if (link) queue({ load: link, undo: true });
        else braess.notify("There is nothing to undo.");
      },
      pin: () => queue({ pin: true }),
      unpin: () => pin(null),
      "to-pin": () => queue({ load: pinned }),
      "copy-python": () => braess.copy(byId("snippet").textContent, "Python"),
    },
  };
};

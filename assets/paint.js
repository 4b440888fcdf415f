// Putting a reply on the page.
(() => {
  "use strict";
  const touchScreen = matchMedia("(pointer: coarse)");
  const plots = {};

  // Resolves to Plotly's element once dcc.Graph has made it. We draw on it from then on, and
  // dcc.Graph only resizes it: left listening, it would answer each edit with a full redraw.
  braess.plot = (id) =>
    (plots[id] ??= new Promise(function look(resolve) {
      const plot = braess.byId(id).querySelector(".js-plotly-plot:not(.dash-graph--pending)");
      if (!plot?.on) return void setTimeout(look, 20, resolve);
      plot.removeAllListeners();
      for (const event of ["plotly_react", "plotly_relayout"]) plot.on(event, () => sweep(plot));
      resolve(plot);
    }));

  // Plotly leaves the shapes of its layer "between" on screen after they are removed.
  function sweep(plot) {
    for (const shape of plot.querySelectorAll(".layer-between .shapelayer > [data-index]")) {
      if (shape.dataset.index >= plot._fullLayout.shapes.length) shape.remove();
    }
  }

  // Plotly fits square cells, and resets a zoom, by ranges that it notes once and never renews.
  function rememberRanges(plot, layout) {
    for (const name of ["xaxis", "yaxis"]) {
      const [_rangeInitial0, _rangeInitial1] = layout[name].range;
      Object.assign(plot._fullLayout[name], { _rangeInitial0, _rangeInitial1, _inputRange: null });
    }
  }

  async function draw(id, { data, layout }) {
    const [plot, card] = [await braess.plot(id), braess.byId(id).closest(".card")];
    if (touchScreen.matches) layout.dragmode = false; // a swipe scrolls the page
    // Plotly carries margins, ranges and colour bars over, which is wrong for another grid.
    if (plot.layout.meta && plot.layout.uirevision !== layout.uirevision) Plotly.react(plot, [], {});
    if (layout.yaxis.scaleanchor) rememberRanges(plot, layout);
    await Plotly.react(plot, data, { ...layout, autosize: true });
    braess.setText(`${id}-alt`, layout.meta.alt);
    card.dataset.state = "ready";
  }

  // `edits` has new traces by index under "data", and layout values by path. Plotly redraws just
  // the shapes if given the whole list, but the whole figure if given one shape's geometry.
  async function edit(id, { data, firstShape, ...layout }) {
    const plot = await braess.plot(id);
    if (!plot.layout.meta) return;
    if (firstShape) layout.shapes = [firstShape, ...plot.layout.shapes.slice(1)];
    if (JSON.stringify(layout.shapes) === JSON.stringify(plot.layout.shapes)) delete layout.shapes;
    if (Object.keys(layout).length) Plotly.relayout(plot, layout);
    if (data) Plotly.react(plot, Object.assign([...plot.data], data), plot.layout);
  }

  braess.paint = async (reply) => {
    // Edits first: Plotly measures the page, which is cheap only until the text changes.
    await Promise.all(Object.entries(reply.edits).map(([id, edits]) => edit(id, edits)));
    for (const [id, text] of Object.entries(reply.texts)) braess.setText(id, text);
    for (const [id, props] of Object.entries(reply.props)) dash_clientside.set_props(id, props);
    for (const [id, attributes] of Object.entries(reply.attributes)) {
      const element = braess.byId(id);
      for (const [name, value] of Object.entries(attributes)) {
        if (value === null) element.removeAttribute(name);
        else if (element.getAttribute(name) !== value) element.setAttribute(name, value);
      }
    }
    await Promise.all(Object.entries(reply.figures).map(([id, figure]) => draw(id, figure)));
  };

  braess.saveFigure = (card, format, stem) => {
    if (card.dataset.state !== "ready") return braess.notify("There is no figure to save yet.");
    const plot = card.querySelector(".js-plotly-plot");
    const [width, height] = [Math.max(plot.clientWidth, 640), Math.max(plot.clientHeight, 420)];
    const filename = `${stem}_${plot.layout.meta.name}`;
    Plotly.downloadImage(plot, { format, filename, width, height, scale: format === "png" ? 3 : 1 });
  };
})();

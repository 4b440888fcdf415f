// Putting a reply on the page.
(() => {
  "use strict";
  const touchScreen = matchMedia("(pointer: coarse)");
  const figures = {};
  const plotOf = (id) => braess.byId(id)?.querySelector(".js-plotly-plot");

  // A copy with one path replaced. Plotly redraws only what is no longer the same.
  function replaced(tree, [key, ...rest], value) {
    const copy = Array.isArray(tree) ? [...tree] : { ...tree };
    copy[key] = rest.length ? replaced(tree[key], rest, value) : value;
    return copy;
  }

  function draw(id, figure) {
    figures[id] = figure;
    dash_clientside.set_props(id, { figure });
  }

  braess.paint = (reply) => {
    for (const [id, figure] of Object.entries(reply.figures)) {
      if (touchScreen.matches) figure.layout.dragmode = false; // a swipe scrolls the page
      draw(id, figure);
      braess.setText(`${id}-alt`, figure.layout.meta.alt);
      braess.byId(id.replace("figure", "card")).dataset.state = "ready";
    }
    for (const [id, edits] of Object.entries(reply.edits)) {
      if (!figures[id]) continue;
      const apply = (figure, [path, value]) => replaced(figure, path.split("."), value);
      draw(id, Object.entries(edits).reduce(apply, figures[id]));
    }
    for (const [id, text] of Object.entries(reply.texts)) braess.setText(id, text);
    for (const [id, props] of Object.entries(reply.props)) dash_clientside.set_props(id, props);
    for (const [id, attributes] of Object.entries(reply.attributes)) {
      for (const [name, value] of Object.entries(attributes)) {
        if (value === null) braess.byId(id).removeAttribute(name);
        else braess.byId(id).setAttribute(name, value);
      }
    }
  };

  // Resolves to Plotly's element once dcc.Graph has made it.
  braess.plot = (id) =>
    new Promise(function look(resolve) {
      if (plotOf(id)?.on) resolve(plotOf(id));
      else setTimeout(look, 30, resolve);
    });

  braess.saveFigure = (card, format, stem) => {
    if (card.dataset.state !== "ready") return braess.notify("There is no figure to save yet.");
    const plot = card.querySelector(".js-plotly-plot");
    const [width, height] = [Math.max(plot.clientWidth, 640), Math.max(plot.clientHeight, 420)];
    const filename = `${stem}_${plot.layout.meta.name}`;
    Plotly.downloadImage(plot, { format, filename, width, height, scale: format === "png" ? 3 : 1 });
  };
})();

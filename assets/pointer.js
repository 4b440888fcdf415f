// Pointing at a figure, by mouse, finger or keyboard, in the figure's own coordinates.
(() => {
  "use strict";
  const CLICK_PX = 8; // Plotly starts a zoom beyond this
  const MOVES = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowDown: [0, -1], ArrowUp: [0, 1] };
  const clamp = (value, top) => Math.min(Math.max(value, 0), top);

  function frameOf(plot) {
    const { xaxis, yaxis } = plot._fullLayout;
    const { left, top } = plot.getBoundingClientRect();
    const [x0, y0] = [left + xaxis._offset, top + yaxis._offset];
    return {
      toData: ([x, y]) => [xaxis.p2d(x - x0), yaxis.p2d(y - y0)],
      toScreen: ([x, y]) => [x0 + xaxis.d2p(x), y0 + yaxis.d2p(y)],
    };
  }

  // `over` gets a point and its place on screen, or nothing on leaving. `click` gets a point.
  braess.followPointer = async (id, { over, click }) => {
    const plot = await braess.plot(id);
    const onPlot = (event) => event.target.classList?.contains("nsewdrag");
    const screen = (event) => [event.clientX, event.clientY];
    const hover = (event) => over?.(frameOf(plot).toData(screen(event)), screen(event));
    let pressed = null;
    plot.addEventListener("pointermove", (event) => (onPlot(event) ? hover(event) : over?.()));
    plot.addEventListener("pointerleave", (event) => event.pointerType === "touch" || over?.());
    addEventListener("scroll", () => over?.(), { passive: true });
    plot.addEventListener("pointerdown", (event) => {
      pressed = onPlot(event) && event.button === 0 ? screen(event) : null;
      // Plotly keeps the focus where it is, which would leave typed text unread.
      if (pressed && document.activeElement.tagName === "INPUT") document.activeElement.blur();
      if (pressed && !click) hover(event); // a finger cannot hover
    });
    // Plotly covers the page while a button is down, so the release lands elsewhere.
    addEventListener("pointerup", (event) => {
      const [from, to] = [pressed, screen(event)];
      pressed = null;
      if (from && Math.hypot(from[0] - to[0], from[1] - to[1]) < CLICK_PX) {
        click?.(frameOf(plot).toData(from));
      }
    });
    addEventListener("pointercancel", () => (pressed = null));
  };

  // A cursor that the arrow keys move by half a cell, so that it visits roads as well as vertices.
  braess.followKeys = async (id, size, { over, click }) => {
    const plot = await braess.plot(id);
    const area = plot.closest(".plot");
    const cursor = Object.assign(document.createElement("div"), { className: "cursor" });
    let at = [0, 0];
    area.append(cursor);
    Object.assign(area, { tabIndex: 0, role: "application" });
    area.ariaLabel = "The grid. Arrow keys move, by five with Shift. Enter picks a vertex.";

    function move([dx, dy], step) {
      const [m, n] = size();
      const [x, y] = [dx ? at[0] : Math.round(at[0]), dy ? at[1] : Math.round(at[1])];
      at = [clamp(x + dx * step, m), clamp(y + dy * step, n)];
      const [place, { left, top }] = [frameOf(plot).toScreen(at), area.getBoundingClientRect()];
      cursor.style.translate = `${place[0] - left}px ${place[1] - top}px`;
      over(at, place, true);
    }

    area.addEventListener("focus", () => area.matches(":focus-visible") && move([0, 0], 0));
    area.addEventListener("blur", () => over());
    area.addEventListener("keydown", (event) => {
      if (event.target !== area) return;
      if (MOVES[event.key]) move(MOVES[event.key], event.shiftKey ? 5 : 0.5);
      else if (event.key === "Enter" || event.key === " ") click(at);
      else return;
      event.preventDefault();
    });
  };

  // A click on a map of grid sizes opens that grid at a paradox.
  braess.openOnClick = (id) =>
    braess.followPointer(id, {
      click(point) {
        const [m, n] = point.map((x) => Math.max(Math.round(x), 1));
        location.href = `${braess.prefix}?m=${m}&n=${n}#find`;
      },
    });

  // A tooltip whose text the server looks up. Returns an `over` handler for each figure.
  braess.tooltip = (currentLink) => {
    const tip = braess.byId("tip");
    let target = null;
    const look = braess.lane("hover", {
      ask: () => target && { ...target, link: currentLink() },
      answer({ data }, { spoken }) {
        if (!target) return;
        tip.textContent = data.tip;
        tip.hidden = false;
        if (spoken) braess.setText("announce", data.tip);
      },
      restMs: 25,
    });
    const over = (figure) => (point, place, spoken) => {
      target = point && { figure, x: point[0], y: point[1], spoken };
      if (!target) return void (tip.hidden = true);
      const flip = place[0] > innerWidth / 2;
      tip.style.translate = `calc(${place[0]}px ${flip ? "- 100% - 12px" : "+ 14px"}) ${place[1] + 14}px`;
      look();
    };
    return { over, refresh: look };
  };
})();

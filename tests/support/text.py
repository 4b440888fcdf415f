"""Finding text that cannot be read: cut off, out of its card, or under other text."""

import time

_FAULTS = """() => {
  const SLACK = 1.5;  // pixels
  const meets = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > SLACK &&
    Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > SLACK;
  const holds = (a, b) => b.left > a.left - SLACK && b.right < a.right + SLACK &&
    b.top > a.top - SLACK && b.bottom < a.bottom + SLACK;
  const named = element => element.closest('[id]')?.id ?? element.tagName;
  const faults = [], runs = [];

  /** A line's box is taller than its letters. */
  function ink(box, isUpright) {
    const [x, y] = isUpright ? [0, 0.17 * box.height] : [0.17 * box.width, 0];
    return {left: box.left + x, right: box.right - x, top: box.top + y, bottom: box.bottom - y};
  }

  /** What the text must stay within; null if it is scrolled out of sight or is for the ear. */
  function framesOf(element, box) {
    const frames = [];
    for (let up = element; up; up = up.parentElement) {
      const style = getComputedStyle(up), frame = up.getBoundingClientRect();
      if (style.clipPath.startsWith('inset(50%')) return null;
      if (style.display === 'contents') continue;  // it has no box of its own
      if (/auto|scroll/.test(style.overflow)) return holds(frame, box) ? frames : null;
      const clips = /hidden|clip/.test(style.overflow) || /strict|paint/.test(style.contain);
      if (clips || up.matches('.card, button, svg')) frames.push([up, frame]);
    }
    const page = {left: 0, right: innerWidth, top: -Infinity, bottom: Infinity};
    return [...frames, [document.documentElement, page]];
  }

  const walker = document.createTreeWalker(document.documentElement, NodeFilter.SHOW_TEXT);
  for (let node; (node = walker.nextNode()); ) {
    const element = node.parentElement, text = node.data.replaceAll('\\u200b', '').trim();
    const seen = {visibilityProperty: true, opacityProperty: true};
    if (!text || !element.checkVisibility(seen)) continue;
    if (element.closest('#js-plotly-tester, #notice, mjx-assistive-mml')) continue;
    const range = document.createRange();
    range.selectNodeContents(node);
    const isUpright = Math.abs(element.getScreenCTM?.().b ?? 0) < 0.1;
    for (const whole of range.getClientRects()) {
      const box = ink(whole, isUpright), frames = whole.width > 0 && framesOf(element, box);
      if (!frames) continue;
      const cut = frames.find(([, frame]) => !holds(frame, box));
      if (cut) faults.push(`"${text}" is cut off by ${named(cut[0])}`);
      runs.push({text, box, element, owner: element.closest('text') ?? node});
    }
  }
  runs.forEach((run, index) => {
    for (const other of runs.slice(0, index)) {
      if (run.owner !== other.owner && meets(run.box, other.box))
        faults.push(`"${run.text}" and "${other.text}" overlap in ${named(run.element)}`);
    }
    const isKey = run.element.closest('.legend, .colorbar');
    const axes = isKey && run.element.closest('.plot')?.querySelector('.nsewdrag');
    if (axes && meets(run.box, axes.getBoundingClientRect()))
      faults.push(`"${run.text}" lies on the plot of ${named(run.element)}`);
  });
  return runs.length ? faults : ['There is no text.'];
}"""


def text_faults(page):
    """A sentence for each fault on the page as it is now."""
    return page.evaluate(_FAULTS)


_DRAWN = """() => document.fonts.status === 'loaded' &&
  [...document.querySelectorAll('.card[data-state=ready] .js-plotly-plot')].every(plot =>
    !plot.checkVisibility() || Math.abs(plot._fullLayout.width - plot.clientWidth) <= 1 &&
      Math.abs(plot._fullLayout.height - plot.clientHeight) <= 1)"""


def expect_legible(page, where=""):
    """Figures follow a change of size a moment later, so a fault counts once it has lasted."""
    page.wait_for_function(_DRAWN)
    deadline = time.monotonic() + 3
    while (faults := text_faults(page)) and time.monotonic() < deadline:
        page.wait_for_timeout(100)
    assert not faults, f"{where}: {faults}"

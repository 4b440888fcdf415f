"""Timing, and tables that are printed and kept in docs/performance.md.

The page has a block for each part, which holds all that the part wrote with `header`, `row`
and `note`:

    <!-- bench growth -->
    <!-- /bench -->

A part with several blocks starts each with `block(name)`, and the page calls it `part.name`.
"""

import re
from pathlib import Path
from time import perf_counter

PAGE = Path(__file__).parents[1] / "docs/performance.md"
# Tables for whoever tunes that code. The page has no block for them.
PRINTED_ONLY = {
    *("growth", "stress", "counting", "model", "memory", "transport"),
    *("networks.grid", "networks.warm"),
}
_MARKED = re.compile(r"(<!-- bench (\S+) -->\n).*?(<!-- /bench -->)", re.S)

_blocks = [("", [])]  # each has a name and its lines
_left_out = []


def timed(function, *args, **keywords):
    start = perf_counter()
    value = function(*args, **keywords)
    return perf_counter() - start, value


def block(name):
    _blocks.append((name, []))


def header(*cells):
    _write("")
    row(*cells)
    _write("|" + "---|" * len(cells))


def row(*cells):
    _write("| " + " | ".join(map(str, cells)) + " |")


def note(sentence):
    _write("")
    _write(sentence)


def leave_out(reason):
    """Say that the part ran without one of its real inputs. The page then keeps its old figures."""
    _left_out.append(reason)
    print(f"\n{reason}", flush=True)


def _write(line):
    _blocks[-1][1].append(line)
    print(line, flush=True)


def marked(text):
    return [match[2] for match in _MARKED.finditer(text)]


def record(part, run):
    """Run a part, and replace its blocks in the page if it ran whole."""
    _blocks[:], _left_out[:] = [("", [])], []
    run()
    if _left_out:
        print(f"\n{PAGE.name} keeps its figures for {part}, which did not run whole.")
        return
    new = {f"{part}.{name}".rstrip("."): "\n".join(lines) for name, lines in _blocks if lines}
    # The page is read only now, so that an edit made during a long run is kept.
    text = PAGE.read_text(encoding="utf-8")
    if missing := sorted(new.keys() - set(marked(text)) - PRINTED_ONLY):
        raise SystemExit(f"{PAGE.name} has no block <!-- bench {missing[0]} -->.")

    def filled(match):
        return f"{match[1]}{new[match[2]]}\n\n{match[3]}" if match[2] in new else match[0]

    PAGE.write_text(_MARKED.sub(filled, text), encoding="utf-8", newline="\n")

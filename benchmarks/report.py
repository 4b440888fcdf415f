"""Timing and table rows."""

from time import perf_counter


def timed(function, *args, **keywords):
    start = perf_counter()
    value = function(*args, **keywords)
    return perf_counter() - start, value


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def header(*cells):
    row(*cells)
    print("|" + "---|" * len(cells))

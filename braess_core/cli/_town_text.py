"""What `braess network` adds for a town: its busiest streets, and what was assumed."""

import textwrap

import numpy as np

from braess_core import network as nw
from braess_core.io._text.lines import printable
from braess_core.network._model.network import notice

_MOST_STREETS = 10


def streets(result: nw.Equilibrium) -> list[str]:
    """The named streets where traffic loses most time, or nothing if no road has a name."""
    network = result.network
    names, free, capacity = map(network.roads.column, ("name", "b", "capacity"))
    unique, street = np.unique(names.astype(str), return_inverse=True)
    used = result.flows > 0
    delay = np.bincount(street[used], result.flows[used] * (result.times - free)[used], len(unique))
    worst = [i for i in np.argsort(-delay, kind="stable") if unique[i] and delay[i] > 0]
    if not worst:
        return []
    unit = f" {network.time_unit}".rstrip()
    lines = [
        f"The mean trip takes {result.mean_time:,.1f}{unit}. Traffic adds "
        f"{delay.sum() / network.total_trips:,.1f} of that, most of it on these streets:",
        "  share of delay  highest flow  of capacity  street",
    ]
    for i in worst[:_MOST_STREETS]:
        roads = np.flatnonzero(street == i)
        road = roads[result.flows[roads].argmax()]
        load = "" if np.isnan(capacity[road]) else f"{result.flows[road] / capacity[road]:.0%}"
        figures = f"{delay[i] / delay.sum():>14.0%}  {result.flows[road]:>12,.0f}  {load:>11}"
        lines.append(f"  {figures}  {unique[i]}")
    return [*lines, "  --csv prints every road", *_counts(result)]


def _counts(result: nw.Equilibrium) -> list[str]:
    if not (fits := nw.count_fit(result)):
        return []
    good = sum(fit.geh < 5 for fit in fits)
    return [
        "",
        f"GEH is under 5, which is a good fit, for {good:,} of {len(fits):,} counts:",
        "   counted  modelled    GEH  where",
        *(f"  {x.count.vehicles:>8,.0f}  {x.flow:>8,.0f}  {x.geh:>5.1f}  {x.count}" for x in fits),
    ]


def assumptions(network: nw.Network) -> list[str]:
    """The lines under every answer whose trips are estimated or whose data has a credit."""
    lines = []
    if network.estimate:
        lines += ["", "Assumptions:"]
        for sentence in filter(None, (network.description, *network.estimate.assumptions)):
            lines += textwrap.wrap(
                printable(sentence), 100, initial_indent="  - ", subsequent_indent="    "
            )
    return [*lines, "", said] if (said := notice(network)) else lines

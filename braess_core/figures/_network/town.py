"""A town at a glance: each street is one line, as wide as its flow in both directions."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from braess_core._base.arrays import Floats
from braess_core.figures._common.key import Key, key_text
from braess_core.figures._common.style import Spec, Theme, curve, figure, label, points, translucent
from braess_core.network import Network

from .layout import positions

_WIDTHS = 10


def town_figure(
    network: Network, flows: Floats, subject: Sequence[int], verdict: str, theme: Theme
) -> Spec:
    """The street `subject` has the colour of `verdict`. Streets that nobody takes are dotted."""
    at, name, tone = positions(network), network.roads[subject[0]].name, theme.verdict(verdict)
    streets, street_of = np.unique(np.sort(network.road_ends), axis=0, return_inverse=True)
    totals = np.bincount(street_of.ravel(), flows)
    styles: defaultdict[tuple[bool, int], list[int]] = defaultdict(list)
    for street, total in enumerate(totals.tolist()):
        width = int(np.ceil(_WIDTHS * total / totals.max()))
        styles[bool(street in street_of[list(subject)]), width].append(street)
    data = []
    for (is_subject, width), group in sorted(styles.items()):
        line = {"color": theme.accent, "width": 0.6 + 0.6 * width}
        if is_subject:
            line = {"color": tone, "width": max(0.6 + 0.6 * width, 4)}
        elif not width:
            line = {"color": theme.muted, "width": 1, "dash": "dot"}
        gaps = np.full((len(group), 1, 2), np.nan)
        x, y = np.concatenate([at[streets[group]], gaps], axis=1).reshape(-1, 2).T
        data.append(curve(x, y, "", "", line=line, hovertemplate=None, hoverinfo="skip"))

    ends = np.unique(network.pair_ends).tolist()
    disc = {"size": 9, "color": theme.text, "line": {"color": theme.surface, "width": 1.5}}
    data.append(points(at[ends, 0], at[ends, 1], "places", disc))
    tag = {"yanchor": "bottom", "yshift": 5, "bgcolor": translucent(theme.surface, 0.85)}
    notes = [label(at[i, 0], at[i, 1], network.places[i].id, theme.text, **tag) for i in ends]
    keys = [
        Key("—", name, tone),
        Key("—", "wider with more flow", theme.accent),
        Key("···", "unused", theme.muted),
    ]
    below = {"xref": "paper", "yref": "paper", "yanchor": "top", "name": "key"}
    notes.append(label(0.5, 0, key_text(keys), theme.text, **below))
    spare = 0.08 * np.ptp(at, axis=0)
    across, up = np.column_stack([at.min(axis=0) - spare, at.max(axis=0) + spare]).tolist()
    hidden = {"visible": False, "fixedrange": True}
    return figure(
        theme,
        "town",
        f"A map of {len(streets)} streets, with {name} marked.",
        data,
        [*keys, Key("●", "where trips start or end", theme.text)],
        xaxis=hidden | {"range": across},
        yaxis=hidden | {"range": up, "scaleanchor": "x"},
        annotations=notes,
        margin={"l": 8, "r": 8, "t": 8, "b": 26},
    )

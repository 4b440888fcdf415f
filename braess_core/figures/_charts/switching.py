"""The time by the new road and by the old routes, as drivers move over."""

from braess_core._base.numbers import distinct_texts, percent_text
from braess_core.figures._common.key import Key, key_text
from braess_core.figures._common.style import Spec, Theme, axis, curve, figure, label, points
from braess_core.network._studies.switching import Switching


def new_road_color(times: Switching, theme: Theme) -> str:
    """The verdict's, except its grey, which is too like the roads and the old routes' blue."""
    return theme.verdict(times.verdict) if times.verdict in ("harms", "helps") else theme.text


def story(times: Switching, unit: str = "") -> str:
    """The chart in a few sentences."""
    road = "the new road, with its toll," if times.toll else "the new road"
    if times.equilibrium_share == 0:
        return f"Nobody moves over: even when empty, {road} is no better than the old routes."
    moves = f"Everybody moves over, since {road} is never the worse choice."
    if times.equilibrium_share < 1:
        share = percent_text(times.equilibrium_share)
        moves = f"Drivers move over until {road} is no better than the old routes: {share} of them."
        if times.several_pairs:
            moves = f"Drivers move to {road} until no others would gain: {share} of them."
    trip = "The average trip" if times.toll or times.several_pairs else "Every trip"
    unit = f" {unit}" if unit else ""
    if times.several_pairs:
        # The chart shows only those who move, and they can gain while the others lose more.
        (was, *_), (_, now, _) = times.times(0), times.times(times.equilibrium_share)
        now_text, was_text = distinct_texts(now, was)
        moves += f" In the chart, they then take {now_text}{unit}, against {was_text} before."
        trip = "With everybody else's, the average trip"
    if not times.change:
        return f"{moves} {trip} then takes {distinct_texts(times.before)[0]}{unit}, as before."
    after, before = distinct_texts(times.after, times.before)
    return f"{moves} {trip} then takes {after}{unit}, against {before} before."


def switching_figure(
    times: Switching, theme: Theme, unit: str = "", at: float | None = None
) -> Spec:
    """`at` is a share to mark with a line. `unit` is that of time."""
    x, color = 100 * times.shares, new_road_color(times, theme)
    old, new, mean = times.times(times.equilibrium_share)
    data = [
        curve(x, times.old, "old routes", theme.accent),
        curve(x, times.new, "new road", color, line={"color": color, "width": 3.5}),
    ]
    keys = [Key("—", "old routes", theme.accent), Key("—", "new road", color)]
    if times.toll:
        data.append(curve(x, times.new + times.toll, "new road + toll", color, "dash"))
        keys.append(Key("- -", "new road + toll", color))
    keys += [Key("···", "before", theme.muted), Key("○", "equilibrium", theme.text)]
    ring = {"symbol": "circle-open", "size": 15, "color": theme.text, "line": {"width": 2}}
    level = new + times.toll if times.equilibrium_share else old
    data += [
        curve([0, x[-1]], [float(times.old[0])] * 2, "before", theme.muted, "dot"),
        points([100 * times.equilibrium_share], [level], "equilibrium", ring, cliponaxis=False),
    ]
    if times.toll and times.equilibrium_share and not times.several_pairs:
        keys.append(Key("◆", "average trip", theme.text))
        diamond = {"symbol": "diamond", "size": 9, "color": theme.text}
        data.append(
            points(
                [100 * times.equilibrium_share], [mean], "average trip", diamond, cliponaxis=False
            )
        )
    if at is not None:
        dots = {"size": 10, "color": [theme.accent, color]}
        mark = {"mode": "lines+markers", "line": {"color": theme.muted, "width": 1}}
        mark_at = points([100 * at] * 2, list(times.times(at)[:2]), "slider", dots, **mark)
        data.append(mark_at | {"cliponaxis": False})
    for trace in data:
        if trace["mode"] == "lines":
            trace["hovertemplate"] = f"%{{x:.3g}}%: %{{y:.7g}}<extra>{trace['name']}</extra>"
    title = "Time per trip of those who move" if times.several_pairs else "Time per trip"
    title += f", {unit}" if unit else ""
    above = {"xref": "paper", "yref": "paper", "yanchor": "bottom", "xshift": -17, "yshift": 6}
    key = label(0.5, 1, key_text(keys), theme.text, name="key", **above)
    if at is not None:
        keys.append(Key("●", "the slider's place", theme.accent))
    return figure(
        theme,
        "switching",
        f"Trip times by each way, as drivers move to the new road. {story(times, unit)}",
        data,
        keys,
        xaxis=axis(
            theme, "Drivers on the new road", range=[0, x[-1]], ticksuffix="%", showgrid=False
        ),
        yaxis=axis(theme, title, automargin=True, ticklabelstandoff=8),
        annotations=[key],
        margin={"l": 56, "r": 22, "t": 42, "b": 40},
    )

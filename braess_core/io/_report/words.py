"""What a study found, in words for someone who has never heard of a traffic model."""

from collections.abc import Sequence

from braess_core import network as nw
from braess_core._base.numbers import counted
from braess_core.network._studies import variations as varied

from .table import ranked
from .units import Units, measured, rough

KINDS = {
    "demand": "More or less traffic",
    "curve": "How queues build",
    "trips": "Where people travel",
    "capacity": "What streets can carry",
    "zoning": "Where trips start",
}
HOW_VARIED = {
    "demand": f"All trips are multiplied by {', '.join(map(str, varied.DEMANDS))}.",
    "curve": "Delay rises more gently or more steeply as a street fills: its power is multiplied "
    f"by {', '.join(map(str, varied.POWERS))}.",
    "trips": f"The trips between each two places change at random, by up to "
    f"{varied.TRIP_NOISE:.0%}.",
    "capacity": f"Each street's capacity changes at random, by up to {varied.CAPACITY_NOISE:.0%}.",
    "zoning": "The trips are estimated afresh, with the town divided into other zones.",
}
_FAILS = {
    "demand": "there is a little more or less traffic",
    "curve": "queues build differently",
    "trips": "people travel to slightly different places",
    "capacity": "streets can carry a little more or less",
    "zoning": "trips start in other places",
}
CLOSURES = {
    "road": "one direction of a stretch of road between two junctions",
    "two_way": "a stretch of road between two junctions, in both directions, as a bollard would",
    "street": "a whole street to through traffic, with a way in and out kept for all who need it",
}
_SLIGHT = 0.001  # of the total time
NOTICED = 1.0  # seconds by which a trip must change to count


def headline(study: nw.Study) -> str:
    robust = [x for x in study.robustness if x.rating == "robust"]
    if len(robust) == 1:
        return f"One closure is robust: {robust[0].label}"
    if robust:
        return f"{len(robust)} closures are robust. The best is {robust[0].label}"
    if not study.complete:
        return "No closure is robust so far, but the study is not finished"
    if any(x.rating == "untested" for x in study.robustness):
        return "None of the closures that save the most is robust"
    if study.findings:
        return "No closure is robust: none can be relied on to save time"
    return "No closure is robust: none was found that saves time"


def opening(study: nw.Study) -> list[str]:
    """The paragraphs under the headline."""
    tried = f"{counted(len(study.scan), 'closure')} {'was' if len(study.scan) == 1 else 'were'}"
    if not study.findings:
        return [
            f"{tried} tried in the model, one at a time, and none shortens the time that drivers "
            "spend on the road in all. That is the usual result: most streets earn their place."
        ]
    (best, sure), count = ranked(study)[0], len(study.findings)
    gain = f"would save {saving(study, best.change)}"
    subject = f"{best.label}," if "," in best.label else best.label
    if sure.rating == "robust":
        said = [
            f"Closing {subject} {gain}. The saving is robust: it held in {sure.saves} of "
            f"{len(sure)} tests with other assumptions, such as more or less traffic."
        ]
        if fragile := sum(x.rating == "fragile" for x in study.robustness):
            others = "One other saving is" if fragile == 1 else f"{fragile} other savings are"
            said[0] += f" {others} fragile, and cannot be relied on."
    else:
        which = "one closure saves time" if count == 1 else f"{count} closures save time"
        first = f"Closing {subject}" if count == 1 else f"The best is to close {best.label}, which"
        said = [f"On the model's own assumptions, {which}. {first} {gain}."]
        if sure.rating == "fragile":
            said.append(f"But that saving is fragile. {why_fragile(sure)}")
            if all(x.rating == "fragile" for x in study.robustness) and study.complete:
                rest = {1: "", 2: " The other is fragile too."}.get(
                    count, " All the others are fragile too."
                )
                said[1] += f"{rest} This study gives no sound case for a closure to save time."
        else:
            said.append("That saving has not been through its tests, so it cannot be relied on.")
    if -best.change < _SLIGHT * study.equilibrium.total_time:
        said.append(
            "A saving this small, under 0.1%, would be lost in the changes from day to day."
        )
    return said


def saving(study: nw.Study, change: float) -> str:
    units, share = Units.of(study.network), -100 * change / study.equilibrium.total_time
    period = " in the peak hour" if study.network.estimate else ""
    return (
        f"{measured(units.hours(-change), 'vehicle-hour')}{period}. That is "
        f"{measured(units.seconds_a_trip(-change), 'second')} a trip, averaged over all "
        f"{measured(study.network.total_trips, 'trip')}, or {rough(share)}% of their time"
    )


def why_fragile(sure: nw.Robustness) -> str:
    if not sure.failed:
        return "Where it fails, it costs more than it saves elsewhere."
    reasons = [_FAILS[kind] for kind in sure.failed[:2]]
    return f"It can vanish, or turn into a loss, if {', or if '.join(reasons)}."


def how_sure(sure: nw.Robustness, units: Units) -> str:
    if sure.range is None or sure.median is None:
        return "It has not been tested under other assumptions."
    best, middle, worst = (
        f"a {'saving' if x < 0 else 'loss'} of {rough(units.hours(abs(x)))}" if x else "no change"
        for x in (sure.range[0], sure.median, sure.range[1])
    )
    said = (
        f"It saves time in {sure.saves} of {counted(len(sure), 'test')}. In vehicle-hours, the "
        f"best result is {best}, the middle one {middle}, and the worst {worst}."
    )
    if cut := sum(x.verdict == "essential" for x in sure):
        said += f" In {counted(cut, 'test')} it leaves some trips with no route."
    if sure.rating == "untested":
        return f"{said} The other tests were not run, or could not be solved."
    return f"{said} {why_fragile(sure)}" if sure.rating == "fragile" else said


def noticed(impact: nw.Impact, units: Units, sign: int) -> list[nw.TripChange]:
    """The trips that gain, for a sign of −1, or lose. The most time in all comes first."""
    rows = [x for x in impact.trips if sign * x.change * units.second >= NOTICED]
    return sorted(rows, key=lambda row: -abs(row.total_change))


def who_pays(impact: nw.Impact, units: Units) -> str:
    gains, losses = (noticed(impact, units, sign) for sign in (-1, 1))
    if not gains and not losses:
        return "No trip changes by as much as a second."
    rest = "" if _count(gains) + _count(losses) > units.trips - 1 else " The rest hardly change."
    return f"{_side(gains, 'quicker', units)} {_side(losses, 'slower', units)}{rest}"


def _count(rows: Sequence[nw.TripChange]) -> float:
    return sum(row.trips for row in rows)


def _side(rows: Sequence[nw.TripChange], word: str, units: Units) -> str:
    if not rows:
        thin = "The gains are spread thin: no" if word == "quicker" else "No"
        return f"{thin} trip is {word} by as much as a second."
    mean = units.duration(sum(row.total_change for row in rows) / _count(rows))
    most = units.duration(max(abs(row.change) for row in rows))
    by = mean if mean == most else f"{mean} on average and {most} at most"
    trips = measured(_count(rows), "trip")
    return f"{trips} {'is' if trips == '1 trip' else 'are'} {word}, by {by}."

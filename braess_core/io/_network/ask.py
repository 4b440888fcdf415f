"""A question about a network, from options as typed. The command and the API both come here."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

from braess_core import network as nw
from braess_core._base.errors import InputError, refuse
from braess_core.io._text import json_text, parse
from braess_core.io._text.lines import printable, tidy
from braess_core.network._model.checks import check_number
from braess_core.network._streets.candidates import check_by, closure_of, groups

from . import design_options as design, osm, town_files
from .account import doubts
from .join import NO_TRIPS
from .load import NamedBytes, Reading, load
from .options import TYPED, typed_options
from .part import LIMITS, Limits
from .town import with_trips
from .town_options import STREET_OPTIONS, TOWN_TYPED, named_files, typed_town

Texts: TypeAlias = Mapping[str, str]

_NETWORK = ("example", *TYPED, *TOWN_TYPED, "scale", "close")
_SOLVING = (*_NETWORK, "gap", "seconds")
OPTIONS = {  # of each question
    "check": _NETWORK,
    "convert": _NETWORK,
    "solve": _SOLVING,
    "optimum": _SOLVING,
    "scan": (*_SOLVING, "roads", "by", "quick"),
    "ratio": (*_SOLVING, "roads"),
    "curve": (*_SOLVING, "roads", "scales"),
    "closures": (*_SOLVING, "roads", "most"),
    "best-closures": (*_SOLVING, "roads", "by", "most"),
    "proposals": (*_SOLVING, *design.DESIGN_TYPED),
    "anarchy": (*_SOLVING, "scales"),
    "robustness": (*_SOLVING, "roads", "by"),
    "who-pays": (*_SOLVING, "roads", "by", "changed"),
    "study": (*_SOLVING, "by", "quick", "resume"),
}
# The questions that can use many cores.
SPREAD = ("scan", "closures", "best-closures", "proposals", "anarchy", "robustness", "study")
LISTS = ("close", "roads", "column", "build")  # options that add up when given more than once
_PLAIN_STEMS = ("roads", "link", "links", "edges", "network", "net", "map")


@dataclass(frozen=True)
class Comparison(Reading):
    changed: nw.Network | None = None  # the same trips on other roads, or proposed roads alone


def prepare(files: Iterable[NamedBytes], texts: Texts, limits: Limits = LIMITS) -> Reading:
    """The network of the files or the example, with its trips scaled and its roads closed."""
    for option in texts.keys() & {"changed", "proposed"}:
        return _comparison(option, list(files), texts, limits)
    options = typed_options(texts)
    example = design.example_network(_example(texts), limits) if "example" in texts else None
    if (files := list(files)) or example is None:
        reading = load(files, example, limits, options)
        if example is not None and reading.network.roads != example.roads:
            raise InputError("example", "Give an example or a file of roads, not both.")
    else:
        network, remarks = with_trips(example.replace(**options.overruling), options, limits)
        reading = Reading(network, notes=tuple(remarks))
    network = reading.network
    if "scale" in texts:
        network = network.scaled(scale := amount("scale", texts["scale"]))
        if estimate := network.estimate:
            said = (*estimate.assumptions, f"All trips were then multiplied by {scale:g}.")
            network = network.replace(estimate=replace(estimate, assumptions=said))
    if "close" in texts:
        network = network.with_closed(*roads("close", texts["close"], network))
    notes = (*reading.notes, *_wide_choices(network, texts))
    return replace(reading, network=network, notes=notes)


def _wide_choices(network: nw.Network, texts: Texts) -> list[str]:
    """A finding may be one short piece, and its name that of its neighbours too."""
    notes = []
    for field in ("close", "roads"):
        if re.search(r"\s(between|near)\s", text := texts.get(field, "")):
            chosen = roads(field, text, network)
            if (count := len({frozenset(x) for x in network.road_ends[chosen].tolist()})) > 1:
                found = f"“{text}” chooses {count} pieces of street: the roads {road_list(chosen)}."
                notes.append(printable(f"{found} For only one, give its numbers."))
    return notes


def _comparison(field: str, files: list[NamedBytes], texts: Texts, limits: Limits) -> Comparison:
    others = {option: text for option, text in texts.items() if option != field}
    named = [i for i, (name, _) in enumerate(files) if name == texts[field]]
    if not named:
        raise refuse(field, "the name of one of the files", texts[field])
    file = files.pop(named[-1])
    first = prepare(files, others, limits)
    kept, beside = list(TYPED), []
    if osm.is_extract(file[1]):  # its streets must be made as the first map's were
        kept += STREET_OPTIONS
        own = town_files.roles([name for name, _ in files], named_files(texts), lambda: True)
        beside = [x for x in files if x[0] in map(own.get, STREET_OPTIONS)]
    typed = typed_options({option: texts[option] for option in kept if option in texts})
    typed = replace(typed, town=replace(typed.town, estimates=False))
    second = load([file, *beside], first.network, limits, typed)
    changed, notes = second.network, first.notes
    if field == "changed":
        changed = changed.replace(trips=first.network.trips)
    if len(second.network.trips) and second.network.trips != changed.trips:
        notes += ("The changed network was given the trips of the first, in place of its own.",)
    notes += tuple(note for note in second.notes if note != NO_TRIPS and note not in notes)
    read = tuple(dict.fromkeys(first.read + second.read))
    return Comparison(first.network, read, notes, first.account, changed)


def answer(question: str, reading: Reading, texts: Texts, **how: Any) -> Any:
    """The library's result. `how` goes to the library: seconds, workers, progress and the like."""
    if question in ("check", "convert"):
        return reading if question == "check" else reading.network
    network = reading.network
    if question == "study":
        network = titled(reading) if len(network.trips) else _with_made_trips(titled(reading))
    if not len(network.trips):
        raise InputError("files", "The network has no trips. Give the file of trips too.")
    if "gap" in texts:
        how["gap"] = parse.number("gap", texts["gap"])
    chosen = roads("roads", texts["roads"], network) if "roads" in texts else None
    by, quick = texts.get("by", "road"), parse.switch("quick", texts.get("quick", "no"))
    if question in ("study", "robustness"):
        how["seed"] = typed_town(texts).trips.get("seed", 0)
    changed = reading.changed if isinstance(reading, Comparison) else None
    match question:
        case "solve":
            return nw.solve(network, **how)
        case "optimum":
            return nw.optimum(network, **how)
        case "scan":
            return nw.scan(network, chosen, by=by, quick=quick, **how)
        case "study":
            by = texts.get("by", "two_way")
            return nw.study(network, by=by, quick=quick, resume=_saved(texts), **how)
        case "who-pays" if changed is not None:
            if chosen is not None:
                raise InputError("roads", "Give roads or a changed network, not both.")
            return nw.who_pays(network, changed, **how)
        case "closures":
            most = parse.side("most", texts.get("most", "5"))
            return nw.greedy_closures(network, most, chosen, **how)
        case "best-closures":
            limit = parse.side("most", texts["most"]) if "most" in texts else None
            return nw.best_closures(network, by, most=limit, roads=chosen, **how)
        case "proposals":
            return design.proposals(network, changed, texts, **how)
        case "anarchy":
            return nw.anarchy_curve(network, design.scales(texts), **how)
        case "curve":
            how["scales"] = design.scales(texts)
    if chosen is None:
        if "example" not in texts or reading.read or _example(texts) not in nw.examples.NAMES:
            raise InputError("roads", "roads must say which roads to judge, such as 5 or A->B.")
        chosen = list(nw.examples.subject(_example(texts)))
    if question == "robustness":
        return nw.robustness(network, chosen, by=by, **how)
    if question == "who-pays":
        if network.roads.column("closed")[chosen].all():
            opened = [road for group in groups(network, check_by(by), chosen) for road in group]
            return nw.who_pays(network, network.with_open(*opened), **how)
        closure = closure_of(network, by, chosen)
        return nw.who_pays(network, network.with_closed(*closure.roads), **how)
    return (nw.braess_ratio if question == "ratio" else nw.ratio_curve)(network, chosen, **how)


def titled(reading: Reading) -> nw.Network:
    """A network with no name takes that of its file of roads, or of the archive or folder."""
    lines = [x for x in reading.read if re.search(r"\): [\d,]+ road", x)] or [*reading.read, ""]
    file = lines[0].rpartition(" (")[0]
    if reading.network.name or file in ("the request", "<stdin>"):
        return reading.network
    stems = [part.partition(".")[0] for part in re.split(r"[/\\]", file)]
    stem = next((x for x in reversed(stems) if x.lower() not in _PLAIN_STEMS), stems[-1])
    return reading.network.replace(name=re.sub("_(net|roads|trips|nodes?|places)$", "", stem))


def _with_made_trips(network: nw.Network) -> nw.Network:
    try:
        return nw.estimate_trips(network)
    except InputError as error:
        problem = f"The network has no trips, and none could be estimated. {error}"
        raise InputError("files", problem) from None


def _saved(texts: Texts) -> Any:
    try:
        return json_text.loads(texts["resume"]) if "resume" in texts else None
    except ValueError:
        raise refuse("resume", "the JSON that a stopped study gave", texts["resume"]) from None


def with_doubts(reading: Reading, answer: object) -> Reading:
    """With a further note if the answer's equilibrium is absurd."""
    found = [answer, *(getattr(answer, x, None) for x in ("equilibrium", "with_roads", "before"))]
    result = next((x for x in found if isinstance(x, nw.Equilibrium)), None)
    extra = doubts(result, reading.notes) if result is not None else []
    return replace(reading, notes=(*reading.notes, *extra))


def amount(field: str, text: str) -> float:
    return check_number(field, parse.number(field, text))


def roads(field: str, text: str, network: nw.Network) -> list[int]:
    """Indices from 0, for a list such as "5,8-10,A->B,Mill Lane". It counts roads from 1."""
    count = len(network.roads)
    found: dict[int, None] = {}
    names = set(network.roads.column("name").tolist()) - {""}
    # A grid's places are like (4,0), and a stretch is like "Mill Lane, between X and Y".
    items = re.findall(r"(?:\([^()]{0,80}\)|,\s*(?:between|towards|near)\s|[^,])+", text)
    if "," in text and any(text.casefold().startswith(x.casefold()) for x in names if "," in x):
        items = [text]
    for item in dict.fromkeys(map(tidy, items or [""])):
        if numbers := re.fullmatch(r"([0-9]{1,9})(?:\s*[-–]\s*([0-9]{1,9}))?", item):
            first, last = int(numbers[1]), int(numbers[2] or numbers[1])
            if not 1 <= first <= last <= count:
                raise refuse(field, f"roads from 1 to {count}", item)
            found |= dict.fromkeys(range(first - 1, last))
        elif len(ends := [end.strip() for end in re.split("->|→", item)]) == 2:
            at = [i for i, road in enumerate(network.roads) if [road.start, road.end] == ends]
            if not at:
                raise InputError(field, printable(f"There is no road from {ends[0]} to {ends[1]}."))
            found |= dict.fromkeys(at)
        elif names and re.search(r"[^\W\d_]", item):
            try:
                found |= dict.fromkeys(nw.find_roads(network, item))
            except InputError as error:
                raise InputError(field, printable(error.message)) from None
        else:
            raise refuse(field, "a list of roads, such as 5,8-10 or 'A->B'", item)
    return list(found)


def road_list(indices: Iterable[int]) -> str:
    """The reverse of `roads`, in order and with runs as ranges."""
    runs: list[list[int]] = []
    for number in sorted(index + 1 for index in indices):
        if runs and runs[-1][-1] == number - 1:
            runs[-1][1:] = [number]
        else:
            runs.append([number])
    return ",".join("-".join(map(str, run)) for run in runs)


def _example(texts: Texts) -> str:
    name, colon, arguments = texts["example"].strip().lower().partition(":")
    return name.replace("-", "_") + colon + arguments

"""Units of time, length and speed, by the names that people and formats give them."""

import re

from braess_core._base.errors import refuse

SECONDS = {"seconds": 1.0, "minutes": 60.0, "hours": 3600.0}
METRES = {"metres": 1.0, "kilometres": 1000.0, "feet": 0.3048, "miles": 1609.344}
# Each is one unit of length in one of time.
SPEEDS = {
    "km/h": ("kilometres", "hours"),
    "mph": ("miles", "hours"),
    "m/s": ("metres", "seconds"),
    "ft/s": ("feet", "seconds"),
    "ft/min": ("feet", "minutes"),
}
UNITS = {
    "time_unit": {
        "seconds": "s sec secs second",
        "minutes": "min mins minute",
        "hours": "h hr hrs hour",
    },
    "length_unit": {
        "metres": "m metre meter meters",
        "kilometres": "km kilometre kilometer kilometers",
        "feet": "ft foot",
        "miles": "mi mile",
    },
    "speed_unit": {
        "km/h": "kph kmh kmph km/hr",
        "mph": "mi/h mi/hr",
        "m/s": "mps",
        "ft/s": "fps",
        "ft/min": "",
    },
}


def unit(kind: str, text: str) -> str | None:
    """The one name of a unit, where `kind` is a key of UNITS."""
    word = text.strip().lower()
    return next((x for x, others in UNITS[kind].items() if word in (x, *others.split())), None)


def check_unit(kind: str, text: object) -> str:
    if not isinstance(text, str) or not (name := unit(kind, text)):
        raise refuse(kind, f"one of {', '.join(UNITS[kind])}", text)
    return name


def in_header(kind: str, cell: str) -> str | None:
    """The unit of a column such as "Length (ft)" or "length_km"."""
    found = re.search(r"[(\[]([^()\[\]]*)[)\]]|[_ ](\w+)$", cell[:200])
    return unit(kind, found[1] or found[2] or "") if found else None


def time_factor(length: str, speed: str, time: str) -> float:
    """What turns a length over a speed into a time, in these units."""
    per_length, per_time = SPEEDS[speed]
    return METRES[length] / METRES[per_length] * (SECONDS[per_time] / SECONDS[time])

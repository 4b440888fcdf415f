"""The names that a network's `time_unit` may have."""

_SECONDS = {
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), 1.0),
    **dict.fromkeys(("min", "mins", "minute", "minutes"), 60.0),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), 3600.0),
}


def seconds_in(time_unit: str) -> float | None:
    return _SECONDS.get(time_unit.strip().lower())

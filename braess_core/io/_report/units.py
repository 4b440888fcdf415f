"""From a network's own unit of time to vehicle-hours and seconds."""

from dataclasses import dataclass
from decimal import Decimal

from braess_core._base.numbers import amount_text
from braess_core.network import Network
from braess_core.network._model.units import seconds_in


@dataclass(frozen=True)
class Units:
    """Times in no known unit are taken as minutes, and `guess` then says so."""

    second: float  # seconds in one unit of the network's time
    trips: float
    guess: str

    @classmethod
    def of(cls, network: Network) -> "Units":
        known = seconds_in(network.time_unit)
        said = f"are in “{network.time_unit}”" if network.time_unit else "have no stated unit"
        guess = (
            f"The network's times {said}, so they were taken as minutes. If they are seconds or "
            "hours, give the network that unit, as with --time-unit. Percentages hold either way."
        )
        return cls(known or 60.0, network.total_trips or 1, "" if known else guess)

    def hours(self, total: float) -> float:
        return total * self.second / 3600

    def seconds_a_trip(self, total: float) -> float:
        return total * self.second / self.trips

    def duration(self, time: float) -> str:
        """For example "12 seconds" or "3.5 minutes", with no sign."""
        seconds = abs(time) * self.second
        return measured(seconds, "second") if seconds < 120 else measured(seconds / 60, "minute")


def rough(value: float) -> str:
    """Two digits, or the whole part. A model deserves no more, and a reader wants no exponent."""
    if 0 < abs(value) < 1e-3:
        return format(Decimal(f"{value:.1g}"), "f").replace("-", "−")
    return amount_text(value, 2)


def measured(value: float, unit: str) -> str:
    return f"1 {unit}" if rough(value) == "1" else f"{rough(value)} {unit}s"

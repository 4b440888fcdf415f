"""One place, which checks itself when it is built."""

from dataclasses import KW_ONLY, dataclass

from braess_core._base.errors import InputError

from .checks import LARGEST, about, check_flag, check_id, check_number

WEIGHTS = ("homes", "jobs", "gate")


@dataclass(frozen=True, slots=True)
class Place:
    """A junction (a node), or anywhere that trips start or end.

    Args:
        id: its name, as roads and trips give it.
        x, y: where to draw it: both or neither.
        zone: trips may start and end at a zone, but not pass through it.
        homes, jobs: weights for what is built nearby, from which trips can be estimated.
        gate: the capacity of the roads that leave the map here, or 0 if none does.
    """

    id: str
    x: float | None = None
    y: float | None = None
    zone: bool = False
    _: KW_ONLY
    homes: float = 0.0
    jobs: float = 0.0
    gate: float = 0.0

    def __post_init__(self) -> None:
        put = object.__setattr__
        if type(self.id) is not str or not self.id.strip():
            put(self, "id", check_id("id", self.id))
        try:
            if self.x is not None or self.y is not None:
                put(self, "x", check_number("x", self.x, -LARGEST))
                put(self, "y", check_number("y", self.y, -LARGEST))
            if self.zone is not False:
                put(self, "zone", check_flag("zone", self.zone))
            for field in WEIGHTS:
                if (value := getattr(self, field)) != 0 or type(value) is not float:
                    put(self, field, check_number(field, value))
        except InputError as error:
            raise about(f"Place {self.id}", error) from None

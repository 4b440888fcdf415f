"""What a step of the tour is made of."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from braess_core.figures._common.style import Spec
from braess_core.web._lanes import Request
from braess_core.web._services import Services

Drawing: TypeAlias = tuple[Spec, str, str]  # the figure, a reading of it, and a link to go on


class Knob(NamedTuple):
    label: str
    low: float
    high: float
    step: float
    start: float


@dataclass(frozen=True)
class Step:
    title: str
    text: str
    prompt: str
    knob: Knob
    figure_title: str
    draw: Callable[[Services, float, bool, Request], Drawing]
    link_text: str = "Open this in Explore"

"""What the pages and the API share: settings, workers and the cached core."""

from collections.abc import Callable
from typing import TypeVar

from braess_core.grid._model.lattice import Vertex
from braess_core.grid._model.scenario import Scenario
from braess_core.grid._solver.equilibrium import equilibrium
from braess_core.grid._solver.response import Response, response
from braess_core.grid._solver.result import Equilibrium
from braess_core.grid._studies.capable import Prevalence, prevalence
from braess_core.grid.worst import _atlas as atlas
from braess_core.grid.worst._chords import chords
from braess_core.grid.worst._hunt import strong_chords
from braess_core.grid.worst._peaks import Harm
from braess_core.io._text.parse import write_query

from ._cache import ResultCache
from ._jobs.capacity import HeavyWork, is_heavy
from ._jobs.workers import Workers
from ._settings import Settings

_Value = TypeVar("_Value")
_RANKED = 5


class Services:
    def __init__(self, settings: Settings, cache: ResultCache) -> None:
        self.settings, self.cache, self.heavy = settings, cache, HeavyWork(settings)
        self.network_workers = Workers(
            settings.max_network_jobs,
            self.heavy,
            f"This server works on {settings.max_network_jobs} networks at once, and is full.",
        )
        self.search_workers = Workers(
            settings.max_searches,
            self.heavy,
            f"This server's limit on searches at once is {settings.max_searches}, and it is "
            "reached. `braess worst` runs a search on your own machine.",
        )
        self.count_worker = Workers(1, self.heavy, "This server is busy counting.")

    def solve(self, s: Scenario) -> Equilibrium:
        return self._fetch(f"solve:{write_query(s)}", s.m, s.n, lambda: equilibrium(s))

    def response(self, m: int, n: int, u: Vertex, v: Vertex) -> Response:
        return self._fetch(f"response:{m}:{n}:{u}:{v}", m, n, lambda: response(m, n, u, v))

    def prevalence(self, m: int, n: int) -> Prevalence:
        return self._fetch(f"prevalence:{m}:{n}", m, n, lambda: prevalence(m, n))

    def strong_chords(self, m: int, n: int) -> list[Harm]:
        """The most harmful chords that a hunt finds, led by the atlas's where there is one."""
        found = self._fetch(f"hunt:{m}:{n}", m, n, lambda: strong_chords(m, n, _RANKED))
        if best := self.proved_worst(m, n):
            return [best, *(h for h in found if h.excess < best.excess * (1 - 1e-9))][:_RANKED]
        return found

    def all_chords(self, m: int, n: int) -> list[Harm]:
        """Every chord that harms, the most harmful first. Only small grids are quick enough."""
        found = self._fetch(f"chords:{m}:{n}", m, n, lambda: chords(m, n, progress=False))
        return [Harm(x.excess, x.u, x.v, x.b) for x in found if x.b]

    @staticmethod
    def proved_worst(m: int, n: int) -> Harm | None:
        case = atlas.look_up(m, n)
        if case and case.proved and case.u and case.v and case.b:
            return Harm(case.excess, case.u, case.v, case.b)
        return None

    def _fetch(self, key: str, m: int, n: int, compute: Callable[[], _Value]) -> _Value:
        if not is_heavy(m, n):
            return self.cache.fetch(key, compute)

        def in_turn() -> _Value:
            with self.heavy.solving:
                return compute()

        return self.cache.fetch(key, in_turn, self.heavy.admit)

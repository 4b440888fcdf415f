"""The search for a grid's worst case, one slice a request.

The browser keeps the bookmark, so any worker can take the next slice. A bookmark says which
chords are ruled out, so "proved" rests on it: the server signs it, and believes no other.
"""

from contextlib import suppress
from functools import partial
from time import monotonic
from typing import NamedTuple

from itsdangerous import BadData, URLSafeSerializer
from pydantic import Field, TypeAdapter

from braess_core import __version__
from braess_core._base.errors import InputError
from braess_core._base.numbers import number_text, percent_text, ratio_text
from braess_core.grid._model.scenario import Scenario
from braess_core.grid.worst import _atlas as atlas
from braess_core.grid.worst._search import Bookmark, WorstCase, take_slice
from braess_core.io._grid.link import explore_link
from braess_core.io._grid.words import chord_text
from braess_core.web._callbacks import Update
from braess_core.web._jobs.workers import SLICE_SECONDS
from braess_core.web._pages.sizes import SizeRequest
from braess_core.web._services import Services
from braess_core.web._settings import Settings

OUTPUTS = ("search-best.children", "open-best.children", "open-best.href")


class SearchRequest(SizeRequest):
    run: bool = True  # if False, the reply only says how far the search has come
    seconds: float = Field(0.0, ge=0, allow_inf_nan=False)  # since Search was pressed
    bookmark: str | None = None


class _Progress(NamedTuple):
    worst: WorstCase
    done: float
    bookmark: Bookmark | None


_PROGRESS = TypeAdapter(_Progress)


def step(services: Services, request: SearchRequest) -> Update:
    settings = services.settings
    m, n = request.grid(settings)
    if known := atlas.look_up(m, n):
        return _report(settings, _Progress(known, 1, None), "From the atlas.")
    so_far = _furthest(services, m, n, request.bookmark)
    if so_far and so_far.worst.proved:
        return _report(settings, so_far, "Finished.")
    if not request.run:
        return _report(settings, so_far, _stopped(so_far, "Stopped") if so_far else "")
    if not settings.max_searches:
        advice = f"`braess worst {m} {n}` runs one on your own machine."
        raise InputError("search", f"This server's limit on searches is 0. {advice}")
    limit, began = settings.search_seconds, monotonic()
    if request.seconds >= limit:
        cause = f"Stopped at this server's limit of {limit} seconds"
        return _report(settings, so_far, _stopped(so_far, cause))

    allowed = min(SLICE_SECONDS, limit - request.seconds)
    work = partial(take_slice, m, n, so_far.bookmark if so_far else None, allowed)
    # No two requests share a slice, or a class on one grid would fill the room for heavy requests.
    now = _Progress(*services.search_workers.run(object(), limit, work))
    services.cache.put(f"search:{m}:{n}", now)
    seconds = request.seconds + monotonic() - began
    if now.worst.proved:
        return _report(settings, now, f"Finished in {seconds:.1f} s.")
    status = f"Searching: about {percent_text(now.done, 2)} done…" if now.done else "Searching…"
    return _report(settings, now, status, seconds)


def _signer(settings: Settings) -> URLSafeSerializer:
    return URLSafeSerializer(settings.secret_key, salt=f"search 1 {__version__}")


def _furthest(services: Services, m: int, n: int, bookmark: str | None) -> _Progress | None:
    """The further of the browser's bookmark and the cache's, which other servers may share."""
    found = [services.cache.get(f"search:{m}:{n}")]
    with suppress(BadData):  # the bookmark is absent, forged or from before a restart
        found.append(_PROGRESS.validate_python(_signer(services.settings).loads(bookmark or "")))
    usable = [x for x in found if x and (x.worst.m, x.worst.n) == (m, n)]
    return max(usable, key=lambda x: (x.worst.proved, x.bookmark and x.bookmark[2:]), default=None)


def _stopped(progress: _Progress | None, cause: str) -> str:
    if progress and progress.done:
        cause += f", with about {percent_text(progress.done, 2)} done"
    return f"{cause}. Search carries on from here."


def _report(
    settings: Settings, progress: _Progress | None, status: str, seconds: float | None = None
) -> Update:
    """With `seconds`, the browser should ask for the next slice."""
    data = {"status": status, "seconds": seconds, "progress": 0.0, "bookmark": None}
    if progress is None:
        return Update(dict.fromkeys(OUTPUTS), data)
    w = progress.worst
    s = Scenario(w.m, w.n, w.u, w.v, b=w.b or 0)
    bookmark = _signer(settings).dumps(_PROGRESS.dump_python(progress, mode="json"))
    values = _best_text(w, s), "Open it in Explore", settings.url(explore_link(s))
    return Update(
        dict(zip(OUTPUTS, values, strict=True)),
        data | {"progress": progress.done, "bookmark": bookmark},
    )


def _best_text(w: WorstCase, s: Scenario) -> str:
    if s.chord is None:
        return f"No chord of {w.m}×{w.n} can harm."
    found = f"{ratio_text(w.excess)}, by {chord_text(s)} at b = {number_text(s.b)}"
    if w.proved:
        return f"The worst case of {w.m}×{w.n} is {found}. Proved, to 1e-12."
    return (
        f"Best so far on {w.m}×{w.n}: {found}. Not proved; no chord exceeds "
        f"{w.upper_bound + 5e-8:.7f}."
    )

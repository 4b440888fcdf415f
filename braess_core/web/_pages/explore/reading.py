"""Text from a link or from the boxes, applied to the page's state without losing any of it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from braess_core._base.errors import InputError
from braess_core.io._grid.link import State, edit
from braess_core.io._text.query import read_query
from braess_core.web._pages.widgets import unread

_NO_CHORD = {"u": "", "v": ""}


@dataclass(frozen=True)
class Outcome:
    state: State
    notice: str = ""
    errors: tuple[InputError, ...] = ()
    kept: Mapping[str, str] = field(default_factory=dict)  # texts for the boxes, not in `state`
    notes: Mapping[str, str] = field(default_factory=dict)  # on a link, by the key at fault


def load(link: str, before: State, limit: int) -> Outcome:
    """A whole new state. The pin stays unless the link has one."""
    texts, base = read_query(link), State(pin=before.pin)
    state, errors = edit(base, texts, limit)
    if not _names(errors) & {"m", "n", "u", "v"}:
        kept = {key: texts[key] for key in _names(errors)}
        return Outcome(state, "", errors, kept, _notes(state, texts, errors))

    # Any chord would be a guess, and its verdict would pass for that of the chord sent.
    errors = _without_consequences(errors)
    state, _ = edit(base, {**texts, **_NO_CHORD, "pick": "", "zoom": ""}, limit)
    kept = {key: texts[key] for key in _names(errors) | {"u", "v"} if key in texts}
    if "u" in texts or "v" in texts:
        kept = {key: base.fields[key] for key in "uv"} | kept
    return Outcome(state, "", errors, kept, _notes(state, texts, errors))


def type_in(state: State, texts: Mapping[str, str], limit: int) -> Outcome:
    """Apply each good text. The others stay in their boxes, with their errors."""
    old = state.scenario
    if texts.get("u", "").strip() and texts.get("v", "x").strip() == "":
        return _first_end(state, texts, limit)
    new, errors = edit(state, texts, limit)
    waiting = {key: texts[key] for key in "uv" if key in texts}
    if _names(errors) & {"m", "n"}:  # the vertices are meant for a grid that is not known yet
        new, errors = edit(state, {k: x for k, x in texts.items() if k not in waiting}, limit)
    elif not _names(errors) & {"u", "v"}:
        waiting = {}
    notice = ""
    if old.chord and not new.scenario.chord and "u" not in texts:
        notice = f"The chord {old.u}→{old.v} does not fit this grid. Undo brings it back."
    bad = {key: texts[key] for key in _names(errors) if key in texts}
    return Outcome(new, notice, errors, waiting | bad)


def unsolved(outcome: Outcome, cause: str) -> Outcome:
    """The same without the chord, which stays in its boxes, when the solver has no answer."""
    state, error = outcome.state, InputError("v", cause)
    ends = {key: state.fields[key] for key in "uv"}
    return Outcome(
        replace(state, scenario=replace(state.scenario, u=None, v=None)),
        errors=(*outcome.errors, error),
        kept={**outcome.kept, **ends},
        notes={**outcome.notes, "v": f"The chord is left out. {cause}"},
    )


def _first_end(state: State, texts: Mapping[str, str], limit: int) -> Outcome:
    """A u without a v is the first half of a chord, as a first click is."""
    half, errors = edit(state, {**texts, **_NO_CHORD, "pick": texts["u"]}, limit)
    if not errors:
        return Outcome(half)
    errors = tuple(
        InputError("u", x.message.replace("pick", "u", 1)) if x.field == "pick" else x
        for x in errors
    )
    return Outcome(state, "", errors, dict(texts))


def _names(errors: tuple[InputError, ...]) -> set[str]:
    return {error.field for error in errors}


def _without_consequences(errors: tuple[InputError, ...]) -> tuple[InputError, ...]:
    """With a side unread, it is no fault of a vertex that it does not fit the default."""
    if _names(errors) & {"m", "n"}:
        return tuple(x for x in errors if x.field not in ("u", "v", "pick", "zoom"))
    return errors


def _instead(state: State, key: str) -> str:
    if key in ("m", "n"):
        return f"The page uses {key} = {state.fields[key]}, and no chord, until {key} is put right."
    if key in ("u", "v"):
        return f"There is no chord until {key} is put right in its box."
    if key in ("pick", "zoom", "pin"):
        return "It is left out."
    return f"The page uses {key} = {state.fields[key]} instead."


def _notes(
    state: State, texts: Mapping[str, str], errors: tuple[InputError, ...]
) -> dict[str, str]:
    notes = {error.field: unread(error, _instead(state, error.field)) for error in errors}
    for given, missing in ("u", "v"), ("v", "u"):
        if given in texts and missing not in texts:
            default = f"so {missing} is the default, {State().fields[missing]}."
            note = f"This link gives {given} but no {missing}, {default}"
            notes[missing] = f"{note} {notes.get(missing, '')}".strip()
    return notes

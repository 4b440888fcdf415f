"""XML as a stream of events. It never opens a path or a URL, and it expands no entities."""

from collections.abc import Callable
from typing import NoReturn
from xml.parsers import expat

from braess_core._base.errors import InputError

from .lines import fault

_DEEPEST = 200


def parse(
    name: str,
    data: bytes,
    start: Callable[[str, dict[str, str]], None],
    end: Callable[[str], None],
    text: Callable[[str], None],
) -> None:
    """Tags and attributes come without their prefixes. Of two with one name, the first is kept."""
    depth = 0

    def opened(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        if (depth := depth + 1) > _DEEPEST:
            raise fault(name, f"its XML is nested more than {_DEEPEST} deep, which is the limit.")
        start(_local(tag), {_local(key): x for key, x in reversed(attributes.items())})

    def closed(tag: str) -> None:
        nonlocal depth
        depth -= 1
        end(_local(tag))

    def entity(*_: object) -> NoReturn:
        raise fault(name, "its XML declares entities or defaults of its own, which are not read.")

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = opened, closed
    parser.CharacterDataHandler = text
    parser.EntityDeclHandler = parser.AttlistDeclHandler = parser.SkippedEntityHandler = entity
    try:
        parser.Parse(data, True)
    except expat.ExpatError as error:
        problem = f"this is not valid XML: {expat.ErrorString(error.code)}."
        raise fault(name, problem, error.lineno) from None
    except InputError:
        raise
    except (LookupError, ValueError):  # from expat, or a value that a handler could not read
        raise fault(name, "its XML is damaged, or in a rare encoding.") from None


def _local(name: str) -> str:
    return name.rpartition(":")[2]

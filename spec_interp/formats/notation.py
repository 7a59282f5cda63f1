"""Values and objects written for people, much as a query would write them.

Nothing that comes out of here holds a control character.
"""

import re
from collections.abc import Iterable
from datetime import date, time

from spec_interp.formats.cells import TAGS
from spec_interp.model.errors import printable
from spec_interp.model.literals import text
from spec_interp.model.values import Node, Object, Path, Record, Value, ordered

_WORD = re.compile(r"[^\W\d]\w*")
_IDENTIFIER = re.compile(r"\w[\w.:/#-]*")


def _quoted(written: str, quote: str) -> str:
    return quote + printable(written.replace("\\", "\\\\").replace(quote, "\\" + quote)) + quote


def show_name(name: str) -> str:
    """A label or a key."""
    return name if _WORD.fullmatch(name) else _quoted(name, '"')


def show_id(identifier: str) -> str:
    return identifier if _IDENTIFIER.fullmatch(identifier) else _quoted(identifier, '"')


def show_value(value: Value) -> str:
    match value:
        case str():
            return _quoted(value, "'")
        case float():
            return repr(value)
        case date() | time():
            return f"{TAGS[type(value)].upper()} '{value.isoformat()}'"
        case Path():
            return f"/{', '.join(map(show_id, value.walk))}/"
        case Object():
            return ("({})" if isinstance(value, Node) else "[{}]").format(show_id(value.id))
        case tuple():
            return f"[{', '.join(map(show_value, value))}]"
        case frozenset():
            return f"{{{', '.join(map(show_value, ordered(value)))}}}"
        case _:
            return text(value).upper()


def show_labels(labels: Iterable[str]) -> str:
    return "".join(f":{show_name(label)}" for label in sorted(labels))


def show_properties(record: Record) -> list[str]:
    """`key = value` for each key, in order."""
    return [f"{show_name(key)} = {show_value(record.values[key])}" for key in sorted(record.values)]


def show_object(identifier: str, record: Record) -> str:
    """What a pattern has between its brackets."""
    properties = f"{{{', '.join(show_properties(record))}}}" if record.values else ""
    return " ".join(filter(None, (show_id(identifier), show_labels(record.labels), properties)))


def counted(number: int, thing: str) -> str:
    return f"{number:,} {thing}{'' if number == 1 else 's'}"

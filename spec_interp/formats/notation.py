"""Values and objects written for people, much as a query would write them.

Nothing that comes out of here holds a control character.
"""

import re
from collections.abc import Callable, Iterable
from datetime import date, time
from itertools import repeat

from spec_interp.formats.cells import TAGS
from spec_interp.model.errors import printable
from spec_interp.model.literals import text
from spec_interp.model.values import Edge, Node, Object, Path, Record, Value, ordered

_WORD = re.compile(r"[^\W\d]\w*")
_IDENTIFIER = re.compile(r"\w[\w.:/#-]*")
# The keys that may name a node, best first, in lower case and without underscores.
_NAMES = (
    ("name",), ("firstname", "lastname"), ("firstname",), ("title",), ("caption",), ("label",),
    ("code",),
)  # fmt: skip


def _quoted(written: str, quote: str) -> str:
    return quote + printable(written.replace("\\", "\\\\").replace(quote, "\\" + quote)) + quote


def show_name(name: str) -> str:
    """A label or a key."""
    return name if _WORD.fullmatch(name) else _quoted(name, '"')


def show_id(identifier: str) -> str:
    return identifier if _IDENTIFIER.fullmatch(identifier) else _quoted(identifier, '"')


def caption_of(n: str, record: Record) -> str | None:
    """What a person would call the node, if its properties say."""
    values = record.values
    texts = {
        key.lower().replace("_", ""): value
        for key in sorted(values)
        if isinstance(value := values[key], str) and value.strip()
    }
    for keys in _NAMES:
        if all(key in texts for key in keys):
            return " ".join(texts[key] for key in keys)
    # A new identifier says nothing, and the one text of a group's node is likely its key.
    return next(iter(texts.values())) if n.startswith("_:") and len(texts) == 1 else None


def show_reference(o: Object, name: Callable[[str], str] = str, *, captions: bool = False) -> str:
    """An object as a value. `name` gives what stands for an identifier."""

    def shown(part: Object) -> str:
        caption = captions and isinstance(part, Node) and caption_of(part.id, part.record)
        said = f" {show_value(caption)}" if caption and caption != part.id else ""
        return show_id(name(part.id)) + said

    if not isinstance(o, Path):
        return ("({})" if isinstance(o, Node) else "[{}]").format(shown(o))
    home = o.home if captions else ()
    parts = (Edge(x) if i % 2 else Node(x).at(home) for i, x in enumerate(o.walk))
    return f"/{', '.join(map(shown, parts))}/"


def show_value(value: Value, refer: Callable[[Object], str] = show_reference) -> str:
    match value:
        case str():
            return _quoted(value, "'")
        case float():
            return repr(value)
        case date() | time():
            return f"{TAGS[type(value)].upper()} '{value.isoformat()}'"
        case Object():
            return refer(value)
        case tuple():
            return f"[{', '.join(map(show_value, value, repeat(refer)))}]"
        case frozenset():
            return f"{{{', '.join(map(show_value, ordered(value), repeat(refer)))}}}"
        case _:
            return text(value).upper()


def show_labels(labels: Iterable[str]) -> str:
    return "".join(f":{show_name(label)}" for label in sorted(labels))


def show_properties(record: Record, keys: Iterable[str] | None = None) -> list[str]:
    """`key = value` for each key in order, or for those of `keys` that the object has."""
    values = record.values
    chosen = sorted(values) if keys is None else (key for key in keys if key in values)
    return [f"{show_name(key)} = {show_value(values[key])}" for key in chosen]


def show_object(identifier: str, record: Record) -> str:
    """What a pattern has between its brackets."""
    properties = f"{{{', '.join(show_properties(record))}}}" if record.values else ""
    return " ".join(filter(None, (show_id(identifier), show_labels(record.labels), properties)))

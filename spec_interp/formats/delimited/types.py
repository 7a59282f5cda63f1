"""Typed headers such as `qty:int`, and what each type makes of a cell."""

import re
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from spec_interp.formats.cells import boolean, parse_cell, temporal
from spec_interp.formats.delimited.numerals import parse_number
from spec_interp.formats.delimited.zones import in_utc
from spec_interp.formats.document import brief
from spec_interp.formats.json_text import parse_json
from spec_interp.model.literals import parse_float, text
from spec_interp.model.values import Edge, Node, Value, set_of

_SPELLINGS = {  # ours first, then those of Neptune and neo4j-admin
    "string": "string char text duration point vector",
    "int": "int integer long short byte",
    "double": "double float",
    "bool": "bool boolean",
    "date": "date localdate",
    "time": "time localtime",
    "datetime": "datetime localdatetime timestamp",
    "node": "node",
    "edge": "edge",
    "any": "any",
}
_TYPES = {word: type for type, words in _SPELLINGS.items() for word in words.split()}
_TYPED = re.compile(
    r"(.*)(?<!\\):\s*(([a-z]+)\s*(?:\((?:single|set)\))?(\[\])?(?:\s*\{[^{}]*\}(\[\])?)?)",
    re.I | re.S,
)


class Column(NamedTuple):
    name: str
    type: str | None = None  # None leaves it to the cells
    is_set: bool = False  # members are separated by semicolons
    declared: str = ""  # the type as it is written, with its options


def parse_heading(heading: str) -> Column:
    """`name`, `name:type` or `name:type[]`. A colon before anything else is part of the name."""
    typed = _TYPED.fullmatch(heading)
    if not typed or typed[3].lower() not in _TYPES:
        return Column(heading.replace("\\:", ":"))
    name = typed[1].strip().replace("\\:", ":")
    if name.startswith('"'):  # a JSON string: the way to write any name at all
        with suppress(ValueError):
            name = parse_json(typed[1])
    return Column(name, _TYPES[typed[3].lower()], bool(typed[4] or typed[5]), typed[2])


def options_in(written: str) -> dict[str, str]:
    """Those of neo4j-admin, as in `datetime{timezone:+02:00}`."""
    pairs = re.findall(r"""([\w-]+)\s*:\s*['"]?([^,'"}]*)""", written)
    return {key.lower(): value.strip() for key, value in pairs}


def is_foreign(column: Column) -> bool:
    """Whether it is text only because G-CORE lacks its type."""
    is_text = re.match(r"$|(string|char|text)\b", column.declared, re.I)
    return column.type == "string" and not is_text


def split_members(cell: str) -> list[str]:
    parts = (part.strip().replace("\\;", ";") for part in re.split(r"(?<!\\);", cell))
    return [part for part in parts if part]


def cell_reader(column: Column, mark: str = ".") -> Callable[[str], Value]:
    """What a cell that is not empty stands for. The function raises ValueError."""
    read = _READERS.get(column.type or "string") or partial(_number, column.type == "int", mark)
    if column.type in ("time", "datetime"):
        zone = (
            None
            if "local" in column.declared[:5].lower()
            else options_in(column.declared).get("timezone")
        )
        read = partial(in_utc, "time" if column.type == "time" else "timestamp", zone)
    return (lambda cell: set_of(map(read, split_members(cell)))) if column.is_set else read


def _number(whole: bool, mark: str, cell: str) -> Value:
    try:
        number = parse_number(cell, mark)
        if not whole:
            return number if isinstance(number, float) else parse_float(text(number))
        if isinstance(number, int) or (number.is_integer() and abs(number) < 2**53):
            return int(number)
    except ValueError:
        pass
    raise ValueError(f"{brief(cell)} is not {'an integer' if whole else 'a finite number'}")


def _date(cell: str) -> Value:
    """Neptune's `Date` may have a time of day."""
    return in_utc("timestamp", None, cell) if ":" in cell else temporal("date", cell)


def read_any(cell: str) -> Value:
    """A cell of a JSON table, with quotes around a string only where it needs them."""
    try:
        return parse_cell(parse_json(cell))
    except ValueError:
        return cell


_READERS: dict[str, Callable[[str], Value]] = {
    "string": str,
    "bool": boolean,
    "date": _date,
    "node": Node,
    "edge": Edge,
    "any": read_any,
}

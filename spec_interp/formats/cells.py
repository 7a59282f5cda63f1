"""Values and tables as JSON."""

import re
from collections import Counter
from datetime import date, datetime, time
from hashlib import blake2b

from spec_interp.formats import losses
from spec_interp.formats.document import Document, Options, brief
from spec_interp.formats.json_text import Cursor, Json, json_lines, json_text
from spec_interp.model.deadline import checked
from spec_interp.model.errors import GCoreError
from spec_interp.model.literals import TEMPORAL, Truth, finite, parse_temporal, text, truth
from spec_interp.model.table import Table
from spec_interp.model.values import (
    EMPTY,
    Edge,
    Node,
    Object,
    Path,
    Record,
    Value,
    members,
    ordered,
    set_of,
)

TAGS: dict[type, str] = {kind: tag for tag, kind in TEMPORAL.items()}
_EXAMPLES = {"date": "2014-12-01", "time": "13:30:00", "timestamp": "2014-12-01T13:30:00"}
_TOO_FINE = re.compile(rf'"time(stamp)?"\s*:\s*"[^"]*{losses.NANOSECONDS.pattern}[^"]*"\s*\}}')


def to_cell(value: Value) -> Json:
    """A value as JSON: the empty set is null, and what JSON lacks is an object with one key."""
    match value:
        case str() | int() | float():
            return value
        case Truth():
            return bool(value)
        case date() | time() | datetime():
            return {TAGS[type(value)]: value.isoformat()}
        case Path():
            return {"path": list(value.walk)}
        case Object():
            return {value.kind: value.id}
        case tuple():
            return [to_cell(member) for member in value]
        case _:
            return {"set": [to_cell(member) for member in ordered(value)]} if value else None


def from_cell(cell: Json, where: str) -> Value:
    """The value that `to_cell` writes so. `where` names it in a `data` error."""
    try:
        return parse_cell(cell)
    except ValueError as error:
        raise GCoreError("data", f"{where}: {error}") from None


def parse_cell(cell: Json) -> Value:
    """`from_cell` for a caller that knows the place. Raises ValueError."""
    try:
        return _value(cell)
    except RecursionError:
        raise ValueError("the value is nested too deeply") from None


def _value(cell: Json) -> Value:
    match cell:
        case bool():
            return truth(cell)
        case str() | int():
            return cell
        case float():
            return finite(cell)
        case None:
            return EMPTY
        case list():
            return tuple(map(_value, checked(cell)))
        case dict() if len(cell) == 1:
            return _tagged(*next(iter(cell.items())))
    raise ValueError(f"{sketch(cell)} is not a value")


def _tagged(tag: str, content: Json) -> Value:
    match tag, content:
        case "date" | "time" | "timestamp", str():
            return temporal(tag, content)
        case "set", list():
            given, met = [], Counter[Value]()
            for member in (member for cell in checked(content) for member in members(_value(cell))):
                given.append(_another(member, met[member]) if met[member] else member)
                met[member] += 1
            if len(set(given)) < len(given):
                raise ValueError(f"{sketch({tag: content})} has a member twice")
            return set_of(given)
        case "node", _:
            return Node(identifier(content))
        case "edge", _:
            return Edge(identifier(content))
        case "path", list() if len(content) % 2 == 1:
            walk = tuple(map(identifier, content))
            digest = blake2b(ascii(walk).encode(), digest_size=10).hexdigest()
            return Path(f"_p:{digest}", Record(shape=walk))
    raise ValueError(f"{sketch({tag: content})} is not a value")


def _another(value: Value, number: int) -> Value:
    """The value with other paths along the same walks: a cell shows only a path's walk."""
    if isinstance(value, tuple | frozenset):
        return type(value)(_another(member, number) for member in value)
    return Path(f"{value.id}.{number}", value.record) if isinstance(value, Path) else value


def temporal(kind: str, written: str) -> date | time:
    """An ISO 8601 `date`, `time` or `timestamp`. Raises ValueError."""
    try:
        return parse_temporal(kind, written)
    except ValueError:
        raise ValueError(f"{brief(written)} is not a {kind} like {_EXAMPLES[kind]}") from None


def warn_of_nanoseconds(document: Document) -> None:
    """For a JSON text whose cells were read."""
    if found := _TOO_FINE.search(document.text):
        losses.nanoseconds(document, "a time or timestamp", found.start())


def boolean(written: str) -> Truth:
    """True or false as files spell them. Raises ValueError."""
    if written.lower() not in ("true", "1", "yes", "false", "0", "no"):
        raise ValueError(f"{brief(written)} is not true or false")
    return truth(written.lower() in ("true", "1", "yes"))


def identifier(given: Json, what: str = "an identifier") -> str:
    """A string, or a number standing for its text. Raises ValueError."""
    if type(given) is str:
        return given
    if type(given) is float and abs(finite(given)) >= 2**53:
        cause = f"a float as large as {given!r} may have lost digits"
        raise ValueError(f"{what} must be a string or an integer here: {cause}")
    if type(given) in (int, float):
        return text(given)
    raise ValueError(f"{what} must be a string or a number, not {sketch(given)}")


def sketch(given: Json) -> str:
    """The start of a JSON value, for a message."""
    try:
        written = json_text(given)
    except (TypeError, RecursionError):
        return f"a {type(given).__name__}"
    return written if len(written) <= 60 else written[:59] + "…"


def table_to_json(table: Table) -> dict[str, Json]:
    rows = [[to_cell(value) for value in row] for row in checked(table.cells)]
    return {"columns": list(table.columns), "rows": rows}


def table_from_json(data: Json, name: str = "table") -> Table:
    """The table {"columns": […], "rows": [[…]]}."""
    error = Document(name, Options()).error
    match data:
        case {"columns": list(columns), "rows": list(rows)}:
            if not all(isinstance(column, str) for column in columns):
                raise error('"columns" must be a list of strings')
        case _:
            hint = "an array of objects is read too, as from pandas' to_json(orient='records')"
            raise error('a table is an object with the lists "columns" and "rows"', hint=hint)
    cells = []
    for number, row in enumerate(checked(rows), 1):
        if not isinstance(row, list) or len(row) != len(columns):
            raise error(f"row {number} must be a list of {len(columns)} cells, one per column")
        cells.append(tuple(from_cell(cell, f"{name}: row {number}") for cell in row))
    return Table(tuple(columns), tuple(cells))


def table_from_objects(document: Document) -> Table:
    """A row for each object, and a column for each key that any of them has."""
    rows = []
    for row, at in Cursor(document).sequence():
        if not isinstance(row, dict):
            raise document.error(f"a row must be an object, not {sketch(row)}", at)
        try:
            rows.append({column: parse_cell(cell) for column, cell in row.items()})
        except ValueError as error:
            raise document.error(str(error), at) from None
    warn_of_nanoseconds(document)
    columns = tuple(dict.fromkeys(column for row in checked(rows) for column in row))
    cells = (tuple(row.get(c, EMPTY) for c in columns) for row in checked(rows))
    return Table(columns, tuple(cells))


def table_as_json(table: Table) -> str:
    columns, rows = table_to_json(table).values()
    return f'{{\n  "columns": {json_text(columns)},\n  "rows": {json_lines(iter(rows))}\n}}\n'


def table_as_jsonl(table: Table) -> str:
    if len(set(table.columns)) < len(table.columns):
        message = "JSON Lines cannot hold two columns of one name"
        raise GCoreError("data", message, hint="rename one with AS, or write json or csv")
    rows = (dict(zip(table.columns, map(to_cell, row), strict=True)) for row in table.cells)
    return "".join(json_text(row) + "\n" for row in checked(rows))

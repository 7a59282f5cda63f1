"""Differences between results, in a few short lines."""

from collections.abc import Sequence

from spec_interp.formats.cells import to_cell
from spec_interp.formats.json_text import Json, json_text
from spec_interp.formats.pgjson import objects_to_json
from spec_interp.model.errors import counted
from spec_interp.model.graph import Graph
from spec_interp.model.result import Failure, Result
from spec_interp.model.table import Table
from spec_interp.model.values import Object, Record, Value

_LINES = 4  # of each sort
_WIDTH = 160


def short(data: Json) -> str:
    return clipped(json_text(data))


def clipped(text: str) -> str:
    return text if len(text) <= _WIDTH else text[: _WIDTH - 1] + "…"


def first_few(lines: Sequence[str], total: int) -> list[str]:
    more = [f"… and {total - _LINES:,} more"] if total > _LINES else []
    return [*lines[:_LINES], *more]


def rows(heading: str, cells: Sequence[tuple[Value, ...]]) -> list[str]:
    return first_few([f"{heading} {short(to_cell(row))}" for row in cells[:_LINES]], len(cells))


def objects(heading: str, found: Sequence[tuple[type[Object], str, Record]]) -> list[str]:
    lines = [f"{heading} {o[0].kind} {short(fields(*o))}" for o in found[:_LINES]]
    return first_few(lines, len(found))


def fields(kind: type[Object], id: str, record: Record) -> dict[str, Json]:
    [written] = objects_to_json(kind.kind, {id: record})
    return {name: value for name, value in written.items() if value not in ([], {})}


def outline(result: Result) -> str:
    match result:
        case Graph():
            sizes = counted(len(result.nodes), "node"), counted(len(result.edges), "edge")
            return f"a graph of {' and '.join(sizes)}"
        case Table():
            return f"a table of {counted(len(result.cells), 'row')}"
        case Failure(code, message):
            return f"error[{code}]" + (f" ({clipped(message)})" if message else "")


def instead(expected: Result, found: Result) -> str:
    return f"expected {outline(expected)}, found {outline(found)}"


def other_columns(expected: Sequence[str], found: Sequence[str]) -> str:
    return f"expected the columns {short(list(expected))}, found {short(list(found))}"

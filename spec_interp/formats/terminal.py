"""Graphs and tables as text to be read by people: the format `text`."""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from spec_interp.formats.notation import show_id, show_object, show_reference, show_value
from spec_interp.formats.numbering import UNNUMBERED, Numbering, numbering
from spec_interp.formats.style import USUAL, Style
from spec_interp.model.deadline import checked
from spec_interp.model.errors import counted, printable, width
from spec_interp.model.graph import Graph, Records
from spec_interp.model.table import Table
from spec_interp.model.values import EMPTY, Object, Record, Value

# A string that would read as another value, or as nothing, without its quotes.
_MISLEADING = re.compile(
    r"|true|false|null|[-+]?[0-9.]+(e[-+]?[0-9]+)?|(date|time|timestamp) '.*"
    r"|['(\[{/ ].*|.* |.*\|.*",
    re.IGNORECASE,
)
_WIDEST = 80  # one longer cell sticks out rather than padding every row


def as_text(result: Graph | Table, most: int | None = None, style: Style = USUAL) -> str:
    """The result, or no more than `most` of its rows, of its nodes, its edges and its paths."""
    if isinstance(result, Graph):
        lines = _graph(result, most, numbering(result, style))
    else:
        lines = _table(result, most, style)
    return "".join(line + "\n" for line in checked(lines))


def is_text(written: str) -> bool:
    """Whether it ends as `as_text` ends."""
    return bool(re.search(r"(\n\([\d,]+ rows?\)|edges?, [\d,]+ paths?)\n\Z", written[-80:]))


def summary(result: Graph | Table) -> str:
    if isinstance(result, Table):
        return counted(len(result.cells), "row")
    sizes = {"node": result.nodes, "edge": result.edges, "path": result.paths}
    return ", ".join(counted(len(records), kind) for kind, records in sizes.items())


def _graph(graph: Graph, most: int | None, short: Numbering) -> Iterator[str]:
    def section(records: Records, kind: str, show: Callable[[str, Record], str]) -> Iterator[str]:
        yield from (show(show_object(short(o), records[o]), records[o]) for o in first(records))
        yield from _rest(len(records), most, kind)
        if records:
            yield ""

    def first(records: Records) -> list[str]:
        return short.in_order(records)[:most]

    def node(n: str) -> str:
        return f"({show_id(short(n))})"

    def edge(text: str, record: Record) -> str:
        return f"{node(record.source)}-[{text}]->{node(record.target)}"

    def path(text: str, record: Record) -> str:
        walk, steps = record.walk, [node(record.source)]
        for a, e, b in zip(walk[::2], walk[1::2], walk[2::2], strict=False):
            arrow = "-[{}]->" if graph.edges[e].source == a else "<-[{}]-"
            steps.append(arrow.format(show_id(short(e))) + node(b))
        return f"{steps[0]}-/@{text}/->{node(record.target)}\n    {''.join(steps)}"

    yield from section(graph.nodes, "node", lambda text, _: f"({text})")
    yield from section(graph.edges, "edge", edge)
    yield from section(graph.paths, "path", path)
    yield summary(graph)


def in_order(records: Records) -> list[str]:
    return UNNUMBERED.in_order(records)


def _rest(total: int, most: int | None, thing: str) -> Iterator[str]:
    if most is not None and total > most:
        yield f"… and {counted(total - most, f'more {thing}')}"


class Column(NamedTuple):
    heading: str
    cells: list[str]
    is_numeric: bool


def _table(table: Table, most: int | None, style: Style) -> Iterator[str]:
    columns = map(_aligned, show_columns(table, most, style))
    for number, cells in enumerate(zip(*columns, strict=True)):
        yield ("-+-" if number == 1 else " | ").join(cells).rstrip()
    yield from _rest(len(table.cells), most, "row")
    yield f"({summary(table)})"


def _aligned(column: Column) -> list[str]:
    """The heading, a rule and the cells, all of one width."""
    cells = [column.heading, *column.cells]
    widths = list(map(width, checked(cells)))
    room = max(widths[0], min(max(widths), _WIDEST))
    pad = "{1}{0}" if column.is_numeric else "{0}{1}"
    sized = checked(zip(cells, widths, strict=True))
    heading, *body = (pad.format(c, " " * (room - w)) for c, w in sized)
    return [heading, "-" * room, *body]


def show_columns(table: Table, most: int | None, style: Style) -> Iterator[Column]:
    """Strings go without quotes if the column holds nothing else and none of them misleads."""
    rows, short = table.cells[:most], numbering(table, style)
    refer = partial(show_reference, name=short, captions=style.captions != "off")
    if short is not UNNUMBERED:  # row by row, so that the first rows read the same alone
        for cell in checked(cell for row in rows for cell in row):
            if isinstance(cell, Object | tuple | frozenset):
                show_value(cell, partial(show_reference, name=short))
    for i, name in enumerate(table.columns):
        values = [row[i] for row in rows]
        is_bare = all(_is_plain(value) for value in checked(values) if value != EMPTY)
        cells = [
            v if is_bare and isinstance(v, str) else show_value(v, refer) for v in checked(values)
        ]
        yield Column(printable(name), cells, _is_numeric(values))


def _is_plain(value: Value) -> bool:
    return isinstance(value, str) and value.isprintable() and not _MISLEADING.fullmatch(value)


def _is_numeric(values: Sequence[Value]) -> bool:
    return {type(value) for value in checked(values) if value != EMPTY} in (
        {int},
        {float},
        {int, float},
    )

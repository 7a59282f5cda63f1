"""Graphs and tables as text to be read by people: the format `text`."""

import re
from collections.abc import Callable, Iterator, Sequence

from spec_interp.formats.notation import counted, show_id, show_object, show_value
from spec_interp.model.deadline import checked, checked_sorted
from spec_interp.model.errors import printable, width
from spec_interp.model.graph import Graph, Records
from spec_interp.model.table import Table
from spec_interp.model.values import EMPTY, Record, Value

# A string that would read as another value, or as nothing, without its quotes.
_MISLEADING = re.compile(
    r"|true|false|null|[-+]?[0-9.]+(e[-+]?[0-9]+)?|(date|time|timestamp) '.*"
    r"|['(\[{/ ].*|.* |.*\|.*",
    re.IGNORECASE,
)
_WIDEST = 80  # one longer cell sticks out rather than padding every row


def as_text(result: Graph | Table, most: int | None = None) -> str:
    """The result, or no more than `most` of its rows, of its nodes, its edges and its paths."""
    lines = _graph(result, most) if isinstance(result, Graph) else _table(result, most)
    return "".join(line + "\n" for line in checked(lines))


def is_text(written: str) -> bool:
    """Whether it ends as `as_text` ends."""
    return bool(re.search(r"(\n\([\d,]+ rows?\)|edges?, [\d,]+ paths?)\n\Z", written[-80:]))


def summary(result: Graph | Table) -> str:
    if isinstance(result, Table):
        return counted(len(result.cells), "row")
    sizes = {"node": result.nodes, "edge": result.edges, "path": result.paths}
    return ", ".join(counted(len(records), kind) for kind, records in sizes.items())


def _graph(graph: Graph, most: int | None) -> Iterator[str]:
    def section(records: Records, kind: str, show: Callable[[str, Record], str]) -> Iterator[str]:
        yield from (show(o, records[o]) for o in in_order(records)[:most])
        yield from _rest(len(records), most, kind)
        if records:
            yield ""

    def path(p: str, record: Record) -> str:
        head = _link(record, f"-/@{show_object(p, record)}/->")
        return f"{head}\n    {_walk(graph, record.walk)}"

    yield from section(graph.nodes, "node", lambda n, r: f"({show_object(n, r)})")
    yield from section(graph.edges, "edge", lambda e, r: _link(r, f"-[{show_object(e, r)}]->"))
    yield from section(graph.paths, "path", path)
    yield summary(graph)


def in_order(records: Records) -> list[str]:
    """By their ends first, so that the edges and the paths from one node stand together."""

    def place(o: str) -> tuple[object, ...]:
        shape = records[o].shape
        return shape[:1], shape[-1:], len(shape), shape, o

    return checked_sorted(records, place)


def _link(record: Record, arrow: str) -> str:
    return f"({show_id(record.source)}){arrow}({show_id(record.target)})"


def _walk(graph: Graph, walk: tuple[str, ...]) -> str:
    steps = [f"({show_id(walk[0])})"]
    for a, e, b in zip(walk[::2], walk[1::2], walk[2::2], strict=False):
        arrow = "-[{}]->" if graph.edges[e].source == a else "<-[{}]-"
        steps.append(f"{arrow.format(show_id(e))}({show_id(b)})")
    return "".join(steps)


def _rest(total: int, most: int | None, thing: str) -> Iterator[str]:
    if most is not None and total > most:
        yield f"… and {counted(total - most, f'more {thing}')}"


def _table(table: Table, most: int | None) -> Iterator[str]:
    rows = table.cells[:most]
    columns = [_aligned(name, [row[i] for row in rows]) for i, name in enumerate(table.columns)]
    for number, cells in enumerate(zip(*columns, strict=True)):
        yield ("-+-" if number == 1 else " | ").join(cells).rstrip()
    yield from _rest(len(table.cells), most, "row")
    yield f"({summary(table)})"


def _aligned(name: str, values: Sequence[Value]) -> list[str]:
    """The heading, a rule and the cells, all of one width."""
    cells = [printable(name), *show_column(values)]
    widths = list(map(width, checked(cells)))
    room = max(widths[0], min(max(widths), _WIDEST))
    pad = "{1}{0}" if is_numeric(values) else "{0}{1}"
    sized = checked(zip(cells, widths, strict=True))
    heading, *body = (pad.format(c, " " * (room - w)) for c, w in sized)
    return [heading, "-" * room, *body]


def show_column(values: Sequence[Value]) -> list[str]:
    """Strings go without quotes if the column holds nothing else and none of them misleads."""
    if all(_is_plain(value) for value in checked(values) if value != EMPTY):
        return [value if isinstance(value, str) else show_value(value) for value in checked(values)]
    return list(map(show_value, checked(values)))


def _is_plain(value: Value) -> bool:
    return isinstance(value, str) and value.isprintable() and not _MISLEADING.fullmatch(value)


def is_numeric(values: Sequence[Value]) -> bool:
    return {type(value) for value in checked(values) if value != EMPTY} in (
        {int},
        {float},
        {int, float},
    )

"""pandas frames as tables and graphs, in both directions."""

from datetime import date, datetime
from functools import partial
from typing import Any

from spec_interp.formats.attributes import (
    from_attributes,
    optional_library,
    to_attributes,
    value_of,
)
from spec_interp.formats.building import GraphBuilder
from spec_interp.formats.cells import identifier, to_cell
from spec_interp.formats.document import Document, Options, brief
from spec_interp.formats.labels import label_key
from spec_interp.model.errors import GCoreError, GCoreWarning, Warn, warn
from spec_interp.model.graph import Graph
from spec_interp.model.table import Table

_DTYPES = {
    bool: "boolean", int: "Int64", float: "float64", str: "string",
    date: "datetime64[s]", datetime: "datetime64[us]",
}  # fmt: skip
_DATES = "gcore_dates"  # pandas has no type for dates, so a frame's attrs name their columns


def from_pandas(frame: Any, *, on_warning: Warn = warn) -> Table:
    """A frame as a table. A named index comes first; a missing value is the empty set."""
    names, rows = _contents(frame)
    places = [f"column {brief(name)}" for name in names]
    read = partial(value_of, Document("frame", Options(on_warning=on_warning)))
    return Table(names, tuple(tuple(map(read, row, places)) for row in rows))


def to_pandas(table: Table) -> Any:
    """A table as a frame. Integers stay exact, and dates and timestamps are `datetime64`."""
    return _frame(list(table.columns), table.rows)


def graph_from_pandas(nodes: Any, edges: Any = None, *, on_warning: Warn = warn) -> Graph:
    """A frame of nodes with `id`, and one of edges with `source` and `target` or `from` and `to`.

    `labels`, and an edge's `id`, are optional. Every other column is a property.
    """
    document = Document("frames", Options(on_warning=on_warning))
    builder = GraphBuilder(document)
    for kind, frame in (("node", nodes), ("edge", edges))[: 1 if edges is None else 2]:
        names, rows = _contents(frame)
        ends = ("from", "to") if {"from", "to"} <= set(names) else ("source", "target")
        needed = ("id",) if kind == "node" else ends
        if not set(needed) <= set(names) or len(set(names)) < len(names):
            message = f"the frame of {kind}s needs {' and '.join(needed)}, and no column twice"
            raise GCoreError("data", message, hint=f"its columns are {', '.join(names)}")
        under = label_key(kind, names)
        for number, row in enumerate(rows, 1):
            data, where = dict(zip(names, row, strict=True)), f"{kind}s, row {number}"
            first, *rest = (_identifier(document, data.pop(n), f"{where}, {n}") for n in needed)
            given = data.pop("id", None)
            content = from_attributes(document, kind, data, under, where)
            if kind == "node":
                builder.node(first, *content, None)
                continue
            has_id = to_cell(value_of(document, given, where)) is not None
            id = _identifier(document, given, where) if has_id else None
            builder.edge(id, (first, rest[0]), *content, None)
    return builder.finish()


def graph_to_pandas(graph: Graph, *, on_warning: Warn = warn) -> tuple[Any, Any]:
    """The frames of nodes and of edges that `graph_from_pandas` takes."""
    if graph.paths:
        message = f"frames of nodes and edges leave out the stored paths ({len(graph.paths)})"
        on_warning(GCoreWarning(message, hint="save the graph as json to keep them"))
    frames = []
    for records, first in ((graph.nodes, ["id"]), (graph.edges, ["id", "from", "to"])):
        objects = to_attributes(records, first, on_warning)
        rest = ["labels", *sorted({key for data in objects.values() for key in data} - {"labels"})]
        rows = [[id, *records[id].shape, *map(data.get, rest)] for id, data in objects.items()]
        frames.append(_frame(first + rest, rows))
    return frames[0], frames[1]


def _contents(frame: Any) -> tuple[tuple[str, ...], list[tuple[Any, ...]]]:
    if not isinstance(frame, optional_library("pandas").DataFrame):
        raise GCoreError("data", f"expected a pandas DataFrame, not a {type(frame).__name__}")
    if levels := [name for name in frame.index.names if name is not None and name not in frame]:
        frame = frame.reset_index(level=levels, allow_duplicates=True)
    dates = frame.attrs.get(_DATES, ())
    columns = [_as_dates(column) if name in dates else column for name, column in frame.items()]
    rows = list(zip(*columns, strict=True)) or [()] * len(frame)
    return tuple(map(str, frame.columns)), rows


def _as_dates(column: Any) -> Any:
    """Unless it has been given times of day since."""
    if column.dtype != _DTYPES[date] or not column.dt.normalize().equals(column):
        return column
    return column.to_numpy().astype("datetime64[D]")


def _identifier(document: Document, given: Any, where: str) -> str:
    try:
        return identifier(to_cell(value_of(document, given, where)))
    except ValueError as error:
        raise GCoreError("data", f"{where}: {error}") from None


def _frame(names: list[str], rows: Any) -> Any:
    pandas = optional_library("pandas")
    columns = {i: _series(pandas, [row[i] for row in rows]) for i in range(len(names))}
    frame = pandas.DataFrame(columns, index=range(len(rows))).set_axis(names, axis="columns")
    if dates := [names[i] for i, column in columns.items() if column.dtype == _DTYPES[date]]:
        frame.attrs[_DATES] = dates
    return frame


def _series(pandas: Any, values: list[Any]) -> Any:
    """pandas' own guess would turn integers into floats, and True into 1."""
    kinds = {type(value) for value in values if value is not None}
    dtype = _DTYPES.get(kinds.pop(), "object") if len(kinds) == 1 else "object"
    is_huge = dtype == "Int64" and any(value and value.bit_length() > 63 for value in values)
    return pandas.Series(values, dtype="object" if is_huge else dtype)

"""Other identifiers for the same data, and results without the names of their new objects."""

import re
from collections import Counter
from collections.abc import Callable, Hashable
from dataclasses import replace
from random import Random

from spec_interp.api.catalog import Catalog
from spec_interp.model.graph import Graph
from spec_interp.model.result import Failure, Result
from spec_interp.model.table import Table
from spec_interp.model.values import Object, Path, Record, Value

Name = Callable[[str], str]
_NEW = re.compile(r".:1\.[0-9a-f]{20}", re.IGNORECASE)  # as the reference and the choosers spell


def shuffled(catalog: Catalog, rng: Random) -> tuple[Catalog, Name]:
    """The catalog with its identifiers permuted within each kind, and the way back."""
    there: dict[str, str] = {}
    for kind in zip(*((g.nodes, g.edges, g.paths) for g in catalog.graphs.values()), strict=True):
        names = sorted({o for records in kind for o in records})
        there |= zip(names, rng.sample(names, len(names)), strict=True)
    back = {new: old for old, new in there.items()}

    def name(o: str) -> str:
        return there.get(o, o)

    other = replace(
        catalog,
        graphs={x: _graph(graph, name) for x, graph in catalog.graphs.items()},
        tables={x: _table(table, name) for x, table in catalog.tables.items()},
        parameters={x: _value(value, name) for x, value in catalog.parameters.items()},
    )
    return other, lambda o: back.get(o, o)


def renamed(result: Result, name: Name) -> Result:
    if isinstance(result, Failure):
        return result
    return _graph(result, name) if isinstance(result, Graph) else _table(result, name)


def _graph(graph: Graph, name: Name) -> Graph:
    nodes, edges, paths = (
        {name(o): r._replace(shape=tuple(map(name, r.shape))) for o, r in records.items()}
        for records in (graph.nodes, graph.edges, graph.paths)
    )
    return Graph(nodes, edges, paths)


def _table(table: Table, name: Name) -> Table:
    return Table(table.columns, tuple(tuple(_value(v, name) for v in row) for row in table.cells))


def _value(value: Value, name: Name) -> Value:
    if isinstance(value, tuple | frozenset):
        return type(value)(_value(member, name) for member in value)
    if isinstance(value, Object):
        return type(value)(name(value.id), Record(shape=tuple(map(name, value.record.shape))))
    return value


def gist(result: Result) -> Hashable:
    """Results with different gists differ in more than their rows' order and their new names.
    All errors have one gist."""
    if isinstance(result, Failure):
        return None
    if isinstance(result, Table):
        return frozenset(Counter(map(_nameless, result.cells)).items())
    said = (
        (kind, r.labels, _nameless((o, r.shape, frozenset(r.values.items()))))
        for kind, records in enumerate((result.nodes, result.edges, result.paths))
        for o, r in records.items()
    )
    return frozenset(Counter(said).items())


def _nameless(value: Value) -> Hashable:
    if isinstance(value, tuple | frozenset):
        members = [_nameless(member) for member in value]
        return tuple(members) if isinstance(value, tuple) else frozenset(members)
    if isinstance(value, Object):
        return value.kind, _nameless(value.walk if isinstance(value, Path) else value.id)
    return _NEW.sub("new", value) if isinstance(value, str) else value

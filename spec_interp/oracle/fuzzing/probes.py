"""Small queries that each ask an engine for one feature."""

from collections.abc import Iterator
from datetime import date, datetime, time

from spec_interp.api.catalog import Catalog
from spec_interp.generators.features.levels import FEATURES
from spec_interp.generators.features.sets import VALID
from spec_interp.generators.samples import Sample
from spec_interp.model.graph import Graph
from spec_interp.model.literals import TRUE
from spec_interp.model.table import Table
from spec_interp.model.values import Record, Value

_HEADS = ("SELECT n.k", "SELECT n", "CONSTRUCT (n)")
_NODE = Record(frozenset("A"))
_NODES = {"a": _NODE, "b": _NODE}
_EDGES = {"e": Record(frozenset("r"), shape=("a", "b"))}


def _catalog(graph: Graph) -> Catalog:
    return Catalog({"g": graph}, default="g")


def _holding(*values: Value) -> Catalog:
    return _catalog(Graph({f"n{i}": _NODE._replace(values={"j": v}) for i, v in enumerate(values)}))


_BARE = _catalog(Graph(_NODES))
# For each feature that data can have, some data with little else. What includes another is later.
DATA = {
    "integers": _holding(1),
    "strings": _holding("a"),
    "booleans": _holding(TRUE),
    "several-labels": _catalog(Graph({"a": Record(frozenset("AB")), "b": Record()})),
    "edges": _catalog(Graph(_NODES, _EDGES)),
    "mixed-kinds": _holding(1, "a"),
    "sets": _holding(frozenset("ab")),
    "floats": _holding(0.5),
    "unicode": _holding("é"),
    "dates": _holding(date(2020, 1, 31)),
    "times": _holding(time(12, 30)),
    "timestamps": _holding(datetime(2020, 1, 31, 12, 30)),
    "parameters": Catalog(_BARE.graphs, parameters={"x": 1}, default="g"),
    "lists": Catalog(_BARE.graphs, parameters={"x": (1, 2)}, default="g"),
    "stored-paths": _catalog(
        Graph(_NODES, _EDGES, {"p": Record(frozenset("P"), shape=("a", "e", "b"))})
    ),
    "several-graphs": Catalog({"g": Graph(_NODES), "h": Graph(_NODES)}, default="g"),
    "tables": Catalog(_BARE.graphs, {"t": Table(("k",), ((1,),))}, default="g"),
}


def query_probes(name: str) -> Iterator[Sample]:
    """The feature's example in several settings, since an engine may lack SELECT or CONSTRUCT."""
    for text in _settings(FEATURES[name].example):
        # An engine may refuse only what it gets to evaluate, so a pattern should have a match.
        data = [DATA["stored-paths"]] * ("/@/" in text) or [DATA["edges"]] * ("-[" in text)
        data = data or [DATA["edges"] if "-/" in text else _BARE]
        samples = (Sample(text, catalog) for catalog in (*data, DATA["parameters"], DATA["tables"]))
        valid = (each for each in samples if name in each.features and each.features <= VALID)
        yield from filter(None, [next(valid, None)])


def data_probes(name: str) -> Iterator[Sample]:
    if name in DATA:
        yield from (Sample(text, DATA[name]) for text in _settings("MATCH (n)"))


def _settings(example: str) -> list[str]:
    if example.startswith(("SELECT", "CONSTRUCT", "GRAPH VIEW")):
        return [example]
    if example.startswith("MATCH"):
        return [f"{head} {example}" for head in _HEADS]
    if example.startswith(("PATH", "GRAPH")):
        clauses, _, patterns = example.rpartition("MATCH")
        return [f"{clauses}{head} MATCH{patterns}" for head in _HEADS]
    tests = (f"{head} MATCH (n) WHERE ({example}) = ({example})" for head in _HEADS[::2])
    stored = f"CONSTRUCT (n {{k := {example}}}) MATCH (n)"
    return [f"SELECT {example} MATCH (n)", *tests, stored] if example else []

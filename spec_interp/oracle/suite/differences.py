"""Which parts of two results to mark as different. Whether they may differ is for the verdict."""

from collections.abc import Hashable
from itertools import zip_longest

from spec_interp.api.catalog import Catalog
from spec_interp.model.graph import Graph
from spec_interp.model.table import Table
from spec_interp.model.values import Edge, Node, Object, Path
from spec_interp.verdict import TOLERANCE
from spec_interp.verdict.comparison.results import surplus
from spec_interp.verdict.comparison.terms import Blur, Existing, Term, leaves


def differing_objects(a: Graph, b: Graph, catalog: Catalog) -> list[set[Object]]:
    """Of each graph, the objects that the other lacks or has otherwise. New ones have no names."""
    kinds, fact = (Node, Edge, Path), Existing(catalog).fact
    sides = [
        {kind(o): fact(kind, o, record) for kind in kinds for o, record in graph.of(kind).items()}
        for graph in (a, b)
    ]
    left, right = _keys(*(list(side.values()) for side in sides))
    marks = set(surplus(left, right)), set(surplus(right, left))
    return [
        {o for i, o in enumerate(side) if i in own} for side, own in zip(sides, marks, strict=True)
    ]


def differing_rows(a: Table, b: Table, catalog: Catalog) -> list[set[int]]:
    """Of each table, the rows that the other lacks; if there are none, those in other places."""
    term = Existing(catalog).term
    left, right = _keys(list(map(term, a.cells)), list(map(term, b.cells)))
    if any(marks := [set(surplus(left, right)), set(surplus(right, left))]):
        return marks
    return [{i for i, (x, y) in enumerate(zip_longest(left, right)) if x != y}] * 2


def _keys(*sides: list[Term]) -> list[list[Hashable]]:
    blur = Blur((x for x in leaves(tuple(sides[0])) if type(x) is float), TOLERANCE)
    return [list(map(blur.key, terms)) for terms in sides]

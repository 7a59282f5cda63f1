"""An order among equal values, so that no result depends on the order in which they were found."""

from collections.abc import Callable, Iterable
from functools import cmp_to_key
from itertools import groupby
from operator import itemgetter
from typing import Any, TypeVar

from spec_interp.model.deadline import checked, checked_sorted
from spec_interp.model.graph import Graph
from spec_interp.model.values import Object, Record, Value, floats_in, order_key, ordered, outline

T = TypeVar("T")


def in_value_order(items: Iterable[T], value_of: Callable[[T], Value]) -> list[T]:
    """The items sorted by their values, and equal values among themselves."""
    keyed = checked_sorted(((order_key(value_of(item)), item) for item in items), itemgetter(0))
    result: list[T] = []
    for _, run in groupby(checked(keyed), key=itemgetter(0)):
        tied = [item for _, item in run]
        result += checked_sorted(tied, lambda item: _tie_key(value_of(item))) if tied[1:] else tied
    return result


def _tie_key(value: Value) -> tuple[Any, ...]:
    """Integers come before floats; one object with several homes goes by how it reads at each."""
    return floats_in(value), _readings(value)


def _readings(value: Value) -> object:
    if isinstance(value, tuple | frozenset):
        return tuple(map(_readings, value if isinstance(value, tuple) else ordered(value)))
    return _by_reading(value) if isinstance(value, Object) else None


def _compare(a: Object, b: Object) -> int:
    """Listing a whole home is slow, so it waits until nothing else tells the two apart."""
    first: Any = outline(a), a.record is b.record or _said(a.record)
    second: Any = outline(b), a.record is b.record or _said(b.record)
    if first == second and {*map(id, a.home)} != {*map(id, b.home)}:
        first, second = (sorted(graph.derived(_listing) for graph in o.home) for o in (a, b))
    return int(first > second) - int(first < second)


_by_reading = cmp_to_key(_compare)


def _said(record: Record) -> tuple[Any, ...]:
    values = sorted((key, order_key(v), floats_in(v)) for key, v in record.values.items())
    return record.shape, sorted(record.labels), values


def _listing(graph: Graph) -> list[Any]:
    kinds = graph.nodes, graph.edges, graph.paths
    return [[(o, _said(records[o])) for o in checked(checked_sorted(records))] for records in kinds]

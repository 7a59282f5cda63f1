"""What a graph or a table holds, in summary: its labels, keys and kinds of value, with counts."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from spec_interp.formats.notation import show_labels, show_name
from spec_interp.formats.terminal import summary
from spec_interp.model.deadline import checked
from spec_interp.model.errors import counted, width
from spec_interp.model.graph import Graph
from spec_interp.model.table import Table
from spec_interp.model.values import EMPTY, Edge, Node, Object, Path, Value, kind_name, members

Labels = frozenset[str]

_PATTERNS: dict[type[Object], str] = {Node: "({})", Edge: "-[{}]->", Path: "-/@{}/->"}
_NUMBERS: dict[type, str] = {int: "integer", float: "float"}
_WIDEST = 60  # one longer name sticks out rather than padding every line


@dataclass
class _Key:
    """How many objects have a key, how many a value of each type, and how many several values."""

    count: int = 0
    types: Counter[type] = field(default_factory=Counter)
    several: int = 0

    def add(self, value: Value) -> None:
        if type(value) is not frozenset:
            self.count += 1
            self.types[type(value)] += 1
        elif value != EMPTY:
            self.count += 1
            self.types.update(set(map(type, members(value))))
            self.several += 1


@dataclass
class _Group:
    """The nodes, the edges or the paths that have the same labels."""

    count: int = 0
    ends: Counter[tuple[Labels, Labels]] = field(default_factory=Counter)
    keys: defaultdict[str, _Key] = field(default_factory=lambda: defaultdict(_Key))


def schema_text(data: Graph | Table) -> str:
    """Its size, then a paragraph for each set of labels, or a line for each column."""
    lines = _graph(data) if isinstance(data, Graph) else _table(data)
    return "".join(f"{line}\n" for line in checked([summary(data), *lines]))


def _groups(graph: Graph, kind: type[Object]) -> dict[Labels, _Group]:
    groups = defaultdict[Labels, _Group](_Group)
    for _, record in graph.items(kind):
        group = groups[record.labels]
        group.count += 1
        if kind is not Node:
            group.ends[graph.nodes[record.source].labels, graph.nodes[record.target].labels] += 1
        for key, value in record.values.items():
            group.keys[key].add(value)
    return groups


def _graph(graph: Graph) -> Iterator[str]:
    for kind, pattern in _PATTERNS.items():
        groups = _groups(graph, kind)
        for labels in checked(sorted(groups, key=sorted)):
            group = groups[labels]
            yield ""
            yield f"{pattern.format(show_labels(labels))}  {counted(group.count, kind.kind)}"
            yield from _ends(group.ends)
            yield from _keys(sorted(group.keys.items()))


def _table(table: Table) -> Iterator[str]:
    keys = [_Key() for _ in table.columns]
    for row in checked(table.cells):
        for key, cell in zip(keys, row, strict=True):
            key.add(cell)
    return _keys(zip(table.columns, keys, strict=True))


def _ends(ends: Mapping[tuple[Labels, Labels], int]) -> Iterator[str]:
    shown = {f"from ({show_labels(a)}) to ({show_labels(b)})": n for (a, b), n in ends.items()}
    return _aligned([(text, f"{n:,}", "") for text, n in sorted(shown.items())])


def _keys(keys: Iterable[tuple[str, _Key]]) -> Iterator[str]:
    return _aligned([(show_name(name), f"{key.count:,}", _kinds(key)) for name, key in keys])


def _kinds(key: _Key) -> str:
    counts = {_NUMBERS.get(of) or kind_name(of): n for of, n in key.types.items()}
    names = sorted(counts, key=lambda name: (-counts[name], name))
    kinds = ", ".join(f"{name} ({counts[name]:,})" if names[1:] else name for name in names)
    return kinds + (f"; {key.several:,} with several values" if key.several else "")


def _aligned(rows: Sequence[tuple[str, str, str]]) -> Iterator[str]:
    """Each is a name, a count and a remark."""
    room = min(max((width(name) for name, _, _ in rows), default=0), _WIDEST)
    digits = max((len(count) for _, count, _ in rows), default=0)
    for name, count, remark in checked(rows):
        yield f"  {name}{' ' * (room - width(name))}  {count:>{digits}}  {remark}".rstrip()

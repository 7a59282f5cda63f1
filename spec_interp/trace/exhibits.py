"""Binding tables, graphs, tables and values, named and cut down to what a reader can take in."""

from collections import Counter
from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from dataclasses import replace
from hashlib import blake2b
from heapq import nsmallest
from typing import Any

from spec_interp.formats.notation import show_id, show_object, show_value
from spec_interp.formats.numbering import Numbering
from spec_interp.formats.pictures.captions import shortened
from spec_interp.model.bindings import spelled
from spec_interp.model.errors import GCoreError, counted, printable
from spec_interp.model.graph import Graph
from spec_interp.model.values import EMPTY, Edge, Node, Object, Path, Record, order_key, ordered
from spec_interp.rules.context import Context
from spec_interp.rules.domains import Binding, Outcome
from spec_interp.rules.match.patterns import AllPaths
from spec_interp.syntax import core
from spec_interp.syntax.core_printer import parts
from spec_interp.syntax.variables import object_variables
from spec_interp.trace.steps import Exhibit

Cells = Sequence[Outcome | None]  # None: the variable is unbound

_LONGEST_LINE = 120
_LONGEST_CELL = 72
_MOST_COLUMNS = 16
_MOST_DRAWN = 60  # nodes, edges and paths
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


class Exhibits:
    """Equal tables or graphs share a name, and new objects are numbered as they are first shown."""

    def __init__(self, script: core.Script, ctx: Context, rows: int) -> None:
        self._rows = rows
        self._ctx = ctx
        self._shown: dict[Hashable, Exhibit] = {}
        self._letters: Counter[str] = Counter()
        self._id = Numbering(self._is_new, self._is_loaded)
        self._places = {x: i for i, x in enumerate(dict.fromkeys(_declared(script)))}

    def value(self, value: Outcome | None, longest: int = _LONGEST_LINE) -> str:
        match value:
            case None:
                return ""
            case GCoreError():
                return f"err({value.code})"
            case AllPaths():
                text = f"/ALL {', …, '.join(show_id(self._id(a)) for a in value.ends[0])}/"
            case Path() if not self._is_new(value.id):
                text = f"/@{show_id(value.id)}/"
            case Path() if value.walk:
                text = show_value(Path(value.id, self._record(value.record)))
            case Path():
                text = f"/@{self._id(value.id)}/"
            case Object():
                text = show_value(type(value)(self._id(value.id)))
            case tuple() | frozenset() if value != EMPTY:
                members = value if isinstance(value, tuple) else ordered(value)
                inside = ", ".join(self.value(m, longest) for m in members[: self._rows])
                inside += f", … {len(value) - self._rows:,} more" * (len(value) > self._rows)
                text = f"[{inside}]" if isinstance(value, tuple) else f"{{{inside}}}"
            case _:
                text = "∅" if value == EMPTY else show_value(value)
        return _elided(text, longest)

    def node(self, a: str) -> str:
        return self.value(Node(a))

    def walk(self, sequence: tuple[str, ...]) -> Path:
        """A value that is shown as this walk."""
        return Path(self._ctx.namespace.prefix + repr(sequence), Record(shape=sequence))

    def binding(self, mu: Binding, name: Callable[[str], str] = str) -> str:
        """`name` says how to write a variable."""
        pairs = (f"{name(x)} ↦ {self.value(mu[x], _LONGEST_CELL)}" for x in self._in_order(mu))
        return _elided(printable(f"{{{', '.join(pairs)}}}"), 2 * _LONGEST_LINE) if mu else "μ∅"

    def group(self, group: Sequence[Binding]) -> str:
        if len(group) == 1:
            return f"Ω′ = {{{self.binding(group[0])}}}"
        shared = {x: v for mu in group[:1] for x, v in mu.items()}
        shared = {x: v for x, v in shared.items() if all(mu.get(x) == v for mu in group)}
        return f"Ω′ of {counted(len(group), 'binding')}" + (
            f", each with {self.binding(shared)}" if shared else ""
        )

    def operand(self, omega: Collection[Binding]) -> str:
        """How a formula refers to a set of bindings."""
        if known := self._shown.get(_digest(map(spelled, omega))):
            return known.name
        if len(omega) == 1:
            return f"{{{self.binding(next(iter(omega)))}}}"
        return "Ω" if omega else "∅"

    def bindings(self, omega: Collection[Binding], keep: str = "") -> Exhibit:
        """Anonymous edges, paths and row numbers are left out, but for `keep`, if no rows merge."""
        if not any(omega):
            return Exhibit(self.operand(omega))

        def make() -> Exhibit:
            columns = self._in_order({x for mu in omega for x in mu})
            hidden: list[str] = []
            for x in [x for x in columns if x != keep and _is_clutter(x, omega)]:
                rest = [y for y in columns if y != x]
                if rest and len({tuple(map(mu.get, rest)) for mu in omega}) == len(omega):
                    columns, hidden = rest, [*hidden, x]
            rows = self._first(tuple(map(mu.get, columns)) for mu in omega)
            return self._grid(columns, rows, len(omega), "binding", hidden)

        return self._named("Ω", _digest(map(spelled, omega)), make)

    def table(
        self, columns: Sequence[str], rows: Sequence[Cells], thing: str, *, sort: bool = True
    ) -> Exhibit:
        def make() -> Exhibit:
            first = self._first(rows) if sort else rows[: self._rows]
            return self._grid(columns, first, len(rows), thing)

        texts = (f"{'' if sort else i} {_spelled(row)}" for i, row in enumerate(rows))
        return self._named("T", (tuple(columns), thing, _digest(texts)), make)

    def graph(self, graph: Graph) -> Exhibit:
        if not graph.nodes:
            return Exhibit("G∅", "the empty graph")
        return self._named("G", _graph_key(graph), lambda: self._graph(graph))

    def graph_name(self, graph: Graph) -> str:
        """How a formula refers to a graph."""
        known = self._shown.get(_graph_key(graph))
        return known.name if known else "…" if graph.nodes else "G∅"

    def line(self, kind: type[Object], o: str, record: Record) -> str:
        """One object of a graph."""
        record = self._record(record)
        text, shape = show_object(self._id(o), record), list(map(show_id, record.shape))
        if kind is Node:
            return _elided(f"({text})", _LONGEST_LINE)
        link = f"[{text}]" if kind is Edge else f"/@{text}/"
        via = f" via {', '.join(shape[1:-1])}" * (kind is Path and len(shape) > 1)
        return _elided(f"({shape[0]})-{link}->({shape[-1]}){via}", _LONGEST_LINE)

    def _graph(self, graph: Graph) -> Exhibit:
        lines, sizes, omitted = [], [], []
        for kind in Node, Edge, Path:
            records = graph.of(kind)
            places = ((list(map(self._rank, (*r.shape, o))), o) for o, r in records.items())
            lines += [self.line(kind, o, records[o]) for _, o in nsmallest(self._rows, places)]
            sizes += [counted(len(records), kind.kind)] if records else []
            if kind is Node and len(together := " ".join(lines)) <= _LONGEST_CELL:
                lines = [together]
            if len(records) > self._rows:
                omitted.append(counted(len(records) - self._rows, f"more {kind.kind}"))
        picture, kinds = None, (graph.nodes, graph.edges, graph.paths)
        if sum(map(len, kinds)) <= _MOST_DRAWN:
            nodes, edges, paths = (
                {self._id(o): self._record(records[o]) for o in sorted(records)}
                for records in kinds
            )
            picture = Graph(nodes, edges, paths)
        size, note = ", ".join(sizes), _note(omitted)
        return Exhibit("", size, lines=tuple(lines), picture=picture, omitted=note)

    def _grid(
        self,
        columns: Sequence[str],
        rows: Sequence[Cells],
        total: int,
        thing: str,
        hidden: Sequence[str] = (),
    ) -> Exhibit:
        left_out = {thing: total - len(rows), "column": len(columns) - _MOST_COLUMNS}
        note = _note([counted(n, f"more {what}") for what, n in left_out.items() if n > 0])
        without = shortened(", ".join(hidden), _LONGEST_CELL)
        heads = tuple(_elided(printable(c), _LONGEST_CELL) for c in columns[:_MOST_COLUMNS])
        cells = (tuple(self.value(c, _LONGEST_CELL) for c in row[:_MOST_COLUMNS]) for row in rows)
        size = counted(total, thing)
        return Exhibit("", size, heads, tuple(cells) if heads else (), omitted=note, hidden=without)

    def _named(self, letter: str, key: Hashable, make: Callable[[], Exhibit]) -> Exhibit:
        if key in self._shown:
            return replace(self._shown[key], again=True)
        self._letters[letter] += 1
        name = letter + str(self._letters[letter]).translate(_SUBSCRIPTS)
        self._shown[key] = replace(make(), name=name)
        return self._shown[key]

    def _in_order(self, variables: Iterable[str]) -> list[str]:
        return sorted(variables, key=lambda x: (self._places.get(x, len(self._places)), x))

    def _first(self, rows: Iterable[Cells]) -> list[Cells]:
        def place(cell: Outcome | None) -> tuple[Any, ...]:
            if cell is None or isinstance(cell, GCoreError):
                return 2, cell.code if cell else ""
            if isinstance(cell, Object):
                return 0, cell.kind, len(cell.record.shape), *self._rank(cell.id)
            return 1, order_key(cell)

        def key(row: Cells) -> tuple[Any, ...]:
            # What is not numbered yet goes by the other columns, and not by its digest.
            cells = list(map(place, row))
            unseen = [isinstance(c, Object) and self._rank(c.id)[0] == 2 for c in row]
            return [p[:4] if u else p for p, u in zip(cells, unseen, strict=True)], cells

        return nsmallest(self._rows, rows, key=key)

    def _rank(self, identifier: str) -> tuple[int, int, str]:
        if number := self._id.numbers.get(identifier):
            return 1, number, ""
        return 2 if self._is_new(identifier) else 0, 0, identifier

    def _is_new(self, identifier: str) -> bool:
        return identifier.startswith(self._ctx.namespace.prefix)

    def _is_loaded(self, identifier: str) -> bool:
        graphs = self._ctx.graphs.values()
        return any(identifier in g.of(kind) for g in graphs for kind in (Node, Edge, Path))

    def _record(self, record: Record) -> Record:
        return record._replace(shape=tuple(map(self._id, record.shape)))


def _declared(script: core.Script) -> Iterable[str]:
    """The variables in the order of their patterns, which is that of the columns."""
    for part in parts(script):
        if isinstance(part, core.From):
            yield from (part.row, *part.columns)
        elif isinstance(part, core.BasicPattern):
            yield from object_variables(part)
            yield from filter(None, (getattr(part, "v", None), getattr(part, "cost", None)))


def _is_clutter(x: str, omega: Collection[Binding]) -> bool:
    """An anonymous node or value stays: later joins and conditions turn on it."""
    is_link = x.startswith("#") and any(isinstance(mu.get(x), Edge | Path) for mu in omega)
    return is_link or x.startswith("row#")


def _spelled(row: Cells) -> str:
    return spelled({str(i): cell for i, cell in enumerate(row) if cell is not None})


def _graph_key(graph: Graph) -> Hashable:
    return "graph", _digest(
        f"{kind.kind} {show_object(o, record)} {record.shape}"
        for kind in (Node, Edge, Path)
        for o, record in graph.of(kind).items()
    )


def _digest(texts: Iterable[str]) -> int:
    """The same for the same texts in any order. It stands in for a table that is not kept."""
    encoded = (text.encode(errors="backslashreplace") for text in texts)
    return sum(int.from_bytes(blake2b(each, digest_size=16).digest()) for each in encoded)


def _note(omitted: list[str]) -> str:
    return f"… and {', '.join(omitted)}" if omitted else ""


def _elided(text: str, longest: int) -> str:
    """The end of a value tells as much as its start."""
    if len(text) <= longest:
        return text
    kept = longest - len(gap := f" …{len(text):,} characters… ")
    gap = f" …{len(text) - kept:,} characters… "
    return text[: kept - kept // 3] + gap + text[-(kept // 3) :]

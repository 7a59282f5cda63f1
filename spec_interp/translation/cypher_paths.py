"""Paths in Cypher, which repeats single edges only and has a row for every walk."""

from collections import Counter
from typing import NamedTuple

from spec_interp.syntax import core
from spec_interp.translation import logic, regexes
from spec_interp.translation.matches import cost_of
from spec_interp.translation.plan import Element, Field, Labelled, Walk
from spec_interp.translation.types import Kind
from spec_interp.translation.writer import Writer, clause

LONGEST = 30  # edges; Ladybug's default bound, at which a bare * stops without a word
_MOST_WALKS = 20_000  # that an engine is asked to list
_MOST_COPIES = 4  # of anything but an edge, when a bounded repetition is written out


class Step(NamedTuple):
    """One edge of one of the types, which points forwards, backwards or either way."""

    types: tuple[str, ...]
    forwards: bool
    backwards: bool

    def pattern(self, a: str, b: str, name: str = "", length: str = "") -> str:
        left, right = "<" * (not self.forwards), ">" * (not self.backwards)
        return f"({a}){left}-[{name}:{'|'.join(self.types)}{length}]-{right}({b})"


class Paths:
    def __init__(self, writer: Writer) -> None:
        self.writer, self.layout = writer, writer.layout

    def connected(self, walk: Walk) -> str:
        """A condition, so that a pair is kept once however many walks it has."""
        return self._connects(self._plain(walk.regex, walk), walk.source.name, walk.target.name)

    def cheapest(self, walk: Walk, bound: list[str]) -> list[str]:
        """Clauses that extend each row with the least cost, or drop it."""
        a, b, cost = walk.source.name, walk.target.name, walk.cost.name
        r = self._plain(walk.regex, walk)
        r = r if isinstance(r, core.Repetition) else core.Repetition(r, 1, 1)
        if not (step := self._step(r.body)):
            self.writer.lacks("the cost of a path that is not one edge repeated")
        p = self.writer.names.numbered("path")
        length, least = self._length(step, r), f"min(length({p}))"
        if walk.views:
            if "SHORTEST" not in length or r.most is not None:
                self.writer.lacks("the cost of a path over a PATH view, unless under *")
            length, least = f"* WSHORTEST({self._weight(walk)})", f"min(cost({p}))"
        integral = cost_of(walk.cost).type.kind is Kind.INTEGER
        least = f"CAST({least} AS INT64)" if walk.views and integral else least
        zero = "0" if integral else "0.0"
        value = f"CASE WHEN {a}.id = {b}.id THEN {zero} ELSE {cost} END" if not r.least else cost
        return [
            f"OPTIONAL MATCH {step.pattern(a, b, p, length)}",
            *clause("WITH", [*bound, f"{least} AS {cost}"]),
            *clause("WITH", [*bound, f"{value} AS {cost}"] * (value != cost) or [*bound, cost]),
            f"WHERE {cost} IS NOT NULL",
        ]

    def _plain(self, r: core.Regex, walk: Walk) -> core.Regex:
        """The expression with an edge symbol for a view, if the view is no more than that."""
        match r:
            case _ if not walk.directed:
                self.writer.lacks("an undirected shortest path, with a binding for each direction,")
            case _ if not walk.views:
                return r
            case core.Repetition(body, least, most):
                return core.Repetition(self._plain(body, walk), least, most)
            case core.ViewSymbol():
                segments = walk.views[0][1]
                block, ends = segments.block, {segments.start, segments.end}
                simple = block.condition == logic.TRUE and not (block.unrolls or block.walks)
                if simple and len(block.hops) == 1 and len(block.nodes) == len(ends) == 2:
                    hop = block.hops[0]
                    if hop.directed and len(hop.labels) < 2 and hop.source != hop.target:
                        labels = hop.labels[0] if hop.labels else frozenset()
                        return core.EdgeSymbol(labels, not labels, hop.source != segments.start)
        self.writer.lacks("a PATH view, unless it is one edge repeated on its own")

    def _weight(self, walk: Walk) -> str:
        cost = walk.views[0][1].cost
        if not isinstance(cost, Field) or cost.element.kind is not Kind.EDGE:
            self.writer.lacks("a COST other than one property of the edge")
        return cost.column.name

    def _connects(self, r: core.Regex, a: str, b: str) -> str:
        same = f"{a}.id = {b}.id"
        if step := self._step(r):
            return f"EXISTS {{ MATCH {step.pattern(a, b)} }}"
        match r:
            case core.EdgeSymbol():  # no edge has such labels
                return "false"
            case core.NodeSymbol(label):
                return f"({same} AND {self.writer.term(Labelled(Element(a, Kind.NODE), label))})"
            case core.Alternation(parts):
                return f"({' OR '.join(self._connects(part, a, b) for part in parts)})"
            case core.Concatenation(parts):
                nodes = [self.writer.names.numbered("via") for _ in parts[1:]]
                tests = map(self._connects, parts, [a, *nodes], [*nodes, b])
                patterns = ", ".join(f"({node})" for node in nodes)
                return f"EXISTS {{ MATCH {patterns} WHERE {' AND '.join(tests)} }}"
        assert isinstance(r, core.Repetition)
        if r.most == 0:
            return f"({same})"
        if step := self._step(r.body):
            length = self._length(step, r)
            exists = f"EXISTS {{ MATCH {step.pattern(a, b, '', length)} }}"
            return f"({same} OR {exists})" if "SHORTEST" in length else exists
        if isinstance(r.body, core.EdgeSymbol):
            return "false" if r.least else f"({same})"
        if r.most is None or r.most > _MOST_COPIES:
            self.writer.lacks("the repetition of anything but one edge")
        empty = core.Repetition(r.body, 0, 0)
        copies = [r.body] * r.least + [core.Alternation((empty, r.body))] * (r.most - r.least)
        return self._connects(core.Concatenation(tuple(copies)) if copies[1:] else copies[0], a, b)

    def _step(self, r: core.Regex) -> Step | None:
        parts = r.parts if isinstance(r, core.Alternation) else (r,)
        types: tuple[set[str], set[str]] = set(), set()
        for part in parts:
            if not isinstance(part, core.EdgeSymbol):
                return None
            types[part.inverse].update(regexes.edge_types(part, self.layout))
        forwards, backwards = types
        if forwards != backwards if forwards and backwards else not (forwards or backwards):
            return None
        return Step(tuple(sorted(forwards | backwards)), bool(forwards), bool(backwards))

    def _length(self, step: Step, r: core.Repetition) -> str:
        """SHORTEST never joins a node to itself, so it serves only where the empty walk does."""
        most = max(regexes.enough(r, len(self.layout.graph.nodes)), 1 if r.most != 0 else 0)
        if most > LONGEST:
            self.writer.lacks(f"a path that may need more than {LONGEST} edges")
        if r.least == 0 and r.most is None:
            return f"* SHORTEST 1..{most}"
        self._check_that_walks_are_few(step, most)
        return f"*{r.least}..{most}"

    def _check_that_walks_are_few(self, step: Step, most: int) -> None:
        edges = self.layout.edges.records.values()
        pairs = [e.shape for e in edges if self.layout.edge_types[e.labels] in step.types]
        arcs = pairs * step.forwards + [pair[::-1] for pair in pairs] * step.backwards
        ending = Counter(self.layout.nodes.records.keys())
        for _ in range(most):
            before, ending = ending, Counter()
            for source, target in arcs:
                ending[target] += before[source]
            if ending.total() > _MOST_WALKS:
                self.writer.lacks(f"a repetition with more than {_MOST_WALKS:,} walks")

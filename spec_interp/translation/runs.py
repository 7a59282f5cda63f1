"""The paths that graph languages can all match: a chain of edges, repeated."""

from collections import Counter
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from spec_interp.syntax import core
from spec_interp.syntax.desugar.regexes import symbols
from spec_interp.translation import logic, regexes
from spec_interp.translation.layout import NO_EDGE, Layout
from spec_interp.translation.plan import Element, Segments, Term, Walk, free
from spec_interp.translation.types import refuse


class Step(NamedTuple):
    """One edge of one of the types, which points forwards, backwards or either way."""

    types: tuple[str, ...]
    forwards: bool = True
    backwards: bool = False

    def edge(self, name: str = "", length: str = "") -> str:
        left, right = "<" * (not self.forwards), ">" * (not self.backwards)
        return f"{left}-[{name}:{'|'.join(self.types)}{length}]-{right}"

    def may_loop(self, layout: Layout) -> bool:
        """Whether it can cross a loop in both directions."""
        loops = (edge for edge in layout.graph.edges.values() if edge.source == edge.target)
        either = self.forwards and self.backwards
        return either and any(layout.edge_types[edge.labels] in self.types for edge in loops)


def step_of(r: core.Regex, layout: Layout) -> Step | None:
    types: tuple[set[str], set[str]] = set(), set()
    for part in r.parts if isinstance(r, core.Alternation) else (r,):
        if not isinstance(part, core.EdgeSymbol):
            return None
        types[part.inverse].update(set(regexes.edge_types(part, layout)) - {NO_EDGE})
    forwards, backwards = types
    if forwards and backwards and forwards != backwards:
        return None
    either = tuple(sorted(forwards | backwards))
    return Step(either, bool(forwards), bool(backwards)) if either else Step((NO_EDGE,))


class Run(NamedTuple):
    body: core.Regex
    steps: tuple[Step, ...]
    least: int
    most: int | None
    weight: tuple[Element, Term] | None = None  # an edge and its cost, if that is not just 1

    def bounded(self, k: int, layout: Layout) -> "Run":
        """With no more repetitions than the k cheapest walks can have."""
        touched = {node for arc in self.arcs(layout) for node in arc}
        needed = regexes.enough(self.regex, k * min(layout.reach, len(touched)))
        if k == 1 and not self.weight and needed > self.least:
            needed = min(needed, self.least + regexes.diameter(self.body, layout))
        return self._replace(most=max(needed, 1))

    @property
    def regex(self) -> core.Repetition:
        return core.Repetition(self.body, self.least, self.most)

    def arcs(self, layout: Layout) -> list[tuple[str, ...]]:
        each = (s for s, _ in symbols(self.body) if isinstance(s, core.EdgeSymbol))
        return [arc for symbol in each for arc in regexes.arcs(symbol, layout)]

    def trails_suffice(self, k: int, layout: Layout) -> bool:
        """Whether none of the k cheapest walks has an edge twice."""
        step, *others = self.steps
        one_way = step.forwards != step.backwards
        if not others and (self.most == 1 or (k == 1 and self.least <= one_way)):
            return True
        types = [name for step in self.steps for name in step.types]
        if self.most == 1 and len(set(types)) == len(types):
            return True
        order: TopologicalSorter[str] = TopologicalSorter()
        for arc in self.arcs(layout):
            order.add(*arc)
        try:
            order.prepare()
        except CycleError:
            return False
        return True

    def has_parallels(self, layout: Layout) -> bool:
        """Of parallel edges a view has only one, and the same in every walk."""
        return bool(self.weight) and max(Counter(self.arcs(layout)).values(), default=0) > 1


def run_of(r: core.Regex, layout: Layout) -> Run | None:
    r = r if isinstance(r, core.Repetition) else core.Repetition(r, 1, 1)
    chain = r.body.parts if isinstance(r.body, core.Concatenation) else (r.body,)
    steps = tuple(filter(None, (step_of(part, layout) for part in chain)))
    return Run(r.body, steps, r.least, r.most) if len(steps) == len(chain) and r.most != 0 else None


def weighted_run(walk: Walk, layout: Layout) -> Run | None:
    """The run of a walk whose cost matters."""
    run = run_of(without_views(walk.regex, walk), layout)
    if not (run and walk.views):
        return run
    body = walk.regex.body if isinstance(walk.regex, core.Repetition) else walk.regex
    segments = walk.views[0][1]
    edge = segments.block.hops[0].edge
    if not isinstance(body, core.ViewSymbol) or set(free(segments.cost)) - {edge}:
        refuse("the cost of a PATH view that is not repeated on its own, or not that of its edge")
    return run._replace(weight=(edge, segments.cost))


def without_views(r: core.Regex, walk: Walk) -> core.Regex:
    """The expression with an edge symbol for each view, which must be no more than that."""
    match r:
        case core.Repetition(body, least, most):
            return core.Repetition(without_views(body, walk), least, most)
        case core.Concatenation(parts) | core.Alternation(parts):
            return type(r)(tuple(without_views(part, walk) for part in parts))
        case core.ViewSymbol(view):
            return _as_edge(dict(walk.views)[view])
    return r


def _as_edge(segments: Segments) -> core.Regex:
    block, ends = segments.block, {segments.start, segments.end}
    simple = block.condition == logic.TRUE and not (block.unrolls or block.walks)
    if simple and len(block.hops) == 1 and len(block.nodes) == len(ends) == 2:
        hop = block.hops[0]
        if hop.directed and len(hop.labels) < 2 and hop.source != hop.target:
            labels = hop.labels[0] if hop.labels else frozenset()
            return core.EdgeSymbol(labels, not labels, hop.source != segments.start)
    refuse("a PATH view that is more than one directed edge")

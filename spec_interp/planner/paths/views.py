"""Evaluating a PATH view: on one edge of each kind if that will do, or else on all its matches."""

from collections.abc import Callable, Iterator, Sequence
from operator import attrgetter
from typing import NamedTuple

from spec_interp.model.graph import Graph
from spec_interp.model.values import Edge, Node, Record, Value
from spec_interp.planner.analysis import conjuncts, property_read
from spec_interp.planner.columns import Columns, Setting
from spec_interp.planner.facts import Fact
from spec_interp.planner.frames import Column, Frame, each
from spec_interp.planner.goals import Goal
from spec_interp.planner.indexes import Index, Way, cached
from spec_interp.planner.match import MatchPlan
from spec_interp.planner.paths.kinds import Kinds, Read, suspects
from spec_interp.planner.paths.network import Edges, Network, Route
from spec_interp.planner.paths.segments import Prices, Segments
from spec_interp.planner.pipeline import Step
from spec_interp.planner.steps import Steps
from spec_interp.planner.wording import pattern_text, source_text
from spec_interp.rules import views
from spec_interp.rules.match.patterns import has_labels
from spec_interp.syntax import core

_KIND = "#kind"  # the column of a sample's number
_ID = attrgetter("id")


class OneEdge(NamedTuple):
    """A view whose matches are single edges, of which it reads only labels and properties."""

    view: core.PathView
    alpha: core.EdgePattern
    layout: dict[str, int]  # its near node, edge and far node
    labels: dict[str, core.Labels]
    reads: frozenset[Read]

    @staticmethod
    def of(view: core.PathView) -> "OneEdge | None":
        match view.match.block.patterns, view.links:
            case [core.Located([core.NodePattern() as x, core.EdgePattern() as alpha, y])], [link]:
                layout = {view.start: 0, link.variable: 1, link.node: 2}
                reads = _reads(layout, view.cost, view.match.block.where)
                if isinstance(y, core.NodePattern) and len(layout) == 3 and reads is not None:
                    return OneEdge(view, alpha, layout, {x.x: x.labels, y.x: y.labels}, reads)
        return None

    def segments(self, graph: Graph, setting: Setting) -> tuple[Segments, list[Step]]:
        """Edges of one kind pass, fail and cost alike, so one of each is tested and costed."""
        view, kinds, index = self.view, self._kinds(graph), graph.derived(Index)
        edges, where = pattern_text(self.alpha, self.labels), view.match.block.where
        if where is None and property_read(view.cost):
            _demand_positive(view, kinds.suspects)
            text = f"cost index {edges} by {source_text(view.cost)}"
            whole = Step(text, rows=len(kinds.edges.ids))
            return Segments(kinds.edges, kinds.sides, kinds.prices), [whole]

        def samples(_: Frame) -> Iterator[Frame]:
            for columns in kinds.sampled():
                yield Frame(len(columns[0]), dict(zip([*self.layout, _KIND], columns, strict=True)))

        facts = {x: Fact(Edge if x == self.alpha.z else Node, index) for x in self.layout}
        steps = Steps(facts, facts, {}, setting, Goal())
        steps.steps.append(Step(f"sample {edges}", samples))
        for xi in conjuncts(where):
            steps.filter(xi)
        cost = steps.columns.values(view.cost)
        costs: Column = [0] * len(kinds.samples)
        for frame in steps.run(Frame(1, {})):
            _demand_positive(view, suspects(values := cost(frame)))
            each(costs.__setitem__, frame[_KIND], values)
        return Segments(kinds.edges, kinds.sides, Prices(costs)), steps.steps

    def _kinds(self, graph: Graph) -> Kinds:
        network, alpha, (near, _, far) = graph.derived(Network), self.alpha, self.layout
        way = Way.BOTH if not alpha.directed else Way.OUT if alpha.x == near else Way.IN
        admitted = (own for own in network.edge_labels if has_labels(Record(own), alpha.labels))
        edges = network.between(self.labels[near], frozenset(admitted), way, self.labels[far])
        return graph.derived(_kinds_kept)(edges, self.reads)


def _kinds_kept(_: Graph) -> Callable[[Edges, frozenset[Read]], Kinds]:
    return cached(Kinds)


def _reads(layout: dict[str, int], *parts: object) -> frozenset[Read] | None:
    """None if they read an object in another way, or have a subquery."""
    reads, pending = set(), list(parts)
    while pending:
        match part := pending.pop():
            case core.Property(core.Variable(x), key):
                reads.add(Read(layout[x], key))
            case core.HasLabels(core.Variable(x)):
                reads.add(Read(layout[x], None))
            case core.Variable() | core.Exists() | core.Scalar():
                return None
            case core.Core():
                pending += vars(part).values()
            case _ if type(part) is tuple:
                pending += part
    return frozenset(reads)


def matched(view: core.PathView, graph: Graph, plan: MatchPlan, setting: Setting) -> Segments:
    """Any view whose first pattern is matched on the graph itself."""
    cost = Columns(setting, plan.facts).values(view.cost)
    first, last = view.start, view.links[-1].node if view.links else view.start
    columns: dict[str, Column] = {x: [] for x in [first, *(x for z in view.links for x in z[:2])]}
    costs: Column = []
    for frame in plan.frames({}):  # matches that are alike in walk and cost are one segment
        _demand_positive(view, suspects(values := cost(frame)))
        costs += values
        for x, column in columns.items():
            column += frame[x]

    def route(n: int) -> Route:
        _, nodes, edges = views.walk_of(view, {x: column[n] for x, column in columns.items()}, 0)
        return nodes, edges

    ends = map(_ID, columns[first]), map(_ID, columns[last])
    return Segments.listed(graph.derived(Network), ends, costs, route)


def _demand_positive(view: core.PathView, costs: Sequence[Value]) -> None:
    for cost in costs:
        views.segment_cost(view, cost)

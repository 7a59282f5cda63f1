"""WHEN for whole columns: `construct.when`, and what `construct.basic` keeps."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache
from typing import Any

from spec_interp.model.deadline import checked
from spec_interp.model.graph import Graph
from spec_interp.model.values import BARE, EMPTY, Edge, Node, Object, Record, Value
from spec_interp.planner.aggregation import Grouping
from spec_interp.planner.analysis import mentioned
from spec_interp.planner.columns import Columns, Setting
from spec_interp.planner.construct.matches import Matches, id_of
from spec_interp.planner.construct.objects import NodeOrEdge, kind_of, needed_by
from spec_interp.planner.facts import Fact, Facts
from spec_interp.planner.frames import Frame, places, zipped
from spec_interp.planner.pipeline import Step
from spec_interp.planner.wording import source_text
from spec_interp.rules.graphs import overlay, restricted
from spec_interp.syntax import core


class When:
    def __init__(
        self, xi: core.Grouped, constructs: Sequence[NodeOrEdge], setting: Setting, facts: Facts
    ) -> None:
        self._constructs, self._aggregates = constructs, [s.variable for s in xi.aggregates]
        self._keys = {id_of(g.variable): core.Variable(id_of(g.variable)) for g in constructs}
        self._shown = {g.variable: kind_of(g) for g in constructs if g.variable in mentioned(xi)}
        self._homes = {x: fact.index.graph for x, fact in facts.items() if fact.index}
        seen = {x: Fact(k, optional=facts[id_of(x)].optional) for x, k in self._shown.items()}
        totals = dict.fromkeys(self._aggregates, Fact(optional=True))
        columns = Columns(setting, {**facts, **seen, **totals})
        self._grouping = Grouping(self._keys, xi.aggregates, columns)
        self._test = columns.test(xi.value, xi.span)
        self.step = Step(f"when {source_text(xi)}")

    def restrict(self, parts: list[Graph], matches: Matches) -> list[Graph]:
        frames = list(self._as_built(matches.frames, overlay(parts)))
        if self._aggregates:
            frames = list(self._with_aggregates(frames))
        passing = Matches(matches.facts, [frame.where(self._test(frame)) for frame in frames])
        self.step.rows += sum(frame.size for frame in passing.frames)
        kept: Mapping[type[Object], dict[str, Record]] = {Node: {}, Edge: {}}
        for g in self._constructs:
            for frame in passing.binding(needed_by(g)):
                kept[kind_of(g)].update(dict.fromkeys(frame[id_of(g.variable)], BARE))
        return [restricted(part, Graph(kept[Node], kept[Edge])) for part in parts]

    def _as_built(self, frames: list[Frame], whole: Graph) -> Iterator[Frame]:
        shown = {x: _reader(k, whole, self._homes.get(x, whole)) for x, k in self._shown.items()}
        for frame in frames:
            yield frame.plus({x: list(map(shown[x], checked(frame[id_of(x)]))) for x in shown})

    def _with_aggregates(self, frames: list[Frame]) -> Iterator[Frame]:
        """Over the rows that build the same objects."""
        groups = self._grouping(frames)
        place = places(zipped([groups[key] for key in self._keys], groups.size))
        for frame in frames:
            keys = zipped([frame[key] for key in self._keys], frame.size)
            own = groups.take(list(map(place.__getitem__, keys)))
            yield frame.plus({x: own[x] for x in self._aggregates})


def _reader(kind: type[Object], whole: Graph, home: Graph) -> Callable[[Any], Value]:
    """μ̂(x), from its identifier."""
    built, at_home, homes = whole.of(kind), home.of(kind), (home,)
    return cache(lambda o: EMPTY if o == EMPTY else kind(o, built.get(o) or at_home[o], homes))

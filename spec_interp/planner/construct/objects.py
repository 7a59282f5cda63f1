"""A node or edge construct as a GROUP BY on its variable, whose items are its assignments."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cache, lru_cache
from itertools import repeat
from operator import setitem
from typing import TypeAlias

from spec_interp.model.deadline import checked, checkpoint
from spec_interp.model.graph import Graph
from spec_interp.model.literals import Literal
from spec_interp.model.python import as_property
from spec_interp.model.values import (
    BARE,
    EMPTY,
    Edge,
    Node,
    Object,
    Record,
    Value,
    ordered,
    records_of,
    set_of,
)
from spec_interp.planner import sizes
from spec_interp.planner.aggregation import Doubt
from spec_interp.planner.analysis import mentioned
from spec_interp.planner.columns import Columns, Setting
from spec_interp.planner.construct.matches import Matches, id_of
from spec_interp.planner.facts import Facts
from spec_interp.planner.frames import Column, Frame, each, places
from spec_interp.planner.groups import Groups
from spec_interp.planner.kernels import types_of
from spec_interp.planner.pipeline import Step
from spec_interp.rules.construct.assignments import labels
from spec_interp.syntax import core

NodeOrEdge: TypeAlias = core.NodeConstruct | core.EdgeConstruct


@lru_cache(1024)
def groups_of(g: NodeOrEdge, key: str) -> tuple[Groups, list[core.Grouped]]:
    """The classes by that column, and for each source of a copy the set of its values in one.

    The rows of a directed edge agree on its ends, so those can be keys too.
    """
    s = g.assignments
    sources = [core.Grouped(core.Variable(y), (), True) for y in s.copies]
    values = [*sources, *(xi for _, xi in s.properties)]
    ends = (g.x, g.y) if isinstance(g, core.EdgeConstruct) and g.directed else ()
    read = mentioned(*(xi.value for xi in values))
    keys = [key, *(x for x in ends if x in read)]
    return Groups([core.Variable(x) for x in keys], values), sources


def kind_of(g: NodeOrEdge) -> type[Object]:
    return Edge if isinstance(g, core.EdgeConstruct) else Node


def needed_by(g: NodeOrEdge) -> tuple[str, ...]:
    """A row builds something only if it binds these."""
    return (g.variable, g.x, g.y) if isinstance(g, core.EdgeConstruct) else (g.variable,)


class Objects:
    """Those of one construct. A matched variable must have one home, so one record an object.

    An edge's ends are left out of its graph: the same rows build them in the same pattern.
    """

    def __init__(self, g: NodeOrEdge, is_new: bool, setting: Setting, facts: Facts) -> None:
        self.g, self._is_new, s = g, is_new, g.assignments
        self._key = id_of(g.variable) if is_new else g.variable
        groups, sources = groups_of(g, self._key)
        facts = {**facts, **{x: facts[x]._replace(optional=False) for x in groups.keys}}
        self._group = groups.compile(setting, facts) if groups.aggregates else None
        columns = Columns(setting, groups.facts(facts), groups.ready)
        self._sources = [columns.values(xi.value) for xi in sources]
        self._given = [(key, columns.values(xi.value)) for key, xi in s.properties]
        changes = s.copies, s.labels, s.properties, s.removed_labels, s.removed_keys
        self._is_as_at_home = not (is_new or any(changes))
        verb = "take" if self._is_as_at_home else "build" if is_new else "annotate"
        self.step = Step(f"{verb} {kind_of(g).kind}s {g.variable}")

    def build(self, matches: Matches) -> Graph:
        g, frames = self.g, list(matches.binding(needed_by(self.g)))
        if isinstance(g, core.EdgeConstruct) and not self._is_new:
            for frame in frames:
                _check_ends(g, frame)
        records: dict[str, Record] = {}
        shapes: Iterable[tuple[str, ...]]
        for frame in frames if self._is_as_at_home else self._classes(frames):
            checkpoint()
            if self._is_new:
                ids = frame[self._key]
                shapes = map(matches.shapes.get, ids, repeat(()))
                made = self._assigned(frame, [BARE] * frame.size, shapes)
            else:
                ids, own = frame.ids(self._key), [o.record for o in frame[self._key]]
                shapes = (record.shape for record in own)
                made = own if self._is_as_at_home else self._assigned(frame, own, shapes)
            records.update(zip(ids, made, strict=True))
        self.step.rows += len(records)
        return Graph(edges=records) if isinstance(g, core.EdgeConstruct) else Graph(records)

    def _classes(self, frames: list[Frame]) -> Iterable[Frame]:
        """A row for each object, with its aggregates. Without any, each frame may have it again."""
        if self._group:
            return self._group(frames).pieces(sizes.BATCH)
        return (_one_for_each(frame, id_of(self.g.variable)) for frame in frames)

    def _assigned(
        self, frame: Frame, own: Sequence[Record], shapes: Iterable[tuple[str, ...]]
    ) -> Iterable[Record]:
        """`construct.labels` and `construct.properties`."""
        s, copied = self.g.assignments, [BARE] * frame.size
        values: Sequence[Mapping[str, Value]] = [record.values for record in own]
        if self._sources:
            copied = list(map(_united, *(checked(source(frame)) for source in self._sources)))
            pairs = zip(values, (record.values for record in checked(copied)), strict=True)
            values = [{**mine, **theirs} if mine else theirs for mine, theirs in pairs]
        given: dict[str, Column] = {}
        for key, evaluate in self._given:
            column = evaluate(frame)
            if key in given or not all(issubclass(kind, Literal) for kind in types_of(column)):
                both = zip(given.get(key, repeat(EMPTY)), checked(column), strict=False)
                column = list(map(as_property, both))
            given[key] = column
        if given := given | dict.fromkeys(s.removed_keys, [EMPTY] * frame.size):
            values = _with(values, given)
        labelled = cache(lambda mine, theirs: labels(Record(mine), Record(theirs), s))
        all_labels = map(labelled, [r.labels for r in own], [r.labels for r in copied])
        return records_of(all_labels, values, shapes)


def _one_for_each(frame: Frame, x: str) -> Frame:
    distinct = places(frame[x])
    return frame if len(distinct) == frame.size else frame.take(list(distinct.values()))


def _check_ends(g: core.EdgeConstruct, frame: Frame) -> None:
    """The rules word the error."""
    checkpoint()
    shapes = [e.record.shape for e in frame[g.variable]]
    rows = zip(shapes, frame[id_of(g.x)], frame[id_of(g.y)], strict=True)
    for (source, target), v, u in rows:
        if (source != v or target != u) and (g.directed or source != u or target != v):
            raise Doubt


def _united(*sources: Value) -> Record:
    """λ and σ of the objects in these sets."""
    if len(sources) == 1 and isinstance(sources[0], Object):
        return sources[0].record
    objects: Column = [o for source in sources for o in ordered(source)]
    values = defaultdict(list)
    for o in checked(objects):
        for key, value in o.record.values.items():
            values[key].append(value)
    united = {key: set_of(checked(found)) for key, found in values.items()}
    return Record(EMPTY.union(*{o.record.labels for o in objects}), united)


def _with(old: Sequence[Mapping[str, Value]], given: Mapping[str, Column]) -> Column:
    """Copies with these values, in which the empty set removes a key."""
    new = list(map(dict, checked(old)))
    for key, column in given.items():
        checkpoint()
        each(setitem, new, repeat(key), column)
        if frozenset in types_of(column):
            for values, value in zip(new, column, strict=True):
                if type(value) is frozenset and not value:
                    del values[key]
    return new

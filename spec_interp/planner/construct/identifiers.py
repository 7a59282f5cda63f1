"""The new nodes and edges of a CONSTRUCT: `construct.extend` for whole columns."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import filterfalse
from typing import Any

from spec_interp.model.bindings import spelled
from spec_interp.model.deadline import checked
from spec_interp.model.values import EMPTY, Node, Object, spell
from spec_interp.planner.aggregation import Term
from spec_interp.planner.columns import Columns
from spec_interp.planner.construct.matches import Matches, bound, id_of
from spec_interp.planner.frames import Column, Frame, zipped
from spec_interp.planner.pipeline import Rows, Step
from spec_interp.planner.wording import source_text
from spec_interp.rules.construct.grouping import digest
from spec_interp.syntax import core


class Identifiers:
    """Those of one new variable. `matched` are all the variables of the MATCH."""

    def __init__(self, x: core.New, site: int, matched: Sequence[str], columns: Columns) -> None:
        self._x, self._site, self._matched, self._ctx = x, site, matched, columns.ctx
        self._terms = [Term(xi, columns) for xi in x.group or ()]
        keys = ", ".join([*x.on, *map(source_text, x.group or ())]) or "match"
        self.step = Step(f"new {x.variable} for each {keys}")

    def extend(self, matches: Matches) -> None:
        x, known = self._x, dict[Any, str]()
        kinds: list[type[Object] | None] = [Node] * len(x.on)
        kinds += [term.fact.kind if term.fact.is_its_id else None for term in self._terms]
        spellers = list(map(_speller, kinds)) or [spell]
        for n, frame in enumerate(matches.frames):
            mask = bound(frame, x.on, matches.facts)
            keys = self._keys(ready) if (ready := frame.where(mask)).size else []
            if fresh := list(filterfalse(known.__contains__, dict.fromkeys(keys))):
                parts = list(zip(*fresh, strict=True)) if len(spellers) > 1 else [fresh]
                ids = self._new(zip(*map(map, spellers, parts), strict=True))
                known.update(zip(fresh, ids, strict=True))
                if x.on:
                    matches.shapes.update(zip(ids, zip(*parts[:2], strict=True), strict=True))
            column: Column = list(map(known.__getitem__, keys))
            if ready.size < frame.size:
                found = iter(column)
                column = [next(found) if is_ready else EMPTY for is_ready in mask]
            matches.frames[n] = frame.plus({id_of(x.variable): column})
        self.step.rows += len(known)

    def _keys(self, frame: Frame) -> Column:
        if self._x.group is None:
            omega = Rows(self._matched, [frame.rows(self._matched)], partial=True)
            return list(map(spelled, omega))
        ends = [frame[id_of(y)] for y in self._x.on]
        return zipped([*ends, *(term.keys(frame) for term in self._terms)], frame.size)

    def _new(self, keys: Iterator[tuple[str, ...]]) -> list[str]:
        """`construct.new`, for keys whose members are spelled already."""
        prefix, salt = self._ctx.namespace.prefix, self._ctx.namespace.salt
        start = spell((salt, self._site, self._x.variable, ())).removesuffix("]]")
        return [prefix + digest(f"{start}{key}]]") for key in map(", ".join, checked(keys))]


def _speller(kind: type[Object] | None) -> Callable[[Any], str]:
    """Of values, or of the identifiers of one kind of object."""
    return cache((lambda identifier: spell(kind(identifier))) if kind else spell)

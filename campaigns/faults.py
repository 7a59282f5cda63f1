"""Subtle faults to plant in the package, to see that a campaign finds them by itself."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager
from typing import Any
from unittest.mock import patch

from spec_interp.model.graph import Graph
from spec_interp.planner.match import Stage
from spec_interp.rules.domains import Walk
from spec_interp.syntax import core
from spec_interp.verdict.choices import Chooser
from spec_interp.verdict.scripts import patterns, views_of
from spec_interp.verdict.search.conditions import Condition
from spec_interp.verdict.search.tied_walks import TiedWalks


def _view_tie() -> AbstractContextManager[Any]:
    """A view's tie counts as harmless unless the final query names the view."""
    segment = Chooser.segment

    def faulty(self: Chooser, view: core.PathView, graph: Graph, ordered: list[Walk]) -> Walk:
        final = patterns(self.final.match) if hasattr(self.final, "match") else []
        is_named = any(view in views_of(getattr(alpha, "regex", None)) for alpha in final)
        return segment(self, view, graph, ordered) if is_named else ordered[0]

    return patch.object(Chooser, "segment", faulty)


def _mixed_cost() -> AbstractContextManager[Any]:
    """A walk that stands in for another keeps that one's cost, be it an integer or a float."""
    like = TiedWalks.like

    def faulty(
        self: TiedWalks, first: Sequence[Walk], *rest: Any
    ) -> Iterator[tuple[Condition, Walk]]:
        return ((c, walk._replace(cost=first[-1].cost)) for c, walk in like(self, first, *rest))

    return patch.object(TiedWalks, "like", faulty)


def _skipped_error() -> AbstractContextManager[Any]:
    """The planner evaluates a pattern condition's view only if a row reaches it."""
    return patch.object(Stage, "views", lambda _: [])


FAULTS: dict[str, Callable[[], AbstractContextManager[Any]]] = {
    "view-tie": _view_tie,
    "mixed-cost": _mixed_cost,
    "skipped-error": _skipped_error,
}

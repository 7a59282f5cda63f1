"""Looking for choices under which a script gives a claimed result."""

from collections.abc import Hashable, Iterator
from dataclasses import replace
from typing import Any

from spec_interp.api.catalog import Catalog
from spec_interp.api.evaluation import execute, prepare
from spec_interp.api.query import Query
from spec_interp.model.errors import GCoreError, ignore
from spec_interp.model.graph import Graph
from spec_interp.model.limits import Limits
from spec_interp.model.result import Failure, Result
from spec_interp.model.table import Table
from spec_interp.planner.evaluator import Planner
from spec_interp.syntax import core
from spec_interp.verdict import wording
from spec_interp.verdict.budget import Budget, Undecidable
from spec_interp.verdict.chooser import Chooser, Point
from spec_interp.verdict.columns import column_difference
from spec_interp.verdict.comparison import Comparison
from spec_interp.verdict.evidence import Evidence
from spec_interp.verdict.failures import can_arise, fails_too
from spec_interp.verdict.freedom import Freedom, is_cut
from spec_interp.verdict.ranking import Ranking, ties
from spec_interp.verdict.settled import settled_parts
from spec_interp.verdict.survey import Refuted, survey
from spec_interp.verdict.terms import Existing
from spec_interp.verdict.walks import Walks

_NO_CHOICE = "no choice among ties gives this result; against the nearest:"
_SPELLING = "the result may depend on how new identifiers are spelled or ordered, which is free"
_RETRIES = 8  # of a guess that leaves claimed edges without a walk


class Trial:
    """Making one raises the GCoreError of a script that is refused before it runs."""

    def __init__(
        self,
        query: Query,
        catalog: Catalog,
        claimed: Result,
        limits: Limits,
        budget: Budget,
        tolerance: float,
    ) -> None:
        self._query, self._catalog, self._claimed, self._budget = query, catalog, claimed, budget
        self._script, self._ctx = prepare(query, catalog, Planner(), limits, ignore)
        self._freedom, existing = Freedom(self._script), Existing(catalog)
        self._compare = Comparison(existing, tolerance, budget)
        # A union of inconsistent graphs is empty, whatever walks went into it.
        emptied = claimed == Graph() and len(catalog.graphs) > 1
        self._evidence = Evidence(claimed, self._freedom, faithful=not emptied)
        self._walks = Walks(existing, budget)
        self._doubt: str | None = None  # why finding no choices would prove nothing
        self._has_failed = False  # under some choices
        self.nearest: list[str] = []  # the difference to show

    def difference(self, evaluator: str) -> list[str]:
        """Empty if the claim is allowed. Raises Undecidable. The evaluator makes the reference's
        result; a search is always the planner's, which asks only for choices that are reached."""
        freedom, reference = self._freedom, self._chooser()
        ours = self._evaluate(reference, evaluator)
        if misfit := self._misfit(ours):
            return misfit
        self.nearest = self._against(ours, reference)
        if not self.nearest:
            return []
        if isinstance(ours, Table) and (settled := self._settled_difference(reference)):
            return settled if freedom.leaks or self._has_ties(reference) else self.nearest
        if freedom.leaks:
            self._doubt = _SPELLING
            if any(not self._attempt(self._guided(spellings=s)) for s in self._spellings()):
                return []
        has_ties = self._has_ties(reference)
        try:
            if has_ties and self._is_found():
                return []
        except Refuted as refuted:
            return [_NO_CHOICE, *refuted.args]
        if self._doubt:
            raise Undecidable(self._doubt)
        return [_NO_CHOICE, *self.nearest] if has_ties else self.nearest

    def _chooser(self, **how: Any) -> Chooser:
        return Chooser(self._freedom, self._walks, self._ctx, self._budget, **how)

    def _guided(self, **how: Any) -> Chooser:
        edges = self._evidence.anywhere.edges or ()
        return self._chooser(evidence=self._evidence, **{"wanted": dict.fromkeys(edges, 1), **how})

    def _evaluate(self, chooser: Chooser, evaluator: str = "planner") -> Result:
        limits = self._ctx.limits
        try:
            return execute(self._query, self._catalog, evaluator, limits, ignore, chooser).result
        except GCoreError as error:
            if error.code == "limit":
                raise
            return Failure(error.code, error.message)

    def _misfit(self, ours: Result) -> list[str]:
        """What is wrong whatever is chosen."""
        match self._freedom.final, claimed := self._claimed:
            case _, Failure(code):
                fits = can_arise(code, self._script, self._catalog)
                fits |= isinstance(ours, Failure) and ours.code == code
            case core.Select() as query, Table(columns) if not isinstance(ours, Failure):
                return column_difference(self._query, query, columns)
            case core.Select() as query, Table(columns):
                fits = not column_difference(self._query, query, columns)
            case query, _:
                fits = isinstance(claimed, Table) == isinstance(query, core.Select)
        return [] if fits else [wording.instead(ours, claimed)]

    def _against(self, ours: Result, chooser: Chooser) -> list[str]:
        match ours, self._claimed, self._freedom.final:
            case Graph(), Graph() as claimed, _:
                return self._compare.graphs(ours, claimed)
            case Table(), Table() as table, core.Select() as query:
                ranking = Ranking(ours.columns, ties(query, chooser.rows, self._ctx))
                return self._compare.tables(ranking, table)
            case Failure(), Failure(code), _:
                ctx = replace(self._ctx, choices=chooser)
                if applies := ours.code == code or fails_too(code, self._script, ctx):
                    return []
                if applies is None:
                    self._doubt = f"an error[{code}] may apply as well"
            case Failure(), _, _:
                self._has_failed = True
        return [wording.instead(ours, self._claimed)]

    def _attempt(self, chooser: Chooser) -> list[str]:
        """The difference under these choices. Only a miss costs budget."""
        if lines := self._against(ours := self._evaluate(chooser), chooser):
            given = (*self._catalog.graphs.values(), *self._catalog.tables.values())
            made = _size(ours) + _size(self._claimed) + len(chooser.points)
            self._budget.spend(400 + 4 * sum(map(_size, given)) + 20 * made)
        return lines

    def _has_ties(self, reference: Chooser) -> bool:
        return any(point.is_tie for point in reference.points.values())

    def _settled_difference(self, reference: Chooser) -> list[str]:
        freedom, query, claimed = self._freedom, self._freedom.final, self._claimed
        if not (isinstance(query, core.Select) and isinstance(claimed, Table)):
            return []
        upstream = (p for p in reference.points.values() if p.site in freedom.upstream)
        if freedom.leaks & freedom.upstream or any(point.is_tie for point in upstream):
            return []
        if (found := settled_parts(query, freedom, reference.rows, claimed)) is None:
            return []
        ranking = Ranking(claimed.columns, ties(query, found[0], self._ctx))
        return self._compare.tables(ranking, found[1])

    def _spellings(self) -> Iterator[dict[Hashable, str]]:
        """Computed paths named in the order in which the claim has them: first, or last of all."""
        walks = self._evidence.anywhere.outlines
        yield {walk: f"!{n:010}" for n, walk in enumerate(walks)}
        yield {walk: f"~{len(walks) - n:010}" for n, walk in enumerate(walks)}

    def _is_found(self) -> bool:
        """Raises Refuted."""
        found = self._search(relaxed=True)
        if found and found.rivals:
            hints = {k: p.value for k, p in found.points.items() if p.site in self._freedom.paths}
            found = self._search(hints=hints)
        final = self._freedom.final
        may_hide = isinstance(final, core.Select) and is_cut(final) and self._evidence.faithful
        if not found and may_hide and self._has_failed:
            # A walk whose row is cut off does have a say, if the row can fail.
            self._evidence = Evidence(self._claimed, self._freedom, faithful=False)
            return self._is_found()
        return found is not None

    def _search(self, **how: Any) -> Chooser | None:
        """The likeliest choices, then those that a survey finds, then all."""
        if not (lines := self._attempt(chooser := self._guided(**how))):
            return chooser
        self.nearest = lines
        points = self._survey() if chooser.relaxed else None
        if points and not self._attempt(surveyed := self._guided(points=points, **how)):
            return surveyed
        if found := self._cover(chooser, how):
            return found
        while chooser.advance():
            if not (lines := self._attempt(chooser)):
                return chooser
            self.nearest = min(self.nearest, lines, key=len)
        return None

    def _survey(self) -> dict[Hashable, Point] | None:
        if isinstance(self._claimed, Failure):
            return None
        existing, tolerance = self._compare.existing, self._compare.tolerance
        chooser = self._chooser(relaxed=True)
        return survey(chooser, self._evidence, self._claimed, existing, tolerance)

    def _cover(self, last: Chooser, how: dict[str, Any]) -> Chooser | None:
        """Guess again, with more weight on the claimed edges that no walk took."""
        worth = dict.fromkeys(last.wanted, 1.0)
        projected = any(self._evidence.of(alpha).edges for alpha in self._freedom.own)
        for _ in range(_RETRIES if projected else 0):
            before = {key: point.value for key, point in last.points.items()}
            worth |= {e: 4 * worth[e] for e, unused in last.wanted.items() if unused}
            if not self._attempt(last := self._guided(wanted=dict(worth), **how)):
                return last
            if before == {key: point.value for key, point in last.points.items()}:
                break
        return None


def _size(result: object) -> int:
    match result:
        case Graph():
            return len(result.nodes) + len(result.edges) + len(result.paths)
        case Table():
            return len(result.cells)
    return 0

"""What the definition and the search share: one evaluation under given choices, and its verdict."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import Literal, NamedTuple

from spec_interp.api.catalog import Catalog
from spec_interp.api.evaluation import EVALUATORS, prepare
from spec_interp.api.query import Query, within
from spec_interp.formats.results import as_result
from spec_interp.model.errors import GCoreError, ignore
from spec_interp.model.graph import Graph
from spec_interp.model.limits import Limits
from spec_interp.model.result import Failure, Result
from spec_interp.model.rule import rule
from spec_interp.model.table import Table
from spec_interp.planner.evaluator import Planner
from spec_interp.rules import queries
from spec_interp.rules.domains import attempt
from spec_interp.syntax import core
from spec_interp.verdict import errors
from spec_interp.verdict.budget import Budget, Undecidable
from spec_interp.verdict.choices import Chooser
from spec_interp.verdict.comparison import wording
from spec_interp.verdict.comparison.columns import column_difference
from spec_interp.verdict.comparison.ranking import Tie, ties
from spec_interp.verdict.comparison.results import Comparison
from spec_interp.verdict.comparison.terms import Existing
from spec_interp.verdict.scripts import final_query
from spec_interp.verdict.spelling import spelling_readers

TOLERANCE = 1e-9


@dataclass(frozen=True)
class Verdict:
    """`explanation` is the difference, or why there is no decision. Only "allowed" is true."""

    status: Literal["allowed", "rejected", "undecided"]
    explanation: str = ""

    def __bool__(self) -> bool:
        return self.status == "allowed"

    def __str__(self) -> str:
        return "\n  ".join([self.status, *self.explanation.splitlines()])


class Evaluation(NamedTuple):
    result: Result
    ties: list[Tie]  # for a table: its rows with equal sort keys, before OFFSET and LIMIT


class Judge:
    """For one script and its data. Making one raises the error of a script that does not run."""

    def __init__(
        self, query: Query, catalog: Catalog, limits: Limits, budget: Budget, tolerance: float
    ) -> None:
        self._query, self.catalog, self.budget, self.tolerance = query, catalog, budget, tolerance
        self.script, self.ctx = prepare(query, catalog, Planner(), limits, ignore)
        self.final, self.spelled = final_query(self.script), spelling_readers(self.script)
        self.existing = Existing(catalog)
        self.price = 0  # of another evaluation, in steps: the first is free
        self._compare = Comparison(self.existing, tolerance, budget)
        # It takes many evaluations, so it is tried once, under the reference's choices.
        reordered = partial(errors.in_another_order, script=self.script, ctx=self.ctx)
        self._in_another_order = cache(reordered)

    def evaluate(self, chooser: Chooser, evaluator: str = "planner") -> Evaluation:
        self.budget.spend(self.price)
        ctx = replace(self.ctx, evaluator=EVALUATORS[evaluator](), choices=chooser)
        outcome = attempt(queries.script, self.script, ctx)
        failed = isinstance(outcome, GCoreError)
        result = as_result(outcome if isinstance(outcome, GCoreError) else outcome[0])
        given = sum(map(_size, (*self.catalog.graphs.values(), *self.catalog.tables.values())))
        self.price = 1500 + 4 * given + 30 * (_size(result) + len(chooser.answers))
        if isinstance(self.final, core.Select) and not failed:
            return Evaluation(result, ties(self.final, chooser.rows, ctx))
        return Evaluation(result, [])

    def misfit(self, claimed: Result) -> list[str]:
        """What is wrong with a claim whatever is chosen, and so needs no evaluation."""
        match self.final, claimed:
            case _, Failure(code) if not errors.can_arise(code, self.script, self.catalog):
                return [f"nothing in this query can fail with an error[{code}]"]
            case core.Select() as query, Table(columns):
                return column_difference(self._query, query, columns)
            case core.Select(), Graph():
                return [f"expected a table, found {wording.outline(claimed)}"]
            case _, Table():
                return [f"expected a graph, found {wording.outline(claimed)}"]
        return []

    @rule("verdict.same")
    def difference(self, ours: Evaluation, claimed: Result) -> list[str]:
        """Empty if they are the same up to new identifiers, rounding and the order of tied rows."""
        match ours.result, claimed:
            case Graph() as graph, Graph():
                return self._compare.graphs(graph, claimed)
            case Table(), Table():
                return self._compare.tables(ours.ties, claimed)
            case Failure(code), Failure() if code == claimed.code:
                return []
        return [wording.instead(ours.result, claimed)]

    def applies(self, code: str, ours: Result, chooser: Chooser) -> bool | None:
        """Whether an error of this code applies under the choices that gave our result.
        None if that is in doubt."""
        if not isinstance(ours, Failure):
            return False
        ctx = replace(self.ctx, choices=chooser)
        found = ours.code == code or errors.fails_too(code, self.script, ctx)
        return (self._in_another_order(code) or None) if found is None else found


def conclude(
    query: Query, catalog: Catalog, limits: Limits, claimed: Result, decide: Callable[[], list[str]]
) -> Verdict:
    """`decide` gives the lines of a difference, none if the claim is allowed, or raises."""
    try:
        lines = within(query, limits, decide)
    except Undecidable as reason:
        return Verdict("undecided", str(reason))
    except GCoreError as error:
        return judge_refusal(error, claimed, partial(errors.refused_too, query, catalog, limits))
    return _rejected("\n".join(lines), claimed) if lines else Verdict("allowed")


def judge_refusal(
    error: GCoreError, claimed: Result, applies_too: Callable[[str], bool | None] = lambda _: False
) -> Verdict:
    """The verdict where the script does not run, or passes a limit."""
    ours = Failure(error.code, error.message)
    code = claimed.code if isinstance(claimed, Failure) else None
    if code == ours.code:
        return Verdict("allowed")
    if ours.code == "limit":
        return Verdict("undecided", f"the reference passes its own limit: {ours.message}")
    applies = applies_too(code) if code else False
    if applies is None:
        reason = f"an error[{code}] may apply as well as {wording.outline(ours)}"
        return Verdict("undecided", reason)
    return Verdict("allowed") if applies else _rejected(wording.instead(ours, claimed), claimed)


def _rejected(explanation: str, claimed: Result) -> Verdict:
    if isinstance(claimed, Failure) and claimed.code == "limit":
        return Verdict("undecided", "an engine's limits are its own")
    return Verdict("rejected", explanation)


def _size(result: object) -> int:
    if isinstance(result, Graph):
        return len(result.nodes) + len(result.edges) + len(result.paths)
    return len(result.cells) if isinstance(result, Table) else 0

"""Whether the language allows a result (docs/verdicts.md says how that is decided)."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal

from spec_interp.api.catalog import Catalog, Parameters, catalog_of
from spec_interp.api.query import Query, as_query, within
from spec_interp.formats.results import as_result
from spec_interp.model.errors import GCoreError
from spec_interp.model.graph import Graph
from spec_interp.model.limits import Limits
from spec_interp.model.result import Failure, Result
from spec_interp.model.table import Table
from spec_interp.verdict import wording
from spec_interp.verdict.budget import BUDGET, Budget, Undecidable
from spec_interp.verdict.failures import refused_too
from spec_interp.verdict.trial import Trial

__all__ = ["BUDGET", "TOLERANCE", "Verdict", "judge", "judge_refusal", "verify"]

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


def verify(
    query: str | Query,
    result: Graph | Table | GCoreError | Mapping[str, Any],
    graphs: Mapping[str, Graph] | None = None,
    tables: Mapping[str, Table] | None = None,
    parameters: Parameters | None = None,
    *,
    default: str | None = None,
    limits: Limits = Limits(),
    budget: int = BUDGET,
    tolerance: float = TOLERANCE,
) -> Verdict:
    """Whether the language allows another engine's result of a query.

    `result` is a graph, a table or an error, or one of them as parsed JSON, such as
    `{"error": "type"}`. `budget` bounds the search among ties, in steps. `tolerance` is the
    relative error allowed in a float. The other arguments are those of `evaluate`.
    """
    catalog = catalog_of(graphs, tables, parameters, default)
    claimed = as_result(result)
    return judge(query, catalog, claimed, limits=limits, budget=budget, tolerance=tolerance)


def judge(
    query: str | Query,
    catalog: Catalog,
    claimed: Result,
    *,
    evaluator: str = "planner",
    limits: Limits = Limits(),
    budget: int = BUDGET,
    tolerance: float = TOLERANCE,
) -> Verdict:
    if not 0 <= tolerance < 1:
        raise ValueError(f"the tolerance is at least 0 and less than 1, not {tolerance!r}")
    if budget < 0:
        raise ValueError(f"the budget is a number of steps, not {budget!r}")
    parsed = trial = None

    def difference(query: Query) -> list[str]:
        nonlocal trial
        trial = Trial(query, catalog, claimed, limits, Budget(budget), tolerance)
        return trial.difference(evaluator)

    try:
        parsed = as_query(query, limits)
        lines = within(parsed, limits, lambda: difference(parsed))
    except Undecidable as reason:
        nearest = ["against the nearest:", *trial.nearest] if trial and trial.nearest else []
        return Verdict("undecided", "\n".join([str(reason), *nearest]))
    except GCoreError as error:
        if parsed is None:
            return judge_refusal(error, claimed)
        return judge_refusal(error, claimed, partial(refused_too, parsed, catalog, limits))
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
        return Verdict(
            "undecided", f"an error[{code}] may apply as well as {wording.outline(ours)}"
        )
    return Verdict("allowed") if applies else _rejected(wording.instead(ours, claimed), claimed)


def _rejected(explanation: str, claimed: Result) -> Verdict:
    if isinstance(claimed, Failure) and claimed.code == "limit":
        return Verdict("undecided", "an engine's limits are its own; the reference has an answer")
    return Verdict("rejected", explanation)

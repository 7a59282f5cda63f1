"""The definition of a verdict (semantics/verdict.md): evaluate under every choice, and compare.

It takes time exponential in the number of ties. The search must agree with it.
"""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import combinations
from math import comb, prod
from typing import Any

from spec_interp.api.catalog import Catalog
from spec_interp.api.query import Query
from spec_interp.model.errors import GCoreError
from spec_interp.model.limits import Limits
from spec_interp.model.result import Failure, Result
from spec_interp.model.rule import rule
from spec_interp.verdict.budget import BUDGET, Budget, Undecidable
from spec_interp.verdict.choices import Chooser, Question
from spec_interp.verdict.judging import TOLERANCE, Evaluation, Judge, Verdict, conclude


class EveryChoice(Chooser):
    """One combination of answers, which `advance` turns into the next, like an odometer."""

    def __init__(self, judge: Judge) -> None:
        super().__init__(judge.final, judge.ctx, judge.budget)
        self._untried: dict[Hashable, tuple[int, Iterator[Sequence[Any]]]] = {}

    def answer(self, key: Hashable, question: Question) -> Sequence[Any]:
        options, wanted = list(question.options()), len(question.first)
        self._untried[key] = comb(len(options), wanted), combinations(options, wanted)
        return next(self._untried[key][1])

    def advance(self) -> bool:
        """Change the last answer that has another option. Later questions may depend on it, so
        they are asked afresh."""
        while self.answers:
            key, _ = self.answers.popitem()
            if other := next(self._untried[key][1], None):
                self.answers[key] = other
                return True
        return False

    def estimate(self) -> int:
        """The number of combinations, if every evaluation asks what the last one did."""
        return prod(self._untried[key][0] for key in self.answers)


def every_choice(judge: Judge) -> Iterator[EveryChoice]:
    """Evaluate under each before asking for the next."""
    chooser = EveryChoice(judge)
    yield chooser
    while chooser.advance():
        yield chooser


def few_evaluations(judge: Judge, evaluator: str, most: int) -> list[Evaluation] | None:
    """One under each combination of choices, unless there seem to be more than `most`."""
    found = []
    for chooser in every_choice(judge):
        found.append(judge.evaluate(chooser, evaluator))
        if max(len(found), chooser.estimate()) > most:
            return None
    return found


@rule("verdict.allowed")
def difference(judge: Judge, claimed: Result, evaluations: Iterable[Evaluation]) -> list[str]:
    """Empty if one of the evaluations gives the claim; else how it differs from the nearest."""
    nearest: list[str] = []
    has_failed = False
    for evaluation in evaluations:
        if not (lines := judge.difference(evaluation, claimed)):
            return []
        nearest = min(nearest or lines, lines, key=len)
        has_failed |= isinstance(evaluation.result, Failure)
    if isinstance(claimed, Failure) and has_failed and _applies(judge, claimed.code):
        return []
    if judge.spelled:
        raise Undecidable("the result may depend on how new identifiers are spelled, which is free")
    return nearest


@rule("verdict.errors")
def _applies(judge: Judge, code: str) -> bool:
    """An evaluation stops at its first error, but any other that applies may be reported."""
    doubtful = False
    for chooser in every_choice(judge):
        if found := judge.applies(code, judge.evaluate(chooser).result, chooser):
            return True
        doubtful |= found is None
    if doubtful:
        raise Undecidable(f"an error[{code}] may apply as well")
    return False


class Definition:
    """Verdicts on the results of one query. The evaluations serve every claim."""

    def __init__(
        self,
        query: Query,
        catalog: Catalog,
        *,
        limits: Limits = Limits(),
        budget: int = BUDGET,
        tolerance: float = TOLERANCE,
    ) -> None:
        self._given = query, catalog, limits, Budget(budget), tolerance
        self._known: list[Evaluation] | None = None

    @cached_property
    def _judge(self) -> Judge:
        return Judge(*self._given)

    def _evaluations(self) -> Iterator[Evaluation]:
        if self._known is not None:
            return iter(self._known)
        return (self._judge.evaluate(chooser, "rules") for chooser in every_choice(self._judge))

    def evaluations(self, most: int) -> int | None:
        """The number of combinations of choices, or None if there seem to be more than `most`."""
        with suppress(GCoreError, Undecidable):
            self._known = few_evaluations(self._judge, "rules", most)
        return len(self._known) if self._known else None

    def verdict(self, claimed: Result) -> Verdict:
        def decide() -> list[str]:
            judge = self._judge
            return judge.misfit(claimed) or difference(judge, claimed, self._evaluations())

        return conclude(*self._given[:3], claimed, decide)

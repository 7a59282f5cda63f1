"""A generated query with its data, and evaluating it."""

import json
from dataclasses import dataclass, replace
from functools import cached_property
from random import Random

from spec_interp.api.catalog import Catalog
from spec_interp.api.evaluation import execute
from spec_interp.api.query import Query, desugared, parse
from spec_interp.formats.results import result_from_json, result_to_json
from spec_interp.generators import WHOLE, catalogs, queries
from spec_interp.generators.bias import Bias
from spec_interp.generators.dice import Dice
from spec_interp.generators.scope import outermost
from spec_interp.model.errors import GCoreError, ignore
from spec_interp.model.limits import Limits
from spec_interp.model.result import Failure, Result
from spec_interp.rules.context import FIRST, Choices
from spec_interp.syntax import core

RUN_TIME_ERRORS = ("type", "arithmetic", "cost", "identity")
LIMITS = Limits(bindings=400, held=400)  # counted, not timed, so the same seeds pass them anywhere


class TooLarge(Exception):
    """The case would take long, and is skipped."""


@dataclass(frozen=True)
class Case:
    text: str
    catalog: Catalog
    rng: Random  # for whatever else its campaign draws

    @cached_property
    def query(self) -> Query:
        return parse(self.text)

    @cached_property
    def script(self) -> core.Script:
        return desugared(self.query, self.catalog.schema, LIMITS)[0]

    def result(
        self, evaluator: str, choices: Choices = FIRST, catalog: Catalog | None = None
    ) -> Result:
        """A generated query is valid, so only a run-time error is a result."""
        data = catalog or self.catalog
        try:
            return execute(self.query, data, evaluator, LIMITS, ignore, choices).result
        except GCoreError as error:
            if error.code == "limit":
                raise TooLarge from None
            if error.code not in RUN_TIME_ERRORS:
                raise
            return Failure(error.code)


def generated(rng: Random, bias: Bias, size: int) -> Case:
    dice, fragment = Dice(rng.randrange), replace(WHOLE, size=size)
    catalog = catalogs.catalog(dice, fragment, bias)
    scope = outermost(dice, catalog, fragment, bias)
    # Many small cases find more than a few large ones in the same time.
    return Case(queries.script(replace(scope, room=min(scope.room, 70))), catalog, rng)


def written(result: Result) -> str:
    return json.dumps(result_to_json(result))


def read(claim: str) -> Result:
    return result_from_json(json.loads(claim))

"""One query on one engine."""

import re
from dataclasses import dataclass
from typing import Literal

from spec_interp.api.catalog import Catalog
from spec_interp.api.evaluation import execute
from spec_interp.api.query import Query, parse
from spec_interp.model.errors import GCoreError, ignore
from spec_interp.model.graph import Graph
from spec_interp.model.limits import Limits
from spec_interp.model.result import Failure, Result
from spec_interp.model.table import Table
from spec_interp.oracle.engine import Answer, Crash, Engine, Unsupported
from spec_interp.verdict import judge

# A query that needs more is not worth its time, and an engine may fairly be slow on it.
LIMITS = Limits(bindings=20_000)


@dataclass(frozen=True)
class Trial:
    query: str
    catalog: Catalog
    expected: Result
    status: Literal["agreed", "refused", "too large", "undecided", "disagreed"]
    answer: Answer | None = None
    explanation: str = ""

    @property
    def non_empty(self) -> bool:
        if isinstance(self.expected, Graph):
            return bool(self.expected.nodes)
        return isinstance(self.expected, Table) and bool(self.expected.cells)

    @property
    def symptom(self) -> str:
        """The kind of disagreement, which shrinking keeps."""
        match self.answer, self.expected:
            case Crash(message), _:  # without what varies: quoted text and made-up names
                line = message.partition("\n")[0]
                return re.sub(r"""(["'`])\S*\1|\S*\d\S*""", "…", line)[:120]
            case Failure(), Failure():
                return "the wrong error"
            case Failure(code), _:
                return f"an error (`{code}`) instead of a result"
            case _, Failure(code):
                return f"a result instead of an error (`{code}`)"
        return "a wrong result"


def reference(query: Query, catalog: Catalog) -> Result:
    try:
        return execute(query, catalog, limits=LIMITS, on_warning=ignore).result
    except GCoreError as error:
        return Failure(error.code, error.message)


def trial(engine: Engine, text: str, catalog: Catalog) -> Trial:
    query = parse(text)
    expected = reference(query, catalog)
    if isinstance(expected, Failure) and expected.code == "limit":
        return Trial(text, catalog, expected, "too large")
    match answer := engine.run(text, catalog):
        case Unsupported(reason):
            return Trial(text, catalog, expected, "refused", answer, reason)
        case Crash(message):
            return Trial(text, catalog, expected, "disagreed", answer, message)
    if answer == expected:
        return Trial(text, catalog, expected, "agreed", answer)
    verdict = judge(query, catalog, answer, limits=LIMITS)
    if verdict.status == "rejected":
        return Trial(text, catalog, expected, "disagreed", answer, verdict.explanation)
    status: Literal["agreed", "undecided"] = (
        "agreed" if verdict.status == "allowed" else "undecided"
    )
    return Trial(text, catalog, expected, status, answer, verdict.explanation)

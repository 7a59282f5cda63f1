"""The conformance suite, for an engine that is tested with pytest."""

from collections.abc import Iterable, Mapping
from copy import deepcopy
from functools import cached_property
from typing import Any

from spec_interp.formats.results import as_result
from spec_interp.model.errors import GCoreError
from spec_interp.model.graph import Graph
from spec_interp.model.table import Table
from spec_interp.oracle.protocol import core_tree
from spec_interp.oracle.suite import runner
from spec_interp.oracle.suite.cases import Case, load_cases
from spec_interp.verdict import Verdict

__all__ = ["ConformanceCase", "conformance_cases"]


class ConformanceCase:
    """One case. `graphs`, `tables` and `parameters` are parsed JSON, by name; `default` names the
    default graph, if there is one. Get cases from `conformance_cases`."""

    def __init__(self, case: Case) -> None:
        self._case = case
        self.id, self.title, self.rules, self.tag = case.id, case.title, case.rules, case.tag
        self.query = case.query
        data = deepcopy(runner.request(case))
        self.graphs: dict[str, Any] = data["graphs"]
        self.tables: dict[str, Any] = data["tables"]
        self.parameters: dict[str, Any] = data["parameters"]
        self.default: str | None = data["default"]

    @cached_property
    def tree(self) -> dict[str, Any] | None:
        """The query's core tree as parsed JSON, or None if it is not statically valid."""
        try:
            return core_tree(runner.request(self._case))
        except GCoreError:
            return None

    def verify(self, result: Graph | Table | GCoreError | Mapping[str, Any]) -> Verdict:
        """Whether the language allows this result, given as to `spec_interp.verify`."""
        return runner.judge_answer(self._case, as_result(result))

    def __repr__(self) -> str:
        return f"<ConformanceCase {self.id}: {self.title}>"


def conformance_cases(*, tags: Iterable[str] = (), rules: Iterable[str] = ()) -> list[Any]:
    """A `pytest.param` of a `ConformanceCase` for each case with one of the tags and one of the
    rules. A chapter stands for its rules. Raises ValueError if that leaves no case."""
    try:
        import pytest
    except ModuleNotFoundError as error:
        raise ImportError("the cases are parameters for pytest: install pytest") from error

    cases = runner.select(load_cases(), tags=_listed(tags), rules=_listed(rules))
    return [pytest.param(ConformanceCase(case), id=case.id) for case in cases]


def _listed(names: Iterable[str]) -> list[str]:
    return [names] if isinstance(names, str) else list(names)

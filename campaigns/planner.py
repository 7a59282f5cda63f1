"""The planner gives what the rules give, errors included."""

from random import Random
from unittest.mock import patch

from campaigns.cases import Case, generated, written
from campaigns.features import FEATURES, features
from campaigns.running import Campaign, Report
from spec_interp.generators.bias import USUAL, Bias
from spec_interp.model.graph import Graph
from spec_interp.model.result import Failure
from spec_interp.model.table import Table
from spec_interp.planner import match
from spec_interp.planner.pipeline import BATCH
from spec_interp.verdict import judge

_BIASES = (
    *[USUAL] * 3,
    Bias(failures=60),
    *[Bias(ties=100, failures=25)] * 2,
    *[Bias(ties=80, homes=100, failures=85)] * 2,
)
DIFFERENT = "errors with different codes"


def case(seed: int) -> Case:
    rng = Random(f"planner {seed}")
    return generated(rng, rng.choice(_BIASES), rng.choice((2, 3, 3, 3, 4, 5)))


def check(case: Case, report: Report) -> None:
    by_rules = case.result("rules")
    with patch.object(match, "BATCH", batch := case.rng.choice((BATCH, BATCH, 1, 2, 20))):
        by_planner = case.result("planner")
    report.counts.update(["queries", *features(case.script)])
    report.count("errors", isinstance(by_rules, Failure))
    report.count("non-empty results", isinstance(by_rules, Graph) and by_rules.nodes)
    report.count("non-empty results", isinstance(by_rules, Table) and by_rules.cells)
    if written(by_rules) == written(by_planner):
        return
    both = f"rules: {written(by_rules)}\nplanner, in batches of {batch}: {written(by_planner)}"
    if not (isinstance(by_rules, Failure) and isinstance(by_planner, Failure)):
        report.failures.append(both)
        return
    report.count(DIFFERENT)
    for error in by_rules, by_planner:
        if not (verdict := judge(case.query, case.catalog, error)):
            report.failures.append(f"{both}\n{error.code} is {verdict}")


_SHARES = ("non-empty results", "errors", DIFFERENT, *FEATURES)
CAMPAIGN = Campaign(case, check, "queries", 200_000, {"queries": _SHARES})

"""On results that may or may not be right, the search agrees with the definition."""

from contextlib import suppress
from random import Random

from campaigns.alterations import altered
from campaigns.cases import Case, TooLarge, generated, read, written
from campaigns.choosers import FAULTS, Careless, Chooser
from campaigns.renaming import gist
from campaigns.running import Campaign, Report
from spec_interp.generators.bias import USUAL, Bias
from spec_interp.model.errors import GCoreError
from spec_interp.model.result import Result
from spec_interp.verdict import judge
from spec_interp.verdict.definition import Definition

DECIDED = "results that both decided"
SEVERAL = "seen to have more than one result"
_COMBINATIONS = 48  # of choices, each of which costs the definition an evaluation
_BUDGET = 200_000  # enough for the search to fall back on that many evaluations
_CLAIMS = 14  # of a query with several results; one with a single result gets half


def case(seed: int) -> Case:
    rng = Random(f"altered {seed}")
    return generated(rng, USUAL if rng.random() < 0.06 else Bias(ties=100, homes=6), 3)


def check(case: Case, report: Report) -> None:
    rng = case.rng
    choosers = [Chooser(rng.getrandbits(32), respell=respell) for respell in (False, True)]
    right = [case.result("planner"), *(case.result("planner", each) for each in choosers)]
    definition = Definition(case.query, case.catalog)
    if definition.evaluations(_COMBINATIONS) is None:
        raise TooLarge
    several = len(set(map(gist, right))) > 1
    claims = _claims(case, right, _CLAIMS if several else _CLAIMS // 2)
    report.count("queries")
    report.count(SEVERAL, several)
    for claim, result in claims.items():
        defined = definition.verdict(result)
        found = judge(case.query, case.catalog, result, budget=_BUDGET)
        report.counts.update(
            ["results", f"{defined.status} by the definition", f"{found.status} by the search"]
        )
        if found.status == "undecided":
            report.undecided.append(found.explanation)
        elif defined.status == "undecided":
            report.undecided.append(f"by the definition: {defined.explanation}")
        else:
            report.count(DECIDED)
            if found.status != defined.status:
                report.count("disagreements")
                report.failures.append(f"{claim}\nthe definition: {defined}\nthe search: {found}")


def _claims(case: Case, right: list[Result], most: int) -> dict[str, Result]:
    """All different. The reference's own result is not among them, as it needs no search."""
    rng, sources = case.rng, list(map(written, right))
    faults = [fault for fault, needed in FAULTS.items() if needed in case.text]
    slips = [Careless(rng.getrandbits(32), fault) for fault in faults]
    texts = [*sources[1:], *(written(case.result("planner", slip)) for slip in slips)]
    claims = {text: read(text) for text in texts if text != sources[0]}
    for _ in range(2 * most):
        text = altered(rng, *rng.sample(sources, 2))
        if len(claims) < most and text not in claims and text != sources[0]:
            with suppress(GCoreError):  # a change may leave no graph, as when it breaks a walk
                claims[text] = read(text)
    return claims


_VERDICTS = [
    f"{status} by the {side}"
    for side in ("definition", "search")
    for status in ("allowed", "rejected", "undecided")
]
_SHARES = {"queries": (SEVERAL,), "results": (*_VERDICTS, DECIDED, "disagreements")}
CAMPAIGN = Campaign(case, check, DECIDED, 100_000, _SHARES)

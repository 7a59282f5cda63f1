"""Results that are right by construction are never rejected, and seldom undecided."""

from collections import Counter
from collections.abc import Hashable
from functools import cache
from random import Random

from campaigns.cases import Case, generated, read, written
from campaigns.choosers import Chooser
from campaigns.features import FEATURES, features
from campaigns.renaming import gist, renamed, shuffled
from campaigns.running import Campaign, Report
from campaigns.spelling import disagrees, reads_identifiers
from spec_interp.generators.bias import USUAL, Bias
from spec_interp.model.result import Failure, Result
from spec_interp.syntax import core
from spec_interp.verdict import judge

CHANGED = "a choice changes the result"
CHANGED_WITHIN = "a choice changes it before a final LIMIT or OFFSET"
UNMAPPED = "judged on the shuffled data, since identifiers may show"
_BUDGET = 400_000  # far below the default, which the few hard verdicts would take long to use up
_ENOUGH = 200  # queries, for a share to mean something


def case(seed: int) -> Case:
    rng = Random(f"allowed {seed}")
    if rng.random() < 0.03:
        return generated(rng, USUAL, 4)
    return generated(rng, Bias(ties=100, homes=5, failures=5), rng.choice((3, 3, 3, 4)))


def check(case: Case, report: Report) -> None:
    seed, reads = case.rng.getrandbits(32), reads_identifiers(case.script)
    # The rules are slower, but only they would show a choice that the planner forgets to offer.
    chosen = case.result("planner" if seed % 3 else "rules", Chooser(seed, respell=True))
    data, back = shuffled(case.catalog, case.rng)
    other = case.result("planner", catalog=data)
    unmapped = reads or disagrees(case.script, case.catalog)
    if not unmapped:
        data, other = case.catalog, renamed(other, back)

    changed, within = _changes(case, seed, None if reads else chosen, None if unmapped else other)

    claims = [("random choices", case.catalog, written(chosen))]
    if (claim := written(other)) != claims[0][2] or unmapped:
        claims.append(("shuffled identifiers", data, claim))
    statuses = set()
    for how, catalog, claim in claims:
        verdict = judge(case.query, catalog, read(claim), budget=_BUDGET)
        statuses.add(verdict.status)
        if verdict.status == "rejected":
            report.failures.append(f"under {how}: {claim}\n{verdict}")
        elif verdict.status == "undecided":
            report.undecided.append(verdict.explanation)
    report.counts.update(["queries", *statuses - {"allowed"}, *features(case.script)])
    report.count(CHANGED, changed)
    report.count(CHANGED_WITHIN, within)
    report.count(UNMAPPED, unmapped)
    report.count("errors", isinstance(chosen, Failure))


def _changes(
    case: Case, seed: int, chosen: Result | None, other: Result | None
) -> tuple[bool, bool]:
    """Whether a choice is seen to change the result: any, and one before the final cut.
    Results that a spelling may have changed are left out."""

    def unspelled(spared: core.Body | None = None) -> Hashable:
        return gist(case.result("planner", Chooser(seed, respell=False, spared=spared)))

    usual = cache(lambda: gist(case.result("planner")))
    ours = unspelled() if chosen is None else gist(chosen)
    changed = (other is not None and ours != gist(other)) or ours != usual()
    final = case.script.statements[-1].body
    cut = isinstance(final, core.Select) and bool(final.limit or final.offset)
    return changed, changed and (not cut or unspelled(final) != usual())


def missed(total: Counter[str]) -> list[str]:
    queries = total["queries"]
    targets = {
        "under 0.5% undecided": total["undecided"] < 0.005 * queries,
        "a choice changes half of the results": queries < _ENOUGH or 2 * total[CHANGED] >= queries,
    }
    return [target for target, met in targets.items() if not met]


_SHARES = ("rejected", "undecided", CHANGED, CHANGED_WITHIN, UNMAPPED, "errors", *FEATURES)
CAMPAIGN = Campaign(case, check, "queries", 100_000, {"queries": _SHARES}, missed)

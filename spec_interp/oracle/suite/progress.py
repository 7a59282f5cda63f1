"""How far an engine has come, and what it should get next."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from shlex import quote
from typing import NamedTuple

from spec_interp.generators.features.levels import LEVEL_OF, LEVELS
from spec_interp.generators.features.sets import EVERY, VALID, Features, in_order, without
from spec_interp.model.errors import printable
from spec_interp.oracle.refusals import Evidence
from spec_interp.oracle.suite.cases import Case
from spec_interp.oracle.suite.runner import STATUSES, Outcome

NO_RULE = "(no rule)"
_TROUBLE = ("failed", "undecided", "unexpected-pass")


class Missing(NamedTuple):
    feature: str
    unlocks: int  # skipped cases that lack nothing else
    needed_by: int
    reasons: list[tuple[str, int]]  # the engine's own, the commonest first


@dataclass(frozen=True)
class Run:
    engine: str
    version: str
    outcomes: Sequence[Outcome]
    covered: int  # the levels up to this one were run with all their cases
    places: Mapping[str, str] = field(default_factory=dict)  # by id, of cases outside the suite

    @property
    def title(self) -> str:
        return printable(f"{self.engine} {self.version}".strip())

    @property
    def summary(self) -> str:
        totals = counts(self.outcomes).items()
        listed = ", ".join(f"{n} {status}" for status, n in totals if n or status == "passed")
        return f"{self.title}: {listed}"

    @property
    def failures(self) -> list[Outcome]:
        """Those of the lowest level first, since later ones may only follow from them."""
        found = (outcome for outcome in self.outcomes if outcome.status in _TROUBLE)
        return sorted(found, key=lambda outcome: outcome.case.level)

    def command_for(self, case: Case) -> str:
        suite = f" --suite {quote(self.places[case.id])}" if case.id in self.places else ""
        return f"g-core case {quote(printable(case.id))}{printable(suite)}"

    @property
    def by_rule(self) -> dict[str, dict[str, int]]:
        """A case counts for each of its rules."""
        found = defaultdict(list)
        for outcome in self.outcomes:
            for rule in dict.fromkeys(outcome.case.rules or [NO_RULE]):
                found[rule].append(outcome)
        return {rule: counts(found[rule]) for rule in sorted(found)}

    @cached_property
    def by_level(self) -> dict[int, dict[str, int]]:
        levels = sorted({outcome.case.level for outcome in self.outcomes})
        return {n: counts(o for o in self.outcomes if o.case.level == n) for n in levels}

    @cached_property
    def level(self) -> int:
        """The engine passed every case of this level and of those below it."""
        unpassed = (o for o in self.outcomes if o.status not in ("passed", "unexpected-pass"))
        return min([self.covered, *(outcome.case.level - 1 for outcome in unpassed)])

    @cached_property
    def missing(self) -> list[Missing]:
        """Those that would unlock most cases first. Refusing wrong queries needs a parser and all
        of the language, so it comes last."""
        found = []
        for feature in in_order(self._lacking):
            needing = [o for o in self._skipped if feature in o.case.features]
            alone = [o for o in needing if o.case.features & self._lacking == {feature}]
            if needing:
                found.append(Missing(feature, len(alone), len(needing), _reasons(alone or needing)))
        return sorted(found, key=lambda m: (m.feature not in VALID, -m.unlocks, -m.needed_by))

    @property
    def missing_for_next_level(self) -> list[str]:
        return in_order(m.feature for m in self.missing if LEVEL_OF[m.feature] <= self.level + 1)

    @property
    def skipped_for_next_level(self) -> list[Case]:
        return [o.case for o in self._skipped if o.case.level <= self.level + 1]

    @property
    def other_skips(self) -> list[tuple[str, int]]:
        """The reasons for skipping cases that need no missing feature."""
        return _reasons(o for o in self._skipped if not o.case.features & self._lacking)

    @cached_property
    def _skipped(self) -> list[Outcome]:
        return [outcome for outcome in self.outcomes if outcome.status == "skipped"]

    @cached_property
    def _lacking(self) -> Features:
        """Those of no case that was answered, and those whose cases were mostly skipped."""
        answered = (o.case.features for o in self.outcomes if o.status != "skipped")
        seen, evidence = frozenset[str]().union(*answered), Evidence()
        for outcome in (outcome for outcome in self.outcomes if outcome.case.features <= seen):
            evidence.add(outcome.case.features, refused=outcome.status == "skipped")
        blamed = (name for cause in evidence.causes() if len(cause) == 1 for name in cause)
        return EVERY - without(seen, blamed)


def counts(outcomes: Iterable[Outcome]) -> dict[str, int]:
    found = Counter(outcome.status for outcome in outcomes)
    return {status: found[status] for status in STATUSES}


def covered(suite: Sequence[Case], chosen: Sequence[Case]) -> int:
    """The highest level up to which no case of the suite is left out, but those about limits."""
    ids, highest = {case.id for case in chosen}, len(LEVELS)
    for case in suite:
        if highest and case.id not in ids and case.tag != "limits":
            highest = min(highest, case.level - 1)
    return highest


def _reasons(skipped: Iterable[Outcome]) -> list[tuple[str, int]]:
    return Counter(outcome.detail[:200] for outcome in skipped).most_common()

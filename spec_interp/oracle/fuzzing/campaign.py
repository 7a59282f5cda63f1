"""A run over a range of seeds. Each seed is one query, whatever the other seeds are."""

from collections import Counter
from collections.abc import Callable, Generator
from contextlib import ExitStack, closing
from dataclasses import dataclass, field, replace
from functools import cache, partial
from random import Random
from typing import TypeAlias

from spec_interp.generators import Fragment
from spec_interp.generators.features.sets import Features
from spec_interp.oracle.engine import Crash, Engine
from spec_interp.oracle.fuzzing.jobs import in_turn
from spec_interp.oracle.fuzzing.plan import Plan
from spec_interp.oracle.fuzzing.shrinking import shrink
from spec_interp.oracle.fuzzing.trials import KINDS, Trial, trial

SEEDS_PER_GRAPH = 25  # loading a graph costs an engine more than a query does
_ALWAYS_SHRUNK = 8  # findings: a later one may shrink further, or to another fault

# Nearly any shrunk query may have these, whatever the fault.
_INCIDENTAL = {"integers", "strings", "booleans", "objects", "properties", "as", "select-star"}


Signature: TypeAlias = tuple[str, Features]  # how a query fails, and what it uses


@dataclass(frozen=True)
class Finding:
    seed: int
    trial: Trial  # shrunk, if it is the first of its group
    fragment: Fragment
    group: Signature | None = None


@dataclass
class Tally:
    statuses: Counter[str] = field(default_factory=Counter)
    non_empty: int = 0
    refusals: Counter[str] = field(default_factory=Counter)
    findings: list[Finding] = field(default_factory=list)
    undecided: dict[int, str] = field(default_factory=dict)  # the reason, by seed

    @property
    def run(self) -> int:
        return sum(self.statuses[status] for status in ("agreed", "undecided", "disagreed"))

    @property
    def is_too_few(self) -> bool:
        """So few ran that finding nothing is no success."""
        return self.run * 10 < self.statuses.total()

    def add(self, other: "Tally") -> None:
        self.statuses += other.statuses
        self.non_empty += other.non_empty
        self.refusals += other.refusals
        self.findings += other.findings
        self.undecided |= other.undecided

    def groups(self) -> list[list[Finding]]:
        """Duplicates together. Wrong results come first, and of each kind the simplest."""
        groups: dict[Signature | None, list[Finding]] = {}
        for finding in self.findings:
            groups.setdefault(finding.group, []).append(finding)
        firsts = {key: group[0].trial for key, group in groups.items()}
        order = sorted(firsts, key=lambda k: (KINDS.index(firsts[k].kind), len(firsts[k].query)))
        return [groups[key] for key in order]


def fuzz(
    opener: Callable[[], Engine], plan: Plan, seeds: range, jobs: int = 1
) -> Generator[Tally, None, None]:
    """A tally for each graph, in the order of the seeds. For several jobs, `opener` is pickled."""
    graphs = range(seeds.start // SEEDS_PER_GRAPH, (seeds.stop - 1) // SEEDS_PER_GRAPH + 1)
    share = partial(_share, opener, plan, seeds)
    parts = [partial(share, graphs[n::jobs]) for n in range(min(jobs, len(graphs)))]
    with ExitStack() as stack:
        grouping = _Grouping(cache(lambda: stack.enter_context(closing(opener()))))
        for tally in stack.enter_context(closing(share(graphs) if jobs == 1 else in_turn(parts))):
            yield replace(tally, findings=list(map(grouping.placed, tally.findings)))


class _Grouping:
    """Shrinking takes hundreds of trials, and one fault may fail most queries. So a finding is
    taken for a duplicate if it fails as an earlier one does and has all of that one's features."""

    def __init__(self, engine: Callable[[], Engine]) -> None:
        self._engine, self._groups, self._met = engine, list[Signature](), 0

    def placed(self, finding: Finding) -> Finding:
        found, self._met = finding.trial, self._met + 1
        if self._met <= _ALWAYS_SHRUNK or not self._group(found):
            found = shrink(self._engine(), found, finding.fragment)
        if not (group := self._group(found)):
            self._groups.append(group := _signature(found))
        return replace(finding, trial=found, group=group)

    def _group(self, found: Trial) -> Signature | None:
        symptom, features = _signature(found)
        fitting = (group for group in self._groups if group[0] == symptom and group[1] <= features)
        return max(fitting, key=lambda group: len(group[1]), default=None)


def _signature(found: Trial) -> Signature:
    is_crash = isinstance(found.answer, Crash)
    return found.symptom, frozenset() if is_crash else found.sample.query_features - _INCIDENTAL


def _share(
    opener: Callable[[], Engine], plan: Plan, seeds: range, graphs: range
) -> Generator[Tally, None, None]:
    with closing(opener()) as engine:
        for graph in graphs:
            first = graph * SEEDS_PER_GRAPH
            batch = range(max(first, seeds.start), min(first + SEEDS_PER_GRAPH, seeds.stop))
            yield _batch(engine, plan, graph, batch)


def _batch(engine: Engine, plan: Plan, graph: int, seeds: range) -> Tally:
    tally = Tally()
    catalog, fragment = plan.data(Random(f"graph {graph}"), graph)
    for seed in seeds:
        sample = plan.for_seed(seed).sample(Random(f"query {seed}"), catalog, fragment)
        if sample is None:
            tally.statuses["unwritten"] += 1
            continue
        done = trial(engine, sample)
        tally.statuses[done.status] += 1
        if done.status == "refused":
            tally.refusals[done.explanation] += 1
        elif done.status != "too large":
            tally.non_empty += sample.non_empty
        if done.status == "disagreed":
            tally.findings.append(Finding(seed, done, fragment))
        elif done.status == "undecided":
            tally.undecided[seed] = done.explanation.partition("\n")[0]
    return tally

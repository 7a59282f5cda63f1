"""A run over a range of seeds. Each seed is one query, whatever the other seeds are."""

from collections import Counter
from collections.abc import Callable, Generator
from contextlib import closing
from dataclasses import dataclass, field
from functools import partial
from random import Random

from spec_interp.oracle.engine import Crash, Engine
from spec_interp.oracle.fuzzing.jobs import in_turn
from spec_interp.oracle.fuzzing.plan import Plan
from spec_interp.oracle.fuzzing.shrinking import shrink
from spec_interp.oracle.fuzzing.trials import Trial, trial

SEEDS_PER_GRAPH = 25  # loading a graph costs an engine more than a query does

# Nearly any shrunk query may have these, whatever the fault.
_INCIDENTAL = {"integers", "strings", "booleans", "objects", "properties", "as", "select-star"}


@dataclass(frozen=True)
class Finding:
    seed: int
    shrunk: Trial

    @property
    def signature(self) -> tuple[str, ...]:
        """Findings are taken for duplicates if they fail alike and use the same features."""
        if isinstance(self.shrunk.answer, Crash):
            return (self.shrunk.symptom,)
        features = self.shrunk.sample.query_features - _INCIDENTAL
        return self.shrunk.symptom, *sorted(features)


@dataclass
class Tally:
    statuses: Counter[str] = field(default_factory=Counter)
    non_empty: int = 0
    refusals: Counter[str] = field(default_factory=Counter)
    findings: list[Finding] = field(default_factory=list)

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

    def groups(self) -> list[list[Finding]]:
        """Duplicates together, in the order of their first seeds."""
        groups: dict[tuple[str, ...], list[Finding]] = {}
        for finding in self.findings:
            groups.setdefault(finding.signature, []).append(finding)
        return list(groups.values())


def fuzz(
    opener: Callable[[], Engine], plan: Plan, seeds: range, jobs: int = 1
) -> Generator[Tally, None, None]:
    """A tally for each graph, in the order of the seeds. For several jobs, `opener` is pickled."""
    graphs = range(seeds.start // SEEDS_PER_GRAPH, (seeds.stop - 1) // SEEDS_PER_GRAPH + 1)
    share = partial(_share, opener, plan, seeds)
    if jobs == 1:
        return share(graphs)
    return in_turn([partial(share, graphs[n::jobs]) for n in range(min(jobs, len(graphs)))])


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
    catalog, fragment = plan.data(Random(f"graph {graph}"))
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
            tally.findings.append(Finding(seed, shrink(engine, done, fragment)))
    return tally

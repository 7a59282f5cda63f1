"""A run over a range of seeds. Each seed is one query, whatever the other seeds are."""

from collections import Counter
from collections.abc import Callable, Generator
from contextlib import closing
from dataclasses import dataclass, field
from functools import partial
from random import Random
from typing import Any

from spec_interp.api.query import parse, tree_of
from spec_interp.generators import WHOLE, Fragment, random_catalog, random_query
from spec_interp.oracle.engine import Crash, Engine
from spec_interp.oracle.fuzzing.jobs import in_turn
from spec_interp.oracle.fuzzing.shrinking import shrink
from spec_interp.oracle.fuzzing.trials import Trial, trial
from spec_interp.syntax import tree
from spec_interp.syntax.traverse import walk

SEEDS_PER_GRAPH = 25  # loading a graph costs an engine more than a query does

# For a translation, each graph has its own mix of features: with all at once, nearly every query
# would be refused for one of them. These are the chances in percent; any other feature has 80.
_CHANCES = {
    **dict.fromkeys(("stored_paths", "several_graphs", "construct"), 0),
    **dict.fromkeys(("mixed_kinds", "tables", "walks", "views", "failures"), 10),
    **dict.fromkeys(("collections", "scalar_subqueries"), 30),
    **dict.fromkeys(("functions", "exists", "costs", "regexes", "shared_optionals"), 50),
}


def translatable(rng: Random) -> Fragment:
    switches = (name for name, value in vars(WHOLE).items() if value is True)
    chosen: dict[str, Any] = {x: rng.randrange(100) < _CHANCES.get(x, 80) for x in switches}
    return Fragment(**chosen)


def whole(rng: Random) -> Fragment:
    return WHOLE


Features = Callable[[Random], Fragment]


@dataclass(frozen=True)
class Finding:
    seed: int
    shrunk: Trial

    @property
    def signature(self) -> tuple[str, ...]:
        """Findings are taken for duplicates if they fail alike and use the same features."""
        if isinstance(self.shrunk.answer, Crash):
            return (self.shrunk.symptom,)
        features = {_feature(part) for part in walk(tree_of(parse(self.shrunk.query)))}
        return self.shrunk.symptom, *sorted(features)


def _feature(part: tree.Tree) -> str:
    match part:
        case tree.Operation("<" | "<=" | ">" | ">="):
            return "<"
        case tree.Operation(operator):
            return operator
        case tree.Call(function):
            return function.text
        case tree.Constant() | tree.Variable() | tree.Property() | tree.Parameter():
            return "Name"
    return type(part).__name__


@dataclass
class Tally:
    statuses: Counter[str] = field(default_factory=Counter)
    non_empty: int = 0
    refusals: Counter[str] = field(default_factory=Counter)
    findings: list[Finding] = field(default_factory=list)

    @property
    def run(self) -> int:
        return self.statuses.total() - self.statuses["refused"] - self.statuses["too large"]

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
    opener: Callable[[], Engine], features: Features, seeds: range, jobs: int = 1
) -> Generator[Tally, None, None]:
    """A tally for each graph, in the order of the seeds. For several jobs, `opener` is pickled."""
    graphs = range(seeds.start // SEEDS_PER_GRAPH, (seeds.stop - 1) // SEEDS_PER_GRAPH + 1)
    share = partial(_share, opener, features, seeds)
    if jobs == 1:
        return share(graphs)
    return in_turn([partial(share, graphs[n::jobs]) for n in range(min(jobs, len(graphs)))])


def _share(
    opener: Callable[[], Engine], features: Features, seeds: range, graphs: range
) -> Generator[Tally, None, None]:
    with closing(opener()) as engine:
        for graph in graphs:
            first = graph * SEEDS_PER_GRAPH
            batch = range(max(first, seeds.start), min(first + SEEDS_PER_GRAPH, seeds.stop))
            yield _batch(engine, features, graph, batch)


def _batch(engine: Engine, features: Features, graph: int, seeds: range) -> Tally:
    tally = Tally()
    fragment = features(rng := Random(f"graph {graph}"))
    catalog = random_catalog(rng, fragment)
    for seed in seeds:
        done = trial(engine, random_query(Random(f"query {seed}"), catalog, fragment), catalog)
        tally.statuses[done.status] += 1
        if done.status == "refused":
            tally.refusals[done.explanation] += 1
        elif done.status != "too large":
            tally.non_empty += done.non_empty
        if done.status == "disagreed":
            tally.findings.append(Finding(seed, shrink(engine, done)))
    return tally

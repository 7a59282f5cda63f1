"""How many mutants of `rules` the conformance cases kill: python -m benchmarks.mutation

It fails if a survivor has no entry in equivalent.toml, or an entry there no survivor.
"""

import argparse
import gc
import importlib
import importlib.machinery
import mmap
import os
import resource
import signal
import sys
import threading
import tomllib
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from types import CodeType, FrameType, FunctionType

from benchmarks.mutants import Change, Mutant, mutants
from benchmarks.timing import table, versions
from spec_interp import rules
from spec_interp.cli.console import Progress
from spec_interp.oracle.suite import exactness
from spec_interp.oracle.suite.cases import Case, load_cases

RULES = Path(rules.__file__).parent
EQUIVALENT = Path(__file__).with_name("equivalent.toml")
_SECONDS, _BYTES = 5, 2**31  # that a case may take before its mutant counts as killed

Line = tuple[str, int]


@contextmanager
def lines_run() -> Iterator[dict[Line, CodeType]]:
    """The lines of `rules` that run meanwhile, in any thread, each with the code that it is in."""
    lines, folder = {}, str(RULES)

    def line(frame: FrameType, *_: object) -> Callable[..., object]:
        lines[frame.f_code.co_filename, frame.f_lineno] = frame.f_code
        return line

    def call(frame: FrameType, *_: object) -> Callable[..., object] | None:
        return line if frame.f_code.co_filename.startswith(folder) else None

    threading.settrace(call)
    sys.settrace(call)
    try:
        yield lines
    finally:
        sys.settrace(None)
        threading.settrace(None)


def load_rules(mutant: Mutant | None = None) -> None:
    """Import `rules` afresh, and what leads from a case to it."""
    get_code = importlib.machinery.SourceFileLoader.get_code

    def mutated(loader: importlib.machinery.SourceFileLoader, name: str) -> CodeType | None:
        if mutant and loader.path == str(mutant.path):
            return compile(mutant.source, loader.path, "exec")
        return get_code(loader, name)

    importlib.machinery.SourceFileLoader.get_code = mutated
    stale = tuple(f"spec_interp.{name}" for name in ("rules", "planner", "api.evaluation"))
    for name in [name for name in sys.modules if name.startswith(stale)]:
        del sys.modules[name]
    exactness.execute = importlib.import_module("spec_interp.api.evaluation").execute


class Bench:
    """The cases, and what is known of them that saves time on a mutant."""

    def __init__(self, cases: list[Case]) -> None:
        self.cases = cases
        with lines_run() as self.on_import:
            load_rules()
        self.reaching: dict[Line, set[int]] = defaultdict(set)
        for n, case in enumerate(cases):
            with lines_run() as lines:
                fault = exactness.deviation(case, "rules")
            if fault:
                raise SystemExit(f"{case.id} fails without a mutant: {fault}")
            for line in lines:
                self.reaching[line].add(n)
        # For each case, the turn at which it last killed. The children write to it.
        self.last_kill = memoryview(mmap.mmap(-1, 8 * len(cases))).cast("q")

    def to_try(self, mutant: Mutant) -> list[int]:
        """The cases that run its statement; all, if that runs on import or no case runs it.

        Those that killed its neighbours come first, then those of its chapter.
        """
        lines = [(str(mutant.path), n) for n in mutant.lines]
        found = set().union(*(self.reaching[line] for line in lines))
        everything = not found or any(line in self.on_import for line in lines)
        chapter = mutant.place.partition(".")[0]
        return sorted(
            range(len(self.cases)) if everything else found,
            key=lambda n: (-self.last_kill[n], not self.cases[n].id.startswith(chapter), n),
        )

    def install(self, mutant: Mutant) -> None:
        """An import takes longer than most verdicts, so where it can, this swaps one function."""
        file = str(mutant.path)
        module = sys.modules[f"{rules.__name__}.{module_name(mutant.path)}"]
        function = vars(module).get(mutant.function or "")
        if (
            isinstance(function, FunctionType)
            and (function.__code__.co_filename, function.__qualname__) == (file, mutant.function)
            and function.__code__ not in self.on_import.values()
            and not any((file, n) in self.on_import for n in mutant.lines)
        ):
            parts = compile(mutant.source, file, "exec").co_consts
            codes = {part.co_name: part for part in parts if isinstance(part, CodeType)}
            function.__code__ = codes[function.__name__]
        else:
            load_rules(mutant)

    def is_killed(self, mutant: Mutant, turn: int) -> bool:
        """Leaves the mutant in `rules`, so it is for a process of its own."""
        resource.setrlimit(resource.RLIMIT_AS, (_BYTES, _BYTES))
        signal.setitimer(signal.ITIMER_PROF, _SECONDS)
        self.install(mutant)
        for n in self.to_try(mutant):
            signal.setitimer(signal.ITIMER_PROF, _SECONDS)
            before, self.last_kill[n] = self.last_kill[n], turn  # beforehand, in case of a crash
            if exactness.deviation(self.cases[n], "rules"):
                return True
            self.last_kill[n] = before
        return False

    def verdicts(self, every: list[Mutant], jobs: int) -> Iterator[tuple[Mutant, bool]]:
        running: dict[int, Mutant] = {}
        waiting = list(enumerate(every, 1))[::-1]
        while waiting or running:
            if waiting and len(running) < jobs:
                turn, mutant = waiting.pop()
                if (pid := os.fork()) == 0:
                    status = 1  # a crash kills the mutant too
                    try:
                        status = int(self.is_killed(mutant, turn))
                    finally:
                        os._exit(status)
                running[pid] = mutant
            else:
                pid, status = os.wait()
                yield running.pop(pid), status != 0


def module_name(path: Path) -> str:
    return ".".join(path.relative_to(RULES).with_suffix("").parts).removesuffix(".__init__")


def is_within(place: str, names: Iterable[str]) -> bool:
    return any(f"{place}.".startswith(f"{name}.") for name in names)


def chosen(names: list[str]) -> Iterator[Mutant]:
    """The mutants of these modules and functions; with no names, all."""
    for path in sorted(RULES.rglob("*.py")):
        module = module_name(path)
        if not names or is_within(module, names) or any(is_within(n, [module]) for n in names):
            yield from (m for m in mutants(path, module) if not names or is_within(m.place, names))


def equivalent() -> dict[Change, str]:
    """The mutants that are shown to change nothing, each with the reason."""
    entries = tomllib.loads(EQUIVALENT.read_text(encoding="utf-8"))
    return {
        Change(place, entry["old"], new): entry["reason"]
        for place in entries
        for entry in entries[place]
        for new in entry["new"]
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="such as paths or paths.shortest (default: all)")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    parser.add_argument("--survivors", action="store_true", help="print the explained ones too")
    parser.add_argument(
        "--skip-wording", action="store_true", help="leave out those that change only a message"
    )
    args = parser.parse_args()
    reasons = {c: r for c, r in equivalent().items() if is_within(c.place, args.names or [c.place])}
    every = [m for m in chosen(args.names) if not (args.skip_wording and m.wording)]
    for name in args.names:
        if not any(is_within(mutant.place, [name]) for mutant in every):
            parser.error(f"{name} is no module or function of rules that has a mutant")
    exactness.parse = cache(exactness.parse)  # no mutant changes how a query parses
    bench = Bench(load_cases())
    gc.collect()
    gc.freeze()  # or each child would copy the pages that a collection touches
    unchanged = every[0]._replace(source=every[0].path.read_text(encoding="utf-8"))
    controls = [unchanged, unchanged._replace(function=None, lines=range(0))]  # swapped, imported
    if any(killed for _, killed in bench.verdicts(controls, args.jobs)):
        raise SystemExit("the unchanged source counts as killed, so no figure would mean anything")
    results, survivors = [], set()
    with Progress() as progress:
        for mutant, killed in bench.verdicts(every, args.jobs):
            results.append((mutant, killed))
            progress.show(f"{len(results):,} of {len(every):,} mutants")
            if not killed and not mutant.wording:
                survivors.add(mutant.change())
    for change in sorted(survivors | reasons.keys()):
        if change not in reasons:
            print(f"survives, and has no entry in {EQUIVALENT.name}: {change}")
        elif change not in survivors:
            print(f"has an entry in {EQUIVALENT.name}, but is killed or gone: {change}")
        elif args.survivors:
            print(f"changes nothing: {change}\n  {reasons[change]}")
    versions("mutmut")
    parts = {
        "all": [] if args.skip_wording else [killed for _, killed in results],
        "without those that change only a message": [k for m, k in results if not m.wording],
    }
    rows = [
        [title, f"{len(part):,}", f"{sum(part):,}", f"{sum(part) / len(part):.2%}"]
        for title, part in parts.items()
        if part
    ]
    table([f"{len(bench.cases):,} cases", "mutants", "killed", "share"], rows)
    sys.exit(survivors != reasons.keys())


if __name__ == "__main__":
    main()

"""How many mutants of `rules` the conformance cases kill: python -m benchmarks.mutation"""

import argparse
import gc
import importlib
import importlib.machinery
import os
import resource
import signal
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path
from types import CodeType, FrameType

from benchmarks.mutants import Mutant, mutants
from benchmarks.timing import table, versions
from spec_interp import rules
from spec_interp.cli.console import Progress
from spec_interp.oracle.suite import exactness
from spec_interp.oracle.suite.cases import Case, load_cases

RULES = Path(rules.__file__).parent
_SECONDS, _BYTES = 5, 2**31  # that a case may take before its mutant counts as killed


def reach(cases: list[Case]) -> dict[tuple[str, str], list[Case]]:
    """For each function of `rules`, the cases that call it. They must all pass."""
    reaching, called = defaultdict(list), set()

    def note(frame: FrameType, event: str, _: object) -> None:
        if event == "call":
            called.add(frame.f_code)

    for case in cases:
        called.clear()
        sys.setprofile(note)
        fault = exactness.deviation(case, "rules")
        sys.setprofile(None)
        if fault:
            raise SystemExit(f"{case.id} fails without a mutant: {fault}")
        for name in {(code.co_filename, code.co_name) for code in called}:
            reaching[name].append(case)
    return reaching


def is_killed(mutant: Mutant, cases: Iterable[Case]) -> bool:
    """Loads `rules` afresh with the mutant in it, so it is for a process of its own."""
    get_code = importlib.machinery.SourceFileLoader.get_code

    def mutated(loader: importlib.machinery.SourceFileLoader, name: str) -> CodeType | None:
        if loader.path == str(mutant.path):
            return compile(mutant.source, loader.path, "exec")
        return get_code(loader, name)

    importlib.machinery.SourceFileLoader.get_code = mutated
    stale = tuple(f"spec_interp.{name}" for name in ("rules", "planner", "api.evaluation"))
    for name in [name for name in sys.modules if name.startswith(stale)]:
        del sys.modules[name]
    resource.setrlimit(resource.RLIMIT_AS, (_BYTES, _BYTES))
    signal.setitimer(signal.ITIMER_PROF, _SECONDS)
    exactness.execute = importlib.import_module("spec_interp.api.evaluation").execute
    for case in cases:
        signal.setitimer(signal.ITIMER_PROF, _SECONDS)
        if exactness.deviation(case, "rules"):
            return True
    return False


def verdicts(trials: list[tuple[Mutant, list[Case]]], jobs: int) -> Iterator[tuple[Mutant, bool]]:
    running: dict[int, Mutant] = {}
    while trials or running:
        if trials and len(running) < jobs:
            mutant, cases = trials.pop()
            if (pid := os.fork()) == 0:
                status = 1  # a crash kills the mutant too
                try:
                    status = int(is_killed(mutant, cases))
                finally:
                    os._exit(status)
            running[pid] = mutant
        else:
            pid, status = os.wait()
            yield running.pop(pid), status != 0


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", help="names of files in rules/ (default: all)")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    parser.add_argument("--survivors", action="store_true", help="print each one's change")
    args = parser.parse_args()
    cases = load_cases()
    exactness.parse = cache(exactness.parse)  # no mutant changes how a query parses
    reaching = reach(cases)

    def to_try(mutant: Mutant) -> list[Case]:
        """Those that call its function; all, if that runs on import. Its chapter's come first."""
        found = reaching.get((str(mutant.path), mutant.function or "")) or cases
        return sorted(found, key=lambda case: not case.id.startswith(mutant.path.stem))

    paths = [RULES / name for name in args.files] or sorted(RULES.glob("*.py"))
    unchanged = Mutant(paths[0], None, 0, paths[0].read_text(encoding="utf-8"), False)
    if any(killed for _, killed in verdicts([(unchanged, cases)], 1)):
        raise SystemExit("the unchanged source counts as killed, so no figure would mean anything")
    every = [mutant for path in paths for mutant in mutants(path)]
    trials, results = [(mutant, to_try(mutant)) for mutant in every], []
    gc.freeze()  # or each child would copy the pages that a collection touches
    with Progress() as progress:
        for result in verdicts(trials, args.jobs):
            results.append(result)
            progress.show(f"{len(results):,} of {len(every):,} mutants")
    results.sort(key=lambda result: (result[0].path, result[0].line))
    for mutant, killed in results:
        if args.survivors and not killed and not mutant.wording:
            print(mutant.change())
    versions("mutmut")
    counted = [killed for mutant, killed in results if not mutant.wording]
    rows = [
        [title, f"{len(part):,}", f"{sum(part):,}", f"{sum(part) / len(part):.2%}"]
        for title, part in [
            ("all", [killed for _, killed in results]),
            ("without those that change only a message", counted),
        ]
    ]
    table([f"{len(cases):,} cases", "mutants", "killed", "share"], rows)


if __name__ == "__main__":
    main()

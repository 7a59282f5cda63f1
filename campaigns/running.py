"""Running a campaign over its seeds, and reporting on it."""

import gc
import sys
import time
import traceback
from collections import Counter, deque
from collections.abc import Callable, Generator
from concurrent.futures import Future, ProcessPoolExecutor
from contextlib import closing
from dataclasses import dataclass, field

from campaigns.cases import Case, TooLarge

_CHUNK = 25  # seeds that a process takes at a time
_PROGRESS = 30  # seconds


@dataclass
class Report:
    """What came of one seed."""

    seed: int
    query: str = ""
    counts: Counter[str] = field(default_factory=Counter)
    failures: list[str] = field(default_factory=list)
    undecided: list[str] = field(default_factory=list)

    def count(self, what: str, happened: object = True) -> None:
        self.counts[what] += bool(happened)


@dataclass(frozen=True)
class Campaign:
    case: Callable[[int], Case]
    check: Callable[[Case, Report], None]
    unit: str  # the count that --count is about
    length: int
    shares: dict[str, tuple[str, ...]]  # the counts to report, under the count that they are of
    missed: Callable[[Counter[str]], list[str]] | None = None  # its targets besides no failure


def run(campaign: Campaign, count: int, start: int, jobs: int) -> bool:
    """Whether the campaign meets its targets. Reports come in the order of their seeds."""
    total: Counter[str] = Counter()
    began = shown = time.monotonic()
    seeds = range(start, start + 10 * count + 10)  # an end, should nearly all be skipped
    with closing(_reports(campaign, seeds, jobs)) as reports:
        for report in reports:
            _show(report)
            total.update(report.counts)
            total.update(seeds=1, failed=int(bool(report.failures)))
            if total[campaign.unit] + total["crashed"] >= count:
                break
            if (now := time.monotonic()) > shown + _PROGRESS:
                shown, done = now, f"{total[campaign.unit]:,} of {count:,} {campaign.unit}"
                print(f"{done}, {total['failed']} failed, {now - began:.0f} s", file=sys.stderr)
    print(f"seeds {start} to {start + total['seeds'] - 1}, {time.monotonic() - began:.1f} s")
    for whole, parts in {"seeds": ("skipped", "crashed", "failed"), **campaign.shares}.items():
        print(f"{total[whole]:>9,} {whole}")
        for part in parts:
            print(f"{total[part]:>13,} {total[part] / max(total[whole], 1):7.2%}  {part}")
    missed = [f"no seed may fail, and {total['failed']:,} did"] * bool(total["failed"])
    missed += campaign.missed(total) if campaign.missed else []
    missed += [f"{count:,} {campaign.unit}"] * (total[campaign.unit] < count)
    print(f"target missed: {'; '.join(missed)}" if missed else "target met")
    return not missed


def attempt(campaign: Campaign, seed: int) -> Report:
    report = Report(seed)
    try:
        case = campaign.case(seed)
        report.query = case.text
        campaign.check(case, report)
    except TooLarge:
        report.count("skipped")
    except Exception:
        report.count("crashed")
        report.failures.append(traceback.format_exc())
    return report


def _show(report: Report) -> None:
    for reason in dict.fromkeys(text.partition("\n")[0] for text in report.undecided):
        print(f"undecided, seed {report.seed}: {reason}", flush=True)
    if report.failures:
        lines = "\n".join([report.query, *report.failures]).splitlines()
        print(f"FAILED, seed {report.seed}", *lines, sep="\n  ", flush=True)


def _reports(campaign: Campaign, seeds: range, jobs: int) -> Generator[Report, None, None]:
    if jobs == 1:
        yield from (attempt(campaign, seed) for seed in seeds)
        return
    pool = ProcessPoolExecutor(jobs, initializer=collect_less)
    pending: deque[Future[list[Report]]] = deque()
    try:
        for i in range(0, len(seeds), _CHUNK):
            pending.append(pool.submit(_attempts, campaign, seeds[i : i + _CHUNK]))
            if len(pending) > 20 * jobs:  # enough that one slow seed leaves no process idle
                yield from pending.popleft().result()
        for future in pending:
            yield from future.result()
    finally:
        pool.shutdown(cancel_futures=True)


def _attempts(campaign: Campaign, seeds: range) -> list[Report]:
    return [attempt(campaign, seed) for seed in seeds]


def collect_less() -> None:
    """Nearly all that a seed makes dies with it, and the modules never do."""
    gc.freeze()
    gc.set_threshold(50_000, 5, 5)

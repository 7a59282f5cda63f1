"""What a run found, as text."""

from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import islice
from textwrap import wrap

from spec_interp.generators.features.levels import LEVELS
from spec_interp.generators.features.sets import VALID, in_order, up_to, without
from spec_interp.model.errors import printable
from spec_interp.oracle.fuzzing.campaign import Signature, Tally
from spec_interp.oracle.fuzzing.fitting import Fit
from spec_interp.oracle.fuzzing.probes import DATA
from spec_interp.oracle.fuzzing.trials import CRASH, SPURIOUS, WRONG

_FEW = 80  # percent of the seeds
_HEADINGS = {WRONG: "Wrong results", CRASH: "Crashes and hangs", SPURIOUS: "Spurious errors"}


def as_text(
    title: str, first: int, total: Tally, saved: Mapping[Signature | None, str], fit: Fit | None
) -> str:
    groups, statuses, seeds = total.groups(), total.statuses, total.statuses.total()
    lines = []
    if 100 * total.run < _FEW * seeds:
        weight = (
            "shows next to nothing" if total.is_too_few else "shows less than its size suggests"
        )
        lines += [f"Only {total.run:,} of {seeds:,} queries ran, so this run {weight}.", ""]
    lines += [*_answers(fit), ""] if fit else []
    kinds = Counter(group[0].trial.kind for group in groups)
    for number, group in enumerate(groups):
        found = group[0].trial
        if not number or found.kind != groups[number - 1][0].trial.kind:
            lines += [f"== {_HEADINGS[found.kind]}: {kinds[found.kind]:,} distinct", ""]
        listed = ", ".join(str(finding.seed) for finding in group[:10]) + ", …" * (len(group) > 10)
        lines += [f"{found.symptom} ({len(group):,} alike; seeds {listed})"]
        lines += [f"    {line}" for line in found.query.splitlines()]
        lines += [f"  {line}" for line in found.explanation.splitlines()[:8]]
        lines += [f"  {line}" for line in saved.get(group[0].group, "not saved").split("\n")] + [""]
    share = f" ({100 * total.non_empty // total.run}%)" if total.run else ""
    refusals = sorted(total.refusals.items(), key=lambda pair: (-pair[1], pair[0]))
    unwritten = f"{statuses['unwritten']:>9,} not generated: the features are too few for a query"
    lines += [
        f"{title}, seeds {first} to {first + seeds - 1}",
        f"{total.run:>9,} run",
        f"{total.non_empty:>9,} of them non-empty{share}",
        f"{statuses['undecided']:>9,} of them undecided",
        *(f"{'':>12}seed {seed}: {why}" for seed, why in islice(total.undecided.items(), 10)),
        f"{len(total.findings):>9,} of them disagreements, {len(groups):,} distinct",
        *[unwritten] * bool(statuses["unwritten"]),
        f"{statuses['too large']:>9,} too large, for the reference or for the timeout",
        f"{statuses['refused']:>9,} refused",
        *(f"{count:>13,} {reason}" for reason, count in refusals[:10]),
    ]
    return "".join(f"{printable(line)}\n" for line in lines)


def _answers(fit: Fit) -> Iterator[str]:
    """By the levels that it answers whole, and the shorter list of the rest."""
    answered = fit.answered & without(fit.plan.features, fit.plan.avoided_features())
    level = sum(up_to(n) <= answered for n in range(1, len(LEVELS)))
    beyond, lacking = in_order(answered - up_to(level)), in_order(VALID - answered)
    if not answered:
        sentences = ["The engine refused every probe."]
    elif not lacking:
        sentences = ["The engine answers every feature."]
    elif len(lacking) < len(beyond):
        sentences = [f"The engine answers every feature but {', '.join(lacking)}."]
    else:
        levels = [] if not level else ["level 1"] if level == 1 else [f"levels 1 to {level}"]
        sentences = [
            f"The engine answers {', and '.join(filter(None, [*levels, ', '.join(beyond)]))}."
        ]
    if answered and lacking:
        sentences += ["Queries keep within that."]
    if unloaded := in_order((answered & DATA.keys()) - fit.plan.data_features):
        sentences += [f"It refuses data with {', '.join(unloaded)}."]
    others = (cause for cause in fit.plan.avoided if len(cause) > 1 or not cause <= VALID)
    if causes := [" together with ".join(sorted(cause)) for cause in others]:
        sentences += [f"Few queries have what else it seems to refuse: {'; '.join(causes)}."]
    yield from wrap(" ".join(sentences), 100, break_on_hyphens=False)

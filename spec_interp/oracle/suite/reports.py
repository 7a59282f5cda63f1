"""A run as text, as JSON and as JUnit XML."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from textwrap import wrap
from typing import NamedTuple
from xml.etree import ElementTree

from spec_interp.formats.json_text import Json, json_lines, json_text
from spec_interp.formats.pictures.captions import shortened
from spec_interp.generators.features.levels import FEATURES, LEVEL_OF, LEVELS
from spec_interp.generators.features.sets import in_order
from spec_interp.model.errors import counted, printable, width
from spec_interp.oracle.suite.progress import NO_RULE, Run, counts
from spec_interp.oracle.suite.runner import Outcome

_LONGEST = 2000  # characters of a query or of an engine's words
_MISSING, _REASONS = 10, 3  # listed for people
_JUNIT = {
    **dict.fromkeys(("failed", "unexpected-pass"), "failure"),
    "undecided": "error",
    **dict.fromkeys(("skipped", "known-failure"), "skipped"),
}

Rows = list[list[str]]  # the first is the head


class Section(NamedTuple):
    heading: str
    rows: Rows
    notes: list[str]


def sections(run: Run) -> Iterator[Section]:
    """What follows the failures."""
    levels = {f"{n} {LEVELS[n].title}": numbers for n, numbers in run.by_level.items()}
    yield Section(_reached(run), _count_rows(run, "level", levels), list(_next_level(run)))
    rows = [
        [name, str(LEVEL_OF[name]), str(unlocks), str(needed_by), _quoted(reasons[:1])]
        for name, unlocks, needed_by, reasons in run.missing[:_MISSING]
    ]
    notes = ["A feature unlocks the skipped cases that lack nothing else."] * bool(rows)
    if (more := len(run.missing) - len(rows)) > 0:
        notes += [f"The JSON report lists {counted(more, 'more feature')}."]
    if others := run.other_skips:
        number = counted(sum(n for _, n in others), "case")
        notes += [f"Skipped for no missing feature: {number}. The engine says {_quoted(others)}."]
    if notes:
        head = ["feature", "level", "unlocks", "needed by", "the engine says"]
        yield Section("Missing features", [head, *rows] if rows else [], notes)


def _reached(run: Run) -> str:
    if run.level:
        return f"Level reached: {run.level} of {len(LEVELS)}"
    return "Level reached: none yet" if run.covered else "Level reached: not tested"


def _next_level(run: Run) -> Iterator[str]:
    if run.level == len(LEVELS):
        return
    if run.level == run.covered:
        yield f"Not all the suite's cases of level {run.level + 1} were run."
    if names := run.missing_for_next_level:
        yield f"Level {run.level + 1} still needs {', '.join(names)}."
    if cases := run.skipped_for_next_level:
        simplest = min(cases, key=lambda case: (len(case.features), len(case.query)))
        yield f"The simplest of its skipped cases: {run.command_for(simplest)}"


def _quoted(reasons: Sequence[tuple[str, int]]) -> str:
    words = ((shortened(reason, 70) or "(nothing)", n) for reason, n in reasons[:_REASONS])
    return "; ".join(f"“{reason}” ({n})" for reason, n in words)


def rule_rows(run: Run) -> Rows:
    return _count_rows(run, "rule", run.by_rule)


def _count_rows(run: Run, what: str, numbers: Mapping[str, Mapping[str, int]]) -> Rows:
    used = [status for status, n in counts(run.outcomes).items() if n or status == "passed"]
    return [[what, *used], *([x, *(str(n[s] or ".") for s in used)] for x, n in numbers.items())]


def heading(outcome: Outcome) -> str:
    return f"{outcome.status.upper()} {outcome.case.id}: {outcome.case.title}"


def lines_of(text: str) -> list[str]:
    """Every line is printable, so no query and no engine can steer a terminal or break XML."""
    return list(map(printable, text[:_LONGEST].splitlines()))


def explanation(outcome: Outcome) -> list[str]:
    if outcome.status == "unexpected-pass":
        return ["it passes now; take it off the list of known failures"]
    return lines_of(outcome.detail)


def _details(run: Run, outcome: Outcome) -> list[str]:
    query = (f"> {line}" for line in lines_of(outcome.case.query))
    return [*query, *explanation(outcome), f"see: {run.command_for(outcome.case)}"]


def as_text(run: Run, *, by_rule: bool = False) -> str:
    lines = []
    for outcome in run.failures:
        lines += [heading(outcome), *(f"  {line}" for line in _details(run, outcome)), ""]
    for title, rows, notes in sections(run):
        wrapped = (line for note in notes for line in wrap(note, 98, break_on_hyphens=False))
        lines += [title, *(f"  {line}" for line in (*_aligned(rows), *wrapped)), ""]
    lines += [*_aligned(rule_rows(run)), ""] if by_rule else []
    return "".join(f"{printable(line)}\n" for line in (*lines, run.summary))


def _aligned(rows: Rows) -> Iterator[str]:
    """Numbers to the right, and words to the left."""
    columns = []
    for column in zip(*rows, strict=True):
        cells = list(map(printable, column))
        room, numeric = max(map(width, cells)), all(x.isdigit() or x == "." for x in cells[1:])
        columns.append([x.rjust(room) if numeric else x + " " * (room - width(x)) for x in cells])
    return ("  ".join(cells).rstrip() for cells in zip(*columns, strict=True))


def as_json(run: Run) -> str:
    def reasons(found: Sequence[tuple[str, int]]) -> list[Json]:
        return [{"reason": reason, "cases": n} for reason, n in found]

    levels = ({"level": n, "title": LEVELS[n].title, **x} for n, x in run.by_level.items())
    missing = (
        {"feature": name, "level": LEVEL_OF[name], "meaning": FEATURES[name].meaning}
        | {"unlocks": unlocks, "needed_by": needed_by, "reasons": reasons(said)}
        for name, unlocks, needed_by, said in run.missing
    )
    rules = ({"rule": rule, **numbers} for rule, numbers in run.by_rule.items())
    cases = (
        {"id": case.id, "status": status, "title": case.title, "tag": case.tag}
        | {"rules": list(case.rules), "detail": detail[:_LONGEST]}
        | {"level": case.level, "features": in_order(case.features)}
        for case, status, detail, _ in run.outcomes
    )
    parts = {
        "version": "1",
        "engine": json_text({"name": run.engine, "version": run.version}),
        "totals": json_text(counts(run.outcomes)),
        "level_reached": json_text(run.level),
        "levels_covered": json_text(run.covered),
        "levels": json_lines(levels),
        "missing_features": json_lines(missing),
        "other_skips": json_lines(iter(reasons(run.other_skips))),
        "rules": json_lines(rules),
        "cases": json_lines(cases),
    }
    return "{\n" + ",\n".join(f'  "{name}": {part}' for name, part in parts.items()) + "\n}\n"


def as_junit(run: Run) -> str:
    """A suite for each rule. So that totals add up, a case stands under its first rule only."""
    suites = defaultdict(list)
    for outcome in run.outcomes:
        suites[printable((*outcome.case.rules, NO_RULE)[0])].append(outcome)
    root = ElementTree.Element("testsuites", _totals(run.outcomes), name=printable(run.engine))
    del root.attrib["skipped"]  # the schema has it on a suite only
    for rule, outcomes in sorted(suites.items()):
        suite = ElementTree.SubElement(root, "testsuite", _totals(outcomes), name=rule)
        for outcome in outcomes:
            name = printable(outcome.case.id)
            test = ElementTree.SubElement(suite, "testcase", classname=rule, name=name)
            if tag := _JUNIT.get(outcome.status):
                message = f"{outcome.status}: {printable(outcome.case.title)}"
                note = ElementTree.SubElement(test, tag, type=outcome.status, message=message)
                note.text = "\n".join(_details(run, outcome))
    ElementTree.indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{ElementTree.tostring(root, "unicode")}\n'


def _totals(outcomes: Sequence[Outcome]) -> dict[str, str]:
    tags = Counter(_JUNIT.get(outcome.status) for outcome in outcomes)
    numbers = len(outcomes), tags["failure"], tags["error"], tags["skipped"]
    return dict(zip(("tests", "failures", "errors", "skipped"), map(str, numbers), strict=True))

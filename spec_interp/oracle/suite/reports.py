"""The outcomes of a run, by rule: as text, as JSON and as JUnit XML."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple
from xml.etree import ElementTree

from spec_interp.formats.json_text import json_lines, json_text
from spec_interp.model.errors import printable, width
from spec_interp.oracle.suite.runner import STATUSES, Outcome

_NO_RULE = "(no rule)"
_TROUBLE = ("failed", "undecided", "unexpected-pass")
_LONGEST = 2000  # characters of a query or of an engine's words
_JUNIT = {
    "failed": "failure",
    "unexpected-pass": "failure",
    "undecided": "error",
    "skipped": "skipped",
    "known-failure": "skipped",
}


class Run(NamedTuple):
    engine: str
    version: str
    outcomes: Sequence[Outcome]

    @property
    def by_rule(self) -> dict[str, dict[str, int]]:
        """A case counts for each of its rules."""
        found = defaultdict(list)
        for outcome in self.outcomes:
            for rule in dict.fromkeys(outcome.case.rules or [_NO_RULE]):
                found[rule].append(outcome)
        return {rule: counts(found[rule]) for rule in sorted(found)}

    @property
    def summary(self) -> str:
        totals = counts(self.outcomes).items()
        listed = ", ".join(f"{n} {status}" for status, n in totals if n or status == "passed")
        return f"{printable(f'{self.engine} {self.version}'.strip())}: {listed}"


def counts(outcomes: Iterable[Outcome]) -> dict[str, int]:
    found = Counter(outcome.status for outcome in outcomes)
    return {status: found[status] for status in STATUSES}


def as_text(run: Run) -> str:
    used = [status for status, n in counts(run.outcomes).items() if n or status == "passed"]
    rows = [("rule", used)]
    rows += [(printable(r), [str(n[s] or ".") for s in used]) for r, n in run.by_rule.items()]
    first = max(width(rule) for rule, _ in rows)
    lines = [
        "  ".join([rule + " " * (first - width(rule)), *map(str.rjust, cells, map(len, used))])
        for rule, cells in rows
    ]
    for outcome in (outcome for outcome in run.outcomes if outcome.status in _TROUBLE):
        heading = f"{outcome.status.upper()} {outcome.case.id}: {outcome.case.title}"
        lines += ["", printable(heading), *(f"  {line}" for line in _details(outcome))]
    return "\n".join([*lines, "", run.summary, ""])


def _details(outcome: Outcome) -> list[str]:
    """Every line is printable, so no query and no engine can steer a terminal or break XML."""
    query, detail = (text[:_LONGEST].splitlines() for text in (outcome.case.query, outcome.detail))
    if outcome.status == "unexpected-pass":
        return ["it passes now; take it off the list of known failures"]
    return [*(f"> {printable(line)}" for line in query), *map(printable, detail)]


def as_json(run: Run) -> str:
    rules = ({"rule": rule, **numbers} for rule, numbers in run.by_rule.items())
    cases = (
        {"id": case.id, "status": status, "title": case.title, "tag": case.tag}
        | {"rules": list(case.rules), "detail": detail[:_LONGEST]}
        for case, status, detail in run.outcomes
    )
    parts = {
        "version": "1",
        "engine": json_text({"name": run.engine, "version": run.version}),
        "totals": json_text(counts(run.outcomes)),
        "rules": json_lines(rules),
        "cases": json_lines(cases),
    }
    return "{\n" + ",\n".join(f'  "{name}": {part}' for name, part in parts.items()) + "\n}\n"


def as_junit(run: Run) -> str:
    """A suite for each rule. So that totals add up, a case stands under its first rule only."""
    suites = defaultdict(list)
    for outcome in run.outcomes:
        suites[printable((*outcome.case.rules, _NO_RULE)[0])].append(outcome)
    root = ElementTree.Element("testsuites", _totals(run.outcomes), name=printable(run.engine))
    for rule, outcomes in sorted(suites.items()):
        suite = ElementTree.SubElement(root, "testsuite", _totals(outcomes), name=rule)
        for outcome in outcomes:
            name = printable(outcome.case.id)
            test = ElementTree.SubElement(suite, "testcase", classname=rule, name=name)
            if tag := _JUNIT.get(outcome.status):
                message = f"{outcome.status}: {printable(outcome.case.title)}"
                ElementTree.SubElement(test, tag, message=message).text = "\n".join(
                    _details(outcome)
                )
    ElementTree.indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{ElementTree.tostring(root, "unicode")}\n'


def _totals(outcomes: Sequence[Outcome]) -> dict[str, str]:
    tags = Counter(_JUNIT.get(outcome.status) for outcome in outcomes)
    numbers = len(outcomes), tags["failure"], tags["error"], tags["skipped"]
    return dict(zip(("tests", "failures", "errors", "skipped"), map(str, numbers), strict=True))


REPORTS: dict[str, Callable[[Run], str]] = {"text": as_text, "json": as_json, "junit": as_junit}

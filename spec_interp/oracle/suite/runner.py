"""Choosing cases, and running them on an engine."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from fnmatch import fnmatchcase
from typing import Literal, NamedTuple, get_args

from spec_interp.formats.decoding import FilePath, read_text
from spec_interp.formats.json_text import Json
from spec_interp.generators.features.sets import Features
from spec_interp.model.errors import GCoreError, did_you_mean
from spec_interp.model.result import Result
from spec_interp.oracle.engine import Answer, Crash, Engine, Reference, Unsupported
from spec_interp.oracle.exchange import catalog_to_json
from spec_interp.oracle.protocol import CommandEngine
from spec_interp.oracle.suite.cases import TAGS, Case
from spec_interp.oracle.suite.exactness import deviation
from spec_interp.verdict import TOLERANCE, Verdict, judge
from spec_interp.verdict.comparison import difference

Status = Literal["passed", "failed", "undecided", "skipped", "known-failure", "unexpected-pass"]
STATUSES: tuple[Status, ...] = get_args(Status)

_BY_VERDICT: dict[str, Status] = {
    "allowed": "passed",
    "rejected": "failed",
    "undecided": "undecided",
}
_IF_KNOWN: dict[Status, Status] = {
    "passed": "unexpected-pass",
    "failed": "known-failure",
    "undecided": "known-failure",
}


class Outcome(NamedTuple):
    case: Case
    status: Status
    detail: str = ""
    answer: Answer | None = None


class NothingSelected(ValueError):
    def __init__(self, message: str, hint: str | None = None) -> None:
        super().__init__(f"{message}; {hint}" if hint else message)
        self.message, self.hint = message, hint


def select(
    cases: Sequence[Case],
    *,
    tags: Collection[str] = (),
    rules: Collection[str] = (),
    ids: Collection[str] = (),
    features: Features | None = None,
    for_reference: bool = False,
) -> list[Case]:
    """The cases that pass one filter of each sort that is given, and need no other features than
    these. Raises NothingSelected."""
    kept = [
        _having(cases, "tag", tags, lambda case: (case.tag,)),
        _having(cases, "rule", rules, lambda case: (*case.rules, *case.rulings)),
        _having(cases, "id", ids, lambda case: (case.id,)),
    ]
    chosen = [case for case in cases if all(case.id in each for each in kept)]
    chosen = [case for case in chosen if features is None or case.features <= features]
    if not chosen:
        raise NothingSelected("no case passes all the filters" if cases else "there are no cases")
    if not (for_reference or "limits" in tags):
        chosen = [case for case in chosen if case.tag != "limits" or case.id in ids]
    if not chosen:
        message = "these cases are all about the reference interpreter's own limits"
        raise NothingSelected(message, "ask for them with the tag `limits`")
    return chosen


def _having(
    cases: Sequence[Case],
    what: str,
    wanted: Collection[str],
    names: Callable[[Case], Sequence[str]],
) -> set[str]:
    """A whole name stands for itself; any other word for the names that it starts or matches."""
    known = {name for case in cases for name in names(case)}
    found: set[str] = set()
    for word in wanted:
        near = {n for n in known if word and (n.startswith(word) or fnmatchcase(n, word))}
        if not (matching := {word} & known if word in known or what == "tag" else near):
            listed = f"the tags are {', '.join(TAGS)}" if what == "tag" else None
            hint = did_you_mean(word, known) or listed
            raise NothingSelected(f"no case has the {what} `{word}`", hint)
        found |= matching
    return {case.id for case in cases if not wanted or not found.isdisjoint(names(case))}


def known_failures(path: FilePath) -> list[str]:
    """An id on each line; # starts a comment."""
    lines = (line.partition("#")[0].strip() for line in read_text(path, None).splitlines())
    return [line for line in lines if line]


def run_case(case: Case, engine: Engine, known: Collection[str] = ()) -> Outcome:
    if isinstance(engine, Reference):
        detail = deviation(case, engine.evaluator, engine.parser)
        answer = _ask(replace(engine, limits=case.limits), case) if detail else None
        outcome = Outcome(case, "failed" if detail else "passed", detail, answer)
    else:
        outcome = _outcome(case, _ask(engine, case))
    if case.id in known:
        return outcome._replace(status=_IF_KNOWN.get(outcome.status, outcome.status))
    return outcome


def _ask(engine: Engine, case: Case) -> Answer:
    if isinstance(engine, CommandEngine):
        return engine.ask(request(case))
    if not is_valid(case):
        return Unsupported("the data of the case is not valid, on purpose")
    return engine.run(case.query, case.catalog)


def _outcome(case: Case, answer: Answer) -> Outcome:
    match answer:
        case Unsupported(reason):
            return Outcome(case, "skipped", reason)
        case Crash(message):
            return Outcome(case, "failed", message)
    verdict = judge_answer(case, answer)
    return Outcome(case, _BY_VERDICT[verdict.status], verdict.explanation, answer)


def request(case: Case) -> dict[str, Json]:
    """All that an engine is told of a case. Valid data is written out in full."""
    data = catalog_to_json(case.catalog) if is_valid(case) else case.data
    return {"query": case.query, **data, **({"limits": case.own_limits} if case.own_limits else {})}


def judge_answer(case: Case, answer: Result) -> Verdict:
    """The expected result is right, and so is any other that the language allows."""
    if not is_valid(case):
        wrong = difference(case.expected, answer, replace(case, data={}).catalog)
        return Verdict("rejected" if wrong else "allowed", wrong)
    if not difference(case.expected, answer, case.catalog, tolerance=TOLERANCE):
        return Verdict("allowed")
    return judge(case.query, case.catalog, answer, limits=case.limits)


def is_valid(case: Case) -> bool:
    try:
        return case.catalog is not None
    except GCoreError:
        return False

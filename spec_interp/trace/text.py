"""A derivation for the terminal."""

from collections.abc import Iterator

from spec_interp.model.errors import GCoreError, width
from spec_interp.trace.steps import Derivation, Exhibit, Step

_ROOM = 100  # columns in which a result still goes on its rule's line


def to_text(derivation: Derivation) -> str:
    query = ("  " + line for line in derivation.query)
    lines = ["Core syntax", "", *query, "", "Derivation", "", *_tree(derivation)]
    if not isinstance(derivation.outcome, GCoreError):
        result = derivation.result
        lines += ["", f"Result: {result.title}", "", *("  " + line for line in _contents(result))]
    return "".join(line.rstrip() + "\n" for line in lines)


def _tree(derivation: Derivation) -> Iterator[str]:
    for step, level, entering in derivation.visits():
        margin = "│ " * level
        lines = (_opening if entering else _closing)(step, _ROOM - len(margin))
        yield from (margin + line for line in lines)


def _heading(step: Step) -> str:
    return f"{step.rule}  {step.subject}"


def _one_line(step: Step, room: int) -> str | None:
    line = f"{_heading(step)}  ⇒ {step.result.title}"
    fits = step.is_leaf and not step.given and step.result.is_brief and width(line) <= room
    return line if fits else None


def _opening(step: Step, room: int) -> Iterator[str]:
    yield _one_line(step, room) or _heading(step)
    if step.given:
        yield f"│ where {step.given}"


def _closing(step: Step, room: int) -> Iterator[str]:
    if step.cut:
        yield f"│ {step.cut_note}"
    if not _one_line(step, room):
        yield f"└ ⇒ {step.result.title}"
        if not step.result.is_brief:
            yield from ("    " + line for line in _contents(step.result))
    if step.more:
        yield step.more_note


def _contents(exhibit: Exhibit) -> Iterator[str]:
    if exhibit.rows:
        widths = [max(map(width, c)) for c in zip(exhibit.columns, *exhibit.rows, strict=True)]
        for row in (exhibit.columns, ["─" * w for w in widths], *exhibit.rows):
            yield "  ".join(c + " " * (w - width(c)) for c, w in zip(row, widths, strict=True))
    yield from exhibit.lines
    if exhibit.omitted:
        yield exhibit.omitted

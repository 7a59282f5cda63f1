"""A disagreement as Markdown for the engine's authors, in the engine's own language."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from spec_interp.formats.json_text import json_text
from spec_interp.model.errors import printable
from spec_interp.oracle.fuzzing.trials import CRASH, SPURIOUS, WRONG

_TITLES = {
    WRONG: "A query gives a wrong result",
    CRASH: "A query crashes or hangs the engine",
    SPURIOUS: "A valid query raises an error",
}
_MOST_LINES = 60  # of one block; the script beside the report has them all


class Exhibit(NamedTuple):
    """What an engine is given, and a right answer."""

    data: str
    query: str
    expected: str
    freedom: str = ""  # a sentence on the other right answers


def as_markdown(engine: str, kind: str, exhibit: Exhibit, came: str) -> str:
    facts = f"- **Engine:** {_plain(engine)}\n- **Kind:** {kind}"
    blocks = {"Data": exhibit.data, "Query": exhibit.query, "Result": came}
    blocks["Expected"] = exhibit.expected
    sections = (f"## {name}\n\n{_fenced(text)}" for name, text in blocks.items())
    parts = f"# {_TITLES[kind]}", facts, *sections, exhibit.freedom
    return "\n\n".join(filter(None, parts)) + "\n"


def as_lines(rows: Sequence[object]) -> str:
    return "\n".join(map(json_text, rows)) or "(no rows)"


def _plain(text: str) -> str:
    return re.sub(r"([\\`*_$<>\[\]|&#~])", r"\\\1", printable(text))


def _fenced(text: str) -> str:
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
    return "\n".join([f"{fence}text", *_shown(text.split("\n")), fence])


def _shown(lines: list[str]) -> Iterator[str]:
    yield from map(printable, lines[:_MOST_LINES])
    if more := len(lines[_MOST_LINES:]):
        yield f"… and {more:,} more lines: see the script"

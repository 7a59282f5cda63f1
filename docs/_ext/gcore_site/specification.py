"""The chapters of semantics/, each rule joined by its code, an example, its cases and its laws."""

import inspect
import textwrap
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from docutils.nodes import make_id

from gcore_site import appendix, markup
from gcore_site.cases import case_list, every_case
from gcore_site.laws import laws
from gcore_site.semantics import RULINGS, Section, chapters, functions, rules
from gcore_site.worked import worked_example
from spec_interp.model.errors import counted

_SHORT = 30  # lines of code that are shown unfolded


def chapter_page(name: str) -> str:
    chapter = chapters()[name]
    parts = [f"# {chapter.title}", chapter.introduction]
    if errata := [section.id for section in chapter.sections if section.is_erratum]:
        parts.append(f"The errata are {', '.join(errata)}.")
    if len(chapter.sections) > 1:
        parts.append(markup.folded("On this page", "\n".join(map(_entry, chapter.sections))))
    for section in chapter.sections:
        parts += [f"## {section.id}", section.header, section.body]
        parts += _beside_ruling(section) if name == RULINGS else _beside_rule(section)
    return markup.blocks(*parts)


def _entry(section: Section) -> str:
    identifier = section.id if section.chapter == RULINGS else f"`{section.id}`"
    return f"- {identifier} {section.name}"


def _beside_rule(rule: Section) -> Iterator[str]:
    yield appendix.backlinks(rule)
    yield markup.raw(f'<div id="{make_id(rule.id)}{appendix.FUNCTION}" class="gcore-code"></div>')
    sources = dict(map(_source, functions()[rule.id]))
    code = "\n\n".join(f"# {place}\n{source}" for place, source in sources.items())
    is_short = code.count("\n") <= _SHORT
    yield markup.folded("Implementation", markup.fence("python", code), is_open=is_short)
    cases = [case for case in every_case() if rule.id in case.rules]
    yield worked_example(rule, cases)
    yield case_list(rule.page, cases)
    if held := [law for law in laws() if rule.id in law.rules]:
        listed = "\n".join(f"- {markup.text(law.statement)} `{law.test}`" for law in held)
        yield markup.folded(counted(len(held), "law"), listed)


def _beside_ruling(ruling: Section) -> Iterator[str]:
    if shaped := [f"`{rule.id}`" for rule in rules() if ruling.id in rule.rulings]:
        yield markup.folded(counted(len(shaped), "rule"), ", ".join(shaped))
    yield case_list(ruling.page, [case for case in every_case() if ruling.id in case.rulings])


def _source(function: Callable[..., Any]) -> tuple[str, str]:
    lines, number = inspect.getsourcelines(function)
    path = Path(*function.__module__.split(".")).with_suffix(".py").as_posix()
    return f"{path}:{number}", textwrap.dedent("".join(lines))

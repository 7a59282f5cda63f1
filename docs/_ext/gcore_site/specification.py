"""The chapters of semantics/, each rule joined by its code, an example, its cases and its laws."""

import inspect
import pkgutil
import textwrap
from collections.abc import Callable, Iterator
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any

from gcore_site import markup
from gcore_site.cases import case_list, every_case
from gcore_site.laws import laws
from gcore_site.semantics import RULINGS, Section, chapters, rules
from gcore_site.worked import worked_example
from spec_interp.formats.notation import counted
from spec_interp.model.rule import RULES

_SHORT = 30  # lines of code that are shown unfolded

# The appendix comes first, as it does in the order of authority.
_PAPER = {
    "A.1": "A.1 Basic notions",
    "A.2": "A.2 The MATCH clause",
    "A.3": "A.3 The CONSTRUCT clause",
    "A.4": "A.4 The PATH clause",
    "A.5": "A.5 Basic and full graph queries",
    "A.6": "A.6 The GRAPH clause and GRAPH VIEW",
    "§2": "§2 Path property graphs",
    "§3": "§3 The guided tour",
    "§4": "§4 Formalizing and analyzing G-CORE",
    "§5": "§5 Extensions",
    "none": "Not in the paper",
}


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


def paper_page() -> str:
    rows: dict[str, list[tuple[str, ...]]] = {place: [] for place in _PAPER}
    for rule in rules():
        for place in rule.paper:
            rows[place].append((f"`{rule.id}`", rule.name, ", ".join(rule.rulings)))
    parts = [
        "# From the paper to the rules",
        "For each section of the paper, the rules that draw on it. A rule may stand under several.",
    ]
    for place, title in _PAPER.items():
        parts += [f"## {title}", markup.table(("Rule", "Subject", "Rulings"), rows[place])]
    return markup.blocks(*parts)


def _entry(section: Section) -> str:
    identifier = section.id if section.chapter == RULINGS else f"`{section.id}`"
    return f"- {identifier} {section.name}"


def _beside_rule(rule: Section) -> Iterator[str]:
    sources = dict(map(_source, _functions()[rule.id]))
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


@cache
def _functions() -> dict[str, list[Callable[..., Any]]]:
    """A function enters RULES when its module is imported."""
    for package in (f"spec_interp.{name}" for name in ("model", "syntax", "rules", "verdict")):
        for module in pkgutil.walk_packages(import_module(package).__path__, f"{package}."):
            import_module(module.name)
    return {rule: sorted(tagged, key=lambda f: f.__module__) for rule, tagged in RULES.items()}


def _source(function: Callable[..., Any]) -> tuple[str, str]:
    lines, number = inspect.getsourcelines(function)
    path = Path(*function.__module__.split(".")).with_suffix(".py").as_posix()
    return f"{path}:{number}", textwrap.dedent("".join(lines))

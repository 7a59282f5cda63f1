"""The conformance cases as pages: one for each chapter, and one for the graphs they share."""

import json
from collections.abc import Iterator, Sequence
from functools import cache
from html import escape

from docutils.nodes import make_id
from pygments import highlight
from pygments.formatters import HtmlFormatter
from sphinx.util.osutil import relative_uri

from gcore_site import SPEC, markup
from gcore_site.links import href
from gcore_site.results import heading, preformatted, show
from gcore_site.semantics import chapters
from spec_interp.formats.json_text import Json
from spec_interp.formats.pgjson import graph_from_json
from spec_interp.formats.terminal import as_text
from spec_interp.model.errors import GCoreError, counted, ignore
from spec_interp.model.resources import resource
from spec_interp.model.result import Failure
from spec_interp.oracle.suite.cases import Case, load_cases
from spec_interp.syntax.lexer import GCoreLexer

FOLDER = f"{SPEC}/cases"
SHARED = "shared-graphs"

every_case = cache(load_cases)


def case_link(docname: str, case: Case) -> str:
    page = f"{FOLDER}/{case.rules[0].partition('.')[0]}"
    address = f"{relative_uri(f'{docname}.html', f'{page}.html')}#{escape(case.id)}"
    return f'<a href="{address}">{escape(case.title)}</a>'


def case_list(docname: str, cases: Sequence[Case]) -> str:
    items = "".join(f"<li>{case_link(docname, case)}</li>\n" for case in cases)
    return markup.folded(counted(len(cases), "conformance case"), markup.raw(f"<ul>{items}</ul>"))


def chapter_page(name: str) -> str:
    """A case stands under the first rule that it names."""
    chapter = chapters()[name]
    parts = [
        f"---\nnosearch: true\n---\n# Cases: {chapter.title}",
        f"These cases test the rules of [{chapter.title}](../{name}.md). Under a case's title are "
        "its id, its tag, and its rules and rulings. New objects may have any identifiers.",
    ]
    for rule in chapter.sections:
        if cases := [case for case in every_case() if case.rules[0] == rule.id]:
            html = "".join(_case(f"{FOLDER}/{name}", case) for case in cases)
            parts += [f"## {rule.id}", markup.raw(html)]
    return markup.blocks(*parts)


def shared_graphs_page() -> str:
    parts = ["# Shared graphs", "Cases name these graphs, which are in `conformance/graphs`."]
    for name, data in _shared_graphs().items():
        parts += [f"## {name}", markup.raw(show(graph_from_json(data, name, ignore)))]
    return markup.blocks(*parts)


def settings(case: Case) -> Iterator[str]:
    """What a case is given beside its graphs and tables."""
    if len(case.data["graphs"]) > 1:
        yield f"default graph: {case.data['default']}"
    for name, value in case.data["parameters"].items():
        yield f"parameter {name} = {json.dumps(value, ensure_ascii=False)}"
    for name, value in case.own_limits.items():
        yield f"limit {name} = {value}"


@cache
def _shared_graphs() -> dict[str, Json]:
    paths = sorted((resource("conformance") / "graphs").glob("*.json"))
    return {path.stem: json.loads(path.read_text(encoding="utf-8")) for path in paths}


def _case(docname: str, case: Case) -> str:
    named = (f'<a href="{href(docname, i)}">{i}</a>' for i in (*case.rules, *case.rulings))
    match case.expected:
        case Failure(code):
            expected = f"error[{code}]"
        case result:
            expected = as_text(result).replace("\n\n", "\n")
    return (
        f'<div class="gcore-case" id="{escape(case.id)}"><b>{escape(case.title)}</b>'
        f'<div class="gcore-caption">{escape(case.id)} · {case.tag} · {", ".join(named)}</div>'
        f"{''.join(_given(case))}{highlight(case.query, GCoreLexer(), HtmlFormatter())}"
        f"{markup.buttons(docname, case.query, case=case.id)}"
        f"{preformatted('expected' + ', with a warning' * case.warns, expected)}</div>\n"
    )


def _given(case: Case) -> Iterator[str]:
    for kind in "graph", "table":
        for name, data in case.data[f"{kind}s"].items():
            # Compared as text, since Python takes true for 1.
            same = (n for n, graph in _shared_graphs().items() if str(graph) == str(data))
            if shared := next(same, None):
                link = f'<a href="{SHARED}.html#{make_id(shared)}">{shared}</a>'
                yield f'<div class="gcore-name">graph {escape(name)}: {link}</div>'
                continue
            try:
                loaded = case.catalog.graphs if kind == "graph" else case.catalog.tables
                written = as_text(loaded[name]).replace("\n\n", "\n")
            except GCoreError:  # the case is about data that is not valid
                written = json.dumps(data, ensure_ascii=False)
            yield preformatted(f"{kind} {name}", written)
    yield from map(heading, settings(case))

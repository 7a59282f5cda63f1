"""The ids of rules and rulings in running text become links to their sections."""

import re
from collections.abc import Iterator

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.osutil import relative_uri

from gcore_site.semantics import sections

_RULING = re.compile(r"(?<![\w.-])([A-Z]\d\d?)(?![\w-]|\.\w)")
_VERBATIM = (
    nodes.FixedTextElement, nodes.literal, nodes.math, nodes.raw, nodes.reference, nodes.title,
)  # fmt: skip


def href(docname: str, identifier: str) -> str:
    """The address of a rule or a ruling, from the page `docname`."""
    page = relative_uri(f"{docname}.html", f"{sections()[identifier].page}.html")
    return f"{page}#{nodes.make_id(identifier)}"


def with_rulings_linked(docname: str, html: str) -> str:
    """The same for escaped text without tags."""

    def link(found: re.Match[str]) -> str:
        known = found[0] in sections()
        return f'<a href="{href(docname, found[0])}">{found[0]}</a>' if known else found[0]

    return _RULING.sub(link, html)


def _link_ids(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    def link(identifier: str, content: nodes.Node) -> nodes.reference:
        address, name = href(docname, identifier), sections()[identifier].name
        return nodes.reference("", "", content, refuri=address, reftitle=name, internal=True)

    for code in list(doctree.findall(nodes.literal)):
        if "." in code.astext() and code.astext() in sections() and _is_prose(code):
            code.replace_self(link(code.astext(), code.deepcopy()))
    for words in list(doctree.findall(nodes.Text)):
        parts = _RULING.split(words.astext())
        if len(parts) > 1 and _is_prose(words):
            linked = [
                link(part, nodes.Text(part)) if i % 2 and part in sections() else nodes.Text(part)
                for i, part in enumerate(parts)
            ]
            words.parent.replace(words, linked)


def _is_prose(node: nodes.Node) -> bool:
    return not any(isinstance(above, _VERBATIM) for above in _ancestors(node))


def _ancestors(node: nodes.Node) -> Iterator[nodes.Node]:
    while node.parent is not None:
        yield (node := node.parent)


def setup(app: Sphinx) -> None:
    app.connect("doctree-resolved", _link_ids)

"""The elements of a GraphML file one at a time, with no entity ever expanded."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NoReturn
from xml.parsers import expat

from spec_interp.formats.document import Document, brief
from spec_interp.model.errors import Span

_CHUNK = 1 << 20
_REFERENCE = re.compile(r"&(?!(?:amp|lt|gt|quot|apos);)([^\s#&;<>]+);")


class XmlDocument(Document):
    """Places count the bytes of the text in UTF-8, as the XML parser does."""

    def span(self, at: int) -> Span:
        before = self.text.encode(errors="replace")[: max(at, 0)]
        return super().span(len(before.decode(errors="ignore")))


@dataclass(slots=True)
class Element:
    tag: str
    attributes: dict[str, str]
    at: int
    parent: "Element | None"
    texts: list[str] = field(default_factory=list)
    data: "list[Element]" = field(default_factory=list)  # its <data> or <default> children
    markup: "list[Element]" = field(default_factory=list)  # the XML within such a child
    is_content: bool = False  # it is such a child, or within one


def elements(document: XmlDocument) -> Iterator[Element]:
    """Each element once it is complete, with its data."""
    parser = expat.ParserCreate("utf-8", namespace_separator=" ")
    parser.buffer_text = True
    current: Element | None = None
    complete: list[Element] = []

    def start(name: str, attributes: dict[str, str]) -> None:
        nonlocal current
        tag, at = name.rpartition(" ")[2], parser.CurrentByteIndex
        if current is None and tag != "graphml":
            raise document.error(f"not GraphML: the outer element is {brief(tag)}", at)
        is_content = tag in ("data", "default") or bool(current and current.is_content)
        current = Element(tag, attributes, at, current, is_content=is_content)

    def end(name: str) -> None:
        nonlocal current
        if current and (parent := current.parent):
            if current.is_content:
                (parent.markup if parent.is_content else parent.data).append(current)
                current.parent = None  # no cycles, so that it is freed at once
            else:
                complete.append(current)
            current = parent

    def characters(text: str) -> None:
        if current and current.is_content:
            current.texts.append(text)

    def refuse_entity(name: str, *_: object) -> NoReturn:
        message = f"the XML has the entity {brief(name)}, and entities are never expanded"
        raise document.error(message, parser.CurrentByteIndex, "write its text in its place")

    def refuse_defaults(*_: object) -> NoReturn:
        message = "the XML declares attributes in its DOCTYPE, which is never applied"
        raise document.error(message, parser.CurrentByteIndex, "remove the DOCTYPE")

    def refuse_references(*_: object) -> None:
        """Under a DOCTYPE that it does not fetch, the parser would drop them without a word."""
        if found := _REFERENCE.search(document.text):
            refuse_entity(found[1])

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = characters
    parser.EntityDeclHandler, parser.StartDoctypeDeclHandler = refuse_entity, refuse_references
    parser.AttlistDeclHandler = refuse_defaults
    for at in range(0, len(document.text), _CHUNK):
        chunk = document.text[at : at + _CHUNK].encode(errors="surrogatepass")
        try:
            parser.Parse(chunk, at + _CHUNK >= len(document.text))
        except expat.ExpatError as error:
            cause = expat.ErrorString(error.code)
            raise document.error(f"invalid XML: {cause}", parser.ErrorByteIndex) from None
        yield from complete
        complete.clear()
        document.reached(at + _CHUNK)

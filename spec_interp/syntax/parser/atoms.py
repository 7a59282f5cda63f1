"""Building names, literals and parameters from their matches."""

import re
from collections.abc import Callable, Iterable
from functools import cached_property
from typing import TypeVar

from spec_interp.model import literals
from spec_interp.model.deadline import checkpoint
from spec_interp.model.errors import GCoreError, Source, Span
from spec_interp.model.limits import Limits
from spec_interp.syntax import tree
from spec_interp.syntax.parser.matching import Node
from spec_interp.syntax.words import ESCAPES

_HEX = "[0-9a-fA-F]"
_ESCAPE = rf"\\(?:u[dD][89abAB]{_HEX}{{2}}\\u{_HEX}{{4}}|u{_HEX}{{4}}|U{_HEX}{{8}}|[\s\S])"
_CONSTANTS = {"TRUE": literals.TRUE, "FALSE": literals.FALSE, "NULL": None}
_TEMPORAL_FORMS = {"DATE": "2014-12-01", "TIME": "09:30:00", "TIMESTAMP": "2014-12-01T09:30:00"}

T = TypeVar("T")


def each(build: Callable[[Node], T], nodes: Iterable[Node]) -> tuple[T, ...]:
    """Not `map`: from Python 3.12, recursion through a built-in has a fixed limit."""
    checkpoint()
    built = [build(node) for node in nodes]
    return tuple(built)


class AtomBuilder:
    """Here and in its subclasses, a method takes a match of the grammar rule it is named after."""

    def __init__(self, source: Source, limits: Limits, root: Node) -> None:
        self.source, self.limits, self._root = source, limits, root

    def text(self, node: Node) -> str:
        return self.source.text[node.start : node.end]

    def span(self, first: Node, last: Node | None = None) -> Span:
        return Span(self.source, first.start, (last or first).end)

    def name(self, node: Node) -> tree.Name:
        """Also a variable, label or key."""
        text = self.text(node)
        return tree.Name(self.string(node) if text[0] == '"' else text, span=self.span(node))

    def names(self, node: Node, kind: str) -> tuple[tree.Name, ...]:
        return each(self.name, node.all(kind))

    def variable_in(self, node: Node | None) -> tree.Name | None:
        variable = node and node.find("variable")
        return self.name(variable) if variable else None

    def labels(self, node: Node | None) -> tree.Labels:
        return tuple(self.names(choice, "label") for choice in node.parts) if node else ()

    def integer(self, node: Node) -> int:
        return literals.parse_integer(self.text(node))

    def string(self, node: Node) -> str:
        quote, start = self.source.text[node.start], node.start + 1

        def unescape(escape: re.Match[str]) -> str:
            if escape[0] == quote * 2:
                return quote
            if character := ESCAPES.get(escape[0][1:]) or _code_point(escape[0]):
                return character
            span = Span(self.source, start + escape.start(), start + escape.end())
            hint = r"a backslash is written \\; other escapes are \n \t \r \b \f \' \" and \u00e9"
            raise GCoreError("syntax", f"`{escape[0]}` stands for no character", span, hint)

        return re.sub(f"{quote * 2}|{_ESCAPE}", unescape, self.text(node)[1:-1])

    def literal(self, node: Node) -> literals.Literal | None:
        match node.kind:
            case "integer":
                return self.integer(node)
            case "float":
                return self._float(node)
            case "temporal":
                return self._temporal(node)
            case "constant":
                return _CONSTANTS[node.parts[0].kind]
        return self.string(node)

    def _float(self, node: Node) -> float:
        try:
            return literals.parse_float(self.text(node))
        except ValueError:
            message, hint = "this number is too large for a float", "floats end near 1.8e308"
            raise GCoreError("syntax", message, self.span(node), hint) from None

    def _temporal(self, node: Node) -> literals.Literal:
        keyword, string = node.parts
        try:
            return literals.parse_temporal(keyword.kind.lower(), self.string(string))
        except ValueError:
            message = f"this is not a valid {keyword.kind.lower()}"
            hint = f"write it like {keyword.kind} '{_TEMPORAL_FORMS[keyword.kind]}'"
            raise GCoreError("syntax", message, self.span(string), hint) from None

    def parameter(self, node: Node) -> tree.Parameter:
        text = self.text(node)
        if text == "?":
            name = str(self._numbers[node.start])
        else:
            name = text[1:] if text[0] == "$" else text[1:].lstrip("0") or "0"
        return tree.Parameter(name, span=self.span(node))

    @cached_property
    def _numbers(self) -> dict[int, int]:
        """The number of each bare `?`, by its position."""
        starts, pending = [], [self._root]
        while pending:
            node = pending.pop()
            pending += node.parts
            if node.kind == "parameter" and self.text(node) == "?":
                starts.append(node.start)
        return {start: number for number, start in enumerate(sorted(starts), 1)}


def _code_point(escape: str) -> str | None:
    r"""The character of \uXXXX, of a surrogate pair of those, or of \UXXXXXXXX."""
    try:
        encoding = "utf-16-be" if escape[1] == "u" else "utf-32-be"
        return bytes.fromhex(re.sub(r"\\[uU]", "", escape)).decode(encoding)
    except ValueError:
        return None

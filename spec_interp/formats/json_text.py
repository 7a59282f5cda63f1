"""JSON text: integers of any size, no repeated keys, and one value at a time for large files."""

import json
import re
from collections import Counter
from collections.abc import Iterator
from typing import Any, TypeAlias

from spec_interp.formats.document import Document, brief
from spec_interp.model.deadline import checked, checkpoint
from spec_interp.model.errors import GCoreError
from spec_interp.model.literals import parse_integer, text

Json: TypeAlias = Any

_SPACE = re.compile(r"[ \t\n\r]*")
_COMMA = re.compile(r"[ \t\n\r]*,[ \t\n\r]*")
_UNWRITABLE = re.compile("[\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")
_WINDOW = 2**20  # characters
_MARGIN = 16  # a number, a word or an escape this near the end of a window may go on behind it
_TOO_DEEP = "the JSON is nested too deeply"
_HINTS = {
    ("//", "/*", "#"): "JSON has no comments",
    ("```",): "remove the Markdown code fence",
    ("]", "}"): "JSON allows no comma after the last item",
    ("'", "“", "”", "‘", "’"): 'JSON puts text in straight double quotes: "…"',
    ("True", "False", "None", "TRUE", "FALSE", "NULL"): "JSON spells these true, false and null",
}


def _object(pairs: list[tuple[str, Json]]) -> dict[str, Json]:
    made = dict(pairs)
    if len(made) < len(pairs):
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        raise ValueError(f"the key {brief(key)} occurs twice in one object")
    return made


_QUICK = json.JSONDecoder(object_pairs_hook=_object)
_UNBOUNDED = json.JSONDecoder(object_pairs_hook=_object, parse_int=parse_integer)
_ENCODER = json.JSONEncoder(ensure_ascii=False, check_circular=False)


def _decode(written: str, at: int) -> tuple[Json, int]:
    try:
        try:
            return _QUICK.raw_decode(written, at)
        except ValueError:  # perhaps only Python's limit on the digits of an integer
            return _UNBOUNDED.raw_decode(written, at)
    except RecursionError:
        raise ValueError(_TOO_DEEP) from None


def parse_json(written: str) -> Json:
    """The one value in a short text. Raises ValueError."""
    value, end = _decode(written.strip(), 0)
    if end < len(written.strip()):
        raise ValueError(f"{brief(written)} is not one JSON value")
    return value


def json_text(value: Json) -> str:
    """One line of JSON that UTF-8, XML and a terminal can all hold."""
    written = _encode(value)
    return written if written.isprintable() else _UNWRITABLE.sub(_escape, written)


def json_indented(value: Json, margin: int = 0, taken: int = 0) -> str:
    """JSON for people: what fits in 100 columns stays on one line, and every character shows."""
    line = _encode(value)
    if margin + taken + len(line) < 100 or not value or not isinstance(value, dict | list):
        if line.isprintable():
            return line
        return "".join(c if c.isprintable() else json.dumps(c)[1:-1] for c in line)
    if isinstance(value, dict):
        items = [(f"{json_indented(key)}: ", item) for key, item in value.items()]
    else:
        items = [("", item) for item in value]
    inner = margin + 2
    lines = (" " * inner + key + json_indented(item, inner, len(key)) for key, item in items)
    return f"{line[0]}\n" + ",\n".join(lines) + f"\n{' ' * margin}{line[-1]}"


def _escape(found: re.Match[str]) -> str:
    return f"\\u{ord(found[0]):04x}"


def _encode(value: Json) -> str:
    try:
        return _ENCODER.encode(value)
    except ValueError:  # an integer past Python's limit, somewhere inside
        if isinstance(value, dict):
            return "{" + ", ".join(f"{_encode(k)}: {_encode(v)}" for k, v in value.items()) + "}"
        return f"[{', '.join(map(_encode, value))}]" if isinstance(value, list) else text(value)


def json_lines(items: Iterator[Json]) -> str:
    """An array with an item on each line, as the value of a top-level key."""
    lines = ",\n    ".join(map(json_text, checked(items)))
    return f"[\n    {lines}\n  ]" if lines else "[]"


class Cursor:
    """Walks a document's outer object or array, so that only one item is held at a time."""

    def __init__(self, document: Document) -> None:
        self.document = document
        self.at = 0
        self._window, self._window_at = "", 0

    def peek(self) -> str:
        """The next character that is not white space; none at the end."""
        space = _SPACE.match(self.document.text, self.at)
        self.at = space.end() if space else self.at
        return self.document.text[self.at : self.at + 1]

    def value(self) -> Json:
        self.peek()
        return self._value()

    def keys(self) -> Iterator[tuple[str, int]]:
        """Each key of an object, and its place. The caller reads the key's value."""
        self._expect("{")
        seen: set[str] = set()
        while self.peek() != "}":
            if seen:
                self._expect(",")
            if self.peek() != '"':
                raise self._invalid("expecting a key in double quotes", self.at)
            at, key = self.at, self._value()
            if key in seen:
                raise self.document.error(f"the key {brief(key)} occurs twice in one object", at)
            seen.add(key)
            self._expect(":")
            yield key, at
        self.at += 1

    def items(self) -> Iterator[tuple[Json, int]]:
        """Each item of an array, and its place."""
        self._expect("[")
        more = self.peek() != "]"
        while more:
            at = self.at
            yield self._value(), at
            self.document.reached(at)
            if comma := _COMMA.match(self.document.text, self.at):
                self.at = comma.end()
            more = comma is not None
        self._expect("]", "',' or ']'")

    def sequence(self) -> Iterator[tuple[Json, int]]:
        """Each value of JSON Lines, or of a text that is one array, and its place."""
        if self.peek() == "[":
            yield from self.items()
        else:
            while self.peek():
                at = self.at
                yield self._value(), at
                self.document.reached(at)
        self.end()

    def end(self) -> None:
        if self.peek():
            raise self._invalid("more text follows the end of the value", self.at)
        self.document.reached(self.at)

    def _value(self) -> Json:
        try:
            if len(self.document.text) - self.at > _WINDOW:
                return self._in_windows()
            value, self.at = _decode(self.document.text, self.at)
        except json.JSONDecodeError as error:
            raise self._invalid(error.msg.lower().removesuffix(" at"), error.pos) from None
        except ValueError as error:
            raise self.document.error(str(error), self.at) from None
        except RecursionError:
            raise self.document.error(_TOO_DEEP, self.at) from None
        return value

    def _in_windows(self) -> Json:
        """Python's decoder passes no checkpoint, so it gets only a window on a long text. An array
        or an object that fits in none is read by its parts."""
        text = self.document.text
        while True:
            try:
                value, end = _decode(self._window, self.at - self._window_at)
                if end < len(self._window) - _MARGIN:
                    self.at = self._window_at + end
                    return value
                is_cut = True
            except json.JSONDecodeError as error:
                is_cut = error.pos >= len(self._window) - _MARGIN or "Unterminated" in error.msg
            if self._window and self._window_at == self.at:
                break
            checkpoint()
            self._window, self._window_at = text[self.at : self.at + _WINDOW], self.at
        if is_cut and text[self.at] == "[":
            return [item for item, _ in self.items()]
        if is_cut and text[self.at] == "{":
            return {key: self.value() for key, _ in checked(self.keys())}
        value, self.at = _decode(text, self.at)  # a long string, or a fault to be placed
        return value

    def _expect(self, character: str, wanted: str | None = None) -> None:
        if self.peek() != character:
            raise self._invalid(f"expecting {wanted or repr(character)}", self.at)
        self.at += 1

    def _invalid(self, cause: str, at: int) -> GCoreError:
        rest = self.document.text[at : at + 5]
        hint = next((hint for starts, hint in _HINTS.items() if rest.startswith(starts)), None)
        hint = hint if rest else "the text ends too early; was the file cut short?"
        return self.document.error(f"invalid JSON: {cause}", at, hint)

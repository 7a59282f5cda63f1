"""What the layouts of JSON share: a first look at a document, and values of any shape."""

from collections.abc import Iterator, Mapping
from math import isfinite
from sys import intern

from spec_interp.formats import losses
from spec_interp.formats.cells import sketch
from spec_interp.formats.document import Document, brief
from spec_interp.formats.json_text import Cursor, Json, json_text
from spec_interp.formats.pgjson import property_from_json
from spec_interp.model.deadline import checked
from spec_interp.model.values import EMPTY, Value


class Outline:
    """The fields of the outer object. JSON Lines or an array is one field, named ""."""

    def __init__(self, document: Document, in_lines: bool) -> None:
        self.document = document
        self.fields: dict[str, Json] = {}  # a list is cut to its first item
        self.places: dict[str, int] = {}
        self.in_lines = in_lines
        cursor = Cursor(document)
        if in_lines:
            self.fields[""] = [next(cursor.sequence(), [None])[0]]
        elif cursor.peek() == "{":
            for key, _ in cursor.keys():  # noqa: SIM118
                is_list, self.places[key] = cursor.peek() == "[", cursor.at
                if is_list:
                    self.fields[key] = [v for i, (v, _) in enumerate(cursor.items()) if not i]
                else:
                    self.fields[key] = cursor.value()
            cursor.end()
        # "edges", and "edges.from" if that object, or the first in that list, has "from"
        self.keys = {*self.fields, *(f"{k}.{i}" for k in self.fields for i in self.first(k))}

    def first(self, key: str) -> dict[str, Json]:
        given = self.fields.get(key)
        given = given[0] if given and isinstance(given, list) else given
        return given if isinstance(given, dict) else {}

    def items(self, key: str) -> Iterator[tuple[Json, int]]:
        """The items of a list, or the values of an object, with their places."""
        cursor = Cursor(self.document)
        cursor.at = self.places.get(key, 0)
        if self.in_lines:
            yield from cursor.sequence()
        elif cursor.peek() == "[":
            yield from cursor.items()
        elif cursor.peek() == "{":
            yield from ((cursor.value(), at) for _, at in checked(cursor.keys()))
        elif (given := self.fields[key]) is not None:
            raise self.document.error(f'"{key}" must be a list, not {sketch(given)}', cursor.at)

    def ignore(self, key: str) -> None:
        self.document.warn(f"the field {brief(key)} is ignored", self.places[key])


def properties(document: Document, given: Mapping[str, Json], at: int) -> dict[str, Value]:
    values = ((intern(key), _value(document, key, value, at)) for key, value in given.items())
    return {key: value for key, value in values if value != EMPTY}


def _value(document: Document, key: str, given: Json, at: int) -> Value:
    try:
        return property_from_json(given)
    except ValueError:
        what, listed = f"property {brief(key)}", given if isinstance(given, list) else [given]
    if any(isinstance(item, list | dict) for item in listed):
        document.warn(f"{what}: objects and nested lists are kept as JSON text", at)
        return json_text(given)
    losses.not_finite(document, what, at)
    return property_from_json([v for v in listed if not isinstance(v, float) or isfinite(v)])

"""The terms in which a format of trees is described. One description writes a tree and gives the
format's JSON Schema, so the two cannot differ."""

from collections import deque
from collections.abc import Callable, Iterable, Mapping
from operator import attrgetter
from typing import Any, NamedTuple

from spec_interp.formats.cells import TAGS, to_cell
from spec_interp.formats.json_text import Json
from spec_interp.model.deadline import checkpoint
from spec_interp.model.literals import Truth

# Some JSON readers stop at 64 levels. What lies deeper than this moves to "parts", which leaves
# room for the levels between two places where a part may stand, and for a request around it all.
_DEEPEST = 48


class Shape(NamedTuple):
    """What a field holds. `write` is given the value, the writer and the level in the JSON."""

    schema: Json
    write: Callable[[Any, "Writer", int], Json]


# A field's value is the node's attribute of that name, unless another or a function is given.
Field = Shape | tuple[Shape, str | Callable[[Any], Any]]


class Kind:
    """A JSON object with this "kind" and these fields, for the Python objects of a class."""

    def __init__(self, name: str, of: type, about: str, /, **fields: Field) -> None:
        self.name, self.of, self.about = name, of, about
        self.fields: dict[str, tuple[Shape, Callable[[Any], Any]]] = {}
        for key, field in fields.items():
            shape, get = (field, key) if isinstance(field, Shape) else field
            self.fields[key.rstrip("_")] = shape, attrgetter(get) if isinstance(get, str) else get

    @property
    def schema(self) -> Json:
        fields = {key: shape.schema for key, (shape, _) in self.fields.items()}
        return {
            "description": self.about,
            "type": "object",
            "properties": {"kind": {"const": self.name}, **fields},
            "required": ["kind", *fields],
            "additionalProperties": False,
        }


def scalar(schema: Json, convert: Callable[[Any], Json] = lambda value: value) -> Shape:
    return Shape(schema, lambda value, *_: convert(value))


def one_of(words: Iterable[str] | Mapping[Any, str]) -> Shape:
    spelled = words if isinstance(words, Mapping) else {word: word for word in words}
    return scalar({"enum": list(spelled.values())}, spelled.__getitem__)


def optional(shape: Shape) -> Shape:
    return Shape(
        {"anyOf": [{"type": "null"}, shape.schema]},
        lambda value, out, level: None if value is None else shape.write(value, out, level),
    )


def each(shape: Shape) -> Shape:
    return Shape(
        {"type": "array", "items": shape.schema},
        lambda values, out, level: [shape.write(value, out, level + 1) for value in values],
    )


def node(name: str) -> Shape:
    """A node of that kind, or of any kind in that group."""
    return Shape(_defined(name), lambda value, out, level: out.node(name, value, level))


def listed(where: str) -> Shape:
    """A node's position in one of the lists at the top of the tree."""
    return Shape(COUNT.schema, lambda value, out, _: out.position(where, value))


def _defined(name: str) -> Json:
    return {"$ref": f"#/$defs/{name}"}


STRING = scalar({"type": "string"})
BOOLEAN = scalar({"type": "boolean"})
COUNT = scalar({"type": "integer", "minimum": 0})

_TYPES = {Truth: "boolean", int: "integer", float: "float", str: "string", **TAGS}
_TEMPORAL = {
    "type": "object",
    "propertyNames": {"enum": list(TAGS.values())},
    "additionalProperties": {"type": "string"},
    "minProperties": 1,
    "maxProperties": 1,
}


LITERAL: dict[str, Field] = {
    "type": (one_of(["empty", *_TYPES.values()]), lambda c: _TYPES.get(type(c.value), "empty")),
    "value": scalar(
        {"anyOf": [{"type": ["null", "boolean", "number", "string"]}, _TEMPORAL]}, to_cell
    ),
}

_PART = Kind(
    "part",
    object,
    "Stands for the node at this index of `parts`.",
    index=(listed("parts"), lambda whole: whole),
)


class Format:
    """`groups` are sets of kinds, and a "part" may stand for a node in those that have it. It does
    for one that lies deep, and for one of the `shared` kinds when that is met again.

    `lists` stand at the top of the tree, and each holds nodes of one kind.
    """

    def __init__(
        self,
        title: str,
        version: int,
        root: Kind,
        kinds: Iterable[Kind],
        groups: Mapping[str, str],
        lists: Mapping[str, str] | None = None,
        shared: Iterable[str] = (),
    ) -> None:
        self.title, self.version, self.root, self.shared = title, version, root, set(shared)
        self.kinds = {kind.name: kind for kind in (*kinds, _PART)}
        self.groups = {group: names.split() for group, names in groups.items()}
        movable = (k for names in self.groups.values() if "part" in names for k in names)
        self.groups["Part"] = [name for name in dict.fromkeys(movable) if name != "part"]
        # What may stand at each place, by its class.
        self.allowed = {name: {kind.of: kind} for name, kind in self.kinds.items()} | {
            group: {self.kinds[name].of: self.kinds[name] for name in names}
            for group, names in self.groups.items()
        }
        self.lists = {**(lists or {}), "parts": "Part"}

    def write(self, script: object) -> dict[str, Json]:
        return Writer(self).tree(script)

    @property
    def schema(self) -> Json:
        root = self.root.schema
        lists = {where: each(node(name)).schema for where, name in self.lists.items()}
        root["properties"] |= {"version": {"const": self.version}, **lists}
        root["required"] = list(root["properties"])
        return {
            "$schema": "https://json-schema.org/draft/2020-12/schema",
            "title": f"{self.title}, version {self.version}",
            **root,
            "$defs": {group: _choice(names) for group, names in self.groups.items()}
            | {name: kind.schema for name, kind in self.kinds.items()},
        }


def _choice(names: list[str]) -> Json:
    """Told apart by "kind", so that a validator tries only one and names the field at fault."""
    return {
        "type": "object",
        "properties": {"kind": {"enum": names}},
        "required": ["kind"],
        "allOf": [
            {"if": {"properties": {"kind": {"const": name}}}, "then": _defined(name)}
            for name in names
        ],
    }


class Writer:
    """Writes one tree. Listed nodes wait their turn, so it recurses no deeper than the JSON is."""

    def __init__(self, form: Format) -> None:
        self._form = form
        self._met: set[int] = set()
        self._positions: dict[str, dict[int, int]] = {where: {} for where in form.lists}
        self._waiting: deque[tuple[str, object]] = deque()

    def tree(self, script: object) -> dict[str, Json]:
        form = self._form
        tree: dict[str, Json] = {"kind": form.root.name, "version": form.version}
        tree |= self._object(form.root, script, 1) | {where: [] for where in form.lists}
        while self._waiting:
            where, value = self._waiting.popleft()
            tree[where].append(self.node(form.lists[where], value, 3))
        return tree

    def position(self, where: str, value: object) -> int:
        positions = self._positions[where]
        if id(value) not in positions:
            positions[id(value)] = len(positions)
            self._waiting.append((where, value))
        return positions[id(value)]

    def node(self, name: str, value: object, level: int) -> Json:
        checkpoint()
        allowed = self._form.allowed[name]
        kind = allowed[type(value)]
        if _PART.of in allowed and (level > _DEEPEST or id(value) in self._met):
            kind = _PART
        elif kind.name in self._form.shared:
            self._met.add(id(value))
        return self._object(kind, value, level)

    def _object(self, kind: Kind, value: object, level: int) -> dict[str, Json]:
        fields = kind.fields.items()
        written = {key: shape.write(get(value), self, level + 1) for key, (shape, get) in fields}
        return {"kind": kind.name, **written}

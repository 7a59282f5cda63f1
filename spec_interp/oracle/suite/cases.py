"""Conformance cases, and the files that hold them (conformance/README.md has the format)."""

import json
import os
import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, fields
from functools import cache, cached_property, partial
from pathlib import Path

from spec_interp.api.catalog import Catalog
from spec_interp.formats.cells import sketch
from spec_interp.formats.decoding import FilePath
from spec_interp.formats.document import Document, Options
from spec_interp.formats.files import write_atomically
from spec_interp.formats.json_text import Cursor, Json, json_text
from spec_interp.formats.results import result_from_json, result_to_json
from spec_interp.generators.features.detection import of_data, of_result
from spec_interp.generators.features.sets import Features, level_of
from spec_interp.generators.samples import Sample
from spec_interp.model.errors import GCoreError, did_you_mean
from spec_interp.model.limits import OPTIONS, SIZES, Limits
from spec_interp.model.resources import resource
from spec_interp.model.result import Result
from spec_interp.oracle.exchange import catalog_from_json

VERSION = 1
TAGS = ("core", "tables", "ldbc-syntax", "functions", "limits")

_REQUIRED = {"id": str, "title": str, "rules": list, "tag": str, "query": str, "expect": dict}
_OPTIONAL = {
    "rulings": list, "graphs": dict, "tables": dict, "parameters": dict, "default": str,
    "limits": dict, "warns": bool,
}  # fmt: skip
_TYPES = {str: "a string", list: "a list", dict: "an object", bool: "true or false"}


@dataclass(frozen=True, kw_only=True)
class Case:
    """Given `data`, the `query` has the `expected` result.

    `data` is the JSON of "graphs", "tables", "parameters" and "default". It stays JSON because
    some cases are about data that is not valid.
    """

    id: str
    title: str
    rules: tuple[str, ...] = ()
    rulings: tuple[str, ...] = ()
    tag: str = "core"
    query: str
    data: Mapping[str, Json] = field(default_factory=dict, repr=False)
    limits: Limits = field(default=Limits(), repr=False)
    expected: Result
    warns: bool = False

    @cached_property
    def catalog(self) -> Catalog:
        """Raises the GCoreError of data that is not valid."""
        return catalog_from_json(self.data)

    @cached_property
    def features(self) -> Features:
        """What an engine needs to pass it."""
        found = of_result(self.expected) | ({"limit-errors"} if self.own_limits else set())
        try:
            sample = Sample(self.query, self.catalog, self.limits)
        except GCoreError:
            return found
        return found | sample.query_features | of_data(self.catalog)

    @property
    def level(self) -> int:
        return level_of(self.features)

    @property
    def own_limits(self) -> dict[str, Json]:
        """Those that are not the default."""
        given = ((f.name, getattr(self.limits, f.name), f.default) for f in fields(Limits))
        return {name: value for name, value, default in given if value != default}


def load_cases(*places: FilePath | None) -> list[Case]:
    """The cases in these files and folders; by default, the suite that comes with the package."""
    cases: dict[str, Case] = {}
    paths = [Path(place) for place in places if place is not None] or [resource("conformance")]
    for path in dict.fromkeys(file for place in paths for file in case_files(place)):
        for case in read_cases(path):
            if cases.setdefault(case.id, case) is not case:
                raise GCoreError("data", f"{path}: another case has the id {case.id!r} too")
    return list(cases.values())


def case_files(path: Path) -> list[Path]:
    if not os.path.isdir(path):
        return [path]
    folder = path / "cases" if (path / "cases").is_dir() else path
    if files := sorted(folder.rglob("*.json")):
        return files
    raise GCoreError("data", f"{folder}: there is no case file (*.json) in this folder")


def read_cases(path: Path) -> Iterator[Case]:
    document, content = _read_json(path)
    if not isinstance(content, dict) or not {"version", "cases"} <= content.keys():
        raise document.error('a case file is an object with "version" and "cases"')
    if type(content["version"]) is not int or content["version"] != VERSION:
        message = f"this release reads version {VERSION}, not {sketch(content['version'])}"
        raise document.error(message)
    if not isinstance(content["cases"], list):
        raise document.error('"cases" must be a list')
    shared = cache(partial(_shared_graph, path=path))
    for number, given in enumerate(content["cases"], 1):
        which = sketch(given["id"]) if isinstance(given, dict) and "id" in given else number
        try:
            yield _case(given, shared)
        except GCoreError as error:
            message = f"{document.name}: case {which}: {error.message}"
            raise GCoreError("data", message, error.span, error.hint) from None


def _read_json(path: Path) -> tuple[Document, Json]:
    cursor = Cursor(Document.open(path, Options()))
    content = cursor.value()
    cursor.end()
    return cursor.document, content


def _case(given: Json, shared: Callable[[str], Json]) -> Case:
    _check_fields(given)
    graphs = {
        name: shared(graph) if isinstance(graph, str) else graph
        for name, graph in given.get("graphs", {}).items()
    }
    case = Case(
        id=given["id"],
        title=given["title"],
        rules=tuple(given["rules"]),
        rulings=tuple(given.get("rulings", ())),
        tag=given["tag"],
        query=given["query"],
        data={
            "graphs": graphs,
            "tables": given.get("tables", {}),
            "parameters": given.get("parameters", {}),
            "default": given.get("default", next(iter(graphs), None)),
        },
        limits=Limits(**given.get("limits", {})),
        expected=result_from_json(given["expect"]),
        warns=given.get("warns", False),
    )
    try:
        _ = case.catalog
    except GCoreError as error:
        if error.code != given["expect"].get("error"):
            raise
    return case


def _check_fields(given: Json) -> None:
    if not isinstance(given, dict):
        raise GCoreError("data", f"a case is an object, not {sketch(given)}")
    types = _REQUIRED | _OPTIONAL
    for name, value in given.items():
        _one_of(name, types, "field of a case")
        if type(value) is not types[name]:
            raise GCoreError("data", f'"{name}" must be {_TYPES[types[name]]}')
        if type(value) is list and not all(isinstance(member, str) for member in value):
            raise GCoreError("data", f'"{name}" must be a list of strings')
    if missing := [name for name in _REQUIRED if name not in given]:
        raise GCoreError("data", f'"{missing[0]}" is missing')
    if not re.fullmatch(r"[^\s#]+", given["id"]):
        raise GCoreError("data", "an id is one word, without white space or #")
    _one_of(given["tag"], TAGS, "tag")
    for name, value in given.get("limits", {}).items():
        _one_of(name, [limit for limit in OPTIONS if limit not in SIZES], "limit")
        if not (type(value) is int or (name == "timeout" and type(value) is float)) or value < 0:
            raise GCoreError("data", f'the limit "{name}" cannot be {sketch(value)}')


def _one_of(name: str, known: Collection[str], what: str) -> None:
    if name not in known:
        hint = did_you_mean(name, known) or f"there are {', '.join(known)}"
        raise GCoreError("data", f"{sketch(name)} is no {what}", hint=hint)


def _shared_graph(name: str, path: Path) -> Json:
    """From graphs/ beside the cases/ that holds the file, or else from the package's suite."""
    suites = [above.parent for above in path.absolute().parents if above.name == "cases"]
    folders = [suite / "graphs" for suite in (*suites[:1], resource("conformance"))]
    for folder in folders if re.fullmatch(r"[\w.-]+", name) else ():
        if os.path.isfile(file := folder / f"{name}.json"):
            return _read_json(file)[1]
    known = [file.stem for folder in folders for file in folder.glob("*.json")]
    message = f"there is no shared graph {sketch(name)}"
    raise GCoreError("data", message, hint=did_you_mean(name, known))


def case_to_json(case: Case) -> dict[str, Json]:
    """With its graphs inline, so that it stands alone."""
    data = dict(case.data)
    if data.get("default") == next(iter(data.get("graphs", {})), None):
        data.pop("default", None)
    optional = {"rulings": list(case.rulings), **data, "limits": case.own_limits}
    expect = result_to_json(case.expected)
    expect.pop("message", None)
    return {
        "id": case.id,
        "title": case.title,
        "rules": list(case.rules),
        "tag": case.tag,
        **{name: value for name, value in optional.items() if value},
        "query": case.query,
        "expect": expect,
        **({"warns": True} if case.warns else {}),
    }


def save_cases(path: FilePath, cases: Iterable[Case]) -> None:
    """Write a case file, a field on each line."""

    def written(case: Case) -> str:
        pairs = case_to_json(case).items()
        return "{\n" + ",\n".join(f"  {json.dumps(k)}: {json_text(v)}" for k, v in pairs) + "\n}"

    text = f'{{"version": {VERSION}, "cases": [{", ".join(map(written, cases))}]}}\n'
    write_atomically(path, text.encode())

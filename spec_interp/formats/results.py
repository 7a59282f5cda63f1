"""A graph, a table or an error as JSON, as cases, engines and claims all write it."""

from collections.abc import Mapping

from spec_interp.formats.cells import sketch, table_from_json, table_to_json
from spec_interp.formats.json_text import Json
from spec_interp.formats.pgjson import graph_from_json, graph_to_json
from spec_interp.model.errors import CODES, GCoreError, ignore
from spec_interp.model.graph import Graph
from spec_interp.model.result import Failure, Result
from spec_interp.model.table import Table

RESULT_KEYS = ("graph", "table", "error")


def result_to_json(result: Result) -> dict[str, Json]:
    match result:
        case Graph():
            return {"graph": graph_to_json(result)}
        case Table():
            return {"table": table_to_json(result)}
        case Failure(code, message):
            return {"error": code, "message": message} if message else {"error": code}


def result_from_json(data: Json) -> Result:
    """{"graph": …}, {"table": …} or {"error": code}; anything else is a `data` error."""
    if not isinstance(data, dict) or sum(key in data for key in RESULT_KEYS) != 1:
        message = f'{sketch(data)} is not an object with one of "graph", "table" and "error"'
        raise GCoreError("data", message)
    if "graph" in data:
        return graph_from_json(data["graph"], "the graph", ignore)
    if "table" in data:
        return table_from_json(data["table"], "the table")
    if data["error"] not in CODES:
        message = f"{sketch(data['error'])} is not an error code"
        raise GCoreError("data", message, hint=f"the codes are {', '.join(CODES)}")
    return Failure(data["error"], words(data.get("message")))


def words(given: Json) -> str:
    """A message, whatever an engine put in its place."""
    return given if isinstance(given, str) else "" if given is None else sketch(given)


def as_result(given: object) -> Result:
    """What a caller claims: a result, an error, or either as JSON, with or without its key."""
    match given:
        case Graph() | Table() | Failure():
            return given
        case GCoreError():
            return Failure(given.code, given.message)
        case Mapping() if "columns" in given:
            given = {"table": dict(given)}
        case Mapping() if "nodes" in given or "edges" in given:
            given = {"graph": dict(given)}
    return result_from_json(dict(given) if isinstance(given, Mapping) else given)

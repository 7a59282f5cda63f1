"""Small changes to a result in JSON. Whether the changed result is still allowed is left open."""

import json
from collections.abc import Iterator
from random import Random
from typing import Any

from campaigns.cases import RUN_TIME_ERRORS

Json = Any


def altered(rng: Random, claim: str, other: str) -> str:
    """The claim with one change, which may draw on another result of the same query."""
    data, donor = json.loads(claim), json.loads(other)
    if "error" in data or rng.random() < 0.06:
        return json.dumps({"error": rng.choice(RUN_TIME_ERRORS)})
    if "table" in data:
        _table(rng, data["table"], donor.get("table", data["table"]))
    else:
        _graph(rng, data["graph"], donor.get("graph", data["graph"]))
    return json.dumps(data)


def _table(rng: Random, table: Json, donor: Json) -> None:
    rows, others = table["rows"], donor["rows"]
    if not rows:
        rows.append(rng.choice([*others, [None] * len(table["columns"])]))
        return
    i, j = rng.randrange(len(rows)), rng.randrange(len(rows))
    column = rng.randrange(len(table["columns"]))
    match rng.choice(("drop", "repeat", "swap", "mix", "mix", "mix", "cell", "cell", "number")):
        case "drop":
            del rows[i]
        case "repeat":
            rows.insert(j, rows[i])
        case "swap":
            rows[i], rows[j] = rows[j], rows[i]
        case "mix":
            _mix(rng, rows, others)
        case "cell":
            rows[i][column] = rng.choice(rows + others)[column]
        case "number":
            _renumber(rng, rows)


def _graph(rng: Random, graph: Json, donor: Json) -> None:
    kinds = [kind for kind in graph if graph[kind]]
    if not kinds:
        graph["nodes"] = donor["nodes"][:1] or [{"id": rng.choice(("n1", "new"))}]
        return
    kind = rng.choice(kinds)
    one, other = rng.choice(graph[kind]), rng.choice(graph[kind] + donor.get(kind, []))
    match rng.choice(("drop", "repeat", "mix", "mix", "labels", "properties", "ends", "number")):
        case "drop":
            graph[kind].remove(one)
        case "repeat":
            graph[kind].append({**one, "id": "new"})
        case "mix":
            _mix(rng, graph[kind], donor.get(kind, []))
            _complete(graph, donor)
        case "labels":
            one["labels"] = other["labels"]
        case "properties" if keys := sorted({*one["properties"], *other["properties"]}):
            key = rng.choice(keys)
            one["properties"][key] = other["properties"].get(key, [])
        case "ends" if graph["edges"]:
            rng.choice(graph["edges"])[rng.choice(("from", "to"))] = rng.choice(graph["nodes"])[
                "id"
            ]
        case "number":
            _renumber(rng, graph[kind])
    _prune(graph)


def _mix(rng: Random, ours: list[Json], theirs: list[Json]) -> None:
    """One item that only we have gives way to one that only they have."""
    lost, gained = [x for x in ours if x not in theirs], [x for x in theirs if x not in ours]
    at = ours.index(rng.choice(lost)) if lost else len(ours)
    ours[at : at + 1] = [rng.choice(gained)] if gained else []


def _renumber(rng: Random, data: Json) -> None:
    """A number changes its type, or moves within the tolerance or beyond it."""
    if places := list(_numbers(data)):
        holder, key = rng.choice(places)
        x = holder[key]
        retyped = float(x) if type(x) is int else int(x)
        holder[key] = rng.choice((retyped, 1 - x, x + 1, x * (1 - 1e-12), x * (1 - 1e-6)))


def _numbers(data: Json) -> Iterator[tuple[Json, Json]]:
    for key, value in data.items() if isinstance(data, dict) else enumerate(data):
        if type(value) in (int, float):
            yield data, key
        elif isinstance(value, dict | list):
            yield from _numbers(value)


def _needs(o: Json) -> set[str]:
    return {o["from"], o["to"]} if "from" in o else set(o.get("walk", ()))


def _complete(graph: Json, donor: Json) -> None:
    """Take from the donor what the graph's paths and edges stand on."""
    for kind in "edges", "nodes":
        needed = {x for objects in graph.values() for o in objects for x in _needs(o)}
        needed -= {o["id"] for o in graph[kind]}
        graph[kind] += [o for o in donor[kind] if o["id"] in needed]


def _prune(graph: Json) -> None:
    """Drop the edges and paths that have lost something to stand on."""
    there: set[str] = set()
    for kind in graph:
        graph[kind] = [o for o in graph[kind] if _needs(o) <= there]
        there |= {o["id"] for o in graph[kind]}

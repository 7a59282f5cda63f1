"""The JSON graphs of other programs."""

import json

import networkx
import pytest

from spec_interp.formats.reading import load_graph


def load(files, data, name="g.json"):
    return files.load(load_graph, name, data if isinstance(data, str) else json.dumps(data))


def link(source, target, **rest):
    return {"source": source, "target": target, **rest}


@pytest.mark.parametrize(
    ("nodes", "given", "ends", "warnings"),
    [
        ([{"id": "x"}, {"id": "y"}], ("y", "x"), ("y", "x"), []),
        ([{"id": "x"}, {"id": "y"}], (1, 0), ("y", "x"), []),
        ([{"id": "x"}, {"id": "y"}], ({"id": "y", "index": 1}, {"id": "x"}), ("y", "x"), []),
        ([{"name": "x"}, {"name": "y"}], (1, 0), ("1", "0"), []),
        ([{"n": 5, "name": "x"}, {"n": 6, "name": "y"}], ("y", "x"), ("y", "x"), []),
        ([{"key": "1"}, {"key": "0"}], ("0", "1"), ("0", "1"), []),
        (["x", "y"], ("y", "x"), ("y", "x"), []),
        ([{"id": 1}, {"id": 2}], (2, 1), ("2", "1"), []),
        ([{"id": 1}, {"id": 2}], (1, 0), ("2", "1"), ["taken as positions"]),
        ([{"id": 1}, {"id": 0}], (1, 0), ("1", "0"), ["taken as identifiers"]),
    ],
)
@pytest.mark.parametrize("field", ["links", "edges"])
def test_d3_names_ends_by_identifier_or_by_position(files, field, nodes, given, ends, warnings):
    graph = load(files, {field: [link(*given, value=2)], "nodes": nodes})
    assert len(graph.nodes) == 2 and list(graph.edges.values()) == [(set(), {"value": 2}, ends)]
    assert files.warned(*warnings)


def test_as_networkx_writes_it(files):
    made = networkx.MultiGraph(name="g")
    made.add_node(1, labels=["A", "B"], far=float("inf"), box={"w": 1})
    made.add_edges_from([(1, 0, {"label": "R"}), (1, 0), (0, (2, 3))])
    graph = load(files, networkx.node_link_data(made))
    assert graph.nodes["1"] == ({"A", "B"}, {"box": '{"w": 1}'}, ())
    expected = [({"R"}, {}, ("1", "0")), (set(), {}, ("1", "0")), (set(), {}, ("0", "[2, 3]"))]
    assert list(graph.edges.values()) == expected
    assert files.warned("no NaN or infinity", "JSON text", "-[]-")


def test_a_list_of_one_label_is_no_text(files):
    graph = load(
        files, {"nodes": [{"id": 1, "labels": ["a: b"], "properties": {"k": 1}}], "links": []}
    )
    assert graph.nodes == {"1": ({"a: b"}, {"k": 1}, ())}


def test_networkx_1_counts_positions(files):
    graph = load(files, {"graph": [], "nodes": [{"id": 1}, {"id": 0}], "links": [link(0, 1)]})
    assert [edge.shape for edge in graph.edges.values()] == [("1", "0")]


@pytest.mark.parametrize("data", [[link("a", "b")], {"links": [link("a", "b")]}])
def test_links_alone(files, data):
    assert set(load(files, data, "unnamed").nodes) == {"a", "b"}


@pytest.mark.parametrize(
    ("rest", "cause"),
    [
        ({"links": [link("a", "b")]}, "touches 'b'"),
        ({"links": [link(0, 1)]}, "which is not a node"),
        ({"links": [["a", "a"]]}, '"source" and "target"'),
        ({"links": {"a": ["a"]}}, '"source" and "target"'),
        ({"rels": [{"start": {"id": "a"}, "end": {"id": "b"}}]}, "touches 'b'"),
    ],
)
def test_edges_are_never_dropped(files, rest, cause):
    text = json.dumps({"nodes": [{"id": "a"}], **rest})
    assert cause in files.refused(load_graph, "g.json", text).message


IDA = {"type": "node", "id": "3", "labels": ["P"], "properties": {"k": [1, 2], "at": {"crs": "c"}}}
JO = {"type": "node", "id": "4"}
LIKES = {"id": "3", "type": "relationship", "label": "R", "start": IDA, "end": JO}


@pytest.mark.parametrize(
    "data",
    [
        "\n".join(map(json.dumps, [IDA, JO, LIKES])),
        [IDA, JO, LIKES],
        {"nodes": [IDA, JO], "rels": [LIKES]},
        {"nodes": {"3": IDA, "4": JO}, "rels": {"3": LIKES}},
        {
            "nodes": [IDA, JO],
            "relationships": [{"id": 3, "type": "R", "startNode": 3, "endNode": 4}],
        },
        LIKES,
    ],
)
def test_apoc(files, data):
    graph = load(files, data, "unnamed")
    values = {"k": {1, 2}, "at": '{"crs": "c"}'}
    assert graph.nodes == {"3": ({"P"}, values, ()), "4": (set(), {}, ())}
    assert graph.edges == {"3": ({"R"}, {}, ("3", "4"))} and files.warned("'at'")


def test_pg_json_may_use_the_words_of_the_others(files):
    values = {"type": "relationship", "source": "s", "links": "crs"}
    node, edge = {"id": "a", "properties": values}, {"properties": values, "to": "a", "from": "a"}
    for data in (
        {"nodes": [node], "edges": [edge]},
        [{"type": "edge"} | edge, {"type": "node"} | node],
    ):
        assert list(load(files, data).edges.values()) == [(set(), values, ("a", "a"))]


def test_lost_nanoseconds_are_reported(files):
    load(files, {"nodes": [{"id": "a", "properties": {"t": [{"time": "10:00:00.0000001"}]}}]})
    assert files.warned("nanoseconds")


@pytest.mark.parametrize("first", [["a", "b"], {"u": "a", "v": "b", "w": 1}])
def test_edges_under_an_unknown_name_are_not_dropped(files, first):
    given = {"nodes": [{"id": "a"}, {"id": "b"}], "ties": [first]}
    assert (
        "'ties' seems to hold edges"
        in files.refused(load_graph, "g.json", json.dumps(given)).message
    )
    assert len(load(files, given | {"edges": []}).nodes) == 2

import json
import sys
from datetime import date, datetime

import networkx
import numpy
import pandas
import pytest

from spec_interp.formats.networkx_graphs import from_networkx, to_networkx
from spec_interp.formats.pandas_frames import (
    from_pandas,
    graph_from_pandas,
    graph_to_pandas,
    to_pandas,
)
from spec_interp.formats.pgjson import graph_from_json
from spec_interp.formats.reading import load_graph, load_table
from spec_interp.model.errors import GCoreError
from spec_interp.model.literals import TRUE
from spec_interp.model.table import Table
from spec_interp.model.values import EMPTY


def test_from_networkx():
    made, warnings = networkx.Graph(), []
    made.add_node(1, labels={"A", "B"}, ok=numpy.True_, pos=numpy.array([1, 2]), gone=float("nan"))
    made.add_edge(1, (2, 3), label="near", weight=numpy.float64(0.5))
    graph = from_networkx(made, on_warning=warnings.append)
    assert graph.nodes["1"] == ({"A", "B"}, {"ok": TRUE, "pos": {1, 2}}, ())
    assert list(graph.edges.values()) == [({"near"}, {"weight": 0.5}, ("1", "(2, 3)"))]
    assert ["-[]-" in warning.message for warning in warnings] == [True]


def test_keys_that_repeat_become_a_property():
    graph = from_networkx(networkx.MultiDiGraph([(1, 2, "k", {}), (2, 1, "k", {})]))
    assert [edge.values for edge in graph.edges.values()] == [{"key": "k"}] * 2


def test_to_networkx(small):
    made = to_networkx(small)
    assert made.nodes["101"] == {"labels": ["Tag"], "name": "Wagner"}
    assert made.edges["103", "104", "205"] == {"labels": ["knows"], "since": date(2014, 12, 1)}
    assert [path["id"] for path in made.graph["stored_paths"]] == ["301"]


def test_what_networkx_holds_and_a_graph_cannot():
    with pytest.raises(GCoreError, match="duplicate node identifier '1'"):
        from_networkx(networkx.DiGraph([(1, "1")]))
    with pytest.raises(GCoreError, match=r"edge '1 → 2', attribute 'k'.*dict"):
        from_networkx(networkx.DiGraph([(1, 2, {"k": {}})]))


def test_from_pandas():
    columns = {
        "n": pandas.array([2**60 + 1, None], dtype="Int64"),
        "x": [0.5, float("nan")],
        "at": pandas.to_datetime(["2020-01-02T03:00+01:00", None]),
        "ok": pandas.array([True, None], dtype="boolean"),
    }
    table = from_pandas(pandas.DataFrame(columns, index=pandas.Index(["a", "b"], name="key")))
    assert table.columns == ("key", "n", "x", "at", "ok")
    first = ("a", 2**60 + 1, 0.5, datetime(2020, 1, 2, 2), TRUE)
    assert table.cells == (first, ("b", *[EMPTY] * 4))


def test_to_pandas_keeps_integers_exact():
    frame = to_pandas(Table(("n", "s"), ((2**60 + 1, "a"), (EMPTY, "b"))))
    assert frame["n"].sum() == 2**60 + 1 and list(frame["s"]) == ["a", "b"]


def test_a_graph_from_frames():
    nodes = pandas.DataFrame({"id": [1, 2], "labels": ["A", None], "k": ["x", None]})
    graph = graph_from_pandas(nodes, pandas.DataFrame({"source": [1.0], "target": [2], "w": [3]}))
    assert graph.nodes == {"1": ({"A"}, {"k": "x"}, ()), "2": (set(), {}, ())}
    assert list(graph.edges.values()) == [(set(), {"w": 3}, ("1", "2"))]
    with pytest.raises(GCoreError, match="needs source and target"):
        graph_from_pandas(nodes, nodes)


def test_frames_say_what_they_change(small):
    warnings = []
    graph_to_pandas(small, on_warning=warnings.append)
    clashing = graph_from_json({"nodes": [{"id": "a", "properties": {"id": 1}}]})
    nodes, _ = graph_to_pandas(clashing, on_warning=warnings.append)
    assert nodes.to_dict("records") == [{"id": "a", "labels": [], "id_": 1}]
    assert "stored paths" in warnings[0].message and "'id_'" in warnings[1].message


def test_nan_is_missing_through_graphml_too(tmp_path):
    made = networkx.DiGraph()
    made.add_nodes_from([("a", {"h": float("nan"), "s": "nan"}), ("b", {"h": 1.5})])
    networkx.write_graphml(made, tmp_path / "g.graphml")
    for graph in (from_networkx(made), load_graph(tmp_path / "g.graphml", on_warning=[].append)):
        assert [graph.nodes[id].values for id in "ab"] == [{"s": "nan"}, {"h": 1.5}]


def test_other_json_of_these_libraries_is_refused_with_a_way_out(files):
    text = json.dumps(networkx.adjacency_data(networkx.path_graph(2)))
    assert "write_graphml" in files.refused(load_graph, "g.json", text).hint
    frame = pandas.DataFrame({"a": [1]})
    assert "orient='records'" in files.refused(load_table, "t.json", frame.to_json()).hint
    assert files.load(load_table, "t.json", frame.to_json(orient="records")).rows == ((1,),)


def test_a_float_column_of_large_identifiers_is_refused():
    with pytest.raises(GCoreError, match=r"row 1, id: .* may have lost digits"):
        graph_from_pandas(pandas.DataFrame({"id": [2**62 + 1, None]}))


def test_a_missing_library_is_named(monkeypatch, small):
    monkeypatch.setitem(sys.modules, "networkx", None)
    with pytest.raises(GCoreError, match="pip install networkx"):
        to_networkx(small)


def test_networkx_can_save_a_flat_graph(files, small):
    made = to_networkx(small, flat=True, on_warning=files.warnings.append)
    assert files.warned("become text, and load back so: since")
    assert "Wagner" in "".join(networkx.generate_gexf(made))
    assert "Wagner" in "".join(networkx.generate_gml(made))
    for text in (
        "\n".join(networkx.generate_graphml(made)),
        json.dumps(networkx.node_link_data(made)),
    ):
        again = files.load(load_graph, "saved", text)
        assert (again.nodes, again.paths) == (small.nodes, small.paths)
        assert again.edges["205"] == ({"knows"}, {"since": "2014-12-01"}, ("103", "104"))


def test_to_pandas_has_datetime_columns():
    table = Table(("on", "at"), ((date(1, 2, 3), datetime(9999, 1, 2, 3)), (EMPTY, EMPTY)))
    frame = to_pandas(table)
    assert (frame["on"].dt.day[0], frame["at"].dt.hour[0]) == (3, 3)
    assert from_pandas(frame) == table
    frame["on"] += numpy.timedelta64(5, "s")
    assert from_pandas(frame).rows[0][0] == datetime(1, 2, 3, 0, 0, 5)


def test_lost_nanoseconds_are_reported(files):
    frame = pandas.DataFrame({"at": pandas.to_datetime(["2020-01-02 03:00:00.000001999"])})
    table = from_pandas(frame, on_warning=files.warnings.append)
    assert table.rows == ((datetime(2020, 1, 2, 3, 0, 0, 1),),) and files.warned("nanoseconds")


@pytest.mark.parametrize("written", ["12000-01-01", "12000-01-01T00:00:00", "0000-01-01T00:00:00"])
def test_a_date_out_of_range_is_a_data_error(written):
    moment = numpy.datetime64(written)
    with pytest.raises(GCoreError, match=r"error\[data\]: column 'at'.*outside the years"):
        from_pandas(pandas.DataFrame({"at": numpy.array([moment])}))
    with pytest.raises(GCoreError, match=r"error\[data\].*outside the years"):
        from_networkx(networkx.DiGraph([(1, 2, {"at": moment})]))


def test_attributes_are_read_as_in_graphml(files):
    made = networkx.DiGraph()
    made.add_node("a", labels="note: call Ida", far=float("inf"))
    graph = from_networkx(made, on_warning=files.warnings.append)
    assert graph.nodes["a"] == (set(), {"labels": "note: call Ida"}, ()) and files.warned("'far'")

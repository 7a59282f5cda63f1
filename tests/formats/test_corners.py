"""Input that is easily misread."""

import pytest

import spec_interp


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1.10", "1.1"], ["1.10", "1.1"]),
        (["1E5", "12E3"], ["1E5", "12E3"]),
        (["-0", "1"], ["-0", "1"]),
        (["1.50", "2", "2.0", "1.5E+3"], [1.5, 2, 2.0, 1500.0]),
    ],
)
def test_a_column_is_numeric_only_if_it_loses_nothing(tmp_path, cells, expected):
    (tmp_path / "t.csv").write_text("\n".join(["code", *cells]))
    assert [value for (value,) in spec_interp.load_table(tmp_path / "t.csv").rows] == expected


def test_graphml_keeps_a_property_named_like_its_label_key(tmp_path):
    graph = spec_interp.evaluate("CONSTRUCT (:A {labelV := 'x'})-[:r {labelE := 'y'}]->()")
    spec_interp.save(graph, tmp_path / "g.graphml", on_warning=lambda _: None)
    assert spec_interp.load_graph(tmp_path / "g.graphml") == graph


@pytest.mark.parametrize("item", ["{p, q}", "{[p], [q]}"])
def test_a_set_keeps_two_paths_along_one_walk(item, tmp_path):
    (source := tmp_path / "g.json").write_text('{"nodes": [{"id": "a"}], "edges": []}')
    graphs = {"g": spec_interp.load_graph(source)}
    query = f"SELECT {item} AS both MATCH ()-/p/->(), ()-/q/->()"
    spec_interp.save(spec_interp.evaluate(query, graphs), path := tmp_path / "t.json")
    table = spec_interp.load_table(path)
    assert len(table.cells[0][0]) == 2
    assert spec_interp.verify(query, table, graphs)


def test_a_set_cell_with_a_member_twice_is_refused(tmp_path):
    (tmp_path / "t.json").write_text('{"columns": ["c"], "rows": [[{"set": [1, 2, 2]}]]}')
    with pytest.raises(spec_interp.GCoreError, match="a member twice"):
        spec_interp.load_table(tmp_path / "t.json")

import pytest

from spec_interp.formats.reading import load_graph


@pytest.mark.parametrize(
    ("extension", "content", "name", "way"),
    [
        (".pg", "x :Cook age:3\nx -> x :likes\n", "PG format", "PG-JSON"),
        (".gml", 'Creator "me"\ngraph\n[\n  node [ id 1 ]\n]\n', "GML", "read_gml"),
        (".gexf", '<?xml version="1.0"?>\n<gexf><graph/></gexf>', "GEXF", "read_gexf"),
        (".json", '{"id": 1, "label": "a", "outE": {}}\n{"id": 2}', "GraphSON", "Gremlin"),
        (".json", '{"id": 1, "label": "a", "properties": {}}', "GraphSON", "Gremlin"),
        (".json", '{"@type": "tinker:graph", "@value": {}}', "GraphSON", "Gremlin"),
        (".json", '{"vertices": [{"_id": 1}], "edges": [{"_outV": 1}]}', "GraphSON", "Gremlin"),
        (".cyjs", '{"elements": {"nodes": []}}', "Cytoscape", "GraphML"),
        (".xlsx", b"PK\x03\x04\x14\x00 xl/workbook.xml", "Excel", "CSV"),
        (".parquet", b"PAR1\x15\x04", "Parquet", "read_parquet"),
        (".dot", "digraph G {\n a -> b\n}", "DOT", "read_dot"),
        (".net", "*Vertices 2\n*Arcs\n1 2\n", "Pajek", "read_pajek"),
        (".mtx", "%%MatrixMarket matrix coordinate\n2 2 1\n1 2 1\n", "Matrix Market", "mmread"),
        (".nt", "<http://a> <http://b> <http://c> .\n", "RDF", "SPARQL"),
        (".cypher", "CREATE (a:A)\nCREATE (b:A)\n", "Cypher", "apoc.export"),
    ],
)
@pytest.mark.parametrize("is_named", [True, False])
def test_a_format_that_is_not_read_is_named(files, extension, content, name, way, is_named):
    error = files.refused(load_graph, "g" + extension * is_named, content)
    assert name in error.message.removeprefix(str(files.folder)) and way in error.hint


@pytest.mark.parametrize("text", ["id\na\n", '<graphml><graph><node id="a"/></graph></graphml>'])
def test_content_that_is_read_goes_before_the_name(files, text):
    assert list(files.load(load_graph, "g.gml", text).nodes) == ["a"]

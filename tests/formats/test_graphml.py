import io

import igraph
import networkx
import pytest

from spec_interp.formats.pgjson import graph_from_json
from spec_interp.formats.reading import load_graph
from spec_interp.formats.writing import dumps
from spec_interp.model.errors import GCoreError
from spec_interp.model.literals import TRUE
from spec_interp.model.resources import resource


def graphml(body, keys="", before=""):
    root = '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">'
    return f'{before}{root}{keys}<graph edgedefault="directed">{body}</graph></graphml>'


def test_as_tinkerpop_writes_it(files):
    keys = """<key id="labelV" for="node" attr.name="labelV" attr.type="string"/>
      <key id="age" for="node" attr.name="age" attr.type="int"><default>7</default></key>
      <key id="labelE" for="edge" attr.name="labelE" attr.type="string"/>
      <key id="label" for="edge" attr.name="label" attr.type="double"/>"""
    body = """<edge id="1" source="1" target="2">
        <data key="labelE">knows</data><data key="label">0.5</data></edge>
      <node id="1"><data key="labelV">person</data><data key="age"> 29 </data></node>
      <node id="2"><data key="labelV">a::b</data></node>"""
    graph = files.load(load_graph, "g.xml", graphml(body, keys))
    assert graph.nodes == {"1": ({"person"}, {"age": 29}, ()), "2": ({"a", "b"}, {"age": 7}, ())}
    assert graph.edges == {"1": ({"knows"}, {"label": 0.5}, ("1", "2"))}
    assert not files.warnings


def test_as_neo4j_writes_it(files):
    keys = """<key id="labels" for="node" attr.name="labels"/><key id="k" for="node" attr.name="k"/>
      <key id="label" for="edge" attr.name="label"/>
      <key id="k" for="edge" attr.name="k" attr.type="string" attr.list="long"/>"""
    body = """<node id="n0" labels=":A:B">
        <data key="labels">:A:B</data><data key="k">1</data></node>
      <node id="n1" labels=":C"/>
      <edge id="e0" source="n0" target="n1" label="R">
        <data key="label">R</data><data key="k">[1,2]</data></edge>"""
    graph = files.load(load_graph, "g.graphml", graphml(body, keys))
    assert graph.nodes == {"n0": ({"A", "B"}, {"k": "1"}, ()), "n1": ({"C"}, {}, ())}
    assert graph.edges == {"e0": ({"R"}, {"k": {1, 2}}, ("n0", "n1"))}


def test_as_networkx_writes_it(files):
    made = networkx.MultiGraph(name="g")
    made.add_nodes_from([(1, {"k": True, "label": "One"}), (2, {"k": ""})])
    made.add_edges_from([(1, 2, {"w": 1.5}), (1, 2), (2, 2)])
    graph = files.load(load_graph, "g.graphml", "\n".join(networkx.generate_graphml(made)))
    assert graph.nodes["1"] == ({"One"}, {"k": TRUE, "label": "One"}, ())
    assert graph.nodes["2"].values == {"k": ""}
    found = [(*edge.shape, edge.values) for edge in graph.edges.values()]
    assert found == [("1", "2", {"w": 1.5}), ("1", "2", {}), ("2", "2", {})]
    [message] = files.messages
    assert "-[]-" in message


def test_a_declared_encoding_is_obeyed(files):
    text = graphml('<node id="Ян"/>', before='<?xml version="1.0" encoding="windows-1251"?>')
    assert list(files.load(load_graph, "g.graphml", text.encode("cp1251")).nodes) == ["Ян"]


def test_drawing_data_is_left_out_with_a_warning(files):
    body = '<node id="a"><data key="d"><y:node xmlns:y="urn:y">x</y:node></data></node>'
    assert files.load(load_graph, "g.graphml", graphml(body)).nodes == {"a": (set(), {}, ())}
    assert files.messages == ["the XML under the key 'd' is ignored"]


@pytest.mark.parametrize(
    "doctype", ['[<!ENTITY x "secret">]', '[<!ENTITY x SYSTEM "x.txt">]', 'SYSTEM "x.dtd"']
)
@pytest.mark.parametrize(
    "body", ['<node id="a"><data key="k">&x;</data></node>', '<node id="&x;"/>']
)
def test_entities_are_never_expanded(files, doctype, body):
    files.write("x.txt", "secret")
    files.write("x.dtd", '<!ENTITY x "secret">')
    text = graphml(body, before=f"<!DOCTYPE graphml {doctype}>")
    assert "entit" in files.refused(load_graph, "g.graphml", text).message


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ('<node id="é"/>', "duplicate node"),
        ('<edge source="é" target="b"/>', "touches 'b'"),
        ('<edge id="e" source="é" target="é"/>', "duplicate edge"),
        ("<node/>", "needs the attribute id"),
        ("<hyperedge/>", "no hyperedges"),
        ("</node>", "invalid XML"),
    ],
)
def test_faults_are_placed(files, body, cause):
    text = graphml(
        '<node id="é"/><node id="中中中中"/><edge id="e" source="é" target="é"/>\n' + body
    )
    error = files.refused(load_graph, "g.graphml", text)
    assert error.line == 2 and error.column <= 3 and cause in error.message


def test_what_others_will_see_as_text_is_reported(small):
    warnings = []
    read = networkx.read_graphml(io.BytesIO(dumps(small, "graphml", on_warning=warnings.append)))
    assert read.nodes["101"] == {"labelV": "Tag", "name": "Wagner"}
    assert read.edges["103", "104"] == {"id": "205", "labelE": "knows", "since": "2014-12-01"}
    paths, dates = (warning.message for warning in warnings)
    assert "stored paths (such as '301')" in paths and "'since'" in dates


def test_characters_that_xml_lacks(files):
    node = {"id": "a\x01", "labels": ["\x01"], "properties": {"k": "\x02", "m": [1, 2]}}
    data = dumps(graph_from_json({"nodes": [node]}), "graphml", on_warning=files.warnings.append)
    [(id, record)] = files.load(load_graph, "g.graphml", data).nodes.items()
    assert (id, record) == (r"a\u0001", ({"\x01"}, {"k": "\x02", "m": {1, 2}}, ()))
    assert (
        "multiple values (such as 'm')" in files.messages[-2] and "replaced" in files.messages[-1]
    )
    with pytest.raises(GCoreError, match="cannot tell"):
        dumps(graph_from_json({"nodes": [node, {"id": r"a\u0001"}]}), "graphml")


@pytest.mark.parametrize(
    ("type", "text", "value", "warnings"),
    [
        ("short", "4", 4, []),
        ("float", "0x1.4p+2", 5.0, []),
        ("double", "-INF", None, ["no NaN or infinity"]),
        ("double", "inf", None, ["no NaN or infinity"]),
        ("vector_int", "1, 2", "1, 2", ["no type 'vector_int'"]),
    ],
)
def test_the_types_of_other_programs(files, type, text, value, warnings):
    keys = f'<key id="d" for="node" attr.name="k" attr.type="{type}"/>'
    body = f'<node id="a"><data key="d">{text}</data></node>'
    graph = files.load(load_graph, "g.graphml", graphml(body, keys))
    assert repr(graph.nodes["a"].values.get("k")) == repr(value) and files.warned(*warnings)


@pytest.mark.parametrize(
    ("text", "labels", "is_kept"),
    [("note: call Ida", set(), True), ("Cook", {"Cook"}, True), (":A:B c", {"A", "B c"}, False)],
)
def test_text_under_labels(files, text, labels, is_kept):
    body = f'<node id="a"><data key="d">{text}</data></node>'
    graph = files.load(load_graph, "g.xml", graphml(body, '<key id="d" attr.name="labels"/>'))
    assert graph.nodes["a"] == (labels, {"labels": text} if is_kept else {}, ())


def test_older_apoc_declares_no_key_for_labels(files):
    body = """<node id="a" labels=":A"><data key="labels">:A</data></node>
      <edge id="e" source="a" target="a" label="R"><data key="label">R</data></edge>"""
    graph = files.load(load_graph, "g.xml", graphml(body, '<key id="label" for="node"/>'))
    assert (graph.nodes["a"], graph.edges["e"]) == (({"A"}, {}, ()), ({"R"}, {}, ("a", "a")))


def test_yed_names_become_the_property_label(files):
    keys = '<key id="d" yfiles.type="nodegraphics"/>'
    drawn = '<data key="d" xmlns:y="urn:y">{}</data>'.format
    shape = "<y:ShapeNode><y:NodeLabel/><y:NodeLabel>Ida<y:Model/>\n</y:NodeLabel></y:ShapeNode>"
    looks = "".join(f"<y:GroupNode><y:NodeLabel>{n}</y:NodeLabel></y:GroupNode>" for n in "xy")
    group = f'<y:Realizers active="1">{looks}</y:Realizers>'
    line = "<y:PolyLineEdge><y:EdgeLabel>in</y:EdgeLabel></y:PolyLineEdge>"
    body = f"""<node id="a">{drawn(shape)}</node><node id="b">{drawn(group)}</node>
      <edge id="e" source="a" target="b">{drawn(line)}</edge>"""
    graph = files.load(load_graph, "g.graphml", graphml(body, keys))
    found = [record[:2] for record in (*graph.nodes.values(), graph.edges["e"])]
    assert found == [(set(), {"label": name}) for name in ("Ida", "y", "in")]
    assert files.warned("yEd's drawing")


@pytest.mark.parametrize(
    ("body", "named"),
    [
        ('<node id="a"><port name="p"/></node>', "ports"),
        ('<node id="a" colour="red"/>', "'colour'"),
        ('<Edge source="a" target="a"/>', "'Edge'"),
        ("<locator/>", "<locator>"),
    ],
)
def test_what_is_left_out_is_named(files, body, named):
    files.load(load_graph, "g.graphml", graphml(body))
    assert files.warned(named)


@pytest.mark.filterwarnings("ignore::RuntimeWarning")  # igraph skips Neo4j's attributes
def test_a_property_of_several_types_has_one_key(files):
    values = [{"n": 1, "s": "x"}, {"n": 2.5, "s": ["x", "y"]}]
    mixed = graph_from_json({"nodes": [{"id": i, "properties": v} for i, v in enumerate(values)]})
    path = files.write("g.graphml", dumps(mixed, "graphml", on_warning=[].append))
    expected = [(1, "x"), (2.5, '["x", "y"]')]
    assert [(v["n"], v["s"]) for v in igraph.Graph.Read_GraphML(str(path)).vs] == expected
    assert [(v["n"], v["s"]) for v in networkx.read_graphml(path).nodes.values()] == expected
    assert dumps(load_graph(path), "json") == dumps(mixed, "json")
    social = load_graph(resource("examples") / "graphs" / "social_graph.json")
    path.write_bytes(dumps(social, "graphml", on_warning=[].append))
    read = igraph.Graph.Read_GraphML(str(path))
    assert (read.vcount(), read.ecount()) == (len(social.nodes), len(social.edges))


def test_a_subnormal_float_does_not_stop_igraph(files):
    tiny = graph_from_json({"nodes": [{"id": "a", "properties": {"w": 5e-324}}]})
    path = files.write("g.graphml", dumps(tiny, "graphml", on_warning=files.warnings.append))
    assert igraph.Graph.Read_GraphML(str(path)).vcount() == 1 and files.warned("extreme numbers")
    assert load_graph(path).nodes["a"].values == {"w": 5e-324}


def test_two_keys_of_one_name_still_load(files):
    keys = """<key id="labelV" for="node" attr.name="labelV" attr.type="string"/>
      <key id="k0" for="node" attr.name="labelV" attr.type="string" gcore.type="labels"/>
      <key id="k1" for="node" attr.name="labelV" attr.type="string" gcore.type="json"/>
      <key id="k2" for="node" attr.name="n" attr.type="long"/>
      <key id="k3" for="node" attr.name="n" attr.type="string" attr.list="long"/>"""
    body = """<node id="a"><data key="k0">[" "]</data><data key="k2">1</data></node>
      <node id="b"><data key="k1">["x"]</data><data key="k3">[1, 2]</data></node>"""
    graph = files.load(load_graph, "g.graphml", graphml(body, keys))
    expected = {"a": ({" "}, {"n": 1}, ()), "b": (set(), {"labelV": "x", "n": {1, 2}}, ())}
    assert graph.nodes == expected and files.warned()

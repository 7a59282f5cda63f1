"""Reading undoes writing, and no input gets anything but a GCoreError out of a reader."""

import csv
import io
import json
import re
import tempfile
from functools import partial
from pathlib import Path as FilePath

import igraph
import networkx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from spec_interp.formats.cells import from_cell, table_from_json, to_cell
from spec_interp.formats.networkx_graphs import from_networkx, to_networkx
from spec_interp.formats.pandas_frames import (
    from_pandas,
    graph_from_pandas,
    graph_to_pandas,
    to_pandas,
)
from spec_interp.formats.pgjson import graph_from_json, graph_to_json
from spec_interp.formats.reading import load_graph, load_result, load_table
from spec_interp.formats.writing import dumps, save
from spec_interp.model.errors import GCoreError
from spec_interp.model.graph import Graph, validate
from spec_interp.model.literals import FALSE, TRUE
from spec_interp.model.resources import resource
from spec_interp.model.table import Table
from spec_interp.model.values import EMPTY, Edge, Node, Record, floats_in, set_of

# Pieces that mean something to one of the formats.
PIECES = [
    *"\"',;|\t\n\r :\\=+-@#{}[]<>&~.01a\x00\ufeffé😀",
    *["::", "true", "null", "1,5", "1.000", "1e5", "007", "2020-01-02", "sep=", "```", "Total"],
    *["~id", ":ID", ":int", ":any", "[]", "id", "label", "labels", "labelV", "labelE", "from"],
]
texts = st.lists(st.sampled_from(PIECES), max_size=4).map("".join) | st.text(max_size=4)
xml_texts = texts.map(lambda text: re.sub("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]", "", text))
plain_keys = st.sampled_from(["a", "b", "first name"])
KINDS = [
    texts,
    st.integers() | st.sampled_from([2**63, -(10**30)]),
    st.floats(allow_nan=False, allow_infinity=False).map(lambda number: number + 0.0),
    st.sampled_from([TRUE, FALSE]),
    st.dates(),
    st.times(),
    st.datetimes(),
]
literals = st.one_of(KINDS)
properties = st.one_of([st.lists(k, min_size=1, max_size=3) for k in [*KINDS, literals]]).map(
    set_of
)
objects = st.builds(Node, texts) | st.builds(Edge, texts)
values = st.recursive(
    literals | objects | st.just(EMPTY),
    lambda inner: st.lists(inner, max_size=3).map(tuple) | st.lists(inner, max_size=3).map(set_of),
    max_leaves=4,
)


@st.composite
def graphs(draw, names=texts, keys=texts, paths=True):
    keys = st.sampled_from(draw(st.lists(keys, min_size=1, max_size=3)))

    def record(shape):
        labels = draw(st.frozensets(texts, max_size=2))
        return Record(labels, draw(st.dictionaries(keys, properties, max_size=2)), shape)

    def ids(most):
        return draw(st.lists(names, unique=True, max_size=most))

    nodes = {id: record(()) for id in ids(3)}
    node = st.sampled_from(list(nodes) or [None])
    edges = {id: record((draw(node), draw(node))) for id in ids(3 if nodes else 0)}
    walks = [(n,) for n in nodes] + [(r.target, e, r.source) for e, r in edges.items()]
    stored = {id: record(draw(st.sampled_from(walks))) for id in ids(2 if nodes and paths else 0)}
    return Graph(nodes, edges, stored)


@st.composite
def tables(draw, unique=False):
    columns = draw(st.lists(texts, min_size=1, max_size=3, unique=unique))
    kinds = [draw(st.sampled_from([*KINDS, texts, texts, properties, values])) for _ in columns]
    rows = st.tuples(*(kind | st.just(EMPTY) for kind in kinds))
    return Table(tuple(columns), tuple(draw(st.lists(rows, min_size=int(unique), max_size=3))))


def exactly(result):
    """Tells 1 from 1.0, which `==` does not."""
    if isinstance(result, Table):
        return result.columns, result.cells, floats_in(result.cells)
    parts = (result.nodes, result.edges, result.paths)
    floats = [
        {(id, k): floats_in(v) for id, r in part.items() for k, v in r.values.items()}
        for part in parts
    ]
    return parts, floats


def ignore(warning):
    assert str(warning).startswith("warning")


def through(result, name, format=None):
    with tempfile.TemporaryDirectory() as folder:
        save(result, f"{folder}/{name}", format=format, on_warning=ignore)
        return load_result(f"{folder}/{name}", on_warning=ignore)


@given(values)
def test_a_cell_is_read_as_its_value(value):
    again = from_cell(json.loads(json.dumps(to_cell(value))), "cell")
    assert (again, floats_in(again)) == (value, floats_in(value))


@pytest.mark.parametrize("name", ["g.json", "g.jsonl", "g.csv", "folder/"])
@given(graph=graphs())
def test_a_saved_graph_loads_as_itself(name, graph):
    assert exactly(through(graph, name)) == exactly(graph)


@given(graphs(xml_texts, xml_texts))
def test_a_graph_saved_as_graphml_loads_as_itself(graph):
    assert exactly(through(graph, "g.graphml")) == exactly(graph)


@given(graphs(xml_texts, xml_texts))
def test_networkx_reads_our_graphml(graph):
    data = io.BytesIO(dumps(graph, "graphml", on_warning=ignore))
    read = networkx.read_graphml(data, force_multigraph=True, edge_key_type=str)
    assert set(read) == set(graph.nodes)
    assert sorted(read.edges()) == sorted(edge.shape for edge in graph.edges.values())


@pytest.mark.filterwarnings("ignore::RuntimeWarning")  # of the attributes that igraph skips
@given(graphs(xml_texts.filter(bool), xml_texts))
def test_igraph_reads_our_graphml(graph):
    with tempfile.TemporaryDirectory() as folder:
        save(graph, f"{folder}/g.graphml", on_warning=ignore)
        read = igraph.Graph.Read_GraphML(f"{folder}/g.graphml")
    number = {id: index for index, id in enumerate(sorted(graph.nodes))}
    assert read.vcount() == len(number)
    ends = [(number[edge.source], number[edge.target]) for edge in graph.edges.values()]
    assert sorted(read.get_edgelist()) == sorted(ends)


edge_lists = st.lists(st.tuples(*[st.integers(0, 12)] * 2), min_size=1, max_size=6)
NETWORKX_WRITERS = {
    "g.txt": lambda made: "\n".join(networkx.generate_edgelist(made)),
    "g.csv": lambda made: "\n".join(networkx.generate_edgelist(made, ",", ["weight"])),
    "g.json": lambda made: json.dumps(networkx.node_link_data(made)),
}


@given(edge_lists, st.sampled_from(list(NETWORKX_WRITERS)))
def test_we_read_the_edges_that_networkx_writes(pairs, name):
    made = networkx.MultiDiGraph([(a, b, {"weight": a + 0.5}) for a, b in pairs])
    with tempfile.TemporaryDirectory() as folder:
        (path := FilePath(folder, name)).write_text(NETWORKX_WRITERS[name](made))
        graph = load_graph(path, on_warning=ignore)
    assert set(graph.nodes) == set(map(str, made))
    found = [(*map(int, edge.shape), edge.values["weight"]) for edge in graph.edges.values()]
    assert sorted(found) == sorted(made.edges(data="weight"))


@pytest.mark.parametrize("name", ["t.json", "t.csv"])
@given(table=tables())
def test_a_saved_table_loads_as_itself(name, table):
    assert exactly(through(table, name)) == exactly(table)


@given(tables(unique=True))
def test_a_table_with_rows_and_distinct_names_survives_json_lines(table):
    assert exactly(through(table, "t.jsonl")) == exactly(table)


@given(tables(), st.sampled_from(["json", "csv"]))
def test_the_content_tells_the_format(table, format):
    assert through(table, "unnamed", format) == table


@given(tables() | graphs())
def test_no_csv_cell_is_a_formula(result):
    rows = list(csv.reader(io.StringIO(dumps(result, "csv").decode(), newline="")))
    assert len(set(map(len, rows))) == 1
    for cell in (cell for row in rows for cell in row):
        if cell.lstrip().startswith(("=", "+", "-", "@")):
            assert re.fullmatch(r"-[0-9][0-9.e+-]*", cell) and float(cell) <= 0


@given(graphs())
def test_parsed_json_holds_the_graph(graph):
    assert exactly(graph_from_json(graph_to_json(graph))) == exactly(graph)


@given(graphs(keys=plain_keys))
def test_networkx_holds_the_graph(graph):
    assert exactly(from_networkx(to_networkx(graph))) == exactly(graph)


@given(graphs(keys=plain_keys, paths=False))
def test_frames_hold_the_graph(graph):
    assert exactly(graph_from_pandas(*graph_to_pandas(graph))) == exactly(graph)


@given(st.lists(st.tuples(*(kind | st.just(EMPTY) for kind in [*KINDS, literals])), max_size=3))
def test_a_frame_holds_the_table(rows):
    table = Table(tuple("aabcdefg"), tuple(rows))
    assert exactly(from_pandas(to_pandas(table))) == exactly(table)


SMALL = load_graph(resource("examples") / "graphs" / "small_graph.json")
SAMPLES = [
    *(
        (f"g.{format}", dumps(SMALL, format, on_warning=ignore))
        for format in ("json", "jsonl", "graphml", "csv")
    ),
    ("t.json", b'{"columns": ["a"], "rows": [[{"set": [1, 2.5]}], [{"path": ["a"]}], [[null]]]}'),
    ("t.csv", b'Title\n\na;b:int[];c:any;d:date;e\n"x""";"1;2";[1];2020-01-02;1,5\ny;3;z;;2\n'),
    ("P.csv", b"id:ID(P){label:Q}|:LABEL|x:double|:IGNORE\n1|A;B|1.5|z\n2||2|z\n"),
    ("person_0_0.csv", b"id|birthday|email\n1|1990-01-02|a;b\n"),
    ("a_b_a_0_0.csv", b"A.id|A.id|creationDate\n"),
    ("n.graphml", "\n".join(networkx.generate_graphml(networkx.MultiGraph([(1, 2)]))).encode()),
    ("snap.txt", b"# Undirected\n# Nodes: 3 Edges: 2\n# Src\tDst\tw\n0\t1\t2\n1\t2\t.5\n"),
    ("nx.edges", b"a b {'w': 1, 'label': 'x'}\nb \"c d\" {} # note\n"),
    ("e.csv", b"Source,Target,Type,Label\na,b,Undirected,x\n"),
    ("neptune.csv", b'~id,s:String(single),n:Double[],v:vector{d:1}\na,"",NaN;1,2\na,"",2,\n'),
    (
        "neo.csv",
        b":ID,:ID,r:label,t:datetime{timezone:+01:00}\n1,1,A,2020-01-01T10:00[Asia/Tokyo]\n",
    ),
    ("both.csv", b":ID,:LABEL,:START_ID,:END_ID,:TYPE\na,A,,,\ne,,a,a,R\n"),
    ("apoc.csv", b'_id,_labels,k,_start,_end,_type,k\n1,:A,"[1,2]",,,,\n,,,1,1,R,2\n'),
    (
        "d3.json",
        b'{"nodes": [{"name": "a", "p": {"x": 1}}], "links": [{"source": 0, "target": 0}]}',
    ),
    ("nx.json", json.dumps(networkx.node_link_data(networkx.MultiGraph([(1, (2, 3))]))).encode()),
    ("apoc.json", b'{"nodes": {"0": {"id": 0}}, "rels": [{"start": {"id": 0}, "end": {"id": 0}}]}'),
    ("apoc.jsonl", b'{"type": "relationship", "label": "R", "start": {"id": 0}, "end": 1}\n'),
    (
        "yed.graphml",
        b'<graphml><key id="d" yfiles.type="nodegraphics"/><key id="f" attr.type="float"/><graph>'
        b'<node id="a"><data key="d"><Realizers active="0"><G><NodeLabel>A</NodeLabel></G>'
        b'</Realizers></data><data key="f">0x1p1</data><port/></node></graph></graphml>',
    ),
]
FOLDERS = [
    {
        "p_header.csv": b"id:ID(P),n:int\n",
        "p.csv": b"1,2\n",
        "r.csv": b":START_ID(p),:END_ID(P)\n1,1\n",
    },
    {
        "Person/part-0.csv": b"creationDate|id\n2020-01-02|1\n",
        "Person_knows_Person/part-0.csv": b"creationDate|personId|friendId\n2020-01-02|1|1\n",
        "Person_email_EmailAddress/part-0.csv": b"creationDate|PersonId|EmailAddressId\n3|1|a\n",
    },
]
SPLICES = [
    *(piece.encode() for piece in PIECES),
    *[b"\xff", b"\x1f\x8b", b"\xff\xfe", b"\\ud800", b"1e999", b"NaN", b"&x;", b"&#0;", b"{}"],
    *[b"<graph>", b"<node>", b"<data>", b"<default>1</default>", b"<!DOCTYPE graphml>"],
    *[b"~walk", b"~kind", b"~from", b":node", b"edge", b"path", b"attr.list='int' "],
    *[b"source", b"links", b"null", b"[]", b'""', b"inf", b"%", b":LABEL", b"_start", b"Id"],
]


@st.composite
def mutants(draw, samples=SAMPLES):
    name, data = draw(st.sampled_from(samples))
    tokens = re.findall(rb"\w+|\W", data)
    for _ in range(draw(st.integers(1, 3))):
        at = draw(st.integers(0, len(tokens)))
        new = draw(
            st.lists(st.sampled_from(SPLICES) | st.sampled_from(tokens or [b""]), max_size=2)
        )
        tokens[at : at + draw(st.sampled_from([0, 1, 1, 1, 3, 30]))] = new
    return name, b"".join(tokens)


noise = st.tuples(
    st.sampled_from(["f", "f.json", "f.jsonl", "f.csv", "f.graphml"]),
    st.binary() | st.lists(st.sampled_from(SPLICES), max_size=25).map(b"".join),
)
FIELDS = "nodes edges paths id from to walk labels properties columns rows set date path node"
jsons = st.recursive(
    st.none() | st.booleans() | st.integers(0, 2) | st.floats() | texts,
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(st.sampled_from(FIELDS.split()), inner, max_size=4)
    ),
    max_leaves=12,
)


def is_sound_or_refused(read):
    try:
        result = read()
    except GCoreError as error:
        return error.code == "data" and str(error).encode().startswith(b"error[data]")
    if isinstance(result, Graph):
        validate(result)
    return exactly(through(result, "again.json")) == exactly(result)


@given(mutants() | noise, st.sampled_from([load_graph, load_table, load_result]))
def test_any_file_is_loaded_or_refused(file, load):
    with tempfile.TemporaryDirectory() as folder:
        path = FilePath(folder, file[0])
        path.write_bytes(file[1])
        assert is_sound_or_refused(lambda: load(path, on_warning=ignore))


@given(st.sampled_from(FOLDERS), st.data())
def test_any_folder_is_loaded_or_refused(contents, data):
    changed, content = data.draw(mutants(list(contents.items())))
    with tempfile.TemporaryDirectory() as folder:
        for name, written in (contents | {changed: content}).items():
            FilePath(folder, name).parent.mkdir(exist_ok=True)
            FilePath(folder, name).write_bytes(written)
        assert is_sound_or_refused(lambda: load_graph(folder, on_warning=ignore))


@given(jsons, st.sampled_from(["id", "source", "labels", "properties", "start", "key", "graph"]))
def test_any_field_of_others_json_is_taken_or_refused(data, field):
    node, ends = {"id": 0}, {"source": 0, "target": 0}
    relationship = {"start": node, "end": node, field: data}
    for given_json in (
        {"nodes": [node | {field: data}], "links": [ends], field: data},
        {"multigraph": True, "links": [ends | {field: data}]},
        {"nodes": [node | {field: data}], "rels": [relationship]},
    ):
        with tempfile.TemporaryDirectory() as folder:
            (path := FilePath(folder, "g.json")).write_text(json.dumps(given_json))
            assert is_sound_or_refused(partial(load_graph, path, on_warning=ignore))


@given(jsons, st.sampled_from(["nodes", "edges", "paths"]), st.sampled_from(FIELDS.split()))
def test_any_json_is_taken_or_refused(data, part, field):
    filled = {part: [{"id": "a", "from": "a", "to": "a", "properties": {"k": data}, field: data}]}
    assert is_sound_or_refused(lambda: graph_from_json(data, "g", ignore))
    assert is_sound_or_refused(lambda: graph_from_json(filled, "g", ignore))
    assert is_sound_or_refused(lambda: table_from_json({"columns": ["a"], "rows": [[data]]}))

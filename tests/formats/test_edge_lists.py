import pytest

from spec_interp.formats.reading import load_graph, load_result
from spec_interp.model.errors import GCoreError


def edges(graph):
    return [(*edge.shape, edge.values) for edge in graph.edges.values()]


@pytest.mark.parametrize(
    "text",
    [
        "Source,Target\n7,8\n8,9\n",
        "dst_id;src_id\n8;7\n9;8\n",
        "node_1,node_2\n7,8\n8,9\n",
        "# source, target\n7,8\n8,9\n",
        "# A chain, short\n# FromNodeId\tToNodeId\n7\t8\n\n# more\n8 9\n",
        "% asym unweighted\n7 8 \n8  9 # the last\n",
        "to from\n8 7\n9 8",
        "7,8\n8,9\n",
        "7\t8 # first\n8\t9\t\n",
        "sep=:\n7:8\n8:9\n",
        "7 8 {}\n8 9 {}\n",
    ],
)
def test_the_ends_are_the_nodes(files, text):
    graph = files.load(load_graph, "edges.txt", text)
    assert graph.nodes == dict.fromkeys("789", (set(), {}, ()))
    assert edges(graph) == [("7", "8", {}), ("8", "9", {})] and files.warned()


@pytest.mark.parametrize(
    ("text", "values", "warnings"),
    [
        ("Source,Target,Weight\nIda,Jo,4\nJo,Kim,2\n", {"Weight": 4}, []),
        ("id,src,dst,w\n1,Ida,Jo,4\n2,Jo,Kim,2\n", {"w": 4}, []),
        ("# src dst at\nIda Jo 4\nJo Kim 2\n", {"at": 4}, []),
        ("Ida Jo {'w': 0.5, 'by': 'a b'}\nJo Kim {}\n", {"w": 0.5, "by": "a b"}, []),
        ("Ida Jo 4 x\nJo Kim 2 y\n", {"weight": 4, "column4": "x"}, ["named weight, column4"]),
        ("Our club\nsrc;dst;w\nIda;Jo;0,5\nJo;Kim;1\n", {"w": 0.5}, ["skipped"]),
        ("Ida Jo\n#tag Jo\nJo Kim\n", {}, ["skipped as comments"]),
        ("Ida,Jo\nJo,Kim\n", {}, ["no header"]),
        ("user1,user2\nIda,Jo\nJo,Kim\n", {}, ["'user1' and 'user2' are taken as the ends"]),
        ("# Undirected graph\nIda\tJo\nJo\tKim\n", {}, ["-[]-"]),
        ("# Nodes: 5 Edges: 2\nIda\tJo\nJo\tKim\n", {}, ["has 3 and 2"]),
    ],
)
def test_what_else_a_list_says(files, text, values, warnings):
    graph = files.load(load_graph, "g.csv", text)
    assert (len(graph.nodes), len(graph.edges)) == (3, 2)
    assert edges(graph)[0] == ("Ida", "Jo", values) and files.warned(*warnings)


def test_a_weighted_triangle_is_no_matrix(files):
    graph = files.load(load_graph, "g.txt", "0 1 5\n0 2 3\n1 2 4\n")
    assert [edge.values["weight"] for edge in graph.edges.values()] == [5, 3, 4]


def test_a_first_edge_is_not_taken_for_a_header(files):
    assert len(files.load(load_graph, "g.csv", "node1,node2\nnode3,node4\n").edges) == 2


def test_ends_that_differ_only_by_a_point_are_reported(files):
    assert len(files.load(load_graph, "g.csv", "from,to\n1,2.0\n2,1.0\n").nodes) == 4
    assert files.warned("'2' and '2.0' are two nodes")


def test_the_sides_of_a_bipartite_list_stay_apart(files):
    assert set(files.load(load_graph, "out.g", "% bip\n1 1\n").nodes) == {"left:1", "right:1"}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1 2\n2 3 4 5\n", "has 4 cells"),
        ("1;2;3\n2;3\n", "has 2 cells"),
        ("0 1 1\n1 0 0\n1 0 0\n", "adjacency matrix"),
        ("a likes b\nb likes c\n", "which columns are the ends"),
        ("1 likes 2\n2 likes 3\n", "which columns are the ends"),
        ("1 2 {'w': x}\n", "not a Python dict"),
        ("name,city\nIda,Oslo\n", "not that of a file of nodes or edges"),
    ],
)
def test_what_is_no_edge_list_is_refused(files, text, cause):
    assert cause in files.refused(load_graph, "g.txt", text).message


def test_a_loaders_file_of_edges_says_that_its_nodes_are_missing(files):
    assert set(files.load(load_graph, "e.csv", "~from,~to\na,b\n").nodes) == {"a", "b"}
    assert files.warned("no file of nodes")


@pytest.mark.parametrize("nodes", ["id\na\n", ""])
def test_with_a_file_of_nodes_a_missing_end_is_an_error(files, nodes):
    with pytest.raises(GCoreError, match="which is not a node"):
        files.graph({"nodes.csv": nodes, "edges.csv": "source,target\na,b\n"})


@pytest.mark.parametrize("text", ["~from,~to\na,b\n", "~id\na\na\n", "~id,x:double\na,Infinity\n"])
def test_a_result_to_be_judged_is_not_repaired(files, text):
    files.load(load_graph, "g.csv", text)
    files.refused(load_result, "g.csv", text)

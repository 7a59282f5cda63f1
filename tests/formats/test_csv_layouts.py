"""The CSV of other programs. The expected values follow each program's own manual."""

import zoneinfo
from datetime import date, datetime, time

import pytest

from spec_interp.formats.reading import load_graph
from spec_interp.model.errors import GCoreError


def edges(graph):
    return [(*edge.shape, *edge.labels, edge.values) for edge in graph.edges.values()]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("Person_hasInterest_Tag/part-0.csv", "personId|interestId\n5|6\n"),
        ("Person_hasInterest_Tag/part-0.csv", "who|what\n5|6\n"),
        ("Person_hasInterest_Tag/part_0_0.csv", "topicId|PersonId\n6|5\n"),
        ("Person_hasInterest_Tag.csv", "id|hasInterest_Tag\n5|6\n"),
    ],
)
def test_snb_names_give_the_types_of_the_ends(files, name, text):
    graph = files.graph({"Person.csv": "id\n5\n6\n", "Tag.csv": "id\n5\n6\n", name: text})
    assert edges(graph) == [("Person:5", "Tag:6", "hasInterest", {})]
    assert graph.nodes["Person:5"].values == {"id": 5} and files.warned()


def test_snb_edges_to_a_missing_type_do_not_become_properties(files):
    with pytest.raises(GCoreError, match="'Topic:6', which is not a node"):
        files.graph({"Person.csv": "id\n5\n", "Person_likes_Topic.csv": "personId|whatId\n5|6\n"})


def test_snb_ends_named_by_their_role(files):
    reply = "Comment.id|ParentComment.id\n8|7\n"
    graph = files.graph({"comment_0_0.csv": "id\n7\n8\n", "comment_replyOf_comment_0_0.csv": reply})
    assert edges(graph) == [("Comment:8", "Comment:7", "replyOf", {})]


@pytest.mark.parametrize(("day", "warnings"), [("2011-02-03", []), ("2012-01-01", ["left out"])])
def test_snb_values_in_files_of_their_own(files, day, warnings):
    emails = f"creationDate|PersonId|EmailAddressId\n{day}|5|a@x\n{day}|5|b@x\n"
    graph = files.graph(
        {
            "Person/part-0.csv": "creationDate|id\n2011-02-03|5\n",
            "Person_email_EmailAddress/part-0.csv": emails,
            "Person_speaks_Language/part-0.csv": "PersonId|LanguageId\n5|no\n",
        }
    )
    expected = {"creationDate": date(2011, 2, 3), "id": 5, "email": {"a@x", "b@x"}}
    assert graph.nodes["Person:5"].values == expected | {"language": "no"}
    assert not graph.edges and files.warned(*warnings)


@pytest.mark.parametrize(
    ("heading", "cell", "value", "warnings"),
    [
        ("k:datetime{timezone:Europe/Oslo}", "2021-01-05T10:00", datetime(2021, 1, 5, 9), []),
        ("k:datetime{timezone:Europe/Oslo}", "2021-07-05T10:00", datetime(2021, 7, 5, 8), []),
        ("k:datetime{timezone:Asia/Tokyo}", "2021-01-05T10:00+01:00", datetime(2021, 1, 5, 9), []),
        ("k:datetime{timezone:'-03:00'}", "2021-01-05T10:00[UTC]", datetime(2021, 1, 5, 10), []),
        ("k:time{timezone:+02:00}", "10:00", time(8), []),
        ("k:time{timezone:+05:00}", "10:00+02:00", time(8), []),
        ("k:datetime", "2021-01-05T10:00[Europe/Oslo]", datetime(2021, 1, 5, 9), []),
        ("k:datetime", "2021-01-05T10:00+01:00[Europe/Oslo]", datetime(2021, 1, 5, 9), []),
        ("k:time", "10:00:00.123456789", time(10, 0, 0, 123456), ["nanoseconds"]),
        ("k:time", "10:00:00.123456000", time(10, 0, 0, 123456), []),
        ("k:LocalDate", "2021-03-04", date(2021, 3, 4), []),
        ('"k:vector{coordinateType:int,dimensions:2}"', "3;3", "3;3", ["no type 'vector"]),
        ("k:Money[]", "3;4", "3;4", ["no type 'Money'"]),
        ("k:String", '""', "", []),
        ("k", '""', "", []),
        ("k:String", "", None, []),
        ("k:Int", '""', None, []),
        ("k:Double", "NaN", None, ["no NaN or infinity"]),
        ("k:Float[]", "-Infinity;2.5", 2.5, ["no NaN or infinity"]),
    ],
)
@pytest.mark.parametrize("id", [":ID", "~id"])
def test_the_cells_of_bulk_loaders(files, id, heading, cell, value, warnings):
    graph = files.load(load_graph, "nodes.csv", f"{id},{heading}\na,{cell}\n")
    assert graph.nodes["a"].values == ({} if value is None else {"k": value})
    assert files.warned(*warnings)


def test_quotes_around_every_cell_make_no_empty_strings(files):
    assert files.load(load_graph, "g.csv", '"~id","k"\n"a",""\n').nodes["a"].values == {}


def test_a_colon_before_no_type_stays_in_the_name(files):
    graph = files.load(load_graph, "nodes.csv", ":ID,rdfs:label,age:itn\na,x,1\n")
    assert graph.nodes["a"] == (set(), {"rdfs:label": "x", "age:itn": 1}, ())
    assert files.warned("'itn' is not a type")


def test_without_a_database_of_zones_offsets_still_work(files, monkeypatch):
    def missing(name):
        raise zoneinfo.ZoneInfoNotFoundError(name)

    monkeypatch.setattr(zoneinfo, "ZoneInfo", missing)
    text = ":ID,k:datetime\na,2021-01-05T10:00{}[America/Lima]\n"
    assert "tzdata" in files.refused(load_graph, "g.csv", text.format("")).message
    graph = files.load(load_graph, "g.csv", text.format("-05:00"))
    assert graph.nodes["a"].values == {"k": datetime(2021, 1, 5, 15)}


def test_neptune_merges_the_rows_of_one_identifier(files):
    graph = files.graph(
        {
            "a.csv": "~id,~label,goals:Int[],name\nv,A,3,Ida\nv,A,4,Ida\nv,A,4,Ida\n",
            "b.csv": "~id,~label,age\nv,B,30\n",
            "e.csv": "~id,~from,~to,~label,w\ne,v,v,R,\ne,v,v,R,1\n",
        }
    )
    assert graph.nodes == {"v": ({"A", "B"}, {"goals": {3, 4}, "name": "Ida", "age": 30}, ())}
    assert edges(graph) == [("v", "v", "R", {"w": 1})] and files.warned()


def test_neo4j_label_columns_may_have_names(files):
    graph = files.graph(
        {
            "n.csv": ":ID,job:label,:LABEL\na,Cook,B\n",
            "r.csv": ":START_ID,:END_ID,how:type\na,a,R\n",
        }
    )
    assert graph.nodes == {"a": ({"Cook", "B"}, {}, ())} and edges(graph) == [("a", "a", "R", {})]


def test_neo4j_composite_identifiers(files):
    graph = files.graph(
        {
            "nodes.csv": "a:ID,b:ID\n1,11\n11,1\nx,2\n",
            "one.csv": ":START_ID,:END_ID\nx2,x2\n",
            "two.csv": ":START_ID,:START_ID,:END_ID,:END_ID\n11,1,1,11\n",
        }
    )
    found = [[graph.nodes[end].values["b"] for end in e.shape] for e in graph.edges.values()]
    assert len(graph.nodes) == 3 and found == [[2, 2], [1, 11]]
    with pytest.raises(GCoreError, match="fits several"):
        files.graph({"one.csv": ":START_ID,:END_ID\n111,x2\n"})


def test_neo4j_nodes_need_no_identifier(files):
    one, other = (files.load(load_graph, "g.csv", f"n,:LABEL\n{n},A\n{n},A\n") for n in (1, 2))
    assert list(one.nodes.values()) == [({"A"}, {"n": 1}, ())] * 2
    assert one.nodes.keys().isdisjoint(other.nodes)


def test_neo4j_spaces_keep_their_case(files):
    link = ":START_ID(Item):int,:END_ID(item)\n1,1\n"
    graph = files.graph({"a.csv": ":ID(item)\n1\n", "b.csv": ":ID(Item)\n1\n", "r.csv": link})
    assert len(graph.nodes) == 2 and edges(graph) == [("Item:1", "item:1", "r", {})]


@pytest.mark.parametrize(
    ("header", "first", "second"),
    [
        ("Cook_header.csv", "Cook.csv", "Cook2.csv"),
        ("Cook-header.csv", "Cook-part000.csv", "Cook-part001.csv"),
        ("headers/Cook.csv", "Cook/part-0-x.csv", "Cook/part-1-x.csv"),
        ("header_Cook.csv", "cooks_0.csv", "cooks_1.csv"),
    ],
)
def test_neo4j_headers_in_files_of_their_own(files, header, first, second):
    rest = {"r_header.csv": ":START_ID;:END_ID", "r.csv": "a,b\n"}
    graph = files.graph({header: ":ID;n:int\n", first: "a;1\n", second: "b;2\n", **rest})
    assert graph.nodes == {"a": ({"Cook"}, {"n": 1}, ()), "b": ({"Cook"}, {"n": 2}, ())}
    assert edges(graph) == [("a", "b", "r", {})] and files.warned()


@pytest.mark.parametrize("own", ["", "id,name\n", ":ID,name\n"])
def test_a_row_below_a_separate_header_may_look_like_one(files, own):
    graph = files.graph({"nodes_header.csv": ":ID,name\n", "nodes.csv": own + "id,Indonesia\n"})
    assert graph.nodes == {"id": (set(), {"name": "Indonesia"}, ())}


def test_an_error_comes_before_the_warnings_that_it_explains(files):
    with pytest.raises(GCoreError, match="NAME_header") as caught:
        files.graph({"a_header.csv": ":ID,n\n", "b.csv": "x,1\n"})
    [note] = caught.value.__notes__
    assert "has no file of rows" in note and files.warned()


@pytest.mark.parametrize(
    "text",
    [
        '"_id","_labels","k","_start","_end","_type","k"\n"4",":A:B","[1,2]",,,,\n'
        '"5","","",,,,\n,,,"4","5","R","3"\n',
        '_id:id,_labels:label,k,_start:id,_end:id,_type:label,k:long\n4,:A:B,"[1,2]",,,,\n'
        "5,,,,,,\n,,,4,5,R,3\n",
        ":ID,:LABEL,k:Int[],:START_ID,:END_ID,:TYPE\n4,A;B,1;2,,,\ne,,3,4,5,R\n5,,,,,\n",
    ],
)
def test_nodes_and_edges_in_one_file(files, text):
    graph = files.load(load_graph, "all.csv", text)
    assert graph.nodes == {"4": ({"A", "B"}, {"k": {1, 2}}, ()), "5": (set(), {}, ())}
    assert edges(graph) == [("4", "5", "R", {"k": 3})] and files.warned()


def test_gephi(files):
    graph = files.graph(
        {"nodes.csv": "Id,Label\n1,Ek; Ida\n", "edges.csv": "Source,Target,Type\n1,1,Undirected\n"}
    )
    assert graph.nodes["1"] == ({"Ek", "Ida"}, {"Label": "Ek; Ida"}, ()) and files.warned("-[]-")


def test_what_may_hold_edges_is_not_passed_over_in_silence(files):
    graph = files.graph({"a.csv": "id\n1\n", "b.csv": "id,src,dst\n2,1,1\n", "edges.txt": "1 2\n"})
    assert len(graph.nodes) == 2 and files.warned("edges.txt: the file is not CSV", "as nodes")

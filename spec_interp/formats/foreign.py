"""Well-known formats that are not read: how to tell each, and how to convert it."""

import re
from collections.abc import Iterable, Set
from typing import NamedTuple

from spec_interp.formats.names import extension
from spec_interp.model.errors import GCoreError


class _Format(NamedTuple):
    name: str
    way: str  # to convert it
    extensions: str = ""
    start: str = "(?!)"  # a pattern for the start of a file
    keys: str = ""  # of JSON: any one tells it, and a+b means both


def _networkx(reader: str) -> str:
    return f"convert it in Python: networkx.write_graphml(networkx.{reader}, 'graph.graphml')"


def _pandas(reader: str) -> str:
    return f"convert it in Python: pandas.{reader}(FILE).to_csv('table.csv', index=False)"


_GEPHI = "open it in Gephi, and export it as GraphML"
_CYTOSCAPE = "open it in Cytoscape, and export the network as GraphML"
_TINKERPOP = "load it in the Gremlin console, and write GraphML: g.io('graph.xml').write()"
_APOC = "load it into Neo4j, and export it: CALL apoc.export.json.all('graph.jsonl')"
_SHEETS = "save each sheet as CSV"
_UNPACK = "unpack it first; only gzip is unpacked on reading"
_SAVE = "save its data as CSV, JSON or GraphML"

_BINARY = (
    _Format("an Excel workbook", _SHEETS, ".xlsx .xls", r"\xd0\xcf\x11\xe0|PK\x03\x04.*xl/work"),
    _Format("an OpenDocument spreadsheet", _SHEETS, ".ods", r"PK\x03\x04.*opendocument\.spread"),
    _Format("a Parquet file", _pandas("read_parquet"), ".parquet", r"PAR1[\x00-\x08\x15]"),
    _Format("an Arrow file", _pandas("read_feather"), ".arrow .feather", r"ARROW1\x00"),
    _Format("an SQLite database", "export its tables as CSV", "", r"SQLite format 3\x00"),
    _Format("a Gephi project", _GEPHI, ".gephi"),
    _Format("TinkerPop's Gryo", _TINKERPOP, ".kryo"),
    _Format("a graph-tool file", "save it from graph-tool as GraphML", ".gt", r"\xe2\x9b\xbe gt"),
    _Format("a Neo4j dump", _APOC, ".dump"),
    _Format("a zip archive or a workbook", _UNPACK, "", r"PK\x03\x04"),
    _Format("a tar archive", _UNPACK, "", r".{257}ustar *\x00"),
    _Format("compressed with bzip2", _UNPACK, "", r"BZh[1-9]1AY"),
    _Format("compressed with xz", _UNPACK, "", r"\xfd7zXZ"),
    _Format("compressed with zstd", _UNPACK, "", r"\x28\xb5\x2f\xfd"),
    _Format("a PDF document", _SAVE, "", r"%PDF-"),
    _Format("a picture", _SAVE, "", r"\x89PNG"),
)
_NOTES = r"(?:\s*+(?:#|%|//)[^\n]*+)*+\s*+"
_TEXT = (
    _Format("GEXF", _networkx("read_gexf(FILE)"), ".gexf", r"\s*<.*<gexf|\s*<gexf"),
    _Format("GML", _networkx("read_gml(FILE, label='id')"), ".gml",
            _NOTES + r"((Creator|Version)[^\n]*+\s*+)*+graph\s*\["),
    _Format("Graphviz's DOT", _networkx("nx_pydot.read_dot(FILE)"), ".dot .gv",
            _NOTES + r"(strict\s+)?(di)?graph\b[^\n{]*\s*\{"),
    _Format("Pajek's format", _networkx("read_pajek(FILE)"), ".paj",
            _NOTES + r"(?i:\*(vertices|network))"),
    _Format("Matrix Market", _networkx("from_scipy_sparse_array(scipy.io.mmread(FILE))"), ".mtx",
            r"%+MatrixMarket"),
    _Format("an adjacency list", _networkx("read_adjlist(FILE)"), ".adjlist"),
    _Format("graph6", _networkx("read_graph6(FILE)"), ".g6", r">>graph6<<"),
    _Format("GDF", _GEPHI, ".gdf", r"nodedef>"),
    _Format("UCINET's DL", _GEPHI, ".dl", r"(?i:dl[\s,]+n\s*=)"),
    _Format("the Trivial Graph Format", _GEPHI, ".tgf"),
    _Format("DIMACS", "keep the lines that start with e or a, without that letter", ".dimacs .col",
            r"(c[^\n]*+\s++)*+p \w+ \d+ \d+"),
    _Format("XGMML", _CYTOSCAPE, ".xgmml", r"\s*<.*XGMML"),
    _Format("Cytoscape's SIF", _CYTOSCAPE, ".sif"),
    _Format("Cytoscape's JSON", _CYTOSCAPE, keys="elements nodes.data+edges.data .data"),
    _Format("GraphSON", _TINKERPOP,
            keys="@type+@value .@type+.@value .outE .inE .id+.label+.properties id+label+properties"
            " outE inE edges._outV edges.outV graph.vertices"),
    _Format("NetworkX's adjacency JSON", _networkx("adjacency_graph(json.load(open(FILE)))"),
            keys="adjacency"),
    _Format("the JSON Graph Format", 'save its "nodes" and "edges" as two lists in one object',
            keys="graph.nodes graphs.nodes"),
    _Format("RDF", "select source, label and target with SPARQL, and save the result as CSV",
            ".ttl .nt .nq .rdf .owl .trig .n3",
            _NOTES + r"(@prefix|@base|PREFIX \w*:|<\w+://)|\s*<.*rdf:RDF", "@context"),
    _Format("a Cypher script", _APOC, ".cypher .cql",
            _NOTES + r"(:begin|(CREATE|MERGE)\s*(\(|CONSTRAINT|INDEX)|UNWIND )"),
    _Format("PG format", "convert it to PG-JSON with pgraphs: https://pg-format.github.io/", ".pg",
            _NOTES + r"\S+ +(:\w|-[->] )|.*\n\S+ +-[->] "),
)  # fmt: skip
EXTENSIONS = frozenset(e for format in _BINARY + _TEXT for e in format.extensions.split())


def refuse_binary(name: str, data: bytes) -> None:
    start = data[:4096].decode("latin-1")
    is_text = not re.search("[\x01-\x08]", start) and not start.startswith("PAR1")
    _refuse(f"{name} is not text: it is {{}}", _like(_BINARY, "" if is_text else name, start))


def refuse_text(name: str, text: str) -> None:
    """For a text that no reader has recognised."""
    _refuse(f"{name} is {{}}, which is not read", _like(_TEXT + _BINARY, name, text[:4096]))


def refuse_json(name: str, keys: Set[str]) -> None:
    found = (f for f in _TEXT if any(keys >= set(k.split("+")) for k in f.keys.split()))
    _refuse(f"{name} is {{}}, which is not read", found)


def _like(formats: Iterable[_Format], name: str, start: str) -> list[_Format]:
    named = [f for f in formats if extension(name) in f.extensions.split()]
    return named or [f for f in formats if re.match(f.start, start, re.S)]


def _refuse(message: str, found: Iterable[_Format]) -> None:
    for format in found:
        before, _, after = message.rpartition("{}")
        raise GCoreError("data", before + format.name + after, hint=format.way)

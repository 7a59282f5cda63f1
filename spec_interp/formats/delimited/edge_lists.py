"""Edge lists without a header row, as SNAP, KONECT and NetworkX write them."""

import re
from ast import literal_eval
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from spec_interp.formats.attributes import from_attributes
from spec_interp.formats.building import GraphBuilder, Labels, Values
from spec_interp.formats.delimited.columns import infer
from spec_interp.formats.delimited.layouts.plain import likely_ends
from spec_interp.formats.delimited.numerals import is_numeral
from spec_interp.formats.delimited.rows import Row, split_rows
from spec_interp.formats.delimited.sheets import delimiter_option
from spec_interp.formats.document import Document, brief
from spec_interp.formats.labels import label_key
from spec_interp.formats.names import extension
from spec_interp.model.deadline import checked
from spec_interp.model.graph import Graph
from spec_interp.model.values import Value

_LINE = re.compile(r"^[^\S\n]*+(?![#%]|\"#|[,;]*$).+", re.M)  # neither empty nor a comment
_WORD = re.compile(r'"([^"]*)"|(\{.*\})|#(?:\s.*|$)|(\S+)')
_HINT = "give the file a first line that names its columns, such as: source target weight"


class EdgeList(NamedTuple):
    document: Document
    delimiter: str  # a space stands for any white space
    comments: str  # above the first row
    names: list[str]  # of the columns, if something names them
    start: int


def find_edge_list(document: Document) -> EdgeList | None:
    if not (line := _LINE.search(document.text)):
        return None
    bare = re.sub(r'"[^"]*"|\{.*\}|\s#.*', "_", line[0]).strip()
    delimiter = delimiter_option(document) or next((d for d in "\t|;," if d in bare), " ")
    comments = document.text[: line.start()].strip()
    found = EdgeList(document, delimiter, comments, [], line.start())
    first, *below = (cells for cells, _ in islice(_rows(found), 10_000))
    if len(first) < 2 or not all(first[:2]):
        return None
    ends, second = likely_ends(first), below[0][:2] if below else []
    shapes = [[re.sub(r"\d+", "0", cell) for cell in row] for row in (first[:2], second)]
    is_like_data = all(map(is_numeral, first[:2])) or shapes[0] == shapes[1]
    if is_like_data or any(end in first[:2] for cells in below for end in cells[:2]):
        if delimiter in ",;|" and not comments and not all(map(is_numeral, first[:2])):
            document.warn("there is no header: each row is an edge from its first cell", 0, _HINT)
    elif delimiter != " " and not comments:
        return None  # an ordinary CSV file
    elif ends:
        return found._replace(names=first, start=line.end())
    elif second and all(map(is_numeral, second)):
        return None  # a header that does not tell the ends
    elif not (comments or below or extension(document.name) in (".edges", ".edgelist")):
        return None
    last = comments.rpartition("\n")[2].lstrip('#%" ')
    names = [name for name in re.split(r'[\s,;|"]+', last) if name]
    return found._replace(names=names if len(names) == len(first) and likely_ends(names) else [])


def _rows(edges: EdgeList) -> Iterator[Row]:
    document, delimiter = edges.document, edges.delimiter
    for found in _LINE.finditer(document.text, edges.start):
        line, at = found[0], found.start()
        if delimiter != " " and (delimiter != "\t" or "\t" in line.strip()):
            cells = next(split_rows(document, delimiter, at))[0]
            while cells and not cells[-1]:
                cells.pop()
        elif '"' in line or "{" in line or "#" in line:
            cells = ["".join(word) for word in _WORD.findall(line) if any(word)]
        else:
            cells = line.split()
        document.reached(at)
        yield cells, at


def read_edge_list(edges: EdgeList) -> Graph:
    document, builder = edges.document, GraphBuilder(edges.document)
    source, target, _ = likely_ends(edges.names) or (0, 1, True)
    columns = _columns(edges, source, target)
    # KONECT numbers each side of a bipartite graph from 1.
    left, right = ("left:", "right:") if re.match(r"%\s*bip\b", edges.comments) else ("", "")
    count = 0
    for cells, at in _rows(edges):
        labels: Labels = ()
        values: Values = {k: known[cells[i]] for k, i, known in columns if cells[i : i + 1] > [""]}
        if _has_attributes(cells):
            labels, values = _attributes(document, cells[2], at)
        builder.edge(None, (left + cells[source], right + cells[target]), labels, values, at)
        count += 1
    builder.add_ends()
    if re.search(r"^[#%]\s*(undirected|sym\b|bip\b)", edges.comments, re.I | re.M):
        builder.undirected(0)
    stated = re.search(r"Nodes: (\d{1,18})\s+Edges: (\d{1,18})", edges.comments)
    if stated and (int(stated[1]) > len(builder.nodes) or int(stated[2]) > count):
        message = (
            f"the comment says {stated[0]!r}, but the list has {len(builder.nodes)} and {count}"
        )
        document.warn(message, hint="a list of edges cannot hold a node without any")
    document.reached(len(document.text))
    return builder.finish()


def _columns(edges: EdgeList, *ends: int) -> list[tuple[str, int, dict[str, Value]]]:
    """The name, the index and the cells' values of each further column."""
    document, width, count = edges.document, len(edges.names), 0
    found: dict[int, dict[str, Value]] = {}
    are_numbers = are_bits = True
    for count, (cells, at) in enumerate(_rows(edges), 1):  # noqa: B007
        cells = cells[:2] if _has_attributes(cells) else cells
        width = width or len(cells)
        may_be_short = edges.names or edges.delimiter in ",;|"
        if len(cells) > width or (len(cells) < width and not may_be_short):
            hint = "an edge list has one edge on each line; an adjacency list is not read"
            raise document.error(
                f"this line has {len(cells)} cells, and the first {width}", at, hint
            )
        if len(cells) <= max(ends) or not all(cells[end] for end in ends):
            raise document.error("an edge needs two ends", at)
        are_numbers = are_numbers and is_numeral(cells[1])
        are_bits = are_bits and cells[0] in ("0", "1", "0.0", "1.0")
        for index, cell in enumerate(cells):
            if cell and index not in ends:
                found.setdefault(index, {})[cell] = cell
    for known in found.values():
        known.update(zip(known, infer(known, "."), strict=False))
    names = edges.names or [f"column{index + 1}" for index in range(width)]
    if len(set(names)) < len(names):
        raise document.error("two columns have the same name", 0)
    if found and not edges.names:
        if are_bits and count == width:
            hint = "convert it with networkx.from_numpy_array, and save that as GraphML"
            raise document.error(
                "this is an adjacency matrix, which is not read", edges.start, hint
            )
        if all(map(is_numeral, checked(found.get(2, ())))):
            names[2] = "weight"
        elif not are_numbers:  # a knows b, or a b knows?
            raise document.error("nothing says which columns are the ends", edges.start, _HINT)
        named = ", ".join(names[2:])
        document.warn(f"the columns after the two ends are named {named}", edges.start, _HINT)
    return [(names[index], index, known) for index, known in sorted(found.items())]


def _has_attributes(cells: list[str]) -> bool:
    """NetworkX writes them as a Python dict."""
    return len(cells) == 3 and cells[2].startswith("{")


def _attributes(document: Document, written: str, at: int) -> tuple[Labels, Values]:
    try:
        given = literal_eval(written) if len(written) < 100_000 else None
    except (ValueError, TypeError, SyntaxError, MemoryError, RecursionError):
        given = None
    if not isinstance(given, dict):
        raise document.error(f"{brief(written)} is not a Python dict of plain values", at)
    where = f"{document.name}, the edge with {brief(written)}"
    return from_attributes(document, "edge", given, label_key("edge", given), where)

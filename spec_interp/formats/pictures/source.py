"""A graph in Graphviz's DOT language.

Nodes and edges go by numbers, so users' text occurs only in labels, and only through `_text`.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from html import escape
from itertools import chain
from zlib import crc32

from spec_interp.formats.notation import counted, show_id, show_labels
from spec_interp.formats.pictures import captions
from spec_interp.formats.pictures.captions import is_new
from spec_interp.formats.terminal import in_order
from spec_interp.model.deadline import checked, checked_sorted
from spec_interp.model.graph import Graph
from spec_interp.model.values import Edge, Node, Object, Path, Record

_INK, _GREY, _NEW, _RED = "#1f2933", "#616e7c", "#b45309", "#cc0000"
_MARK = f'color="{_RED}", penwidth=3.5'
_FILLS = ("#e3eefa", "#e4f4e4", "#f3e8f7", "#fde8e8", "#dff4f3", "#fdf3d8", "#eceff1", "#f1e9df")
# One for each path in the legend. Any further paths share `_INK`.
_PATHS = (
    "#0072b2", "#e6194b", "#009e73", "#911eb4", "#f58231", "#17becf",
    "#f032e6", "#8a9a00", "#000f89", "#800000", "#e0b000", "#8c8cff",
)  # fmt: skip
# Past these, layers get too wide to read and can take minutes, so springs place the nodes.
_LAYERED_NODES, _LAYERED_EDGES = 24, 100
_ROUTED_EDGES = 200
_FONT = 'fontname="Helvetica,Arial,sans-serif"'
_TABLE = '<table border="0" cellspacing="0" cellpadding="{}">'


def numbered(graph: Graph) -> tuple[dict[str, str], dict[str, str]]:
    """What DOT calls each node and each edge."""
    nodes = {n: f"n{i}" for i, n in enumerate(in_order(graph.nodes))}
    return nodes, {e: f"e{i}" for i, e in enumerate(in_order(graph.edges))}


def to_dot(graph: Graph, marked: Collection[Object] = ()) -> str:
    """The marked objects stand out in red."""
    lines = checked(_statements(graph, marked))
    return "digraph {\n" + "".join(f"  {line}\n" for line in lines) + "}\n"


def _statements(graph: Graph, marked: Collection[Object]) -> Iterator[str]:
    yield f'graph [{_FONT}, fontsize=10, fontcolor="{_INK}", pad=0.15, nodesep=0.3, ranksep=0.35]'
    yield f'node [{_FONT}, fontsize=10, fontcolor="{_INK}", color="{_GREY}", shape=box]'
    yield 'node [style="rounded,filled", margin="0.1,0.05", height=0.35]'
    yield f'edge [{_FONT}, fontsize=10, fontcolor="{_INK}", color="{_GREY}", arrowsize=0.7]'
    if len(graph.nodes) > _LAYERED_NODES or len(graph.edges) > _LAYERED_EDGES:
        yield 'graph [layout=neato, overlap=false, sep="+28", esep="+10"]'
        # An edge behind a node would seem to end there. Going around is slow, so many go on top.
        yield f"graph [splines={'true' if len(graph.edges) <= _ROUTED_EDGES else 'false'}]"
        yield "graph [outputorder=nodesfirst]"
    nodes, edges = numbered(graph)
    fills = _fills(graph)
    for n, name in nodes.items():
        record = graph.nodes[n]
        new = f', style="rounded,filled,dashed", color="{_NEW}", penwidth=1.8' if is_new(n) else ""
        look = f'fillcolor="{fills[record.labels]}"{new}'
        look += f", {_MARK}" * (Node(n) in marked)
        yield f"{name} [id={name}, {look}, label=<{_node_label(n, record)}>]"
    paths = in_order(graph.paths)
    on_paths: dict[str, list[int]] = defaultdict(list)
    for number, p in enumerate(checked(paths)):
        for e in set(graph.paths[p].walk[1::2]):
            on_paths[e].append(number)
    for e, name in edges.items():
        record = graph.edges[e]
        attributes = ", ".join([f"id={name}", *_edge_attributes(e, record, on_paths[e])])
        attributes += f", {_MARK}" * (Edge(e) in marked)
        yield f"{nodes[record.source]} -> {nodes[record.target]} [{attributes}]"
    if legend := "".join(_legend(graph, paths, marked)):
        gap = '<tr><td height="12"></td></tr>'
        yield f"graph [labelloc=b, label=<{_TABLE.format(2)}{gap}{legend}</table>>]"


def _fills(graph: Graph) -> dict[frozenset[str], str]:
    """A colour for each set of labels: its own in every picture, unless another has taken it."""
    fills: dict[frozenset[str], str] = {}
    kinds = checked_sorted(
        (is_new(n), sorted(record.labels)) for n, record in checked(graph.nodes.items())
    )
    for labels in dict.fromkeys(frozenset(labels) for _, labels in kinds):
        own = crc32(show_labels(labels).encode()) % len(_FILLS)
        free = (fill for fill in _FILLS[own:] + _FILLS[:own] if fill not in fills.values())
        fills[labels] = next(free, _FILLS[own])
    return fills


def _text(text: str, colour: str = _INK, size: int = 10, *, bold: bool = False) -> str:
    """Printable text in an HTML-like label, where Graphviz still reads \\N as the node's name."""
    safe = escape(text.replace("\\", "\\\\"), quote=False)
    return f'<font color="{colour}" point-size="{size}">{f"<b>{safe}</b>" if bold else safe}</font>'


def _lines(lines: Sequence[str], indent: int = 0) -> str:
    gap = f'<td width="{indent}"></td>' if indent else ""
    rows = "".join(f"<tr>{gap}<td>{line}</td>{gap}</tr>" for line in lines)
    return f"{_TABLE.format(1)}{rows}</table>"


def _description(record: Record) -> list[str]:
    properties = [_text(line, _GREY, 9) for line in captions.properties(record)]
    return [*map(_text, captions.labels(record)), *properties]


def _node_label(n: str, record: Record) -> str:
    name, identifier = captions.caption(n, record), captions.shortened(show_id(n))
    lines = [_text(name, size=12, bold=True), *_description(record)]
    if not is_new(n) and identifier not in (name, *name.split()):
        lines.insert(0, _text(identifier, _GREY, 8))
    return _lines(lines)


def _edge_attributes(e: str, record: Record, paths: Sequence[int]) -> Iterator[str]:
    """An edge has a strand for each path that uses it, and the paths' numbers."""
    listed = [number for number in paths if number < len(_PATHS)]
    strands = [_PATHS[number] for number in listed] + [_INK] * (len(listed) < len(paths))
    if strands or is_new(e):
        width, arrow = 2.4 if len(strands) == 1 else 1.8, 0.7 + len(strands) / 10
        yield f'color="{":".join(strands) or _NEW}", penwidth={width}, arrowsize={arrow:.1f}'
    if is_new(e):
        yield "style=dashed"
    numbers = " ".join(_text(str(n + 1), _PATHS[n], 9, bold=True) for n in listed)
    if lines := _description(record) + ([numbers] if numbers else []):
        yield f"label=<{_lines(lines, 2 + 2 * len(strands))}>"


def _legend(graph: Graph, paths: Sequence[str], marked: Collection[Object]) -> Iterator[str]:
    def row(*cells: str) -> str:
        return "<tr>" + "".join(f'<td align="left">{cell}</td>' for cell in cells) + "</tr>"

    def note(mark: str, text: str) -> str:
        return f'<tr><td align="left">{mark}</td><td colspan="2" align="left">{text}</td></tr>'

    for number, (p, colour) in enumerate(zip(paths, _PATHS, strict=False), 1):
        record = graph.paths[p]
        name = _text("new", _NEW, 9) if is_new(p) else _text("@" + captions.shortened(show_id(p)))
        mark = _text(f"━━ {number}", colour, bold=True)
        about = " ".join(
            [*[_text("≠", _RED, bold=True)] * (Path(p) in marked), name, *_description(record)]
        )
        yield row(mark, about, _text("  " + captions.route(graph, record.walk)))
    if (more := len(paths) - len(_PATHS)) > 0:
        yield note(_text("━━", bold=True), _text(counted(more, "more path")))
    if any(map(is_new, chain(graph.nodes, graph.edges))):
        yield note(_text("- - -", _NEW, bold=True), _text("new object", _GREY, 9))
    if not graph.nodes:
        yield row(_text("the empty graph", _GREY))

"""Drawing a graph with Graphviz's `dot` program."""

import re
import subprocess
from collections.abc import Collection
from html import escape

from spec_interp.formats.notation import show_object
from spec_interp.formats.pictures.captions import shortened
from spec_interp.formats.pictures.source import numbered, to_dot
from spec_interp.formats.terminal import summary
from spec_interp.model.errors import GCoreError
from spec_interp.model.graph import Graph
from spec_interp.model.values import Object

MOST_NODES, MOST_EDGES = 500, 1500
PATIENCE = 60  # seconds

_NARROW = "narrow the result with WHERE, or write it as .dot and run Graphviz on that yourself"
_GROUP = re.compile(r'<g id="(\w+)" (class="\w+"[^>]*)>\s*(?:<title>[^<]*</title>)?')


def to_svg(graph: Graph, marked: Collection[Object] = ()) -> str:
    """One `<svg>` element. It has no ids, styles or scripts, so any number can share a page.

    Pointing at a node or an edge shows what its caption leaves out.
    """
    drawn = _draw(graph, "-Tsvg", marked=marked).decode()
    tips = {
        name: shortened(show_object(o, records[o]), 1000)
        for records, names in zip((graph.nodes, graph.edges), numbered(graph), strict=True)
        for o, name in names.items()
    }

    def group(found: re.Match[str]) -> str:
        return f"<g {found[2]}><title>{escape(tips.get(found[1], summary(graph)))}</title>"

    body = re.sub(r"<!--.*?-->\s*", "", drawn.partition("<svg")[2], flags=re.DOTALL)
    return '<svg role="img" style="max-width:100%;height:auto"' + _GROUP.sub(group, body)


def to_png(graph: Graph) -> bytes:
    return _draw(graph, "-Tpng", "-Gdpi=144", "-Gsize=50,50")  # inches: a bound on memory


def _draw(graph: Graph, *options: str, marked: Collection[Object] = ()) -> bytes:
    if len(graph.nodes) > MOST_NODES or len(graph.edges) > MOST_EDGES:
        message = (
            f"the graph is too large to draw: it has {summary(graph)}, "
            f"and a picture holds {MOST_NODES} nodes and {MOST_EDGES:,} edges"
        )
        raise GCoreError("limit", message, hint=_NARROW)
    source = to_dot(graph, marked).encode()
    try:
        done = subprocess.run(
            ["dot", *options], input=source, capture_output=True, timeout=PATIENCE, check=False
        )
    except subprocess.TimeoutExpired:
        message = f"Graphviz did not finish drawing within {PATIENCE} seconds"
        raise GCoreError("limit", message, hint=_NARROW) from None
    except OSError as error:
        cause = "it is not on the PATH" if isinstance(error, FileNotFoundError) else error.strerror
        hint = "install Graphviz (apt install graphviz, brew install graphviz), or write .dot"
        raise GCoreError(
            "unsupported", f"cannot run Graphviz's `dot`: {cause}", hint=hint
        ) from None
    if done.returncode or not done.stdout:
        said = " ".join(done.stderr.decode(errors="replace").split())
        message = f"Graphviz failed: {shortened(said, 300) or f'exit status {done.returncode}'}"
        raise GCoreError("unsupported", message, hint=_NARROW)
    return done.stdout

"""How graphs and tables show themselves in a notebook."""

import re

from spec_interp.formats.pictures import table_html, to_svg
from spec_interp.formats.schema import schema_text
from spec_interp.formats.style import USUAL, Style
from spec_interp.formats.terminal import as_text
from spec_interp.model.errors import GCoreError, counted
from spec_interp.model.graph import Graph
from spec_interp.model.table import Table

_MOST_ROWS = 30
_MOST_NODES, _MOST_EDGES = 150, 600  # more would keep the cell waiting, and be too small to read
_MOST_LINES = 100  # of a schema
_WIDEST = 620  # points


def mime_bundle(result: Graph | Table, style: Style = USUAL) -> dict[str, str]:
    if isinstance(result, Graph) and (
        len(result.nodes) > _MOST_NODES or len(result.edges) > _MOST_EDGES
    ):
        lines = result.derived(schema_text).splitlines()
        if (more := len(lines) - _MOST_LINES) > 0:
            lines[_MOST_LINES:] = [f"… and {counted(more, 'more line')}"]
        return {"text/plain": "\n".join(lines)}
    bundle = {"text/plain": as_text(result, _MOST_ROWS, style).rstrip()}
    if isinstance(result, Table):
        bundle["text/html"] = table_html(result, _MOST_ROWS, style)
        return bundle
    try:
        bundle["image/svg+xml"] = _fitted(to_svg(result, style=style))
    except GCoreError as error:
        bundle["text/plain"] += f"\n\nNo picture: {error.message}\nhint: {error.hint}"
    return bundle


def _fitted(svg: str) -> str:
    """Jupyter shows an SVG at its own size, even if that is wider than the page."""

    def scaled(size: re.Match[str]) -> str:
        scale = min(1, _WIDEST / float(size[1]))
        return f'width="{float(size[1]) * scale:.0f}pt" height="{float(size[2]) * scale:.0f}pt"'

    return re.sub(r'width="([\d.]+)pt" height="([\d.]+)pt"', scaled, svg, count=1)

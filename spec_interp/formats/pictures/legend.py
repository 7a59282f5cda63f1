"""What stands under a picture: its stored paths, and the meaning of its colours and lines."""

from collections.abc import Iterator, Sequence
from itertools import chain

from spec_interp.formats.notation import show_id, show_labels, show_name, show_value
from spec_interp.formats.pictures import captions
from spec_interp.formats.pictures.captions import is_new, shortened
from spec_interp.formats.pictures.lines import Line
from spec_interp.formats.pictures.markup import GREY, NEW, PATHS, RED, small, table, text
from spec_interp.formats.pictures.scene import Labels, Scene
from spec_interp.model.errors import counted
from spec_interp.model.values import Path


def legend(scene: Scene, lines: Sequence[Line]) -> str:
    """An HTML-like label, or nothing."""
    rows = "".join(chain(_paths(scene), _key(scene, lines)))
    return rows and table(f'<tr><td height="12"></td></tr>{rows}', 2)


def _row(*cells: str) -> str:
    return "<tr>" + "".join(f'<td align="left">{cell}</td>' for cell in cells) + "</tr>"


def _note(mark: str, words: str) -> str:
    return f'<tr><td align="left">{mark}</td><td colspan="2" align="left">{words}</td></tr>'


def _paths(scene: Scene) -> Iterator[str]:
    for number, (p, colour) in enumerate(zip(scene.paths, PATHS, strict=False), 1):
        record = scene.graph.paths[p]
        about = [
            *[text("≠", RED, bold=True)] * (Path(p) in scene.marked),
            text("new", NEW, 9) if is_new(p) else text("@" + shortened(show_id(p))),
            *map(text, captions.labels(record)),
            *map(small, captions.properties(record, scene.style)),
        ]
        route = captions.route(scene.graph, record.walk, scene.captions)
        yield _row(text(f"━━ {number}", colour, bold=True), "  ".join(about), text("  " + route))
    if (more := len(scene.paths) - len(PATHS)) > 0:
        yield _note(text("━━", bold=True), text(counted(more, "more path")))


def _key(scene: Scene, lines: Sequence[Line]) -> Iterator[str]:
    graph = scene.graph
    for labels, fill in scene.keyed.items():
        if labels or len(scene.fills) > 1:
            yield _note(_swatch(fill, 11), _labels(labels))
    for labels, stroke in scene.strokes.items():
        if labels or len(scene.strokes) > 1:
            yield _note(_swatch(stroke, 2), _labels(labels))
    for least, most, width in scene.bands:
        ends = (shortened(show_value(end)) for end in dict.fromkeys((least, most)))
        said = f"{shortened(show_name(str(scene.weight)))} = {' to '.join(ends)}"
        yield _note(_swatch(GREY, round(width)), text(said))
    if scene.bare_key is not None:
        yield _note(" ", text(f"lines show {shortened(show_name(scene.bare_key))}"))
    if any(line.edges[1:] for line in lines):
        yield _note(" ", text("a line without an arrow is an edge each way"))
    if scene.all_new:
        yield _note(" ", text("every edge is new"))
    if any(map(is_new, chain(graph.nodes, () if scene.all_new else graph.edges))):
        yield _note(
            text("- - -", NEW, bold=True), small("new node" if scene.all_new else "new object")
        )
    if not graph.nodes:
        yield _row(text("the empty graph", GREY))


def _labels(labels: Labels) -> str:
    return text(shortened(show_labels(labels))) if labels else small("no label")


def _swatch(colour: str, height: int) -> str:
    size = f'fixedsize="true" width="24" height="{height}"'
    return table(f'<tr><td {size} bgcolor="{colour}"></td></tr>', 0)

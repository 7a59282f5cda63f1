"""Where the nodes go. The choice is written into the DOT text, so that any Graphviz follows it.

Outside layers, some builds of Graphviz draw all lines between two nodes on top of each other, and
on a circle they pile up labels at the centre. So a line may be led through a waypoint: a node
without a border, which holds the line's label if it has one.
"""

from cmath import pi, rect
from collections import defaultdict
from collections.abc import Iterator, Sequence
from math import sqrt
from typing import NamedTuple

from spec_interp.formats.pictures.lines import Line
from spec_interp.formats.pictures.scene import Scene
from spec_interp.model.deadline import checked
from spec_interp.model.errors import width

_DENSE = 0.4  # the share of joined pairs from which forces only make a knot
_ROUTED_NODES, _ROUTED_LINES = 150, 400  # with more, leading lines round the nodes is too slow
_CLEAR_CIRCLE = 20  # nodes on a circle whose chords all pass clear of them
_SEARCHED = 150  # lines among which each label looks for a free place
_SHARES = [0.45 + step / 30 for step in sorted(range(-7, 11), key=abs)]  # of the way along a line


class Course(NamedTuple):
    """DOT's attributes for a line, or for each half of it and for the waypoint between them."""

    line: Sequence[str] = ()
    waypoint: Sequence[str] | None = None


class Layout(NamedTuple):
    graph: str  # DOT's attributes
    nodes: dict[str, str]
    courses: list[Course]


def layout_of(scene: Scene, lines: Sequence[Line]) -> Layout:
    near = defaultdict[str, set[str]](set)
    for a, b, *_ in checked(lines):
        if a != b:
            near[a].add(b)
            near[b].add(a)
    name, n = scene.style.layout, len(scene.nodes)
    if name == "auto" and scene.is_overview:
        name = "circular" if sum(map(len, near.values())) >= _DENSE * n * (n - 1) else "force"
    if name == "circular":
        return _circular(scene, lines)
    if name == "force":
        return _force(scene, lines, near)
    return Layout("layout=dot, nodesep=0.3, ranksep=0.35", {}, [Course()] * len(lines))


def _force(scene: Scene, lines: Sequence[Line], near: dict[str, set[str]]) -> Layout:
    """Busy nodes keep further apart, which leaves room for their common neighbours between them."""
    room, courses = _room(scene, lines), []
    labels_fit = len(scene.nodes) + sum(bool(line.label) for line in lines) <= _ROUTED_NODES
    for line, earlier in _with_earlier(lines):
        a, b = sorted((near[line.source], near[line.target]), key=len)
        crowd = 0.18 * sqrt(len(a) + len(b)) + 0.15 * sqrt(len(a)) + 0.5 * sqrt(len(a & b))
        length = room * (0.5 + crowd)
        # The plain way back along a path may lie on it, with an arrow large enough to show.
        is_seen = [(e.target, e.is_on_path) for e in earlier[:2]] == [(line.source, True)]
        is_hidden = earlier and (line.label or line.edges[1:] or not is_seen)
        may_bend = not scene.is_overview or (labels_fit and not line.is_on_path)
        if is_hidden or (line.label and may_bend and line.source != line.target):
            courses.append(Course([f"len={0.53 * length:.2f}"], ()))
        else:
            courses.append(Course([f"len={length:.2f}", "arrowsize=1.2" * bool(earlier)]))
    obstacles = len(scene.nodes) + sum(course.waypoint is not None for course in courses)
    is_routed = obstacles <= _ROUTED_NODES and len(lines) <= _ROUTED_LINES
    # A line behind a node would seem to end there, so what is not led round goes on top.
    look = f"splines={str(is_routed).lower()}, outputorder=nodesfirst"
    return Layout(f'layout=neato, overlap=vpsc, sep="+8", esep="+3", {look}', {}, courses)


def _circular(scene: Scene, lines: Sequence[Line]) -> Layout:
    """Clockwise from the top, by labels and captions. Points are complex numbers, in inches."""
    records, n = scene.graph.nodes, len(scene.nodes)
    around = sorted(scene.nodes, key=lambda a: (sorted(records[a].labels), scene.captions[a]))
    radius = _room(scene, lines) * max(1.2, min(n / 4, 3 + n / 12), n / 9)
    at = {a: rect(radius, pi / 2 - 2 * pi * i / n) for i, a in enumerate(around)}
    chords = [(at[a], at[b]) for a, b, *_ in lines if a != b] if len(lines) <= _SEARCHED else []
    taken, courses = [*at.values()], []

    def clearance(point: complex, own: set[complex]) -> float:
        crossing = (abs(((point - a) / (b - a)).imag * (b - a)) for a, b in chords if {a, b} != own)
        return min([0.2, *crossing, *(abs(point - other) / 3 for other in taken)])

    for line, earlier in _with_earlier(lines):
        a, b = at[line.source], at[line.target]
        if a == b or not (earlier or line.label):
            courses.append(Course())
            continue
        a, b = sorted((a, b), key=lambda end: (end.real, end.imag))
        lane = (-1) ** len(earlier) * ((len(earlier) + 1) // 2)  # 0, -1, 1, -2, 2, …
        aside = 1j * (b - a) / abs(b - a) * lane * (0.25 if scene.is_overview else 0.7)
        points = [a + (b - a) * share + aside for share in _SHARES]
        point = max(points, key=lambda point: clearance(point, {a, b})) if chords else points[0]
        taken.append(point)
        courses.append(Course((), [_pinned(point)]))
    order = "edgesfirst" if n <= _CLEAR_CIRCLE else "nodesfirst"
    places = {a: _pinned(point) for a, point in at.items()}
    return Layout(f"layout=neato, splines=false, outputorder={order}", places, courses)


def _pinned(point: complex) -> str:
    return f'pos="{point.real:.3f},{point.imag:.3f}!"'


def _with_earlier(lines: Sequence[Line]) -> Iterator[tuple[Line, list[Line]]]:
    """Each line, and those before it that join the same two nodes. Graphviz keeps loops apart."""
    seen = defaultdict[frozenset[str], list[Line]](list)
    for line in checked(lines):
        yield line, seen[ends := frozenset((line.source, line.target))]
        seen[ends] += [line] * (len(ends) == 2)


def _room(scene: Scene, lines: Sequence[Line]) -> float:
    """How much further apart the nodes must be than if each had only a short word."""
    sizes = []
    for n, record in checked(scene.graph.nodes.items()):
        words = [scene.captions[n], *scene.properties(record)]
        sizes.append(max(map(width, words)) + 2 * len(words) + 6 * (not scene.is_overview))
    has_labels = 4 * sum(bool(line.label) for line in checked(lines)) > len(lines)
    return sqrt(max(1, sum(sizes) / max(len(sizes), 1) / 6)) * (1.4 if has_labels else 1)

"""Path property graphs (the paper, Definition 2.1)."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeVar

from spec_interp.model.deadline import checked, is_short
from spec_interp.model.display import Displayable
from spec_interp.model.errors import GCoreError, Warn, counted, warn
from spec_interp.model.rule import rule
from spec_interp.model.values import Edge, Node, Object, Path, Record

T = TypeVar("T")
Records = Mapping[str, Record]
_NONE: Records = {}


class Graph(Displayable):
    """G = (N, E, P, ρ, δ, λ, σ), as a record for each identifier. It never changes once made."""

    __slots__ = ("_derived", "anonymous", "claimed", "edges", "loaded_ids", "nodes", "paths")

    def __init__(
        self,
        nodes: Records = _NONE,
        edges: Records = _NONE,
        paths: Records = _NONE,
        anonymous: str | None = None,
        claimed: frozenset[str] = frozenset(),
    ) -> None:
        self.nodes = nodes
        self.edges = edges
        self.paths = paths
        # The prefix of the identifiers that a reader made up for edges that had none (ruling I1).
        self.anonymous = anonymous
        self.claimed = claimed  # such prefixes that its file spelled out: a saved result does
        # Of a result that may hold new objects: the identifiers `_:…` that were loaded instead.
        self.loaded_ids: frozenset[str] | None = None
        self._derived: dict[Callable[[Graph], Any], Any] = {}

    @staticmethod
    def by_kind(records: Callable[[type[Object]], Records]) -> "Graph":
        """The graph whose N, E and P the function gives."""
        return Graph(records(Node), records(Edge), records(Path))

    def of(self, kind: type[Object]) -> Records:
        """N, E or P."""
        return self.nodes if kind is Node else self.edges if kind is Edge else self.paths

    def items(self, kind: type[Object]) -> Iterable[tuple[str, Record]]:
        """Each node, edge or path with its record, and checkpoints between them."""
        records = self.of(kind)
        # Another mapping may have to work to know its size.
        is_small = type(records) is dict and (not records or is_short(records))
        return records.items() if is_small else checked(records.items())

    def derived(self, compute: Callable[["Graph"], T]) -> T:
        """`compute(self)`, kept as long as the graph: for indexes."""
        if compute not in self._derived:
            self._derived.setdefault(compute, compute(self))  # threads must all get the same one
        result: T = self._derived[compute]
        return result

    def has_step(self, a: str, e: str, b: str) -> bool:
        """ρ(e) = (a, b) or ρ(e) = (b, a)"""
        return e in self.edges and self.edges[e].shape in ((a, b), (b, a))

    def has_walk(self, walk: tuple[str, ...]) -> bool:
        """Whether [a₁, e₁, a₂, …, aₙ₊₁] is a path over this graph."""
        steps = map(self.has_step, walk[::2], walk[1::2], walk[2::2])
        return len(walk) % 2 == 1 and walk[0] in self.nodes and all(steps)

    def to_networkx(self, *, flat: bool = False, on_warning: Warn = warn) -> Any:
        """The graph as a NetworkX MultiDiGraph: the same as the function `to_networkx`."""
        return Displayable.function("to_networkx")(self, flat=flat, on_warning=on_warning)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Graph):
            return NotImplemented
        return (self.nodes, self.edges, self.paths) == (other.nodes, other.edges, other.paths)

    def __reduce__(self) -> tuple[Any, ...]:
        given = self.nodes, self.edges, self.paths, self.anonymous, self.claimed
        return Graph, given, (None, {"loaded_ids": self.loaded_ids})

    def __repr__(self) -> str:
        sizes = {"node": self.nodes, "edge": self.edges, "path": self.paths}
        return f"<Graph: {', '.join(counted(len(each), kind) for kind, each in sizes.items())}>"


@rule("model.graph")
def validate(graph: Graph) -> Graph:
    """G is valid ⇔ ρ : E → N × N, and every δ(p) is a walk in G

    Every edge must join nodes of the graph, and every path must follow its edges.
    """
    for e, edge in checked(graph.edges.items()):
        for end in edge.shape:
            if end not in graph.nodes:
                raise GCoreError("data", f"edge {e!r} touches {end!r}, which is not a node")
    for p, path in checked(graph.paths.items()):
        if not graph.has_walk(path.shape):
            raise GCoreError("data", f"path {p!r} has a broken walk: {_fault(graph, path.shape)}")
    return graph


def _fault(graph: Graph, walk: tuple[str, ...]) -> str:
    if len(walk) % 2 == 0:
        return "it must alternate nodes and edges, and start and end with a node"
    for a, e, b in zip(walk[::2], walk[1::2], walk[2::2], strict=False):
        if e not in graph.edges:
            return f"{e!r} is not an edge"
        if not graph.has_step(a, e, b):
            return f"edge {e!r} does not connect {a!r} and {b!r}"
    return f"{walk[0]!r} is not a node"

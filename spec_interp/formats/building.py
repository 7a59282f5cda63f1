"""Putting a graph together from what a reader finds, with its faults placed in the input."""

from collections.abc import Iterator, Mapping
from hashlib import blake2b
from itertools import chain

from spec_interp.formats.document import Document, brief
from spec_interp.model.deadline import checked
from spec_interp.model.errors import GCoreError
from spec_interp.model.graph import Graph, validate
from spec_interp.model.values import BARE, Record, Value, spell

Values = Mapping[str, Value]
Labels = tuple[str, ...]
_Place = tuple[Document, int | None]


class GraphBuilder:
    """Takes objects in any order. Equal identifiers and label sets share one Python object."""

    def __init__(self, document: Document) -> None:
        self.document = document  # the one being read
        self.nodes: dict[str, Record] = {}
        self.edges: dict[str, Record] = {}
        self._unnamed: list[Record] = []
        self._paths: dict[str, Record] = {}
        self._path_places: dict[str, _Place] = {}
        self._ids: dict[str, str] = {}
        self._awaited: dict[str, tuple[str | None, _Place]] = {}  # ends not yet seen as nodes
        self._label_sets: dict[Labels, frozenset[str]] = {}
        self._seen_undirected = False

    def node(self, id: str, labels: Labels, values: Values, at: int | None) -> None:
        if id in self.nodes:
            raise self._duplicate("node", id, at)
        self._awaited.pop(id, None)
        self.nodes[self._ids.setdefault(id, id)] = self._record(labels, values, ())

    def edge(
        self, id: str | None, ends: tuple[str, str], labels: Labels, values: Values, at: int | None
    ) -> None:
        source = self._ids.get(ends[0]) or self._await(ends[0], id, at)
        target = self._ids.get(ends[1]) or self._await(ends[1], id, at)
        record = self._record(labels, values, (source, target))
        if id is None:
            self._unnamed.append(record)
        elif self.edges.setdefault(id, record) is not record:
            raise self._duplicate("edge", id, at)

    def path(
        self, id: str, walk: tuple[str, ...], labels: Labels, values: Values, at: int | None
    ) -> None:
        if id in self._paths:
            raise self._duplicate("path", id, at)
        self._paths[id] = self._record(labels, values, walk)
        self._path_places[id] = self.document, at

    def add_ends(self) -> None:
        """For input that has no nodes of its own: the ends of the edges are the nodes."""
        for end in checked(() if self.document.options.exact else list(self._awaited)):
            self.node(end, (), {}, None)
        alike = (n for n in checked(self.nodes) if n.endswith(".0") and n[:-2] in self.nodes)
        if twin := next(alike, None):  # pandas writes 1.0 in a column with gaps
            hint = "if they are one, write its identifier alike everywhere"
            self.document.warn(f"{brief(twin[:-2])} and {brief(twin)} are two nodes", hint=hint)

    def undirected(self, at: int | None) -> None:
        """Note that the edge at this place has no direction."""
        if not self._seen_undirected:
            self._seen_undirected = True
            message = "each undirected edge is loaded as one directed edge; -[]- matches either way"
            self.document.warn(message, at)

    def finish(self) -> Graph:
        for end, (edge, (document, at)) in self._awaited.items():
            which = "an edge" if edge is None else f"edge {brief(edge)}"
            message = f"{which} touches {brief(end)}, which is not a node"
            raise document.error(message, at, self._meant(end))
        claimed = frozenset(e.partition(".")[0] + "." for e in self.edges if e.startswith("_e:"))
        prefix = self._name_edges() if self._unnamed else None
        graph = Graph(self.nodes, self.edges, self._paths, prefix, claimed)
        for p, (document, at) in checked(self._path_places.items()):
            if not graph.has_walk(self._paths[p].shape):
                try:
                    validate(graph)  # it words the fault
                except GCoreError as error:
                    raise document.error(error.message, at) from None
        return graph

    def _record(self, labels: Labels, values: Values, shape: tuple[str, ...]) -> Record:
        shared = self._label_sets.get(labels)
        if shared is None:
            shared = self._label_sets[labels] = frozenset(labels)
        return Record(shared, values or BARE.values, shape)

    def _await(self, end: str, edge: str | None, at: int | None) -> str:
        if end not in self._ids:
            self._awaited[end] = edge, (self.document, at)
        return self._ids.setdefault(end, end)

    def _meant(self, end: str) -> str | None:
        if not self.nodes:
            return "there are no nodes at all; CSV files of nodes and edges load as one folder"
        plain = end.removesuffix(".0").casefold()  # pandas writes 1.0 in a column with gaps
        near = next((id for id in self.nodes if id.removesuffix(".0").casefold() == plain), None)
        return near and f"there is a node {brief(near)}, but identifiers must be written alike"

    def _duplicate(self, kind: str, id: str, at: int | None) -> GCoreError:
        return self.document.error(f"duplicate {kind} identifier {brief(id)}", at)

    def _name_edges(self) -> str:
        """Ruling I1. The digest covers the graph's own identifiers too, so it is in none of them.

        It is taken of the graph and not of the file, so that encoding and layout change nothing.
        """
        digest = blake2b(digest_size=8)
        for line in checked(self._content()):
            digest.update(line.encode())
        prefix, digits = f"_e:{digest.hexdigest()}.", len(str(len(self._unnamed)))
        # Padded, so that they sort in the file's order.
        for number, record in enumerate(checked(self._unnamed), 1):
            self.edges[prefix + str(number).zfill(digits)] = record
        return prefix

    def _content(self) -> Iterator[str]:
        labels = {found: ascii(sorted(found)) for found in self._label_sets.values()}
        named = chain(self.nodes.items(), self.edges.items(), self._paths.items())
        for id, record in chain(named, enumerate(self._unnamed)):
            pairs = sorted(record.values.items())
            values = [(k, v if type(v) in (str, float) else [spell(v)]) for k, v in pairs]
            yield f"{id!a}{record.shape!a}{labels[record.labels]}{values!a}"

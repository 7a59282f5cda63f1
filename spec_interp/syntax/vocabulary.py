"""Warnings for labels, keys and kinds of value that a query reads but that its graphs lack."""

from collections.abc import Collection, Iterator, Mapping, Set
from itertools import chain
from typing import NamedTuple

from spec_interp.model.deadline import checked, checkpoint
from spec_interp.model.errors import GCoreWarning, did_you_mean
from spec_interp.model.graph import Graph
from spec_interp.model.table import Table
from spec_interp.syntax import tree
from spec_interp.syntax.comparisons import Comparison, comparisons, wrong_kinds
from spec_interp.syntax.printer.quoting import quote_name
from spec_interp.syntax.traverse import walk


class Vocabulary(NamedTuple):
    labels: Set[str]
    keys: Set[str]


class Usage(NamedTuple):
    """The labels and keys that a script reads, and those that it writes itself."""

    labels: list[tree.Name]
    keys: list[tree.Name]
    written: Vocabulary
    compared: list[Comparison]  # but not the keys that it writes, which may hold anything
    hop_counts: list[tree.Name]  # the COST variables of computed paths that use no view
    names_data: bool  # or else it reads only the default graph


def usage(script: tree.Script) -> Usage:
    labels: list[tree.Name] = []
    keys: list[tree.Name] = []
    new_labels: set[str] = set()
    new_keys: set[str] = set()
    compared: list[Comparison] = []
    parts = list(walk(script))
    for part in parts:
        compared += comparisons(part)
        match part:
            case tree.NodePattern() | tree.EdgePattern() | tree.PathPattern():
                labels += chain.from_iterable(part.labels)
                keys += (entry.key for entry in part.entries)
            case tree.LabelTest():
                labels += chain.from_iterable(part.labels)
            case tree.EdgeLabel():
                labels += part.labels
            case tree.NodeLabel() | tree.RemoveLabel():
                labels.append(part.label)
            case tree.Property() | tree.RemoveProperty():
                keys.append(part.key)
            case tree.Call(tree.Name("properties"), (_, tree.Constant(str(key)) as written)):
                keys.append(tree.Name(key, span=written.span))
            case tree.ObjectConstruct():
                new_labels.update(label.text for label in part.labels)
                new_keys.update(entry.key.text for entry in part.entries)
            case tree.SetLabel():
                new_labels.add(part.label.text)
            case tree.SetProperty():
                new_keys.add(part.key.text)
    compared = [each for each in compared if each.key not in new_keys]
    hop_counts = [
        part.cost
        for part in parts
        if isinstance(part, tree.PathPattern) and part.cost and not part.stored
        if not any(isinstance(symbol, tree.ViewName) for symbol in walk(part))
    ]
    names_data = any(isinstance(part, tree.GraphName | tree.From) for part in parts)
    return Usage(labels, keys, Vocabulary(new_labels, new_keys), compared, hop_counts, names_data)


def vocabulary(graph: Graph) -> Vocabulary:
    records = [*graph.nodes.values(), *graph.edges.values(), *graph.paths.values()]
    labels = frozenset(chain.from_iterable({record.labels for record in checked(records)}))
    return Vocabulary(
        labels, frozenset(chain.from_iterable(record.values for record in checked(records)))
    )


def not_in_data(
    used: Usage, graphs: Mapping[str, Graph], tables: Collection[Table], default: str | None
) -> Iterator[GCoreWarning]:
    of = {name: graph.derived(vocabulary) for name, graph in graphs.items()}
    known = [used.written, *of.values()]
    known += [Vocabulary(frozenset(), frozenset(table.columns)) for table in tables]
    yield from _unknown("label", used.labels, {name for v in known for name in v.labels})
    yield from _unknown("property", used.keys, {name for v in known for name in v.keys})
    if default is not None and not used.names_data:
        yield from _elsewhere(used, of, default)
    yield from wrong_kinds(used.compared, graphs.values(), tables)
    yield from _unweighted(used.hop_counts, graphs.values())


def _elsewhere(used: Usage, of: Mapping[str, Vocabulary], default: str) -> Iterator[GCoreWarning]:
    """Labels that only graphs other than the default one have."""
    seen = {*used.written.labels, *of[default].labels}
    for label in checked(used.labels):
        if label.text not in seen:
            seen.add(label.text)
            for name in [name for name in of if label.text in of[name].labels][:1]:
                message = f"the default graph, `{default}`, has no label `{label.text}`"
                hint = f"`{name}` has it: write ON {quote_name(name)} after the pattern"
                yield GCoreWarning(message, label.span, hint)


def _unweighted(costs: list[tree.Name], graphs: Collection[Graph]) -> Iterator[GCoreWarning]:
    """`-/p <:route*> COST dist/->` looks as if it weighed each edge by its `dist`."""
    for cost in checked(costs):
        if any(cost.text in graph.derived(_edge_keys) for graph in graphs):
            message = f"`{cost.text}` is a new variable for the number of edges, not their property"
            hint = (
                f"to weigh the edges, put PATH w = ()-[e]->() COST e.{cost.text} before the query, "
                "and match <~w*>; otherwise rename the variable"
            )
            yield GCoreWarning(message, cost.span, hint)


def _edge_keys(graph: Graph) -> Set[str]:
    return frozenset(chain.from_iterable(edge.values for edge in checked(graph.edges.values())))


def _unknown(what: str, names: list[tree.Name], known: set[str]) -> Iterator[GCoreWarning]:
    reported = set()
    for name in names:
        if name.text not in known and name.text not in reported:
            checkpoint()
            reported.add(name.text)
            hint = did_you_mean(name.text, known)
            yield GCoreWarning(f"no loaded graph has the {what} `{name.text}`", name.span, hint)

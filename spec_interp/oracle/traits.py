"""Traits: whatever an engine might refuse a query for, be it a feature or not.

An engine has its own reasons. It may look for a word in the text, or for a kind of node in a tree.
"""

import re
from collections import Counter
from collections.abc import Iterator
from enum import Enum
from itertools import pairwise

from spec_interp.api.catalog import Catalog
from spec_interp.api.query import desugared, tree_of
from spec_interp.generators.features.detection import of_data, of_result
from spec_interp.generators.samples import Sample
from spec_interp.syntax import core, tree
from spec_interp.syntax.traverse import core_walk, levels
from spec_interp.syntax.words import RESERVED

Traits = frozenset[str]

IN_DATA = "data with "
_LENGTHS = (40, 60, 80, 100, 120, 160, 200, 300, 500)
_TOKEN = re.compile(r"""'(?:[^'\\]|\\.)*'|\w+\(|\d[\d.e]*|\w+|<-|->|<=|>=|<>|:=|\S""")


def traits(sample: Sample) -> Traits:
    """Those of a valid query."""
    return static_traits(sample) | of_result(sample.result)


def static_traits(sample: Sample) -> Traits:
    script = desugared(sample.query, sample.catalog.schema, sample.limits)[0]
    shapes = (trait for part in core_walk(script) for trait in _shape(part, "core "))
    found = {*text_traits(sample.text), *_of_tree(tree_of(sample.query)), *shapes}
    return data_traits(sample.catalog) | sample.query_features | found


def data_traits(catalog: Catalog) -> Traits:
    ends = [[edge.shape for edge in graph.edges.values()] for graph in catalog.graphs.values()]
    found = set(of_data(catalog))
    found.update("a loop" for each in ends for a, b in each if a == b)
    found.update("parallel edges" for each in ends if len(set(each)) < len(each))
    return frozenset(IN_DATA + trait for trait in found)


def text_traits(text: str) -> Traits:
    tokens = list(map(_general, _TOKEN.findall(text)))
    found = [f"`{words}`" for words in (*tokens, *map(" ".join, pairwise(tokens)))]
    return frozenset([*found, *(f"over {n} characters" for n in _LENGTHS if len(text) > n)])


def _general(token: str) -> str:
    """One name, number or string stands for all."""
    if token.startswith("'"):
        return "'…'"
    if token[0].isdigit():
        return "1" if token.isdigit() else "0.5"
    is_name = token.isidentifier() and not (token.isupper() and len(token) > 1)
    return "x" if is_name and token not in RESERVED and token != "_" else token


def _of_tree(script: tree.Script) -> Iterator[str]:
    above: list[str] = []
    counts = Counter[str]()
    for part, level in levels(script):
        counts[kind := type(part).__name__] += 1
        above[level - 1 :] = [kind]
        yield f"{counts[kind]} of {kind}" if 1 < counts[kind] < 6 else kind
        yield from (f"{kind} within {outer}" for outer in above[2:-1] if kind != "Name")
        yield from _shape(part, "")


def _shape(part: tree.Tree | core.Core, prefix: str) -> Iterator[str]:
    """The node's kind, and what sort of thing is in each of its fields."""
    kind = prefix + type(part).__name__
    if isinstance(part, tree.Call):
        yield f"{part.function.text} of {len(part.arguments)} arguments"
    yield kind
    for name, value in vars(part).items():
        held = value if type(value) is tuple else () if value is None else (value,)
        if name != "span":
            yield f"{kind} with {('no', 'one', 'several')[min(len(held), 2)]} {name}"
            for each in held:
                shown = str(each) if isinstance(each, bool | Enum) else type(each).__name__
                yield f"{kind} with {name} {shown}"

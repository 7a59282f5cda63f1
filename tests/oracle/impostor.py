"""Engines made of our own rules with one thing changed: python -m tests.oracle.impostor NAME"""

import sys

from spec_interp.api.evaluation import execute
from spec_interp.api.query import parse
from spec_interp.model.bindings import Bindings
from spec_interp.model.errors import GCoreError, ignore
from spec_interp.model.result import Failure
from spec_interp.model.values import Edge
from spec_interp.oracle.engine import Reference
from spec_interp.oracle.protocol import serve
from spec_interp.rules.match import clause as match
from spec_interp.rules.match import patterns
from tests.verdict.choosing import Contrary


def distinct_edges():
    def repeats(mu):
        edges = [value for value in mu.values() if isinstance(value, Edge)]
        return len(set(edges)) < len(edges)

    right = match.full_pattern
    match.full_pattern = lambda *given: Bindings(mu for mu in right(*given) if not repeats(mu))
    return Reference("rules")


def inner_join():
    match.optional = match.block
    return Reference("rules")


def no_empty_paths():
    def shortest(product, a, k):
        found = right(product, a, k + 1).items()
        longer = {b: [walk for walk in walks if walk.edges][:k] for b, walks in found}
        return {b: walks for b, walks in longer.items() if walks}

    right, patterns.shortest = patterns.shortest, shortest
    return Reference("rules")


def unchanged():
    return Reference("rules")


class ContraryEngine(Reference):
    def run(self, query, catalog):
        print("an engine may chatter")
        try:
            return execute(parse(query), catalog, on_warning=ignore, choices=Contrary()).result
        except GCoreError as error:
            return Failure(error.code, error.message)


if __name__ == "__main__":
    serve(globals()[sys.argv[1]]())

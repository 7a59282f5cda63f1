"""Oxigraph, through SPARQL."""

from typing import Any

from spec_interp.oracle.engines import Execute
from spec_interp.translation.sparql import Sparql

NEEDS = ("pyoxigraph",)
LANGUAGE = Sparql


def connect() -> "Execute":
    import pyoxigraph

    store: Any = pyoxigraph.Store()

    def execute(statement: str) -> list[list[object]]:
        if "\nINSERT DATA {\n" in statement:
            store.update(statement)
            return []
        return [[cell and cell.value for cell in row] for row in store.query(statement)]

    return execute

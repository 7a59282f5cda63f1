"""Ladybug, through Cypher. It loads an extension only when a statement says so, and none does."""

from typing import Any

from spec_interp.oracle.engines import Execute
from spec_interp.translation.cypher import Cypher

NEEDS = ("ladybug",)
LANGUAGE = Cypher


def connect() -> "Execute":
    import ladybug

    database = ladybug.Database(buffer_pool_size=2**28, max_db_size=2**30, max_num_threads=1)
    connection: Any = ladybug.Connection(database)
    return lambda statement: connection.execute(statement).get_all()

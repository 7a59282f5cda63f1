"""DuckDB, through SQL."""

from spec_interp.oracle.engines import Execute
from spec_interp.translation.sql import Sql

NEEDS = ("duckdb",)
LANGUAGE = Sql


def connect() -> "Execute":
    import duckdb

    off = ("autoinstall_known_extensions", "autoload_known_extensions", "enable_external_access")
    connection = duckdb.connect(":memory:", config={"threads": 1, **dict.fromkeys(off, False)})
    return lambda statement: connection.execute(statement).fetchall()

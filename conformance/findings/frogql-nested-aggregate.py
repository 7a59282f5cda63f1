# frogql 0.6.0: a wrong result
#
# SELECT CASE WHEN COUNT(*) > 0 THEN 1 ELSE 2 END MATCH ()
#
# Expected: {"table": {"columns": ["CASE WHEN COUNT(*) > 0 THEN 1 ELSE 2 END"], "rows": [[1]]}}

import json


def connect():
    import re
    import tempfile
    import warnings

    import frogql

    warnings.simplefilter("ignore", UserWarning)  # of labels and keys that the graph lacks
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        connection = frogql.open(f"{folder}/graph.gdb")  # changes stay in memory

    def plain(cell: object) -> object:
        if isinstance(cell, str):
            return re.sub("(.)\U0010ffff", lambda found: chr(ord(found[1]) + 1), cell)
        return list(map(plain, cell)) if isinstance(cell, list) else cell

    def execute(statement: str) -> list[list[object]]:
        rows = connection.execute(statement)
        return [list(map(plain, row.values())) for row in rows] if isinstance(rows, list) else []

    return execute


execute = connect()
execute("""INSERT (n0:Node {id: 'a'})""")
rows = execute("""MATCH (node_1)
RETURN CASE WHEN count(*) > 0 THEN 1 ELSE 2 END AS column_1""")
print(json.dumps(rows, default=str))

# frogql 0.6.0: a wrong result
#
# SELECT n MATCH (n) WHERE n.k = 1.0
#
# Expected: {"table": {"columns": ["n"], "rows": [[{"node": "a"}]]}}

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
execute("""INSERT (n0:Node {id: 'a', p_k: 1})""")
rows = execute("""MATCH (n_1)
WHERE (n_1.p_k = 1.0e0)
RETURN n_1.id AS column_1""")
print(json.dumps(rows, default=str))

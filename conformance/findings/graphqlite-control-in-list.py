# graphqlite 0.12.0: a wrong result
#
# SELECT n MATCH (n) WHERE 'x' IN n.m
#
# Expected: {"table": {"columns": ["n"], "rows": [[{"node": "a"}]]}}

import json


def connect():
    import json

    import apsw
    import graphqlite

    connection = apsw.Connection(":memory:")
    connection.enable_load_extension(True)
    connection.load_extension(graphqlite.loadable_path())

    def execute(statement: str) -> list[list[object]]:
        answer = json.loads(connection.execute("SELECT cypher(?)", (statement,)).get)
        return [list(row.values()) for row in answer] if isinstance(answer, list) else []

    return execute


execute = connect()
execute("""CREATE (n0:Node {id: 'a', p_m: ['\x1b', 'x']})""")
rows = execute("""MATCH (n_1)
WHERE ('x' IN n_1.p_m)
RETURN n_1.id AS column_1""")
print(json.dumps(rows, default=str))

# grafeo 0.6.0: a wrong result
#
# SELECT n MATCH (n) OPTIONAL (m) WHERE (m)-[]->()
#
# Expected: {"table": {"columns": ["n"], "rows": [[{"node": "a"}]]}}

import json


def connect():
    import grafeo

    database = grafeo.GrafeoDB()
    return lambda statement: [list(row.values()) for row in database.execute(statement)]


execute = connect()
execute("""INSERT (n0:Node {id: 'a'})""")
rows = execute("""MATCH REPEATABLE ELEMENTS (n_1)
OPTIONAL MATCH REPEATABLE ELEMENTS (m_1)
WHERE EXISTS {
    MATCH REPEATABLE ELEMENTS (m_1)-[edge_1:e_]->(node_1)
  }
RETURN n_1.id AS column_1""")
print(json.dumps(rows, default=str))

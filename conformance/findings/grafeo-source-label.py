# grafeo 0.6.0: a wrong result
#
# SELECT n MATCH (n:A)-[]->()
#
# Expected: {"table": {"columns": ["n"], "rows": []}}

import json


def connect():
    import grafeo

    database = grafeo.GrafeoDB()
    return lambda statement: [list(row.values()) for row in database.execute(statement)]


execute = connect()
execute("""INSERT (n0:Node:l_A {id: 'a', labels: ['A']}),
  (n1:Node {id: 'b'}),
  (n1)-[:e_ {id: 'e1'}]->(n0)""")
rows = execute("""MATCH REPEATABLE ELEMENTS (n_1 IS l_A)-[edge_1:e_]->(node_1)
RETURN n_1.id AS column_1""")
print(json.dumps(rows, default=str))

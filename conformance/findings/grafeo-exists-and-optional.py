# grafeo 0.6.0: the engine raised GrafeoError: … Internal error: ParameterScan without correlated Apply context
#
# SELECT 1 MATCH ()-[e]->(b) WHERE b.k = 1 AND EXISTS (SELECT 1 MATCH ()-[e]->()) OPTIONAL (b)-[]->()
#
# Expected: {"table": {"columns": ["1"], "rows": []}}

import json


def connect():
    import grafeo

    database = grafeo.GrafeoDB()
    return lambda statement: [list(row.values()) for row in database.execute(statement)]


execute = connect()
execute("""INSERT (n0:Node {id: 'a', p_k: 1})""")
rows = execute("""MATCH REPEATABLE ELEMENTS (node_1)-[e_1:e_]->(b_1)
WHERE (b_1.p_k = 1)
  AND EXISTS {
    MATCH REPEATABLE ELEMENTS (node_2)-[e_2:e_]->(node_3)
    WHERE (e_1.id = e_2.id)
  }
OPTIONAL MATCH REPEATABLE ELEMENTS (b_1)-[edge_1:e_]->(node_4)
RETURN 1 AS column_1""")
print(json.dumps(rows, default=str))

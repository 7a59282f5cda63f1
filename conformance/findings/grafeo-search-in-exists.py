# grafeo 0.6.0: the engine raised GrafeoError: … Internal error: Unsupported subquery: no pattern to start from the outer row
#
# SELECT n MATCH (n) WHERE (n)-/<:r+>/->()
#
# Expected: {"table": {"columns": ["n"], "rows": [[{"node": "a"}]]}}

import json


def connect():
    import grafeo

    database = grafeo.GrafeoDB()
    return lambda statement: [list(row.values()) for row in database.execute(statement)]


execute = connect()
execute("""INSERT (n0:Node {id: 'a'}),
  (n1:Node {id: 'b'}),
  (n0)-[:e_r {id: 'e1', labels: ['r']}]->(n1)""")
rows = execute("""MATCH REPEATABLE ELEMENTS (n_1)
WHERE EXISTS {
    MATCH REPEATABLE ELEMENTS ANY SHORTEST (n_1)-[:e_r]->+(node_1)
  }
RETURN n_1.id AS column_1""")
print(json.dumps(rows, default=str))

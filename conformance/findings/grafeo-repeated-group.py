# grafeo 0.6.0: a wrong result
#
# SELECT p MATCH ()-/p <(:r :r)*{2}>/->()
#
# Expected: {"table": {"columns": ["p"], "rows": [[{"path": ["a"]}], [{"path": ["b"]}], [{"path": ["a", "e1", "b", "e2", "c"]}], [{"path": ["c"]}]]}}

import json


def connect():
    import grafeo

    database = grafeo.GrafeoDB()
    return lambda statement: [list(row.values()) for row in database.execute(statement)]


execute = connect()
execute("""INSERT (n0:Node {id: 'a'}),
  (n1:Node {id: 'b'}),
  (n2:Node {id: 'c'}),
  (n0)-[:e_r {id: 'e1', labels: ['r']}]->(n1),
  (n1)-[:e_r {id: 'e2', labels: ['r']}]->(n2)""")
rows = execute("""MATCH REPEATABLE ELEMENTS (node_1), (node_2)
CALL (node_1, node_2) {
  MATCH REPEATABLE ELEMENTS path_1 = (node_1) (()-[:e_r]->()-[:e_r]->()){0,1} (node_2)
  RETURN path_length(path_1) AS path_1_cost,
    [x_1 IN relationships(path_1) | x_1.id] AS path_1_edges,
    [x_2 IN nodes(path_1) | x_2.id] AS path_1_nodes
  ORDER BY path_1_cost, path_1_edges
  LIMIT 1
}
RETURN path_1_nodes AS column_1, path_1_edges AS column_2""")
print(json.dumps(rows, default=str))

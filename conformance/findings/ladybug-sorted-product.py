# ladybug 0.22.0: a wrong result
#
# SELECT 1 MATCH ()-[]->()-/2 SHORTEST/->()-[]-()
#
# Expected: {"table": {"columns": ["1"], "rows": [[1], [1], [1], [1]]}}

import json


def connect():
    import ladybug

    database = ladybug.Database(buffer_pool_size=2**28, max_db_size=2**30, max_num_threads=1)
    connection = ladybug.Connection(database)
    return lambda statement: connection.execute(statement).get_all()


execute = connect()
execute("""CREATE NODE TABLE Node(id STRING, labels STRING[], PRIMARY KEY (id))""")
execute("""CREATE REL TABLE e_(FROM Node TO Node, id STRING, labels STRING[])""")
execute("""CREATE REL TABLE no_edge(FROM Node TO Node, id STRING, labels STRING[])""")
execute("""CREATE (n0:Node {id: 'a'}),
  (n1:Node {id: 'b'}),
  (n2:Node {id: 'c'}),
  (n1)-[:e_ {id: 'e1'}]->(n0),
  (n2)-[:e_ {id: 'e2'}]->(n0)""")
rows = execute("""MATCH (node_1)-[edge_1:e_]->(node_2), (node_3)-[edge_2:e_]-(node_4)
MATCH path_1 = (node_2)-[:e_*0..5]->(node_3)
WITH node_1,
  node_2,
  node_3,
  node_4,
  edge_1,
  edge_2,
  length(path_1) AS path_1_cost,
  properties(rels(path_1), 'id') AS path_1_edges
ORDER BY path_1_cost, list_to_string('\\U0010FFFF', path_1_edges) + '\\U0010FFFF'
LIMIT 2147483648
WITH node_1,
  node_2,
  node_3,
  node_4,
  edge_1,
  edge_2,
  collect({path_1_cost: path_1_cost, path_1_edges: path_1_edges}) AS walk_1s
UNWIND list_slice(walk_1s, 1, 2) AS walk_1
WITH node_1,
  node_2,
  node_3,
  node_4,
  edge_1,
  edge_2,
  walk_1.path_1_cost AS path_1_cost,
  walk_1.path_1_edges AS path_1_edges
RETURN 1 AS column_1""")
print(json.dumps(rows, default=str))

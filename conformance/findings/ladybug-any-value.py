# ladybug 0.22.0: a wrong result
#
# SELECT edges(p)[1] MATCH ()-/p/->()
#
# Expected: {"table": {"columns": ["edges(p)[1]"], "rows": [[null], [null], [null]]}}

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
execute("""CREATE (n0:Node {id: 'a'}), (n1:Node {id: 'b'}), (n0)-[:e_ {id: 'e1'}]->(n1)""")
rows = execute("""MATCH (node_1), (node_2)
OPTIONAL MATCH path_1 = (node_1)-[:e_* SHORTEST 1..1]->(node_2)
WITH node_1,
  node_2,
  CASE WHEN node_1.id = node_2.id THEN CAST(NULL AS STRING) ELSE list_any_value(list_slice(properties(rels(path_1), 'id'), 1 + 1, 1 + 1)) END AS path_1_edges1_id,
  length(path_1) AS found_1
WHERE node_1.id = node_2.id OR found_1 IS NOT NULL
RETURN path_1_edges1_id AS column_1""")
print(json.dumps(rows, default=str))

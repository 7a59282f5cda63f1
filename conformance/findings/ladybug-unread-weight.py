# ladybug 0.22.0: the engine raised RuntimeError: Cannot evaluate expression with type PROPERTY.
#
# PATH v = ()-[e]->() COST e.w SELECT length(p) MATCH ()-/p <~v*>/->()
#
# Expected: {"table": {"columns": ["length(p)"], "rows": [[0], [0], [1]]}}

import json


def connect():
    import ladybug

    database = ladybug.Database(buffer_pool_size=2**28, max_db_size=2**30, max_num_threads=1)
    connection = ladybug.Connection(database)
    return lambda statement: connection.execute(statement).get_all()


execute = connect()
execute("""CREATE NODE TABLE Node(id STRING, labels STRING[], PRIMARY KEY (id))""")
execute("""CREATE REL TABLE e_(FROM Node TO Node, id STRING, labels STRING[], p_w INT64)""")
execute("""CREATE REL TABLE no_edge(FROM Node TO Node, id STRING, labels STRING[], p_w INT64)""")
execute("""CREATE (n0:Node {id: 'a'}), (n1:Node {id: 'b'}), (n0)-[:e_ {id: 'e1', p_w: 1}]->(n1)""")
rows = execute("""MATCH (node_1), (node_4)
OPTIONAL MATCH path_1 = (node_1)-[:e_* WSHORTEST(p_w)]->(node_4)
WITH node_1,
  node_4,
  CASE WHEN node_1.id = node_4.id THEN 0 ELSE length(path_1) END AS path_1_length,
  length(path_1) AS found_1
WHERE node_1.id = node_4.id OR found_1 IS NOT NULL
RETURN path_1_length AS column_1""")
print(json.dumps(rows, default=str))

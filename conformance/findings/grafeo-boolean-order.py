# grafeo 0.6.0: a wrong result
#
# SELECT TRUE > FALSE
#
# Expected: {"table": {"columns": ["TRUE > FALSE"], "rows": [[true]]}}

import json


def connect():
    import grafeo

    database = grafeo.GrafeoDB()
    return lambda statement: [list(row.values()) for row in database.execute(statement)]


execute = connect()
rows = execute("""FOR one_1 IN [1]
RETURN true > false AS column_1""")
print(json.dumps(rows, default=str))

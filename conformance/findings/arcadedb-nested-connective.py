# arcadedb 26.10.2.post1: a wrong result
#
# SELECT 1 MATCH (n), (m) WHERE n.t = (m.t OR m.t)
#
# Expected: {"table": {"columns": ["1"], "rows": [[1]]}}

import json


def connect():
    import os
    import subprocess
    import sys
    import weakref

    import arcadedb_embedded
    import jpype

    if not jpype.isJVMStarted():  # without its files of statistics, crashes and messages
        os.environ["ARCADEDB_JVM_ERROR_FILE"] = os.devnull
        options = "-XX:-UsePerfData -XX:+ErrorFileToStderr -XX:TieredStopAtLevel=1 -XX:+UseSerialGC"
        arcadedb_embedded.jvm.start_jvm(heap_size="1g", jvm_args=options)
        to_standard_error = jpype.JClass("com.arcadedb.log.Slf4jLogger")()
        jpype.JClass("com.arcadedb.log.LogManager").instance().setLogger(to_standard_error)

    # A keeper removes the folder when its input ends, which is at the latest when we are killed.
    keep = """if True:
        import sys, tempfile
        with tempfile.TemporaryDirectory() as folder:
            print(folder, flush=True)
            sys.stdin.read()"""
    pipe, argv = subprocess.PIPE, [sys.executable, "-I", "-S", "-c", keep]
    keeper = subprocess.Popen(argv, stdin=pipe, stdout=pipe, text=True, start_new_session=True)
    database = arcadedb_embedded.create_database(f"{keeper.stdout.readline().strip()}/graph")

    def plain(cell: object) -> object:
        if isinstance(cell, list):
            return list(map(plain, cell))
        return str(cell) if isinstance(cell, jpype.JObject) else cell

    def execute(statement: str) -> list[list[object]]:
        with database.transaction():
            rows = database.command("opencypher", statement) or ()
            return [list(map(plain, row.to_dict().values())) for row in rows]

    weakref.finalize(execute, lambda: (database.drop(), keeper.communicate()))
    return execute


execute = connect()
execute("""CREATE (n0:Node {id: 'a', p_t: true})""")
rows = execute("""MATCH (n_1), (m_1)
WHERE (n_1.p_t = (m_1.p_t OR m_1.p_t))
RETURN 1 AS column_1""")
print(json.dumps(rows, default=str))

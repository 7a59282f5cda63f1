"""Loading, searching, CONSTRUCT and memory on generated graphs: python -m benchmarks.scale"""

import argparse
import csv
import json
import random
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from itertools import pairwise
from pathlib import Path
from typing import Any

import spec_interp
from benchmarks.answers import in_full
from benchmarks.timing import equal_to, figure, median_ms, positive, table, versions

_FROM = "MATCH (a:N {n = 0})"
QUERIES = {
    "reach": f"SELECT COUNT(*) {_FROM}-/<:e*>/->(b)",
    "hops": f"SELECT SUM(c) {_FROM}-/p <:e*> COST c/->(b)",
    "cheapest": f"PATH s = (x)-[r:e]->(y) COST r.w SELECT SUM(c) {_FROM}-/p <~s*> COST c/->(b)",
    "one walk": f"SELECT length(p) {_FROM}-/p <:e*>/->(b:N {{n = $last}})",
}
COPY = "CONSTRUCT (a)-[r]->(b) MATCH (a)-[r:e]->(b)"
PLAIN = "csv.reader and plain dicts"
Edges = list[tuple[int, int, int]]


def random_edges(count: int) -> Edges:
    """Ten edges for each node, with weights from 1 to 100."""
    rng, nodes = random.Random(0), max(1, count // 10)
    return [(i % nodes, rng.randrange(nodes), rng.randint(1, 100)) for i in range(count)]


def chain(count: int) -> Edges:
    return [(i, i + 1, 1 + i % 3) for i in range(count)]


def write(edges: Edges, folder: Path) -> None:
    """The graph as CSV files, and NetworkX's answers."""
    import networkx as nx

    last = max(max(a, b) for a, b, _ in edges)
    nodes = (f"{n},N,{n}\n" for n in range(last + 1))
    (folder / "graph").mkdir()
    (folder / "graph/nodes.csv").write_text("~id,~label,n:int\n" + "".join(nodes))
    lines = (f"{i},{a},{b},e,{w}\n" for i, (a, b, w) in enumerate(edges))
    (folder / "graph/edges.csv").write_text("~id,~from,~to,~label,w:int\n" + "".join(lines))
    g = nx.DiGraph()
    g.add_weighted_edges_from(sorted(edges, key=lambda edge: -edge[2]))  # the cheapest stays
    hops = nx.single_source_shortest_path_length(g, 0)
    cheapest = sum(nx.single_source_dijkstra_path_length(g, 0).values())
    answers = [len(hops), sum(hops.values()), cheapest, hops[max(hops)]]
    (folder / "answers.json").write_text(json.dumps([max(hops), answers]))


def load_plainly(folder: Path) -> dict[str, float]:
    """The least that a loader does: a dict for each row, by its identifier, with numbers read."""
    start = time.perf_counter()
    with (folder / "graph/nodes.csv").open(newline="") as file:
        next(rows := csv.reader(file))
        nodes = {name: {"label": label, "n": int(n)} for name, label, n in rows}
    with (folder / "graph/edges.csv").open(newline="") as file:
        next(rows := csv.reader(file))
        edges = {
            name: {"from": a, "to": b, "label": label, "w": int(w)} for name, a, b, label, w in rows
        }
    return {PLAIN: (time.perf_counter() - start) * 1000, "objects": len(nodes) + len(edges)}


def measure(folder: Path, repeat: int | None) -> dict[str, float]:
    plain = in_own_process("plain", folder)
    last, answers = json.loads((folder / "answers.json").read_text())
    queries = list(map(spec_interp.parse, QUERIES.values()))
    start = time.perf_counter()
    graph = spec_interp.load_graph(folder / "graph")
    load = (time.perf_counter() - start) * 1000
    equal_to(plain["objects"])(len(graph.nodes) + len(graph.edges))
    figures = {"load": load, PLAIN: plain[PLAIN], "load ÷ plain dicts": load / plain[PLAIN]}

    def answer_to(query: spec_interp.Query) -> object:
        return spec_interp.evaluate(query, {"g": graph}, parameters={"last": last}).rows[0][0]

    start = time.perf_counter()
    equal_to(answers[0])(answer_to(queries[0]))
    figures["first query, with indexing"] = (time.perf_counter() - start) * 1000
    for name, query, answer in zip(QUERIES, queries, answers, strict=True):
        figures[name] = median_ms(lambda query=query: answer_to(query), equal_to(answer), repeat)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    figures["peak memory (MiB)"] = peak / (2**20 if sys.platform == "darwin" else 2**10)
    copy = spec_interp.parse(COPY)
    times = []
    for _ in range(1 + (repeat or 3)):
        start = time.perf_counter()
        copied = in_full(spec_interp.evaluate(copy, {"g": graph}))
        times.append((time.perf_counter() - start) * 1e6 / len(graph.edges))
        equal_to(graph)(copied)
        del copied
    figures["first CONSTRUCT, with indexing (µs an edge)"] = times[0]
    return figures | {"CONSTRUCT (µs an edge)": statistics.median(times[1:])}


STEPS = {
    "random": lambda folder, count: write(random_edges(count), folder),
    "chain": lambda folder, count: write(chain(count), folder),
    "plain": load_plainly,
    "measure": measure,
}


def in_own_process(step: str, folder: Path | str, *arguments: int | None) -> Any:
    """So that a step's memory, and its work for the garbage collector, are its own."""
    call = json.dumps([step, str(folder), *arguments])
    command = [sys.executable, "-m", "benchmarks.scale", "--step", call]
    child = subprocess.run(command, stdout=subprocess.PIPE)
    if child.returncode:
        sys.exit(f"the step {step!r} failed")
    return json.loads(child.stdout)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add, sizes = parser.add_argument, {"nargs": "*", "type": positive, "metavar": "N"}
    add("--edges", **sizes, default=[100_000, 1_000_000], help="of random graphs %(default)s")
    add("--chain", **sizes, default=[100_000], help="edges of chains %(default)s")
    add("--repeat", type=positive, metavar="N", help="timed calls of each query (3 to 200)")
    add("--step", type=json.loads, help=argparse.SUPPRESS)
    args = parser.parse_args()
    if args.step:
        step, folder, *arguments = args.step
        return print(json.dumps(STEPS[step](Path(folder), *arguments)))
    if not args.edges and not args.chain:
        parser.error("give a size to --edges or --chain")
    versions()
    columns, growth = {}, {}
    shapes = ("random", "{:,} edges", args.edges), ("chain", "chain of {:,}", args.chain)
    for shape, title, counts in shapes:
        for count in counts:
            with tempfile.TemporaryDirectory() as folder:
                in_own_process(shape, folder, count)
                columns[title.format(count)] = in_own_process("measure", folder, args.repeat)
        for small, large in pairwise(map(title.format, counts)):
            ratios = {
                name: columns[large][name] / columns[small][name] for name in ("load", *QUERIES)
            }
            growth[f"{large} ÷ {small}"] = ratios
    for corner, figures in ("ms", columns), ("growth of the time", growth):
        if figures:
            names = next(iter(figures.values()))
            rows = ([name, *(figure(each[name]) for each in figures.values())] for name in names)
            table([corner, *figures], rows)


if __name__ == "__main__":
    main()

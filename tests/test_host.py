"""The library leaves its host alone: it needs no threads, shares the process with them, and
changes neither the collector nor, for long, the recursion limit."""

import gc
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import spec_interp
from spec_interp import GCoreError, Limits
from spec_interp.api.catalog import catalog_of, example_catalog
from spec_interp.model.errors import ignore
from spec_interp.model.guard import guarded
from spec_interp.model.resources import resource
from spec_interp.model.stack import recursion_limit
from spec_interp.trace.evaluation import derive
from spec_interp.trace.text import to_text
from tests.test_deadline import CLIQUE, ENDLESS
from tests.test_depth import LOOP, QUERIES

FRIENDS = "SELECT a.firstName, c MATCH (a:Person)-[:knows]->()-/<:knows*> COST c/->(b:Person)"


def rows(query, graph, **options):
    return spec_interp.evaluate(query, {"g": graph}, **options).rows


def traced(query, graph, **limits):
    return derive(spec_interp.parse(query), catalog_of({"g": graph}), limits=Limits(**limits))


def run_python(program):
    root = Path(__file__).parents[1]
    command = [sys.executable, "-c", f"if True:{program}"]
    done = subprocess.run(command, cwd=root, capture_output=True, text=True, timeout=300)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


def test_timeouts_depth_and_traces_need_no_threads_signals_or_ctypes():
    printed = run_python("""
        import _thread, signal, sys, threading
        from tests.test_host import *
        threading.Thread.start = _thread.start_new_thread = None
        signal.signal = signal.setitimer = signal.alarm = None
        sys.modules["ctypes"] = sys.modules["resource"] = None
        for name in "scalars", "exists":
            query, expected = QUERIES[name]
            assert rows(query, LOOP) == rows(query, LOOP, evaluator="rules") == ((expected,),)
        assert traced(QUERIES["scalars"][0], LOOP).outcome.rows == (("a",),)
        print(traced(ENDLESS["join"], CLIQUE, timeout=0.1).outcome.message)
        print(spec_interp.verify(
            ENDLESS["search"], {"columns": ["n"], "rows": []}, {"g": CLIQUE},
            limits=Limits(timeout=0.1),
        ).status)
    """)
    assert printed == "more than 0.1 seconds\nundecided\n"


def test_threads_do_not_disturb_each_other():
    def timed_out():
        with pytest.raises(GCoreError) as caught:
            rows(ENDLESS["join"], CLIQUE, limits=Limits(timeout=0.05, bindings=2**60))
        return caught.value.message

    def jobs(social):
        return [
            timed_out,
            lambda: rows(FRIENDS, social),
            lambda: rows(QUERIES["exists"][0], LOOP),
            lambda: rows(FRIENDS, social, evaluator="rules"),
            lambda: to_text(traced(FRIENDS, social)),
            lambda: rows(QUERIES["sum"][0], LOOP, evaluator="rules"),
            lambda: to_text(traced(QUERIES["parentheses"][0], LOOP)),
            lambda: str(spec_interp.parse(FRIENDS, parser="tatsu")),
        ]

    expected = [job() for job in jobs(example_catalog().graphs["social_graph"])]
    limit, interval = sys.getrecursionlimit(), sys.getswitchinterval()
    sys.setswitchinterval(1e-4)
    try:
        with ThreadPoolExecutor(8) as pool:  # on a graph whose indexes are yet to be built
            futures = list(map(pool.submit, jobs(example_catalog().graphs["social_graph"]) * 2))
    finally:
        sys.setswitchinterval(interval)
    assert [future.result() for future in futures] == expected * 2
    assert sys.getrecursionlimit() == limit


def test_threads_get_one_index_of_a_graph():
    both, graph = threading.Barrier(2, timeout=300), spec_interp.Graph()
    first_is_in = threading.Event()

    def index(_):
        if both.wait():
            first_is_in.wait(300)
        return object()

    def ask(_):
        found = graph.derived(index)
        first_is_in.set()
        return found

    with ThreadPoolExecutor(2) as pool:
        first, second = pool.map(ask, range(2))
    assert first is second


def test_the_last_to_leave_restores_the_recursion_limit():
    usual = sys.getrecursionlimit()
    first, second = recursion_limit(usual + 200), recursion_limit(usual + 100)
    first.__enter__()
    second.__enter__()
    first.__exit__(None, None, None)
    assert sys.getrecursionlimit() == usual + 100
    second.__exit__(None, None, None)
    assert sys.getrecursionlimit() == usual


def test_the_recursion_limit_does_not_fall_under_another_thread():
    usual, inside, done = sys.getrecursionlimit(), threading.Event(), threading.Event()

    def work():
        inside.set()
        done.wait(300)
        return sys.getrecursionlimit()

    with ThreadPoolExecutor(1) as pool:
        with recursion_limit(usual + 200):
            other = pool.submit(guarded, work, Limits())
            inside.wait(300)
        done.set()
    assert (other.result(), sys.getrecursionlimit()) == (usual + 200, usual)


def test_a_recursion_limit_that_the_host_sets_meanwhile_stays():
    usual = sys.getrecursionlimit()
    try:
        with recursion_limit(usual + 200):
            sys.setrecursionlimit(usual + 1)
        assert sys.getrecursionlimit() == usual + 1
    finally:
        sys.setrecursionlimit(usual)


def test_endless_recursion_through_built_ins_crashes_no_thread():
    printed = run_python("""
        import threading
        from spec_interp import GCoreError, Limits
        from spec_interp.model.guard import guarded

        def down(_=None):
            return tuple(map(down, [0]))

        def run():
            try:
                guarded(down, Limits(nesting=10**6), deep=True)
            except GCoreError as error:
                print(error.code)

        run()
        (thread := threading.Thread(target=run)).start()
        thread.join()
    """)
    assert printed == "limit\nlimit\n"


def test_the_collector_is_left_alone(monkeypatch):
    for name in "set_threshold", "disable", "enable", "collect", "freeze":
        monkeypatch.delattr(gc, name)
    graph = spec_interp.load_graph(resource("examples") / "graphs" / "social_graph.json")
    assert rows(FRIENDS, graph, on_warning=ignore)

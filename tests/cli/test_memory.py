"""`--max-input-size` and `--max-memory`, in a process whose memory is capped."""

import gzip
import sys
from pathlib import Path

import pytest

M = 2**20
linux = pytest.mark.skipif(sys.platform != "linux", reason="needs /proc and ulimit -v")
HUNGRY = "SELECT a, b, c, d, e, f MATCH (a), (b), (c), (d), (e), (f)"
UNCOUNTED = "--max-held", str(2**60), "--max-bindings", str(2**60)


@pytest.fixture
def capped(spawn):
    """What the command says when it stops at a limit, with so many megabytes of address space."""

    def run(megabytes, *words, **options):
        import resource

        def cap():
            resource.setrlimit(resource.RLIMIT_AS, (megabytes * M, megabytes * M))

        process = spawn(*words, preexec_fn=cap, **options)
        out, err = process.communicate(timeout=300)
        assert (process.returncode, out) == (1, b"") and err.startswith(b"error[limit]"), err
        return err.decode()

    return run


def packed(path, start, piece, megabytes):
    member = gzip.compress(piece * (M // len(piece)))
    path.write_bytes(gzip.compress(start) + member * megabytes)
    return path.name


@linux
def test_by_default_a_gzip_bomb_is_refused_without_being_kept(capped, tmp_path):
    said = capped(200, "run", "-e", "SELECT 1", "-g", packed(tmp_path / "g.gz", b"{", b" ", 1025))
    assert "more than 1G bytes of input" in said and "--max-input-size" in said


@linux
@pytest.mark.parametrize("words", [("run",), ("shell",), ("run", "-e", "SELECT 1", "-t", "-")])
def test_an_endless_stream_is_refused(capped, words):
    with open("/dev/zero", "rb") as endless:
        assert "--max-input-size" in capped(200, *words, "--max-input-size", "5M", stdin=endless)


@linux
@pytest.mark.parametrize(
    ("start", "piece", "megabytes"),
    [(b'{"columns": ["a"], "rows": [', b"[],", 20), (b"a", b",", 20), (b"a\n", b"1\n", 120)],
    ids=["one JSON value", "one CSV row", "the text itself"],
)
def test_loading_stops_at_the_limit_on_memory(capped, tmp_path, start, piece, megabytes):
    table = packed(tmp_path / "t.gz", start, piece, megabytes)
    said = capped(250, "run", "-e", "SELECT 1", "-t", table, "--max-memory", "100M")
    assert "more than 100M bytes of memory" in said and "--max-memory" in said


@linux
@pytest.mark.parametrize("evaluator", ["planner", "rules"])
def test_evaluation_stops_at_the_limit_on_memory(capped, evaluator):
    words = "run", "-e", HUNGRY, "--evaluator", evaluator, *UNCOUNTED
    assert "more than 45M bytes of memory" in capped(250, *words, "--max-memory", "45M")


@linux
def test_the_default_is_three_quarters_of_the_cap(capped):
    assert "more than 90M bytes of memory" in capped(120, "run", "-e", HUNGRY, *UNCOUNTED)


@linux
def test_memory_that_the_system_refuses_is_a_limit_error_too(capped):
    said = capped(90, "run", "-e", HUNGRY, *UNCOUNTED, "--max-memory", "1T")
    assert "out of memory" in said and "--max-memory" in said


@pytest.mark.parametrize(
    "words",
    [
        ("parse", "big"),
        ("verify", "-e", "SELECT 1", "--result", "big"),
        ("verify", "-e", "SELECT 1", "--result", "-"),
        ("trace", "-e", "SELECT 1", "-g", "big"),
    ],
    ids=" ".join,
)
def test_every_input_is_counted(g_core, words):
    Path("big").write_bytes(data := gzip.compress(b" " * 1537))
    done = g_core(*words, "--max-input-size", "1.5K", stdin=data)
    assert done.status == 1 and "more than 1,536 bytes of input" in done.err


@pytest.mark.parametrize("size", ["2048", "2K", "2kb", "2 KiB", "2048B"])
def test_the_spellings_of_a_size(g_core, size):
    assert "more than 2K bytes" in g_core("parse", "--max-input-size", size, stdin=" " * 2049).err

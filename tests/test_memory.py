"""The limits that count bytes."""

import gzip
import json
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from spec_interp import GCoreError, Limits, evaluate, load_graph, load_table
from spec_interp.formats import json_text
from spec_interp.formats.document import Document, Options
from spec_interp.model import memory
from spec_interp.model.deadline import checkpoint
from spec_interp.model.guard import guarded, reserve

TABLE = b"n\n" + b"1\n" * 499
M = 2**20


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_the_limit_on_input_is_exact(tmp_path, pack):
    (path := tmp_path / "t.csv").write_bytes(pack(TABLE))
    assert len(load_table(path, limits=Limits(input_size=1000)).rows) == 499
    with pytest.raises(GCoreError, match=r"t\.csv: more than 999 bytes.*\n.*--max-input-size"):
        load_table(path, limits=Limits(input_size=999))


def test_the_files_of_a_folder_count_together(tmp_path):
    (tmp_path / "a.csv").write_bytes(b"~id\na\n")
    (tmp_path / "b.csv.gz").write_bytes(gzip.compress(b"~id\nb\n"))
    assert len(load_graph(tmp_path, limits=Limits(input_size=12)).nodes) == 2
    with pytest.raises(GCoreError, match="with the files before it"):
        load_graph(tmp_path, limits=Limits(input_size=11))


def test_a_size_is_a_number():
    with pytest.raises(TypeError, match="number of bytes"):
        Limits(memory="300M")


def test_a_step_that_would_pass_the_limit_is_not_taken(monkeypatch):
    monkeypatch.setattr(memory, "resident", lambda: 100 * M)
    guarded(lambda: reserve(200 * M), Limits(memory=300 * M))
    with pytest.raises(GCoreError, match=r"more than 300M bytes of memory\n.*--max-memory"):
        guarded(lambda: reserve(201 * M), Limits(memory=300 * M))


def test_the_default_holds_unless_another_limit_is_set(monkeypatch):
    monkeypatch.setattr(memory, "resident", lambda: 100 * M)
    monkeypatch.setattr(memory, "default_limit", lambda: 50 * M)
    with pytest.raises(GCoreError, match="more than 50M"):
        evaluate("SELECT 1")
    assert guarded(lambda: evaluate("SELECT 1"), Limits(memory=200 * M)).rows == ((1,),)


def test_without_proc_only_a_new_peak_counts(monkeypatch):
    peaks = [900 * M]
    monkeypatch.setattr(memory, "resident", lambda: None)
    monkeypatch.setattr(memory, "peak", lambda: peaks[-1])
    assert evaluate("SELECT 1", limits=Limits(memory=M)).rows == ((1,),)

    def grow():
        checkpoint()
        peaks.append(901 * M)
        reserve(8 * M)

    with pytest.raises(GCoreError, match="--max-memory"):
        guarded(grow, Limits(memory=300 * M))


def test_a_system_that_tells_nothing_has_no_limit(monkeypatch):
    def missing(*_, **__):
        raise FileNotFoundError

    monkeypatch.setitem(sys.modules, "resource", None)
    monkeypatch.delattr("os.sysconf", raising=False)
    monkeypatch.setattr(memory, "open", missing, raising=False)
    assert (memory.resident(), memory.peak(), memory.default_limit.__wrapped__()) == (None, 0, None)
    assert evaluate("SELECT 1", limits=Limits(memory=1)).rows == ((1,),)


@pytest.mark.parametrize(
    ("groups", "files"),
    [
        ("0::/a/b", {"a/memory.max": 400 * M, "a/b/memory.max": "max"}),
        ("0::/", {"memory.max": 400 * M}),
        ("5:cpu:/x\n4:memory:/a", {"memory/a/memory.limit_in_bytes": 400 * M}),
        ("4:cpu,memory:/docker/unseen\n0::/", {"memory/memory.limit_in_bytes": 400 * M}),
    ],
)
def test_the_default_is_three_quarters_of_a_container(tmp_path, monkeypatch, groups, files):
    contents = {f"sys/fs/cgroup/{name}": size for name, size in files.items()}
    for name, content in {"proc/self/cgroup": groups, **contents}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{content}\n")
    sizes = list(memory._containers(str(tmp_path)))
    monkeypatch.setattr(memory, "_containers", lambda: sizes)
    assert memory.default_limit.__wrapped__() == 300 * M


JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats(allow_nan=False) | st.text(),
    lambda inner: st.lists(inner) | st.dictionaries(st.text(max_size=3), inner),
)


@given(JSON, st.integers(1, 60), st.none() | st.integers(0, 200), st.sampled_from([None, 1]))
def test_json_in_windows_is_json_read_whole(value, window, gap, indent):
    text = json.dumps(value, indent=indent)
    text = text if gap is None else text[:gap] + text[gap + 1 :]

    def read():
        cursor = json_text.Cursor(Document("d", Options(), text))
        try:
            return repr(cursor.value()), cursor.at
        except GCoreError as error:
            return error.code

    whole = read()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(json_text, "_WINDOW", window)
        assert read() == whole

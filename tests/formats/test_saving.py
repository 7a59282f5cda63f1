import gzip
import os
import stat
import subprocess
import sys

import pytest

from spec_interp.formats.reading import load_graph
from spec_interp.formats.writing import dumps, format_of, save, write_atomically
from spec_interp.model.errors import GCoreError
from spec_interp.model.graph import Graph
from spec_interp.model.table import Table
from spec_interp.model.values import Record


def test_the_name_tells_the_format(tmp_path):
    names = ["a.JSON", "a.ndjson.gz", "a.graphml", "new/", tmp_path, "a.xyz", "-"]
    assert list(map(format_of, names)) == ["json", "jsonl", "graphml", "csv", "csv", None, None]


def test_gzip_holds_neither_time_nor_name(tmp_path, small):
    save(small, tmp_path / "g.json.gz")
    data = (tmp_path / "g.json.gz").read_bytes()
    assert data[3:8] == bytes(5) and gzip.decompress(data) == dumps(small, "json")


def test_a_folder_gets_a_file_for_each_kind_and_keeps_no_old_paths(tmp_path, small):
    save(small, f"{tmp_path}/g/")
    assert sorted(os.listdir(tmp_path / "g")) == ["edges.csv", "nodes.csv", "paths.csv"]
    assert (tmp_path / "g/edges.csv").read_text().startswith("~id,~from,~to,~label,since:date\n")
    save(Graph(small.nodes), tmp_path / "g")
    assert load_graph(tmp_path / "g") == Graph(small.nodes)


def test_other_csv_files_in_the_folder_are_reported(files, small):
    files.write("old.csv", "~id\n")
    save(small, files.folder, on_warning=files.warnings.append)
    assert "old.csv" in files.messages[0]


def test_a_failed_write_leaves_the_old_file_and_nothing_else(files, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    path = files.write("out", "old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(GCoreError, match=r"cannot write .*out: no space left"):
        write_atomically(path, b"new")
    assert path.read_text() == "old" and os.listdir(files.folder) == ["out"]


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("t.graphml", "cannot hold a table"),
        ("t.jsonl", "two columns of one name"),
        ("t.xyz", "stands for no format"),
        ("gone/t.csv", "no such file"),
        ("", "it is a folder"),
    ],
)
def test_what_cannot_be_saved(tmp_path, name, cause):
    with pytest.raises(GCoreError, match=cause):
        save(Table(("a", "a"), ((1, 2),)), tmp_path / name)
    assert not os.listdir(tmp_path)


def test_links_and_permissions_stay(files):
    target = files.write("target", "old")
    target.chmod(0o640)
    (link := files.folder / "link").symlink_to(target)
    write_atomically(link, b"new")
    assert link.is_symlink() and target.read_text() == "new"
    assert stat.S_IMODE(target.stat().st_mode) == 0o640


def test_a_new_file_has_the_usual_permissions(files):
    write_atomically(files.folder / "new", b"")
    assert (files.folder / "new").stat().st_mode == files.write("usual", "").stat().st_mode


def test_a_fifo_is_written_to_and_not_replaced(tmp_path):
    os.mkfifo(fifo := tmp_path / "fifo")
    with open(os.open(fifo, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        write_atomically(fifo, b"data")
        assert reader.read() == b"data" and fifo.is_fifo()


def test_standard_output_may_be_appended_to_a_file(files):
    code = "from spec_interp.formats.writing import *; write_atomically('/dev/stdout', b'new')"
    with open(path := files.write("log", "old "), "ab") as log:
        subprocess.run([sys.executable, "-c", code], stdout=log, check=True)
    assert path.read_text() == "old new"


@pytest.mark.parametrize("name", ["g.json", "g.jsonl"])
def test_names_that_pg_json_forbids_are_reported(files, name):
    graph = Graph({"": Record(frozenset([""]), {"": 1})})
    save(graph, files.folder / name, on_warning=files.warnings.append)
    assert files.warned("no empty identifier or label or property key")
    assert load_graph(files.folder / name) == graph


def test_a_terminal_that_is_named_as_a_file_gets_no_control_characters():
    reader, terminal = os.openpty()
    write_atomically(f"/dev/fd/{terminal}", "\x1b[2J\x07\x9b\u202e".encode())
    assert os.read(reader, 100) == rb"\x1b[2J\x07\x9b\u202e"
    os.close(reader)
    os.close(terminal)


def test_columns_are_as_wide_as_a_terminal_shows_them():
    # Thai vowel signs and the jamo after the first take no column of their own.
    table = Table(("a", "b"), (("ก\u0e34", "x"), ("\u1112\u1161\u11ab", "x"), ("abc", "x")))
    rows = dumps(table, "text").decode().split("\n")[2:5]
    assert [row.partition("|")[0].count(" ") for row in rows] == [3, 2, 1]

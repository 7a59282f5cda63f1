"""The CSV files of a folder as sheets, with headers that stand in files of their own."""

import os
import re
from collections.abc import Iterator, Sequence
from pathlib import PurePath

from spec_interp.formats.decoding import FilePath, file_error
from spec_interp.formats.delimited.layouts import has_header, is_marked
from spec_interp.formats.delimited.layouts.layout import HEADER_WORD, bare_name
from spec_interp.formats.delimited.sheets import Sheet, find_sheet, sheet_below
from spec_interp.formats.document import Document, Options
from spec_interp.formats.foreign import EXTENSIONS, refuse_text
from spec_interp.formats.intake import Intake
from spec_interp.formats.names import READABLE, extension
from spec_interp.model.errors import GCoreError

_CSV = re.compile(r".*\.[ct]sv(\.gz)?", re.I | re.S)
_OTHER_DATA = {*EXTENSIONS, *READABLE, ".txt", ".edges", ".edgelist", ".zip", ".bz2", ".xz", ".zst"}
_PART = re.compile(r"[-_. ]*(part[-_]?\d.*|\d+|data|rows)$")


def _files(folder: FilePath) -> Iterator[str]:
    """Those in and below a folder, but for hidden ones and SNB's update streams."""

    def refuse(error: OSError) -> None:
        raise file_error("read", error.filename, error)

    seen = set()
    for parent, folders, names in os.walk(folder, onerror=refuse, followlinks=True):
        if (real := os.path.realpath(parent)) in seen:
            folders.clear()
            continue
        seen.add(real)
        folders[:] = sorted(f for f in folders if not f.startswith((".", "__MACOSX")))
        for name in sorted(names):
            if not re.match(r"\.|~\$|updateStream_|(readme|licen[cs]e|notice).*txt$", name, re.I):
                yield os.path.join(parent, name)


def csv_files(folder: FilePath) -> Iterator[str]:
    return filter(_CSV.fullmatch, _files(folder))


def open_folder(folder: FilePath, options: Options) -> list[Document]:
    intake, paths = Intake(options.limits), list(_files(folder))
    documents = [Document.open(path, options, intake) for path in filter(_CSV.fullmatch, paths)]
    others = [p for p in paths if extension(p) in _OTHER_DATA and not _CSV.fullmatch(p)]
    hint = "a folder holds one graph as .csv files; for another format, name the file"
    if not documents:
        for path in others[:1]:
            refuse_text(path, "")
        raise GCoreError("data", f"{os.fspath(folder)} has no CSV files", hint=hint)
    if others:
        more = f", like {len(others) - 1} more" if others[1:] else ""
        Document(others[0], options).warn(f"the file is not CSV, and is skipped{more}", hint=hint)
    return documents


def find_sheets(documents: Sequence[Document]) -> list[Sheet]:
    headers = [find_sheet(document) for document in documents if _is_header_file(document)]
    sheets, alone = [], {sheet.document: sheet for sheet in headers}
    for document in documents:
        if document in alone:
            continue
        if (header := _header_of(document, headers)) and not _has_own_header(document, header):
            sheets.append(sheet_below(header, document))
        else:
            sheets.append(find_sheet(document))
    used = {sheet.header_file for sheet in sheets}
    for header in (unused := [header for header in headers if header not in used]):
        hint = "load the folder that has both NAME_header.csv and NAME.csv"
        header.warn("this header has no file of rows", hint)
    return sheets + unused


def _is_header_file(document: Document) -> bool:
    path = PurePath(document.name)
    is_named_so = HEADER_WORD.search(bare_name(path.name)) or "headers" in path.parts[-3:-1]
    return bool(is_named_so) and "\n" not in document.text.strip() and has_header(document, 1)


def _has_own_header(document: Document, header: Sheet) -> bool:
    """A first row like id,Indonesia is none."""
    line = document.text[:100_000].lstrip().partition("\n")[0]
    cells = {cell.strip(' "') for cell in line.split(header.delimiter)}
    names = {heading.partition(":")[0].lower() or "id" for heading in header.header}
    return any(map(is_marked, cells)) or {cell.lower() for cell in cells} <= names


def _key(name: str) -> str:
    return re.sub(r"[\W_]", "", name.lower()).removesuffix("s")


def _header_of(document: Document, headers: list[Sheet]) -> Sheet | None:
    """people_header.csv is for people.csv, people-part1.csv and people/part-0.csv."""
    path = PurePath(document.name)
    names = [bare_name(path.name).lower()]
    while (shorter := _PART.sub("", names[-1])) != names[-1]:
        names.append(shorter)
    for name in (*filter(None, names), path.parent.name):
        found = []
        for header in headers:
            own = PurePath(header.document.name)
            if _key(HEADER_WORD.sub("", bare_name(own.name)) or own.parent.name) == _key(name):
                found.append((own.parent == path.parent, header))
        if best := [header for is_beside, header in found if is_beside] or [h for _, h in found]:
            return best[0] if len(best) == 1 else None
    return None

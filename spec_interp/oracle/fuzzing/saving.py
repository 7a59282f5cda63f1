"""A disagreement as a conformance case, and as a script that needs only the engine.

The last line that a script prints is the engine's answer, in JSON.
"""

import inspect
import json
import re
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from spec_interp.api.query import parse
from spec_interp.formats.files import write_atomically
from spec_interp.formats.json_text import Json, json_text
from spec_interp.formats.results import result_from_json, result_to_json
from spec_interp.generators.samples import LIMITS
from spec_interp.model.errors import GCoreError, printable
from spec_interp.model.result import Result
from spec_interp.oracle.child import output_of
from spec_interp.oracle.engine import Crash
from spec_interp.oracle.engines import language, library
from spec_interp.oracle.exchange import catalog_to_json
from spec_interp.oracle.fuzzing.trials import Trial
from spec_interp.oracle.protocol import request_line
from spec_interp.oracle.suite.cases import Case, save_cases
from spec_interp.translation import translate
from spec_interp.verdict import judge

_START = 10  # seconds for Python and a library to start


class Script(NamedTuple):
    text: str
    read: Callable[[Json], Result]  # what it prints, as a result


def for_library(name: str, known_faults: bool, title: str, found: Trial) -> Script:
    translation = translate(parse(found.query), found.catalog, language(name, known_faults))
    connect = inspect.getsource(library(name).connect)
    connect = re.sub(r' -> "Execute"|: Any|  # type: .*', "", connect)
    setup = "".join(f"execute({_quoted(statement)})\n" for statement in translation.setup)
    text = (
        f"{_heading(title, found)}\nimport json\n\n\n"
        f"{connect}\n\nexecute = connect()\n{setup}rows = execute({_quoted(translation.query)})\n"
        "print(json.dumps(rows, default=str))\n"
    )
    return Script(text, translation.result)


def for_command(argv: Sequence[str], timeout: float, title: str, found: Trial) -> Script:
    line = request_line({"query": found.query, **catalog_to_json(found.catalog)})
    text = (
        f"{_heading(title, found)}\nimport subprocess\n\nrequest = {line!r}\n"
        f"subprocess.run({list(argv)!r}, input=request.encode(), timeout={timeout}, check=True)\n"
    )
    return Script(text, result_from_json)


def _heading(title: str, found: Trial) -> str:
    expected = json_text(result_to_json(found.expected))
    lines = [
        f"{title}: {found.symptom}",
        "",
        *found.query.splitlines(),
        "",
        f"Expected: {expected}",
    ]
    return "".join(f"# {printable(line)}".rstrip() + "\n" for line in lines)


def _quoted(statement: str) -> str:
    """A string literal with the statement's own lines."""
    lines = (printable(x.replace("\\", "\\\\").replace('"', '\\"')) for x in statement.split("\n"))
    return '"""' + "\n".join(lines) + '"""'


def save(stem: Path, title: str, found: Trial, script: Script, timeout: float) -> bool:
    """Write STEM.json and STEM.py; then whether the script, when run, shows the fault."""
    case = Case(
        id=f"findings/{stem.name}",
        title=f"{title}: {found.symptom}",
        tag="functions",  # the tag that has the whole language
        query=found.query,
        data=catalog_to_json(found.catalog),
        expected=found.expected,
    )
    stem.parent.mkdir(parents=True, exist_ok=True)
    save_cases(f"{stem}.json", [case])
    write_atomically(f"{stem}.py", script.text.encode())
    return _reproduces(Path(f"{stem}.py").absolute(), script, found, timeout)


def _reproduces(path: Path, script: Script, found: Trial, timeout: float) -> bool:
    output = output_of([sys.executable, "-P", str(path)], timeout + _START) or b""
    try:
        answer = script.read(json.loads(output.strip().rpartition(b"\n")[2]))
    except (ValueError, GCoreError):
        return isinstance(found.answer, Crash)
    verdict = judge(found.query, found.catalog, answer, limits=LIMITS)
    return verdict.status == "rejected" and not isinstance(found.answer, Crash)

"""The mutants of a source file, by mutmut's operators.

mutmut's own runner passes over decorated functions, and every rule is one. So we take only its
operators, and apply them everywhere but in decorators, imports and what is there for type checkers.
"""

import difflib
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import libcst as cst
import libcst.matchers as m
from libcst.metadata import MetadataWrapper, ParentNodeProvider, PositionProvider
from mutmut.mutation.mutators import mutation_operators

# The parameters that only word or place a message, by position. A case holds an error's code and
# whether there is a warning, so no case can see these.
WORDING = {
    "GCoreError": (1, 2, 3), "GCoreWarning": (0, 1, 2), "ill_typed": (0, 1, 2), "number": (0,),
    "integer": (0,), "natural": (0,), "computed": (0,), "an_object": (0,), "numeric": (0,),
    "string_test": (0,), "_function": (0,), "_kind": (1,), "_exact_sum": (0,), "row_count": (0,),
    "arithmetic": (0,), "strict": (0,), "kinds": (0,),
}  # fmt: skip
_WORDING_NAMES = re.compile(r"hint|message|span|what|wanted|several")
_TYPING = m.Annotation() | m.Decorator() | m.Import() | m.ImportFrom()
_TYPE_MAKER = m.Call(m.Name("TypeVar") | m.Name("TypeVarTuple"))


class Change(NamedTuple):
    """What tells a mutant from the others, wherever its lines move."""

    place: str  # as in paths.shortest, or paths outside any function
    old: str
    new: str

    def __str__(self) -> str:
        return f"{self.place}\n  - {self.old}\n  + {self.new}"


class Mutant(NamedTuple):
    path: Path
    place: str  # its module, and the outermost function or method around it
    function: str | None
    lines: range  # of the innermost statement around it
    source: str
    wording: bool  # whether it changes only the words or the place of a message

    def change(self) -> Change:
        original = self.path.read_text(encoding="utf-8").splitlines()
        diff = list(difflib.unified_diff(original, self.source.splitlines(), n=0))[2:]
        old, new = (" ".join(d[1:].strip() for d in diff if d[0] == sign) for sign in "-+")
        return Change(self.place, old, new)


def mutants(path: Path, name: str) -> Iterator[Mutant]:
    """Those of the module `name`, in the order of its text."""
    wrapper = MetadataWrapper(cst.parse_module(path.read_text(encoding="utf-8")))
    module, positions = wrapper.module, wrapper.resolve(PositionProvider)
    parents = wrapper.resolve(ParentNodeProvider)

    def lines(node: cst.CSTNode) -> range:
        while not isinstance(node, cst.BaseStatement):
            node = parents[node]
        return range(positions[node].start.line, positions[node].end.line + 1)

    codes = [module.code_for_node(statement) for statement in module.body]
    for n, statement in enumerate(module.body):
        seen = {codes[n]}
        for node, function, wording in _nodes(statement, None, False):
            place = f"{name}.{function}" if function else name
            for changed in _changes(node):
                if (
                    code := module.code_for_node(statement.deep_replace(node, changed))
                ) not in seen:
                    seen.add(code)
                    source = "".join([*codes[:n], code, *codes[n + 1 :]])
                    only_words = wording or _changes_only_wording(node, changed)
                    yield Mutant(path, place, function, lines(node), source, only_words)


def _changes(node: cst.CSTNode) -> Iterator[cst.CSTNode]:
    for kind, _, operator in mutation_operators:
        if isinstance(node, kind):
            yield from operator(node)


def _nodes(
    node: cst.CSTNode, function: str | None, wording: bool
) -> Iterator[tuple[cst.CSTNode, str | None, bool]]:
    if m.matches(node, _TYPING | m.Assign(value=_TYPE_MAKER)) or _is_alias(node):
        return
    if isinstance(node, cst.Assign):
        targets = [target.target for target in node.targets]
        wording = wording or all(_is_wording_name(target) for target in targets)
    yield node, function, wording
    if isinstance(node, cst.FunctionDef):
        function = function or node.name.value
    words = _wording_arguments(node) if isinstance(node, cst.Call) else []
    for child in node.children:
        yield from _nodes(child, function, wording or any(child is word for word in words))


def _is_alias(node: cst.CSTNode) -> bool:
    return m.matches(node, m.AnnAssign(annotation=m.Annotation(m.Name("TypeAlias"))))


def _is_wording_name(node: cst.CSTNode | None) -> bool:
    name = node.attr if isinstance(node, cst.Attribute) else node
    return isinstance(name, cst.Name) and bool(_WORDING_NAMES.fullmatch(name.value))


def _wording_arguments(call: cst.Call) -> list[cst.Arg]:
    function, arguments = call.func, list(call.args)
    if m.matches(function, m.Name("partial")) and arguments:
        function, arguments = arguments[0].value, arguments[1:]
    function = function.value if isinstance(function, cst.Subscript) else function
    positions = WORDING.get(function.value, ()) if isinstance(function, cst.Name) else ()
    return [
        argument
        for n, argument in enumerate(arguments)
        if n in positions or _is_wording_name(argument.value) or _is_wording_name(argument.keyword)
    ]


def _changes_only_wording(node: cst.CSTNode, changed: cst.CSTNode) -> bool:
    if not isinstance(node, cst.Call) or not isinstance(changed, cst.Call):
        return False
    gone = [old for old in node.args if all(old is not new for new in changed.args)]
    return bool(gone) and all(any(old is word for word in _wording_arguments(node)) for old in gone)

"""GraphQLite 0.12."""

from collections.abc import Iterator
from dataclasses import replace

from spec_interp.model.values import members
from spec_interp.oracle.engines._faults import avoid
from spec_interp.oracle.engines.graphqlite import GraphQLite
from spec_interp.translation import logic
from spec_interp.translation.plan import Aggregate, Call, Constant, Field, Plan, Term, parts
from spec_interp.translation.types import NUMBERS, Kind


class Careful(GraphQLite):
    operations = GraphQLite.operations | {"negate": "(- ({0}))"}  # negated-property

    def query(self, plan: Plan) -> Iterator[str]:
        if plan.match.optionals:
            avoid("optional")
        if plan.grouping and plan.having != logic.TRUE:
            avoid("where-after-aggregate")
        if plan.grouping and any(isinstance(key.term, Constant) for key in plan.grouping.keys):
            avoid("constant-key")
        later = plan.match.block.condition if plan.match.block.unrolls else logic.TRUE
        calls = (part for part in parts(later, plan.having) if isinstance(part, Call))
        if any(call.operation in ("if", "only") or _respelled(call) != call for call in calls):
            avoid("double-free")
        for sheet in self.layout.nodes, self.layout.edges:
            lists = (
                c.cell(*o) for c in sheet.columns if c.type.several for o in sheet.records.items()
            )
            texts = [str(member) for cell in lists for member in members(cell)]
            if any(text.startswith(("{", "[")) for text in texts):
                avoid("json-in-list")
            if any(c < " " and c not in "\t\n\r" for text in texts for c in text):
                avoid("control-in-list")
        return super().query(plan)

    def aggregate(self, total: Aggregate) -> str:
        if total.function in ("min", "max") and total.variable.type.kind not in NUMBERS:
            avoid("min-of-strings")
        return super().aggregate(total)

    def call(self, call: Call) -> str:
        if call.operation == "%" and call.type.kind is Kind.FLOAT:
            avoid("float-remainder")
        if call.operation in ("floor", "ceil", "round") and call.type.size >= 2**63:
            avoid("large-floor")
        choices = {_is_choice(each) for each in call.operands if not isinstance(each, Field)}
        if call.operation == "=" and len(choices) > 1:  # it equals only its like, or a property
            avoid("boolean-choice")
        return super().call(_respelled(call))


def _is_choice(term: Term) -> bool:
    chooses = isinstance(term, Call) and term.operation in ("coalesce", "holds", "if")
    return chooses and term.type.kind is Kind.BOOLEAN


def _respelled(call: Call) -> Call:
    """boolean-choice: a property that is compared with true is like the literals."""
    if not _is_choice(call):
        return call
    return replace(call, operands=tuple(map(_compared, call.operands)))


def _compared(term: Term) -> Term:
    return Call("=", (term, logic.TRUE), term.type) if isinstance(term, Field) else term

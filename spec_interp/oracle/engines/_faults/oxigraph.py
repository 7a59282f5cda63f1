"""Oxigraph 0.5."""

from spec_interp.translation import logic
from spec_interp.translation.plan import Aggregate, Call, Field, Variable
from spec_interp.translation.sparql import Sparql
from spec_interp.translation.types import Kind


class Careful(Sparql):
    def call(self, call: Call) -> str:
        ordering = call.operation in ("<", "<=", ">", ">=")
        if ordering and call.operands[0].type.kind is Kind.BOOLEAN:  # boolean-order
            a, b = (f"IF({self.bare(operand)}, 1, 0)" for operand in call.operands)
            return f"({a} {call.operation} {b})"
        return super().call(call)

    def count(self, total: Aggregate) -> str:
        x = total.operand
        if x is None or isinstance(x, Variable | Field) or not x.type.optional:
            return super().count(total)
        errors = f"SUM(IF({self.bare(logic.absent(x))}, 1, 0))"  # count-error
        if not total.distinct:
            return f"(COUNT(*) - {errors})"
        return f"(COUNT(DISTINCT COALESCE({self.bare(x)}, :least)) - IF({errors} > 0, 1, 0))"

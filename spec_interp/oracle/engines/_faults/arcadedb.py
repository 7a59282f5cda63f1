"""ArcadeDB 26.10."""

from spec_interp.oracle.engines.arcadedb import ArcadeDb
from spec_interp.translation import logic
from spec_interp.translation.plan import Call, Field, Term, free, parts
from spec_interp.translation.types import Kind


class Careful(ArcadeDb):
    def fits_in_match(self, condition: Term) -> bool:
        """nested-connective: a test within an operand may hide a variable, so it waits for WITH."""
        calls = [part for part in parts(*logic.conjuncts(condition)) if isinstance(part, Call)]
        operands = (x for c in calls if c.operation not in ("and", "or", "not") for x in c.operands)
        nests = any(x.type.kind is Kind.BOOLEAN and not isinstance(x, Field) for x in operands)
        hides = nests or any(call.operation == "subset" for call in calls)
        return not hides or len(set(free(condition))) < 2

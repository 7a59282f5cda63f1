"""ArcadeDB 26.10."""

from spec_interp.oracle.engines.arcadedb import ArcadeDb
from spec_interp.translation.plan import Call, Term, parts

_CONNECTIVES = ("and", "or", "not")


class Careful(ArcadeDb):
    def fits_in_match(self, condition: Term) -> bool:
        """nested-connective: such a condition waits for a WITH, as does a test on a list."""
        calls = [part for part in parts(condition) if isinstance(part, Call)]
        if any(call.operation in ("member", "subset") for call in calls):
            return False
        operands = [call.operands for call in calls if call.operation not in _CONNECTIVES]
        return not any(
            isinstance(p, Call) and p.operation in _CONNECTIVES for p in parts(*operands)
        )

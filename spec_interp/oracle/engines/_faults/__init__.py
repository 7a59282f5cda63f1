"""Writers that steer round an engine's known faults, so that those do not hide new ones.

Each fault is named as its report and its script in conformance/findings/.
"""

from typing import NoReturn

from spec_interp.translation.types import refuse


def avoid(fault: str) -> NoReturn:
    refuse(f"a query that might meet the known fault `{fault}`")

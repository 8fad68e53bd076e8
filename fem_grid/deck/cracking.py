"""Where a filled deck is taken as cracked in hogging, and how far that can leave a result low.

Concrete cracks wherever the load of the moment hogs it, which no linear model can follow.
"""

from typing import NamedTuple

CRACKED_LENGTH = 0.15  # of the span on each side of a stringer, as EN 1994-1-1, 5.4.2.3, takes for beams


class Allowance(NamedTuple):
    """Factors on the peaks of a model that has a fixed cracked length."""

    sagging: float = 1.0
    hogging: float = 1.0
    deflection: float = 1.0


NO_ALLOWANCE = Allowance()


def cracking_allowance(left: float) -> Allowance:
    """What covers a continuous beam that cracks wherever it hogs, and has this share of its stiffness there.

    A wheel in one span hogs the whole of the next, which then holds it less than the fixed length says.
    """
    if left > 1:
        return Allowance(hogging=1 + 0.4 * (left - 1))
    return Allowance(sagging=1 + 0.2 * (1 - left), deflection=1 + 0.35 * (1 - left))

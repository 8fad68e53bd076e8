"""The allowable-stress rule of the bar grating makers (NAAMM practice)."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from math import isclose, sqrt

from fem_grid.codes.aashto import NEEDS_SPACING
from fem_grid.codes.design import Method, Stance, Verification
from fem_grid.codes.formula import Term, call, given, let
from fem_grid.codes.hand_inputs import DesignSection, Duty, Wheels
from fem_grid.units import FORCE, LENGTH, MOMENT_PER_WIDTH, STRESS, Units

NAME = "makers' rule"
IMPACT = 1.3
_SOURCE = "NAAMM practice, allowable stress design"
_NOTE = "The makers' rule has no load factors, and leaves out the deck's weight, free edges and fatigue."
_LEAVES_OUT = ("fatigue", "shear", "the cross bars", "the edges", "the dead load")
# The force of each wheel that the rule lists, and the side of its square: H15, H20, HS25 and lift trucks.
_LISTED_WHEELS = ((12.0, 15.0), (16.0, 20.0), (20.0, 25.0), (10.37, 11.0), (6.715, 7.0), (2.635, 4.0))


def allowable_stress(grid: DesignSection, duty: Duty) -> Term:
    if duty.allowable_stress is not None:
        return given("Fb", "allowable stress, as given", duty.allowable_stress, STRESS)
    usual = given("F0", "the rule's allowable stress", 20.0, STRESS)
    steel = 0.6 * given("Fy", "yield strength", grid.yield_strength, STRESS)
    return let("Fb", "allowable stress", call(min, usual, steel), STRESS)


def _bending(load: Term, a: Term, width: Term, span: Term, grid: DesignSection, duty: Duty) -> Verification:
    formula = duty.continuity() * load * (span / 4 - a / 8) / width
    moment = let("M", "working moment", formula, MOMENT_PER_WIDTH)
    capacity = None
    if (modulus := grid.main.section_modulus()) is not None:
        capacity = let("Ma", "allowable moment", allowable_stress(grid, duty) * modulus, MOMENT_PER_WIDTH)
    return Verification(
        "strength", "main bars", "allowable stress", MOMENT_PER_WIDTH, moment, capacity, grid.main.missing
    )


def _deflection(
    load: Term, a: Term, width: Term, span: Term, grid: DesignSection, duty: Duty
) -> Verification:
    shape = 8 * span**3 - 4 * a**2 * span + a**3
    formula = duty.continuity() * load * shape / (384 * grid.main.rigidity() * width)
    if duty.deflection_limit is None:
        clause = "L/400 and 0.125 in"
        limit = call(min, span / 400, given("Δ0", "the most at any span", 0.125, LENGTH))
    else:
        clause = f"L/{duty.deflection_limit:g}"
        limit = span / duty.deflection_limit
    deflection = let("Δ", "deflection", formula, LENGTH)
    return Verification(
        "deflection", "spans", clause, LENGTH, deflection, let("Δa", "allowed deflection", limit, LENGTH)
    )


def _outside(wheels: Wheels, span: float, units: Units) -> Iterator[str]:
    side = wheels.tire[0]
    if not any(
        isclose(wheels.force, force, rel_tol=0.02) and isclose(side, listed, rel_tol=0.02)
        for force, listed in _LISTED_WHEELS
    ):
        force = units.text(wheels.force, FORCE)
        yield f"it lists no wheel of {force} on a square of {units.text(side)}, which is this tire's width"
    # Two equal point loads give more moment than one once they are under 0.586 of the span apart.
    gaps = [right - left for left, right in pairwise(wheels.one_truck.places)]
    if gaps and min(gaps) < (2 - sqrt(2)) * span:
        yield f"it takes one wheel, and two that are {units.text(min(gaps))} apart fit on this span"


def makers_rule(grid: DesignSection, duty: Duty, wheels: Wheels, units: Units) -> Method:
    """Check a grid by the makers' rule, on its longest clear span.

    One wheel with 30 % impact stands on a square as wide as its tire. The bars under it and one more each
    side carry it.
    """
    method = Method(NAME, _SOURCE, [], _NOTE, key="allowable", leaves_out=_LEAVES_OUT)
    if (spacing := grid.spacing_term()) is None:
        missing = Verification(
            "strength", "main bars", "allowable stress", MOMENT_PER_WIDTH, missing=NEEDS_SPACING
        )
        return replace(method, verifications=[missing])
    clear_spans = duty.clear_spans or duty.spans
    span = given("Lc", "longest clear span", max(clear_spans), LENGTH)
    side = given("a", "side of the wheel's contact area", wheels.tire[0], LENGTH)
    load = let("Pi", "wheel load with impact", IMPACT * wheels.force_term(), FORCE)
    width = let("b", "loaded width", side + 2 * spacing, LENGTH)
    longest = clear_spans.index(span.value)
    middle = sum(duty.spans[:longest]) + duty.spans[longest] / 2
    stance = Stance(width.value, side.value, (middle,), middle)
    if span.value < side.value:
        load = let("Ps", "its part on the span", load * span / side, FORCE)
        side = span
    verifications = [
        replace(verify(load, side, width, span, grid, duty), stance=stance)
        for verify in (_bending, _deflection)
    ]
    return replace(method, verifications=verifications, outside=list(_outside(wheels, span.value, units)))

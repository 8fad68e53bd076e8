"""Resistances and approximate analyses of the AASHTO LRFD Bridge Design Specifications."""

from dataclasses import replace
from math import inf, isclose

from fem_grid.codes.design import Code, Exposure, FatigueCurve, FatigueLife, Method, Verification
from fem_grid.codes.factors import CURRENT_EDITION, limit_state_factors
from fem_grid.codes.formula import Term, given, let
from fem_grid.codes.hand_inputs import DESIGN_WHEEL, SURFACING_FACTOR, Bending, DesignSection, Duty, Wheels
from fem_grid.units import AREA, FORCE, LENGTH, MOMENT_PER_WIDTH, STRESS, Units

NEEDS_SPACING = "give deck.main_spacing"
NEEDS_SHEAR_AREA = "give check.shear_area"
DEFLECTION_LIMIT = 800.0
_FILLED = {True: (1.28, 0.197, 0.459), False: (0.73, 0.123, 0.64)}  # by whether the main bars are transverse
_LONGEST_FILLED = 120.0


def factored_yield(strength: float, resistance_factor: float) -> Term:
    return given("φ", "resistance factor", resistance_factor) * given(
        "Fy", "yield strength", strength, STRESS
    )


def shear_resistance(area: float, strength: float, resistance_factor: float) -> Term:
    """Give the shear resistance of one bar, whose web is too stocky to buckle."""
    web = given("Aw", "shear area of a main bar", area, AREA)
    return let(
        "Vr", "shear resistance of a bar", 0.58 * factored_yield(strength, resistance_factor) * web, FORCE
    )


def flexure(
    clause: str,
    moment: Term,
    bending: Bending,
    grid: DesignSection,
    duty: Duty,
    shape_factor: Term | None = None,
) -> Verification:
    """Check a factored moment per width against first yield; with a shape factor, the plastic moment."""
    resistance = None
    if (modulus := bending.section_modulus()) is not None:
        formula = factored_yield(grid.yield_strength, duty.resistance_factor) * modulus
        if shape_factor is not None:
            formula *= shape_factor
            clause += "; plastic moment"
        name = "Mrx" if bending.bar == "main" else "Mry"
        resistance = let(name, f"flexural resistance of the {bending.bar} bars", formula, MOMENT_PER_WIDTH)
    item = f"{bending.bar} bars"
    return Verification("strength", item, clause, MOMENT_PER_WIDTH, moment, resistance, bending.missing)


def fatigue_factor(exposure: Exposure, *, infinite: bool) -> Term:
    state, mark = ("fatigue-I", "I") if infinite else ("fatigue-II", "II")
    if exposure.load_factor is not None and not infinite:
        return given(f"γ{mark}", "load factor for finite life, as given", exposure.load_factor)
    name = "the fatigue limit state" if exposure.edition == 2007 else f"Fatigue {mark}"
    factor = limit_state_factors(state, edition=exposure.edition).load_factor
    return given(f"γ{mark}", f"load factor of {name}, {exposure.edition} edition", factor)


def _finite_resistance(curve: FatigueCurve, exposure: Exposure) -> Term:
    cycles = exposure.cycles_term()
    constant = given("A", f"constant of curve {curve.name}, in ksi to the power of its slope", curve.constant)
    formula = (constant / cycles) ** (given("p", "one over the curve's slope", 1 / curve.slope))
    strength = curve.strength(cycles.value)
    if not isclose(strength, formula.value):  # past the curve's knee
        return given("ΔFn", f"curve {curve.name} at {cycles.value:.3g} cycles", strength, STRESS)
    return let("ΔFn", f"finite-life resistance, curve {curve.name}", formula, STRESS, empirical=True)


def fatigue(
    item: str, clause: str, stress_range: Term, curve: FatigueCurve, exposure: Exposure, *, halve: bool = True
) -> Verification:
    """Check an unfactored range for infinite life, or for finite life if the traffic makes that milder.

    The 2007 edition has one load factor, and halves the threshold in place of a larger one.
    """
    ways = []
    for_infinite_life = inf
    if curve.threshold:
        limit = given("ΔFTH", f"threshold of curve {curve.name}", curve.threshold, STRESS)
        if halve and exposure.edition == 2007:
            limit = let("ΔFn", "infinite-life resistance", limit / 2, STRESS)
        factor = fatigue_factor(exposure, infinite=True)
        ways.append(("infinite", factor, limit))
        for_infinite_life = factor.value * stress_range.value / limit.value
    finite_factor = fatigue_factor(exposure, infinite=False)
    if exposure.trucks_per_day is not None:
        ways.append(("finite", finite_factor, _finite_resistance(curve, exposure)))
    if not ways:
        return Verification("fatigue", item, clause, STRESS, missing="give check.trucks_per_day")
    which, factor, capacity = min(ways, key=lambda way: way[1].value / way[2].value)
    demand = let("γΔf", f"factored range, {item}", factor * stress_range, STRESS)
    life = FatigueLife(finite_factor.value * stress_range.value, curve, exposure, for_infinite_life)
    return Verification("fatigue", item, f"{clause}, {which} life", STRESS, demand, capacity, life=life)


def reinforcement_fatigue(
    item: str, stress_range: Term, least_stress: float, strength: float, exposure: Exposure
) -> Verification:
    """Check a straight reinforcing bar's unfactored range. The code gives it infinite life, or none."""
    least = given("fmin", "tension in the bar under the dead load", least_stress, STRESS)
    unloaded = given("ΔF0", "threshold with no steady tension", 26.0, STRESS)
    limit = unloaded - 22 * least / given("fy", "yield strength of the reinforcement", strength, STRESS)
    capacity = let("ΔFTH", "threshold of a straight bar", limit, STRESS, empirical=True)
    if exposure.edition == 2007:  # its one factor does not go with this threshold
        exposure = replace(exposure, edition=CURRENT_EDITION)
    factor = fatigue_factor(exposure, infinite=True)
    demand = let("γΔf", f"factored range, {item}", factor * stress_range, STRESS)
    return Verification("fatigue", item, "5.5.3.2, infinite life", STRESS, demand, capacity)


def strip_width(axle: Term, spacing: Term, name: str = "W") -> Term:
    return let(name, "strip width", 1.25 * axle + 4.0 * spacing, LENGTH, empirical=True)


def filled_grid(grid: DesignSection, duty: Duty, wheels: Wheels, units: Units) -> Method:
    """The factored live load moment of a grid that is filled with concrete."""
    coefficient, ratio_exponent, span_exponent = _FILLED[wheels.transverse]
    span = duty.span_term()
    formula = coefficient * grid.ratio_term() ** ratio_exponent * span**span_exponent * duty.continuity()
    live = let("MLL", "factored live load moment", formula, MOMENT_PER_WIDTH, empirical=True)
    dead = duty.dead_moment(grid)
    factored = dead + duty.rescaling(wheels) * live
    total = let("Mu", "factored moment", factored, MOMENT_PER_WIDTH)
    outside = []
    if span.value > _LONGEST_FILLED * (1 + 1e-9):
        outside.append(f"the span is {units.text(span.value)}, above {units.text(_LONGEST_FILLED)}")
    if not isclose(wheels.force, DESIGN_WHEEL, rel_tol=0.01):
        outside.append(f"it is scaled from the design truck to a wheel of {units.text(wheels.force, FORCE)}")
    note = "The filled-grid equations are unconfirmed: check them against the specification."
    verification = replace(flexure("4.6.2.1.8", total, grid.main, grid, duty), dead=dead.value)
    leaves_out = ("fatigue", "shear", "deflection", "the cross bars", "the concrete", "the edges")
    return Method(
        "AASHTO filled grid", "AASHTO LRFD 4.6.2.1.8", [verification], note, outside, "strip", leaves_out
    )


AASHTO = Code(
    name="aashto",
    title="AASHTO",
    design_vehicles=("design-truck", "tandem"),
    fatigue_vehicle="fatigue-truck",
    clauses={
        "strength": "3.4.1 Strength I",
        "shear": "3.4.1 Strength I; 6.10.9.2",
        "spans": "9.5.2",
        "overhangs": "2.5.2.6.2",
        "fatigue": "6.6.1.2",
    },
    design_life=Exposure.years,
    fatigue_allowance=Exposure.dynamic_allowance,
    surfacing_factor=SURFACING_FACTOR,
    limits_deflection=True,
    factors=limit_state_factors,
    factored_yield=factored_yield,
    shear_resistance=shear_resistance,
    fatigue_limit=lambda curve: curve.threshold,
    fatigue=fatigue,
)

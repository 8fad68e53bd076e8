"""From the model's responses to a demand and its capacity, as formulas that a report can show."""

from dataclasses import replace
from math import inf

from fem_grid.analysis.responses import CheckedResponse
from fem_grid.build.basis import REINFORCEMENT, Basis
from fem_grid.codes import aashto
from fem_grid.codes.design import Verification
from fem_grid.codes.factors import Factors
from fem_grid.codes.formula import Term, call, given, let
from fem_grid.jobs.check import filled
from fem_grid.protocol import Array
from fem_grid.units import FORCE, LENGTH, STRESS


def _live(name: str, meaning: str, value: float, gauge: CheckedResponse, factors: Factors) -> Term:
    """A factored response to the wheels, as its factors times the response to the bare wheels."""
    allowance = given("IM", "dynamic allowance", factors.dynamic_allowance)
    presence = given("m", "multiple presence factor", factors.multiple_presence)
    bare = given(f"{name}LL", f"{meaning} under the wheels, from the model", value / factors.live, gauge.kind)
    if factors.dynamic_allowance or factors.multiple_presence != 1:
        bare = (1 + allowance) * presence * bare
    if gauge.limit_state == "deflection":
        return bare
    return given("γLL", "live load factor", factors.load_factor) * bare


def _factored(
    name: str, meaning: str, live: float, dead: float, gauge: CheckedResponse, factors: Factors
) -> Term:
    dead_load = given(
        f"{name}D", f"{meaning} there under the factored dead load and any lane load", dead, gauge.kind
    )
    return let(
        f"{name}u", f"factored {meaning}", _live(name, meaning, live, gauge, factors) + dead_load, gauge.kind
    )


def _strength(
    basis: Basis, gauge: CheckedResponse, live: float, dead: float, factors: Factors
) -> Verification:
    is_open = not isinstance(gauge, filled.InConcrete)
    shape_factor = basis.grid.shape_factor if gauge.item == "main bars" and is_open else None
    clause = f"{basis.code.clauses['strength']}; {'plastic moment' if shape_factor else 'first yield'}"
    unchecked = Verification("strength", gauge.item, clause, gauge.kind, dead=dead)
    if gauge.kind is not STRESS:
        bending = basis.grid.main if gauge.item == "main bars" else basis.grid.cross
        return replace(
            unchecked, demand=_factored("M", "moment", live, dead, gauge, factors), missing=bending.missing
        )
    if gauge.item in (filled.CONCRETE, REINFORCEMENT):
        demand = _factored("f", "stress", live, dead, gauge, factors)
        return filled.verification(basis, gauge, unchecked, demand)
    resistance = basis.code.factored_yield(basis.grid.yield_strength, basis.table.resistance_factor)
    if shape_factor is not None:
        resistance *= shape_factor
    demand = _factored("f", "stress", live, dead, gauge, factors)
    return replace(unchecked, demand=demand, capacity=let("Fr", "factored resistance", resistance, STRESS))


def _shear(basis: Basis, gauge: CheckedResponse, live: float, dead: float, factors: Factors) -> Verification:
    grid = basis.grid
    clause = basis.code.clauses["shear"]
    if gauge.kind is FORCE:
        demand = _factored("V", "shear in a bar", live, dead, gauge, factors)
    else:
        demand = _factored("v", "shear per width", live, dead, gauge, factors)
        if (spacing := grid.spacing_term()) is None:
            missing = aashto.NEEDS_SPACING + " and check.shear_area" * (grid.shear_area is None)
            return Verification("shear", gauge.item, clause, gauge.kind, demand, missing=missing)
        demand = let("Vu", "factored shear in a bar", demand * spacing, FORCE)
        dead *= spacing.value
    if grid.shear_area is None:
        return Verification("shear", gauge.item, clause, FORCE, demand, missing=aashto.NEEDS_SHEAR_AREA)
    capacity = basis.code.shear_resistance(
        grid.shear_area * gauge.web_left, grid.yield_strength, basis.table.resistance_factor
    )
    if gauge.web_left < 1:
        clause += f"; a softer region leaves {gauge.web_left:.3g} of the web"
    return Verification("shear", gauge.item, clause, FORCE, demand, capacity, dead=dead)


def verify_ultimate(
    basis: Basis, gauge: CheckedResponse, live: float, dead: float, factors: Factors
) -> Verification:
    """Strength or shear, from the gauge's factored responses to the wheels and to the dead load."""
    return (_strength if gauge.limit_state == "strength" else _shear)(basis, gauge, live, dead, factors)


def verify_deflection(
    basis: Basis, gauge: CheckedResponse, site: int, value: float, factors: Factors
) -> Verification:
    length = 1.0 if gauge.lengths is None else gauge.lengths[site]
    demand = let("Δ", "deflection", _live("Δ", "deflection", value * length, gauge, factors), LENGTH)
    clause = basis.code.clauses[gauge.item]
    if gauge.lengths is None:
        return Verification("deflection", gauge.item, clause, LENGTH, demand, missing="give check.span")
    if basis.deck.is_stiffness_assumed:
        return Verification("deflection", gauge.item, clause, LENGTH, missing="give deck.inertia")
    if (divisor := basis.deflection_limit(gauge.item)) is None:
        missing = f"give check.{'deflection' if gauge.item == 'spans' else 'overhang'}_limit"
        return Verification("deflection", gauge.item, clause, LENGTH, demand, missing=missing)
    limit = given("L", f"length of that {gauge.item[:-1]}", length, LENGTH) / divisor
    clause += f"; L/{divisor:g}"
    return Verification(
        "deflection", gauge.item, clause, LENGTH, demand, let("Δa", "allowed deflection", limit, LENGTH)
    )


def stress_range(heights: Array, cap: float, allowance: Term) -> Term:
    pull, push = (float(part) / (1 + allowance.value) for part in heights.clip(0))
    tension = given("ft", "largest tension in one passage, from the model", pull, STRESS)
    compression = given("fc", "largest compression in it, from the model", push, STRESS)
    counted = compression
    if cap == 1:
        counted = call(min, compression, tension)
    elif cap < inf and push > cap * pull:
        counted = call(min, compression, cap * tension)
    return let("Δf", "stress range", (1 + allowance) * (tension + counted), STRESS)

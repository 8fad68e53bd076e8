"""Verify the welds or bolts that hold the deck to its stringers."""

from collections.abc import Sequence
from math import floor

from fem_grid.build.basis import Basis
from fem_grid.build.check_loads import Crossing
from fem_grid.build.fixing import fastener_of, fixing_spacing
from fem_grid.codes import fixings
from fem_grid.codes.design import Verification
from fem_grid.codes.eurocode import EUROCODE
from fem_grid.codes.formula import Term, given, let
from fem_grid.jobs.check.finding import Finding
from fem_grid.jobs.check.forces import UPLIFT, DesignForce
from fem_grid.units import FORCE

ITEM = "fixings"


def _braking(basis: Basis, crossing: Crossing) -> Term:
    """The shear on one fixing when a wheel brakes over a stringer. Those under its tire share it."""
    assert basis.table.fixing is not None
    spacing = fixing_spacing(basis.table, basis.deck, basis.units)
    factors = basis.factors("strength-I")
    wheels = []
    for load in crossing.design:
        for truck in basis.factored(load, "strength-I").trucks:
            for axle in truck.axles:
                width = axle.wheel.width + 2 * max(axle.wheel.centres)
                along_stringer = axle.wheel.length if crossing.main_bars == "transverse" else width
                wheels.append((axle.load / (2 if axle.gauge else 1), max(1, floor(along_stringer / spacing))))
    force, count = max(wheels, key=lambda wheel: wheel[0] / wheel[1])
    share = basis.table.fixing.braking
    if share is None:
        share = fixings.EUROCODE_BRAKING if basis.code is EUROCODE else fixings.AASHTO_BRAKING
    braking = given("β", "share of a wheel's load that brakes", share) * given(
        "P", "wheel load", force, FORCE
    )
    factored = given("γLL", "live load factor", factors.load_factor) * braking
    if factors.multiple_presence != 1:
        factored *= given("m", "multiple presence factor", factors.multiple_presence)
    return let(
        "Vf", "factored shear on a fixing", factored / given("nf", "fixings under a tire", count), FORCE
    )


def verify_fixings(basis: Basis, crossing: Crossing, forces: Sequence[DesignForce]) -> list[Finding]:
    """The finding on one fixing, if the case describes them."""
    if basis.table.fixing is None:
        return []
    uplift = next((force for force in forces if force.item == UPLIFT), None)
    pull = given(
        "Tf", "factored uplift on a fixing, from the model", uplift.factored if uplift else 0.0, FORCE
    )
    demand = let("Ru", "their resultant", (pull**2 + _braking(basis, crossing) ** 2) ** 0.5, FORCE)
    resistance = fixings.eurocode_resistance if basis.code is EUROCODE else fixings.aashto_resistance
    clause, capacity = resistance(fastener_of(basis.table.fixing, basis.units))
    verification = Verification("strength", ITEM, clause, FORCE, demand, capacity)
    if uplift is None:
        return [Finding(crossing.main_bars, verification)]
    return [Finding(crossing.main_bars, verification, uplift.vehicle, uplift.place, uplift.patches)]

"""The hand methods that apply to a deck, each under the vehicle that is worst for it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product

from fem_grid.case.load import Load
from fem_grid.case.vehicle import trucks_of
from fem_grid.codes import aashto, arthur, fetzer, naamm
from fem_grid.codes.beam import Row
from fem_grid.codes.design import Duty, Method, Verification, Wheels
from fem_grid.fatigue.welds import RESIDUAL_STRESS
from fem_grid.loads.formation import LEAST_GAP
from fem_grid.loads.vehicles import Truck
from fem_grid.studies.analysis import Analysis
from fem_grid.studies.design.basis import CROSS_TOP, MAIN_TOP, Basis
from fem_grid.studies.design.section import grating_of
from fem_grid.studies.design.traffic import Crossing
from fem_grid.units import STRESS, Units

_MOST_OPEN = 0.2  # alpha, above which a deck of unknown construction may be a filled one


def _wheels(truck: Truck, load: Load, paired: bool, units: Units) -> Wheels:
    forces = [axle.load / (2 if axle.gauge else 1) for axle in truck.axles]
    force = max(forces)
    axle = truck.axles[forces.index(force)]
    tire = (axle.wheel.width + 2 * max(axle.wheel.centres), axle.wheel.length)
    if load.main_bars == "parallel":
        return Wheels(force, tire, False, Row(tuple(axle.behind for axle in truck.axles), tuple(forces)))
    gap = LEAST_GAP if load.truck_gap is None else units.length(load.truck_gap)
    own = Row((0.0, axle.gauge), (force, force)) if axle.gauge else Row((0.0,), (force,))
    return Wheels(force, tire, True, own, Row((0.0, gap), (force, force)) if paired else None)


def _methods(
    basis: Basis, duty: Duty, wheels: Wheels, fatigue: Truck, fatigue_wheels: Wheels
) -> Iterator[Method]:
    grid, units, construction = basis.grid, basis.units, basis.construction
    curve = basis.curves.get(CROSS_TOP, basis.curves[MAIN_TOP])
    duty = replace(duty, exposure=basis.exposure(fatigue, curve))
    if construction != "filled":
        weld = None if construction == "riveted" else (curve, RESIDUAL_STRESS)
        yield fetzer.open_grid(grid, duty, wheels, fatigue_wheels, weld, units)
    if construction == "riveted":
        if grating := grating_of(basis.deck, grid):
            yield arthur.riveted_grating(grating, grid, duty, wheels, fatigue_wheels, curve, units)
        else:
            missing = "give deck.main_spacing, deck.main_depth, deck.main_neutral_axis and check.shear_area"
            unchecked = Verification("strength", "main bars", "7.4.2", STRESS, missing=missing)
            yield Method(arthur.NAME, arthur.SOURCE, [unchecked])
    if construction != "filled":
        yield aashto.open_grid_strip(grid, duty, wheels)
        yield naamm.makers_rule(grid, duty, wheels, units)
    if construction == "filled" or (construction is None and grid.alpha > _MOST_OPEN):
        yield aashto.filled_grid(grid, duty, wheels, units)


def _worst(versions: Sequence[Method], limit_states: Sequence[str]) -> Method:
    """One method under several vehicles. It is outside its range if it is for any that governs."""
    kept, outside = [], list(versions[0].outside if not versions[0].verifications else ())
    for alike in zip(*(version.verifications for version in versions), strict=True):
        severities = [own.utilisation or (own.demand.value if own.demand else 0.0) for own in alike]
        worst = severities.index(max(severities))
        if alike[worst].limit_state in limit_states:
            kept.append(alike[worst])
            outside += versions[worst].outside
    return replace(versions[0], verifications=kept, outside=tuple(dict.fromkeys(outside)))


def _irregularities(analysis: Analysis) -> list[str]:
    if (plan := analysis.plan) is None:
        return ["an outline from a mesh"]
    features = {
        "skew": plan.slant,
        "overhangs": plan.start < plan.holding[0].x or plan.end > plan.holding[-1].x,
        "supported edges": plan.edges != ("free", "free"),
        "supports that are clamped, give or lift": any(
            line.kind != "simple" or line.spring or line.ei for line in plan.holding
        ),
        "regions or concrete": plan.zones or any(line.concrete_width for line in plan.supports),
        "joints": plan.splices,
        "damage": analysis.case.damage,
    }
    return [name for name, present in features.items() if present]


def hand_methods(analysis: Analysis, basis: Basis, crossing: Crossing) -> tuple[list[Method], list[str]]:
    """The methods, and any warning that concerns them all."""
    units, table = basis.units, basis.table
    spans = analysis.plan.spans if analysis.plan else [units.length(table.span)] if table.span else []
    if not spans:
        return [], ["No hand method applies to a deck with no span between stringers."]
    factored = basis.factored(crossing.design[0], "strength-I")
    paired_presence = factored.factors(2).multiple_presence
    duty = Duty(tuple(spans), factored.factors(), table.resistance_factor, basis.surfacing, paired_presence)
    design, fatigue = (
        [(truck, load) for load in loads if load.vehicle for truck in trucks_of(load.vehicle, units)]
        for loads in (crossing.design, crossing.fatigue)
    )
    versions = []
    for (truck, load), (tiring, tiring_load) in product(design, fatigue):
        paired = max(load.truck_counts) > 1  # Arthur's example has two trucks abreast for fatigue too
        wheels, fatigue_wheels = (
            _wheels(truck, load, paired, units),
            _wheels(tiring, tiring_load, paired, units),
        )
        versions.append(list(_methods(basis, duty, wheels, tiring, fatigue_wheels)))
    methods = [_worst(alike, basis.limit_states) for alike in zip(*versions, strict=True)]
    methods = [method for method in methods if method.verifications or method.outside]
    if odd := _irregularities(analysis):
        return methods, [f"The hand methods take no account of what this deck has: {'; '.join(odd)}."]
    return methods, []

"""The hand methods that apply to a deck, each under the vehicle that is worst for it."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from fem_grid.analysis.engine import Analysis
from fem_grid.build.basis import CROSS_TOP, MAIN_BOTTOM, MAIN_TOP, Basis
from fem_grid.build.check_loads import Crossing
from fem_grid.build.design_section import grating_of, sagging_only
from fem_grid.build.loads import LoadCase
from fem_grid.codes import aashto, arthur, fetzer, naamm, strip
from fem_grid.codes.beam import WheelRow
from fem_grid.codes.design import Method, Verification
from fem_grid.codes.hand_inputs import BarDetail, Duty, Wheels
from fem_grid.fatigue.welds import RESIDUAL_STRESS
from fem_grid.jobs.check.refined import compression_cap
from fem_grid.loads.vehicles import Truck
from fem_grid.models.structure import Structure
from fem_grid.units import LENGTH, STRESS

_MOST_OPEN = 0.2  # alpha, above which a deck of unknown construction may be a filled one


def _wheels(truck: Truck, load: LoadCase, paired: bool) -> Wheels:
    forces = [axle.load / (2 if axle.gauge else 1) for axle in truck.axles]
    force = max(forces)
    axle = truck.axles[forces.index(force)]
    tire = (axle.wheel.width + 2 * max(axle.wheel.centres), axle.wheel.length)
    if load.main_bars == "parallel":
        return Wheels(force, tire, False, WheelRow(tuple(axle.behind for axle in truck.axles), tuple(forces)))
    gap = load.groups[0].gap
    one_truck = WheelRow((0.0, axle.gauge), (force, force)) if axle.gauge else WheelRow((0.0,), (force,))
    return Wheels(force, tire, True, one_truck, WheelRow((0.0, gap), (force, force)) if paired else None)


def _main_bar_details(basis: Basis, truck: Truck) -> list[BarDetail]:
    details = []
    for item, fibre in ((MAIN_TOP, "top"), (MAIN_BOTTOM, "bottom")):
        curve = basis.curves[item]
        details.append(
            BarDetail(item, fibre, compression_cap(basis, item), curve, basis.exposure(truck, curve))
        )
    return details


def _methods(
    basis: Basis, duty: Duty, wheels: Wheels, fatigue: Truck, fatigue_wheels: Wheels
) -> Iterator[Method]:
    grid = basis.grid
    units = basis.units
    construction = basis.construction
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
        yield strip.open_grid(grid, duty, wheels, fatigue_wheels, _main_bar_details(basis, fatigue))
        yield naamm.makers_rule(grid, duty, wheels, units)
    if construction == "filled":
        if basis.deck.filled and len(duty.spans) == 1:
            grid = sagging_only(grid, basis.deck.filled)
        yield aashto.filled_grid(grid, duty, wheels, units)
    elif construction is None and grid.alpha > _MOST_OPEN:
        yield replace(aashto.filled_grid(grid, duty, wheels, units), key="")


def _severity(verification: Verification) -> float:
    """The utilisation, or the demand where there is no capacity."""
    return verification.utilisation or (verification.demand.value if verification.demand else 0.0)


def _worst(versions: Sequence[Method], trucks: Sequence[tuple[Truck, Truck]], basis: Basis) -> Method:
    """One method under several pairs of a design and a fatigue truck.

    It is outside its range if it is for any that governs.
    """
    kept = []
    vehicles = []
    outside = list(versions[0].outside if not versions[0].verifications else ())
    for alike in zip(*(version.verifications for version in versions), strict=True):
        severities = [_severity(verification) for verification in alike]
        worst = severities.index(max(severities))
        if alike[worst].limit_state in basis.limit_states:
            design, fatigue = trucks[worst]
            kept.append(alike[worst].with_shortest_life(alike))
            vehicles.append((fatigue if alike[worst].limit_state == "fatigue" else design).name)
            outside += versions[worst].outside
    return replace(versions[0], verifications=kept, outside=tuple(dict.fromkeys(outside)), vehicles=vehicles)


def _without_deflection(method: Method) -> Method:
    verifications = [
        replace(each, demand=None, missing="give deck.inertia") if each.limit_state == "deflection" else each
        for each in method.verifications
    ]
    return replace(method, verifications=verifications)


def _each_truck(loads: Iterable[LoadCase]) -> list[tuple[Truck, LoadCase]]:
    return [(truck, load) for load in loads for truck in load.trucks]


def _duty(structure: Structure, basis: Basis) -> Duty:
    table = basis.table
    return Duty(
        tuple(structure.spans),
        basis.factors("strength-I"),
        table.resistance_factor,
        basis.surfacing,
        basis.factors("strength-I", 2).multiple_presence,
        clear_spans=tuple(structure.clear_spans),
        deflection_limit=table.deflection_limit if basis.stated("deflection_limit") else None,
        allowable_stress=basis.allowable_stress,
        strip_width=basis.units.optional(table.strip_width, LENGTH),
    )


def hand_methods(analysis: Analysis, basis: Basis, crossing: Crossing) -> list[Method]:
    """Each rests on American loads and practice, so none stands beside the Eurocode."""
    if not analysis.structure.spans or basis.code is not aashto.AASHTO:
        return []
    duty = _duty(analysis.structure, basis)
    design = _each_truck(basis.factored(load, "strength-I") for load in crossing.design)
    fatigue = _each_truck(map(basis.for_fatigue, crossing.fatigue))
    versions = []
    trucks = []
    for (truck, load), (fatigue_truck, fatigue_load) in product(design, fatigue):
        paired = max(load.factors) > 1  # Arthur's example has two trucks abreast for fatigue too
        wheels = _wheels(truck, load, paired)
        fatigue_wheels = _wheels(fatigue_truck, fatigue_load, paired)
        versions.append(list(_methods(basis, duty, wheels, fatigue_truck, fatigue_wheels)))
        trucks.append((truck, fatigue_truck))
    methods = [_worst(alike, trucks, basis) for alike in zip(*versions, strict=True)]
    return list(map(_without_deflection, methods)) if basis.deck.is_stiffness_assumed else methods


def hand_warnings(analysis: Analysis, basis: Basis, methods: Sequence[Method]) -> list[str]:
    if basis.code is not aashto.AASHTO:
        return []
    if not analysis.structure.spans:
        return ["No hand method applies to a deck with no span between stringers."]
    warnings = []
    if odd := analysis.structure.irregularities:
        warnings.append(f"The hand methods take no account of what this deck has: {'; '.join(odd)}.")
    width = float(np.ptp(analysis.bounds[:, 1]))
    for method in methods:
        warnings += [f"{method.name}: outside its range, as {why}." for why in method.outside]
        stances = [verification.stance for verification in method.verifications if verification.stance]
        if method.key == basis.table.method and any(stance.width > width for stance in stances):
            warnings.append(
                f"{method.name}: it spreads a wheel over more than this deck's width of "
                f"{basis.units.text(width)}, so it holds only if the deck is joined to others beside it."
            )
    return warnings

"""Grow the crack of a case, and gather what an inspector needs to know."""

from dataclasses import replace
from math import inf

import numpy as np

from fem_grid.build.crack import LiveStress, loading_of, present_size, problem_of, section_limits
from fem_grid.build.cracked_bar import cracked_bar
from fem_grid.case.case import Case, needed
from fem_grid.case.crack import Crack, Growth
from fem_grid.fatigue.cracks.geometries import GEOMETRIES
from fem_grid.fatigue.cracks.growth import FRACTURED, STOPPED, Problem, peak_intensity
from fem_grid.fatigue.cracks.integrators import GrowthPath, by_blocks, by_cycles
from fem_grid.fatigue.cracks.intensity import Pair, settled
from fem_grid.fatigue.cracks.sizes import critical_size, threshold_size
from fem_grid.jobs.crack.result import CrackLife
from fem_grid.jobs.crack.rivet import with_rivet_stress
from fem_grid.jobs.crack.scatter import simulated_lives
from fem_grid.jobs.crack.warnings import (
    at_the_hole,
    beyond_the_model,
    heavier_trucks,
    held_shut,
    hole_left_out,
    odd_input,
    outside_the_solution,
    rough_critical_size,
)
from fem_grid.limits import refuse_above

_MOST_SINGLE_CYCLES = 10**10


def _ending(path: GrowthPath, limits: Pair) -> str:
    if path.state == STOPPED:
        return "stops" if path.cycles[-1] else "never grows"
    if path.state == FRACTURED:
        return "fracture"
    return "cut through" if path.end[0] >= limits[0] or path.end[1] >= limits[1] else "final size"


def _ending_warnings(ending: str, path: GrowthPath, problem: Problem) -> list[str]:
    if ending == "fracture" and path.life == 0:
        return ["The crack is already past its critical size: the highest stress would fracture the part."]
    if ending == "cut through":
        reason = "No toughness is given" if problem.law.toughness == inf else "The toughness is not reached"
        return [
            f"{reason}, so the crack was followed through the whole section. What is left of it would "
            "yield or break sooner: give crack.final_size."
        ]
    return []


def grow_crack(case: Case, service: LiveStress | None = None) -> CrackLife:
    """Grow the case's crack. `service` stands for a [spectrum] that names a file or a detail."""
    crack, warnings = with_rivet_stress(needed(case.crack, "[crack]", "crack"), case)
    lives = [_grow_from(origin, crack, case, service) for origin in crack.origins]
    worst = min(lives, key=lambda life: life.path.life)
    origins = {life.geometry: life.path.life for life in lives} if lives[1:] else {}
    return replace(worst, origins=origins, warnings=(*warnings, *worst.warnings, *worst.scatter_warnings()))


def _grow_from(origin: str, crack: Crack, case: Case, service: LiveStress | None) -> CrackLife:
    spectrum = needed(case.spectrum, "[spectrum]", "crack")
    growth = case.growth or Growth()
    units = case.system
    service = service or LiveStress.of(spectrum, units)
    if spectrum.detail and case.traffic:
        factor, peak_factor = case.traffic.factors
        service = replace(service, peak_ratio=peak_factor / factor)
    loading = loading_of(spectrum, service, units)
    part = cracked_bar(crack, case)
    problem = problem_of(crack, origin, growth, loading, service.residual_stress, units, part)
    found = present_size(crack, problem, units)
    present = settled(problem.shape, found[0]), found[1]

    path = by_blocks(problem, *present)
    if growth.integrator == "cycles" and path.life < inf:  # a crack may slow for ever as it stops
        refuse_above(_MOST_SINGLE_CYCLES, path.life, "single cycles", 'Use growth.integrator = "blocks".')
        path = by_cycles(problem, loading, *present)

    limits = section_limits(problem.shape, crack)
    whole = problem._replace(last_depth=limits[0], last_length=limits[1])
    geometry = GEOMETRIES[origin]
    ending = _ending(path, limits)
    critical = critical_size(whole, present)
    warnings = [*service.warnings, *_ending_warnings(ending, path, problem)]
    if path.life == inf:
        warnings += heavier_trucks(service)
    warnings += outside_the_solution(geometry, problem, path)
    if critical and any(critical) and ending != "fracture":
        warnings += rough_critical_size(geometry, problem, critical)
    warnings += at_the_hole(problem, found[0], path, units)
    warnings += hole_left_out(problem, found[0], path)
    if part and case.hole:
        warnings += beyond_the_model(case.hole, part, problem, path)
    warnings += odd_input(problem, units)
    if not (crack.residual_stress or service.residual_stress):
        warnings += held_shut(problem)
    return CrackLife(
        case=case,
        crack=crack,
        geometry=origin,
        origins={},
        problem=problem,
        loading=loading,
        service=service,
        path=path,
        intensities=np.array(
            [peak_intensity(problem, *size) for size in zip(path.depths, path.lengths, strict=True)]
        ),
        ending=ending,
        critical_size=critical,
        threshold_size=threshold_size(whole, present),
        lives=None if crack.scatter is None else simulated_lives(problem, found, crack.scatter),
        warnings=tuple(warnings),
        part=part,
    )

"""What the user must know before trusting a crack's life."""

from collections.abc import Iterator
from math import inf

import numpy as np

from fem_grid.build.crack import LiveStress, coefficient_size
from fem_grid.build.cracked_bar import CrackedBar
from fem_grid.case.hole import Hole
from fem_grid.fatigue.cracks.geometries import MODELLED, Geometry
from fem_grid.fatigue.cracks.growth import STEEL_COEFFICIENT, STEEL_EXPONENT, Problem
from fem_grid.fatigue.cracks.integrators import GrowthPath
from fem_grid.fatigue.cracks.intensity import Pair
from fem_grid.table import figure
from fem_grid.units import STRESS, Units

_USUAL_SPAN = 20.0  # ksi√in, mid-way along the straight part of a growth curve
_ODD_RATE = 10.0
_STRONGEST_STEEL = 100.0  # ksi
_NOTABLE_SHUT = 0.1


def outside_the_solution(geometry: Geometry, problem: Problem, path: GrowthPath) -> Iterator[str]:
    for name, values, low, high in geometry.ratios(problem.shape, path.depths, path.lengths):
        excess = np.nan_to_num(np.maximum(low - values, values - high))
        outside = excess > 1e-9
        if not outside.any():
            continue
        when = ""
        if 0 < path.life < inf:
            share = np.trapezoid(outside.astype(float), path.cycles) / path.life
            percent = "under 1" if share < 0.01 else f"{100 * share:.0f}"
            when = f" for {percent} % of the life"
        bounds = f"{low:g} to {high:g}" if low else f"up to {high:g}"
        yield (
            f"The solution for K is used outside its range{when}: "
            f"{name} reaches {figure(values[excess.argmax()], 3)}, and it holds for {bounds}."
        )


def rough_critical_size(geometry: Geometry, problem: Problem, size: Pair) -> Iterator[str]:
    """Warn if a critical size that the crack does not reach is outside the solution for K."""
    ratios = geometry.ratios(problem.shape, np.array(size[:1]), np.array(size[1:]))
    if names := [name for name, (value,), low, high in ratios if value < low or value > high]:
        yield f"The critical size is rough: there, {names[0]} is outside the range of the solution for K."


def at_the_hole(problem: Problem, depth: float, path: GrowthPath, units: Units) -> Iterator[str]:
    """Warn where a modelled crack's life hangs on what happens as it crosses the hole."""
    shape = problem.shape
    if shape.kind != MODELLED:
        return
    far = shape.hole_centre + shape.radius
    if shape.ligament < depth <= min(far, shape.to_flange):
        yield (
            "The highest stress would break the ligament between the edge and the hole at once, so the "
            "crack is followed from beyond the hole."
        )
    if path.life == inf and depth <= far < path.end[0]:
        yield (
            f"The crack cuts the ligament and then stops, if it is only {units.text(shape.restart)} long "
            "beyond the hole. A longer one may grow: try a larger crack.restart_size."
        )


def hole_left_out(problem: Problem, depth: float, path: GrowthPath) -> Iterator[str]:
    """Warn if the handbook's K, which knows no hole, is used where the hole raises K."""
    shape = problem.shape
    if shape.kind == MODELLED or not shape.hole_centre:
        return
    rim = shape.hole_centre - shape.radius
    # By the model, the hole adds about 5 % to K a diameter from its rim, and 20 % at half a diameter.
    if depth < rim and path.end[0] > rim - 2 * shape.radius:
        yield (
            "The handbook's K leaves out the hole, and is too low once the crack is within a diameter of it. "
            'The life may be much too long: set crack.solution = "model".'
        )


def beyond_the_model(hole: Hole, part: CrackedBar, problem: Problem, path: GrowthPath) -> Iterator[str]:
    """Warn of what a crack in the bar of a [hole] leaves out."""
    if hole.is_in_deck or hole.loading == "shear" or hole.given("axial", "shear"):
        yield (
            "The crack is grown under bending alone, from the stress of [spectrum]. Shear and axial force at "
            "the opening are left out, and can shorten its life: `fem-grid hole` shows what they add."
        )
    if path.end[0] >= problem.shape.to_flange:
        yield (
            "The crack runs from the web into a flange, where the model cannot follow it. The flange is then "
            "taken as cut at once, so the life is on the safe side."
        )
    if part.top < part.bar.depth and path.end[0] >= part.far + 0.9 * (part.top - part.far):
        yield "The crack is followed only as far as the other flange, and K is rough as it nears that."


def odd_input(problem: Problem, units: Units) -> Iterator[str]:
    """Warn of any sign of a number in the wrong unit."""
    law = problem.law
    pace = law.coefficient / STEEL_COEFFICIENT * _USUAL_SPAN ** (law.exponent - STEEL_EXPONENT)
    if not 1 / _ODD_RATE < pace < _ODD_RATE:
        usual = law.coefficient / pace / coefficient_size(units, law.exponent)
        yield (
            f"This crack grows {pace:.2g} times as fast as one in bridge steel. growth.coefficient is read "
            f"in {units.name}, in which steel has about {usual:.2g} at this exponent."
        )
    if problem.peak > _STRONGEST_STEEL:
        yield f"The stress reaches {units.text(problem.peak, STRESS)}, at which bridge steel has yielded."


def heavier_trucks(service: LiveStress) -> Iterator[str]:
    """Warn that heavier trucks may grow a crack that does not fail under the counted cycles."""
    if service.peak_ratio > 1:
        yield (
            f"The traffic allows for trucks {service.peak_ratio:.3g} times as heavy as those counted, and "
            "they may make the crack grow. Add them with spectrum.overload and overload_every."
        )


def held_shut(problem: Problem) -> Iterator[str]:
    """Warn if compression slows the crack much, in a case that says nothing of residual stress."""
    exponent = problem.law.exponent
    opened = np.clip(problem.lows + problem.ranges, 0, problem.ranges)
    shut = 1 - (problem.shares @ opened**exponent) / (problem.shares @ problem.ranges**exponent)
    if shut > _NOTABLE_SHUT:
        yield (
            f"Compression holds the crack shut and takes away {100 * shut:.0f} % of its growth. Near a "
            "weld, residual tension holds it open: give crack.residual_stress (0 if there is none)."
        )

"""From the tables of a case to the numbers that the integrators take."""

from dataclasses import dataclass, replace
from math import inf

import numpy as np

from fem_grid.build.cracked_bar import CrackedBar
from fem_grid.case.crack import BARSOM, Crack, Growth, Profile, Spectrum
from fem_grid.errors import InputError, within
from fem_grid.fatigue.counting import Cycles
from fem_grid.fatigue.cracks.geometries import GEOMETRIES, MODELLED, Shape
from fem_grid.fatigue.cracks.growth import (
    NOT_MODELLED,
    STEEL_COEFFICIENT,
    STEEL_THRESHOLD,
    Law,
    Problem,
    charpy_toughness,
    with_brittle_ligament,
)
from fem_grid.fatigue.cracks.intensity import Pair
from fem_grid.fatigue.cracks.loading import Loading
from fem_grid.fatigue.cracks.residual import NO_RESIDUAL, ResidualProfile, equivalent_stresses
from fem_grid.loads.volume import DAYS_A_YEAR, Volume
from fem_grid.protocol import Array
from fem_grid.units import LENGTH, MOMENT, STRESS, STRESS_INTENSITY, Units

_CUT_THROUGH = 0.99  # of the section; K has no bound at 1
_ENDLESS = 1e4  # in: where a crack in a part of no given size is left
_RESTART = 0.03  # in: Arthur's first crack
_FOOT_POUND = 0.012  # kip-in
_CHARPY_ENERGIES = (1, 400)  # ft-lb


@dataclass(frozen=True)
class LiveStress:
    """The live-load cycles of one repeat, in ksi, and how often it comes."""

    cycles: Cycles
    volume: Volume | None = None
    word: str = "repeat"
    residual_stress: float = 0.0  # that of a life case's detail
    peak: float = -inf  # its highest stress, as its cycles come in bins
    peak_ratio: float = 1.0  # the heaviest truck that its traffic allows for, over the one that is counted
    warnings: tuple[str, ...] = ()

    @classmethod
    def of(cls, spectrum: Spectrum, units: Units, history: Cycles | None = None) -> "LiveStress":
        """Build it from the ranges of a [spectrum], or from the counted `history` that it names."""
        per_day = spectrum.repeats_per_day
        volume = None if per_day is None else Volume(per_day * DAYS_A_YEAR)
        if history is not None:
            return cls(history, volume)
        ranges = np.array([units.read(value, STRESS) for value in spectrum.ranges])
        means = np.array([units.read(value, STRESS) for value in spectrum.means] or ranges / 2)
        return cls(Cycles(ranges, means, np.array(spectrum.counts or np.ones(len(ranges)))), volume)


def loading_of(spectrum: Spectrum, service: LiveStress, units: Units) -> Loading:
    """The total stress: live load times its factor, any overload, and dead load."""
    cycles = service.cycles
    used = cycles.counts > 0
    if not (cycles.ranges[used] > 0).any():
        raise InputError("spectrum: the stress never changes, so there are no cycles. Check the loading.")
    ranges = spectrum.factor * cycles.ranges[used]
    means = spectrum.factor * cycles.means[used]
    peak = max(float((means + ranges / 2).max()), spectrum.factor * service.peak)
    live = Loading(ranges, means - ranges / 2, cycles.counts[used], peak)
    if spectrum.overload and spectrum.overload_every:
        live = live.with_overload(spectrum.overload, 1 / spectrum.overload_every)
    dead = units.read(spectrum.dead_load, STRESS)
    return Loading(
        live.ranges, live.lows + dead, live.counts, max(live.peak, service.peak_ratio * peak) + dead
    )


def _shape_of_bar(crack: Crack, origin: str, part: CrackedBar, units: Units) -> Shape:
    """The bar of a [hole], along the crack's line."""
    if not part.near and "hole-to-edge" in crack.origins:
        raise InputError(
            'crack.geometry: a notch leaves no steel between it and the edge. Set "edge-to-hole", and give '
            f"the crack's whole depth from the edge, with the notch's {units.text(part.far)}."
        )
    run = part.run(origin == "hole-to-edge")
    return Shape(
        MODELLED,
        section=part.top,
        radius=(part.far - part.near) / 2,
        hole_centre=(part.far + part.near) / 2,
        restart=units.optional(crack.restart_size, LENGTH) or _RESTART,
        to_flange=run if run < part.near else inf,
    )


def shape_of(crack: Crack, origin: str, units: Units) -> Shape:
    def length(value: float | str | None, default: float) -> float:
        return units.optional(value, LENGTH) or default

    shape = Shape(
        MODELLED if crack.is_modelled else GEOMETRIES[origin].kind,
        length(crack.height or crack.thickness, inf),
        length(crack.hole_diameter, 0.0) / 2,
        length(crack.hole_centre, 0.0),
        length(crack.width, inf) / 2,
        float(crack.count or 1),
        crack.geometry_factor or 1.0,
        restart=length(crack.restart_size, _RESTART),
    )
    if shape.radius >= shape.half_width:
        raise InputError("crack.hole_diameter is as large as the width. Give the plate's whole width.")
    if (
        crack.hole_centre
        and not shape.radius < shape.hole_centre < _CUT_THROUGH * shape.section - shape.radius
    ):
        raise InputError("crack.hole_centre puts the hole outside the bar. Measure it from the cracked edge.")
    if crack.is_modelled and shape.hole_centre > shape.section / 2 * (1 + 1e-9):
        raise InputError(
            "crack.hole_centre is past the bar's middle, where bending holds a crack shut. "
            "Measure it from the nearer edge, and give the stress at that edge."
        )
    return shape


def _toughness(growth: Growth, units: Units) -> float:
    if growth.charpy is None:
        return units.optional(growth.toughness, STRESS_INTENSITY) or inf
    energy = units.read(growth.charpy, MOMENT)
    if not _CHARPY_ENERGIES[0] <= energy / _FOOT_POUND <= _CHARPY_ENERGIES[1]:
        raise InputError(
            f"growth.charpy comes to {energy / _FOOT_POUND:.3g} ft-lb, which no steel has. "
            'Give its unit, as in "15 ft-lb" or "20 J".'
        )
    return charpy_toughness(energy)


def coefficient_size(units: Units, exponent: float) -> float:
    """One of these units of the Paris coefficient, in kip and inch: a length over K to the exponent."""
    return units.size(LENGTH) / units.size(STRESS_INTENSITY) ** exponent


def _law(growth: Growth, units: Units) -> Law:
    by_ratio = growth.threshold == BARSOM
    given = growth.coefficient
    return Law(
        STEEL_COEFFICIENT if given is None else given * coefficient_size(units, growth.exponent),
        growth.exponent,
        STEEL_THRESHOLD if by_ratio else units.read(growth.threshold, STRESS_INTENSITY),
        _toughness(growth, units),
        by_ratio,
        growth.law == "klesnil-lukas",
    )


def _profile(profile: Profile, name: str, units: Units) -> ResidualProfile:
    distances = np.array([units.length(distance) for distance, _ in profile])
    if (np.diff(distances) <= 0).any():
        raise InputError(f"crack.{name}: the distances do not rise. Give [distance, stress] pairs in order.")
    return ResidualProfile(distances, np.array([units.read(stress, STRESS) for _, stress in profile]))


def _tables(
    crack: Crack, origin: str, shape: Shape, part: CrackedBar | None, uniform: float, units: Units
) -> tuple[Array, ...]:
    """The tables of residual stress for the crack's tips in depth and in length, and the model's K."""
    profile = ResidualProfile(np.zeros(1), np.array([uniform]))
    if crack.residual_stress:
        profile = _profile(crack.residual_stress, "residual_stress", units)
    if not (crack.is_modelled or profile.stresses.any() or crack.residual_in_bore):
        return NO_RESIDUAL, NO_RESIDUAL, NOT_MODELLED
    from fem_grid.build.crack_models import flat_bar, modelled_intensities, residual_on_path

    if crack.is_modelled:
        model = modelled_intensities(part or flat_bar(shape), origin == "hole-to-edge", profile)
        return NO_RESIDUAL, NO_RESIDUAL, model
    on_path = residual_on_path(shape, profile)
    if crack.length is None:
        return on_path, NO_RESIDUAL, NOT_MODELLED
    in_bore = profile.stresses[:1]
    if crack.residual_in_bore:
        in_bore = equivalent_stresses(*_profile(crack.residual_in_bore, "residual_in_bore", units))
    return in_bore, on_path, NOT_MODELLED


def section_limits(shape: Shape, crack: Crack) -> Pair:
    """The depth and length at which the part is cut through. A corner crack's depth is no such limit."""
    if crack.length is None:
        return min(_CUT_THROUGH * shape.section, _ENDLESS), inf
    return inf, min(_CUT_THROUGH * (shape.half_width - shape.radius), _ENDLESS)


def problem_of(
    crack: Crack,
    origin: str,
    growth: Growth,
    loading: Loading,
    residual: float,
    units: Units,
    part: CrackedBar | None = None,
) -> Problem:
    """`origin` is the geometry: the crack's own, or one of those that it may have.

    `part` is the bar of the case's [hole], if the crack is in that.
    """
    shape = shape_of(crack, origin, units) if part is None else _shape_of_bar(crack, origin, part, units)
    if crack.is_modelled and shape.hole_centre + shape.radius + shape.restart >= _CUT_THROUGH * shape.section:
        raise InputError("crack.restart_size cuts through what lies beyond the hole. Give a smaller one.")
    law = _law(growth, units)
    final = units.optional(crack.final_size, LENGTH) or inf
    last_depth, last_length = section_limits(shape, crack)
    if _ENDLESS in (last_depth, last_length) and final == law.toughness == inf:
        raise InputError("nothing ends this crack's growth. Give crack.final_size, or growth.toughness.")
    if np.isclose(final, shape.section, rtol=1e-9, atol=0):  # the same size, typed in two units
        final = shape.section
    few = loading.condensed(law.exponent)
    depth_residual, length_residual, model = _tables(crack, origin, shape, part, residual, units)
    problem = Problem(
        shape,
        law,
        few.ranges,
        few.lows,
        few.counts / few.counts.sum(),
        loading.peak,
        depth_residual,
        length_residual,
        min(last_depth, final),
        min(last_length, final),
        model,
    )
    return with_brittle_ligament(problem)


def present_size(crack: Crack, problem: Problem, units: Units) -> Pair:
    """The depth and the length, zero where the geometry has no such tip."""
    depth, length = (units.optional(size, LENGTH) or 0.0 for size in (crack.depth, crack.length))
    shape = problem.shape
    for name, size, limit in zip(
        ("depth", "length"), (depth, length), section_limits(shape, crack), strict=True
    ):
        if size >= limit:
            raise InputError(
                f"crack.{name} is {units.text(size)}, which cuts through the part. Check its unit."
            )
    if depth >= shape.section:
        raise InputError('crack.depth reaches through the thickness. Use the geometry "through-at-hole".')
    if depth >= problem.last_depth or length >= problem.last_length:
        raise InputError("crack.final_size is no larger than the crack is now. Give a larger one.")
    ligament = shape.hole_centre - shape.radius
    if "hole-to-edge" in crack.origins and depth >= ligament:
        raise InputError(
            f"crack.depth cuts the {units.text(ligament)} between the hole and the edge. For a crack that "
            'has passed the hole, set geometry = "edge-to-hole" and give its whole depth from the edge.'
        )
    if abs(depth - shape.hole_centre) < shape.radius and shape.hole_centre:
        far = units.text(shape.hole_centre + shape.radius)
        raise InputError(
            f"crack.depth ends inside the hole. If it has reached the hole, give more than {far}."
        )
    return depth, length


def measured_stress(spectrum: Spectrum, file: str, units: Units) -> LiveStress:
    """The cycles of the history in the spectrum's file, which is one repeat."""
    from fem_grid.io.stresses import STRAIN_NAME, count_history

    record = count_history(file, spectrum.column, repeating=True)
    with within(file):
        cycles = record.stress_cycles(units.size(STRESS))
    warnings = list(record.warnings)
    if record.unit is None and STRAIN_NAME.search(record.column):
        warnings.append(
            f'"{record.column}" has no unit, so it is counted as stress in {units.stress_name}. '
            'If it holds strain, end its heading with "(microstrain)" or "(strain)".'
        )
    return replace(LiveStress.of(spectrum, units, cycles), warnings=tuple(warnings))

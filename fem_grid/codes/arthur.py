"""The LRFD procedure for heavy riveted gratings of G. Arthur (dissertation, University of Akron, 2014)."""

import math
from dataclasses import dataclass
from functools import reduce
from operator import add
from typing import NamedTuple

from fem_grid.codes.aashto import NEEDS_SHEAR_AREA, factored_yield, fatigue, shear_resistance
from fem_grid.codes.beam import extreme_moments
from fem_grid.codes.design import FatigueCurve, Method, Verification
from fem_grid.codes.formula import Term, call, given, let
from fem_grid.codes.hand_inputs import DesignSection, Duty, Wheels
from fem_grid.units import (
    AREA,
    FORCE,
    INERTIA,
    LENGTH,
    MODULUS_PER_WIDTH,
    MOMENT_PER_WIDTH,
    STRESS,
    Kind,
    Units,
)

NAME = "Arthur"
SOURCE = "Arthur (2014), section 7.4"
_INERTIA_PER_WIDTH = Kind(0, 3, "a moment of inertia per unit width", "{L}⁴/{L}", "18 in4/ft")
_TESTED_DEPTH = 5.0
_TESTED_SPACINGS = (2.5, 7.7)


class BarGroup(NamedTuple):
    """One bar, or those of a kind in one bay. The centroid is a height above the grating's bottom."""

    area: float
    centroid: float
    inertia: float = 0.0  # about that centroid

    def terms(self, mark: str, name: str) -> tuple[Term, Term, Term]:
        return (
            given(f"A{mark}", f"area of {name}", self.area, AREA),
            given(f"y{mark}", f"centroid of {name}", self.centroid, LENGTH),
            given(f"I{mark}", f"own inertia of {name}", self.inertia, INERTIA),
        )


@dataclass(frozen=True)
class Grating:
    spacing: float
    thickness: float
    depth: float
    bearing: BarGroup
    intermediate: BarGroup | None = None
    crimp: BarGroup | None = None


@dataclass(frozen=True)
class Strip:
    """The part of the grating that carries a wheel."""

    bars: Term
    width: Term
    service_width: Term
    inertia: Term  # per unit width
    above: Term  # from the neutral axis to the top
    below: Term


def ceil(value: float) -> int:
    """Round up, but not for the rounding error in a change of units, which must not add a bar."""
    return math.ceil(value - 1e-6)


def _section(grating: Grating, bars: Term) -> tuple[Term, Term]:
    """The strip's neutral axis and inertia. As in Appendix B, crimp bars count in the first alone."""
    kinds = [(bars, *grating.bearing.terms("b", "a bearing bar"))]
    if grating.intermediate:
        kinds.append((bars - 1, *grating.intermediate.terms("i", "a bay's intermediate bars")))
    with_crimp = list(kinds)
    if grating.crimp:
        with_crimp.append((bars - 1, *grating.crimp.terms("c", "a bay's crimp bars")))
    first_moment = reduce(add, (count * area * height for count, area, height, _ in with_crimp))
    total_area = reduce(add, (count * area for count, area, _, _ in with_crimp))
    axis = let("y", "neutral axis above the bottom", first_moment / total_area, LENGTH)
    inertia = reduce(
        add, (count * (centroidal + area * (height - axis) ** 2) for count, area, height, centroidal in kinds)
    )
    return axis, let("Is", "inertia of the strip", inertia, INERTIA)


def strip(grating: Grating, tire_across_bars: float) -> Strip:
    spacing = given("Sb", "bearing bar spacing", grating.spacing, LENGTH)
    tire = given("Nt", "the tire's size across the bars", tire_across_bars, LENGTH)
    primary = let("Wp", "primary strip (Eq. 7-7)", tire + 2 * spacing, LENGTH)
    bars = let("nbb", "bearing bars in it", call(ceil, primary / spacing))
    thickness = given("tb", "bearing bar thickness", grating.thickness, LENGTH)
    width = let("W", "effective width (Eq. 7-8)", spacing * (bars - 1) + thickness, LENGTH)
    axis, inertia = _section(grating, bars)
    return Strip(
        bars,
        width,
        let("Ws", "effective width for service and fatigue", 0.75 * width, LENGTH),
        let("I", "inertia per width", inertia / width, _INERTIA_PER_WIDTH),
        let("ct", "neutral axis to the top", given("d", "depth", grating.depth, LENGTH) - axis, LENGTH),
        axis,
    )


def _coefficients(duty: Duty, wheels: Wheels) -> tuple[float, float]:
    """The largest sagging and hogging M/(P L) under point loads."""
    rows = [extreme_moments(duty.spans, row) for row in (wheels.one_truck, wheels.beside) if row is not None]
    sagging, hogging = (
        max(moments) / (wheels.force * max(duty.spans)) for moments in zip(*rows, strict=True)
    )
    return sagging, hogging


def live_moment(coefficient: Term, load: Term, allowance: Term, span: Term, width: Term) -> Term:
    return (1 + allowance) * coefficient * load * span / width


def _flexure(wheel_strip: Strip, grid: DesignSection, duty: Duty, wheels: Wheels) -> Verification:
    k = given("k", "largest M/(P L) of the beam, from its influence lines", max(_coefficients(duty, wheels)))
    formula = live_moment(k, wheels.force_term(), duty.allowance(), duty.span_term(), wheel_strip.width)
    live = let("MLL", "live load moment", formula, MOMENT_PER_WIDTH)
    factored = duty.dead_moment(grid) + duty.load_factor() * live
    modulus = let(
        "S",
        "section modulus per width",
        wheel_strip.inertia / call(max, wheel_strip.above, wheel_strip.below),
        MODULUS_PER_WIDTH,
    )
    resistance = factored_yield(grid.yield_strength, duty.resistance_factor) * modulus
    return Verification(
        "strength",
        "main bars",
        "Eqs. 7-10, 7-11",
        MOMENT_PER_WIDTH,
        let("Mu", "factored moment", factored, MOMENT_PER_WIDTH),
        let("Mr", "flexural resistance", resistance, MOMENT_PER_WIDTH),
    )


def _shear(wheel_strip: Strip, grid: DesignSection, duty: Duty, wheels: Wheels) -> Verification:
    dead = let(
        "VD",
        "factored dead load shear",
        duty.dead_load(grid) * wheel_strip.width * duty.span_term() / 2,
        FORCE,
    )
    live = duty.load_factor() * (1 + duty.allowance()) * wheels.force_term()
    demand = let("Vu", "factored shear on the strip", dead + live, FORCE)
    if grid.shear_area is None:
        return Verification("shear", "main bars", "Eqs. 7-12, 7-13", FORCE, demand, missing=NEEDS_SHEAR_AREA)
    each = shear_resistance(grid.shear_area, grid.yield_strength, duty.resistance_factor)
    capacity = let("φVn", "shear resistance of the strip", wheel_strip.bars * each, FORCE)
    return Verification("shear", "main bars", "Eqs. 7-12, 7-13", FORCE, demand, capacity)


def _deflection(wheel_strip: Strip, grid: DesignSection, duty: Duty, wheels: Wheels) -> Verification:
    span = duty.span_term()
    stiffness = 48 * grid.main.elastic() * wheel_strip.inertia * wheel_strip.service_width
    formula = (1 + duty.allowance()) * wheels.force_term() * span**3 / stiffness
    deflection = let("Δ", "deflection, as on a simple span", formula, LENGTH)
    return Verification(
        "deflection",
        "spans",
        "7.4.3",
        LENGTH,
        deflection,
        let("Δa", "allowed deflection", span / 400, LENGTH),
    )


def _fatigue(grating: Grating, duty: Duty, wheels: Wheels, curve: FatigueCurve) -> Verification:
    wheel_strip = strip(grating, wheels.across_bars)
    k = given("kn", "largest hogging M/(P L) of the beam", _coefficients(duty, wheels)[1])
    load = wheels.force_term("Pf", "fatigue wheel load")
    allowance = duty.exposure.allowance_term()
    formula = live_moment(k, load, allowance, duty.span_term(), wheel_strip.service_width)
    moment = let("Mf", "moment over a stringer", formula, MOMENT_PER_WIDTH)
    modulus = let(
        "St",
        "section modulus per width at the top",
        wheel_strip.inertia / wheel_strip.above,
        MODULUS_PER_WIDTH,
    )
    stress = let("Δf", "stress range", moment / modulus, STRESS)
    return fatigue("main bars, top", "7.4.4", stress, curve, duty.exposure, halve=False)


def _outside(grating: Grating, units: Units) -> list[str]:
    outside = []
    if abs(grating.depth - _TESTED_DEPTH) > 0.1:
        outside.append(
            f"the bars are {units.text(grating.depth)} deep, and those tested {units.text(_TESTED_DEPTH)}"
        )
    if not _TESTED_SPACINGS[0] <= grating.spacing <= _TESTED_SPACINGS[1]:
        least, most = map(units.text, _TESTED_SPACINGS)
        outside.append(f"the bars are {units.text(grating.spacing)} apart, not within {least} to {most}")
    return outside


def riveted_grating(
    grating: Grating,
    grid: DesignSection,
    duty: Duty,
    wheels: Wheels,
    fatigue_wheels: Wheels,
    curve: FatigueCurve,
    units: Units,
) -> Method:
    wheel_strip = strip(grating, wheels.across_bars)
    verifications = [
        _flexure(wheel_strip, grid, duty, wheels),
        _shear(wheel_strip, grid, duty, wheels),
        _deflection(wheel_strip, grid, duty, wheels),
    ]
    if len(duty.spans) > 1:  # the procedure looks for fatigue only over interior stringers
        verifications.append(_fatigue(grating, duty, fatigue_wheels, curve))
    note = (
        "Arthur's procedure has no multiple presence factor, leaves out free edges, and takes the whole "
        "fatigue threshold in every edition."
    )
    return Method(NAME, SOURCE, verifications, note, _outside(grating, units))

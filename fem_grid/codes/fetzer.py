"""The design moments of P. C. Fetzer's chapters 7 and 8 (MS thesis, Oregon State University, 2013)."""

from dataclasses import dataclass, replace
from math import isclose
from typing import Any

from fem_grid.codes.aashto import fatigue, fatigue_factor, flexure
from fem_grid.codes.design import FatigueCurve, Method, Verification
from fem_grid.codes.formula import Term, call, given, let
from fem_grid.codes.hand_inputs import DESIGN_TIRE, DesignSection, Duty, Wheels
from fem_grid.units import LENGTH, MOMENT_PER_WIDTH, NUMBER, STRESS, Units


@dataclass(frozen=True)
class PowerLaw:
    """M = k D^a L^b alpha^c in kip-in/in, with D = Dx/Dy and the span L in inches."""

    coefficient: float
    ratio_exponent: float
    span_exponent: float
    alpha_exponent: float

    def moment(self, ratio: Any, span: Any, alpha: Any) -> Any:
        """Evaluate the law, for numbers or arrays."""
        return (
            self.coefficient
            * ratio**self.ratio_exponent
            * span**self.span_exponent
            * alpha**self.alpha_exponent
        )


# Factored moments under one 16 kip wheel on a simple span, as printed.
PUBLISHED = {
    "7.5": PowerLaw(0.618, 0.106, 0.905, -0.101),  # strength: transverse, strong direction
    "7.6": PowerLaw(0.346, -0.383, 0.723, -0.106),  # transverse, weak
    "7.7": PowerLaw(0.385, 0.035, 1.002, -0.067),  # parallel, strong
    "7.8": PowerLaw(0.120, -0.486, 0.926, -0.120),  # parallel, weak
    "8.1": PowerLaw(0.041, -0.428, 0.811, -0.220),  # fatigue, weak direction: transverse, hogging
    "8.2": PowerLaw(0.128, -0.383, 0.723, -0.106),  # transverse, sagging
    "8.3": PowerLaw(0.011, -0.503, 1.047, -0.186),  # parallel, hogging
}

SMEARING = 1.2  # lambda: how far the plate overstated the measured moment at a free edge (section 7.3)
_NOTE = (
    "Fetzer's published equations are up to 18 % on the unsafe side of the plate that they were fitted to, "
    "before lambda and the continuity factor lower them further."
)
_RANGES = (("the span", 36.0, 84.0, LENGTH), ("Dx/Dy", 2.0, 500.0, NUMBER), ("alpha", 0.01, 1.0, NUMBER))


def equation(number: str, grid: DesignSection, duty: Duty) -> Term:
    law = PUBLISHED[number]
    alpha = given("α", "relative twisting stiffness", grid.alpha)
    powers = law.coefficient * grid.ratio_term() ** law.ratio_exponent * duty.span_term() ** law.span_exponent
    formula = powers / alpha**-law.alpha_exponent
    return let(f"M{number}", f"Eq. {number}", formula, MOMENT_PER_WIDTH, empirical=True)


def strong_moment(grid: DesignSection, duty: Duty, wheels: Wheels) -> Term:
    """The factored live load moment in the main bars."""
    moment = (
        duty.rescaling(wheels)
        * duty.continuity()
        * equation("7.5" if wheels.transverse else "7.7", grid, duty)
    )
    if wheels.transverse:
        moment /= given("λ", "correction to the measured moments", SMEARING)
    return let("MLL", "factored live load moment, main bars", moment, MOMENT_PER_WIDTH)


def _strength(grid: DesignSection, duty: Duty, wheels: Wheels) -> list[Verification]:
    strong, weak = ("7.5", "7.6") if wheels.transverse else ("7.7", "7.8")
    total = duty.dead_moment(grid) + strong_moment(grid, duty, wheels)
    main = let("Mux", "factored moment, main bars", total, MOMENT_PER_WIDTH)
    across = duty.rescaling(wheels) * equation(weak, grid, duty)
    cross = let("Muy", "factored moment, cross bars", across, MOMENT_PER_WIDTH)
    return [
        flexure(f"Eq. {strong}", main, grid.main, grid, duty),
        flexure(f"Eq. {weak}", cross, grid.cross, grid, duty),
    ]


def _weld_fatigue(
    grid: DesignSection, duty: Duty, wheels: Wheels, curve: FatigueCurve, residual: float
) -> Verification:
    item = "cross bars, top"
    clause = "Eqs. 8.1, 8.2" if wheels.transverse else "Eq. 8.3"
    if (modulus := grid.cross.section_modulus(top=True)) is None:
        return Verification("fatigue", item, clause, STRESS, missing=grid.cross.missing)
    built_in = given("γf0", "0.75 × 1.15, built into the equations", 0.75 * 1.15)
    unfactored = wheels.share_of_design_wheel("f") * (1 + duty.exposure.allowance_term()) / built_in
    scale = let("rf", "the unfactored fatigue load over the equations' own", unfactored)
    hogging = scale * equation("8.1" if wheels.transverse else "8.3", grid, duty) / modulus
    stress = let("ft", "tension at the weld", hogging, STRESS)
    if wheels.transverse:
        slip = given("m0", "multiple presence, which the printed Eq. 8.2 keeps in error", 1.2)
        sagging = let(
            "fc", "compression at the weld", scale * equation("8.2", grid, duty) / (slip * modulus), STRESS
        )
        # The residual stress caps the factored compression, so the cap depends on which life governs.
        infinite = fatigue(item, clause, stress, curve, duty.exposure).clause.endswith("infinite life")
        cap = given("fr", "residual stress", residual, STRESS) / fatigue_factor(
            duty.exposure, infinite=infinite
        )
        stress = let("Δf", "stress range", stress + call(min, sagging, cap), STRESS)
    return fatigue(item, clause, stress, curve, duty.exposure)


def _outside(grid: DesignSection, duty: Duty, wheels: Wheels, units: Units) -> list[str]:
    values = (max(duty.spans), grid.ratio_term().value, grid.alpha)
    outside = [
        f"{name} is {units.text(value, kind)}, not within {units.text(low, kind)} to {units.text(high, kind)}"
        for value, (name, low, high, kind) in zip(values, _RANGES, strict=True)
        if not low * 0.999 <= value <= high * 1.001
    ]
    if not all(
        isclose(size, usual, rel_tol=0.03) for size, usual in zip(wheels.tire, DESIGN_TIRE, strict=True)
    ):
        outside.append("the tire is not {} by {}".format(*map(units.text, DESIGN_TIRE)))
    return outside


def open_grid(
    grid: DesignSection,
    duty: Duty,
    wheels: Wheels,
    fatigue_wheels: Wheels,
    weld: tuple[FatigueCurve, float] | None,
    units: Units,
) -> Method:
    """Check an open grid by Fetzer's equations.

    `weld` is the curve and the residual stress of the welds; None for a riveted deck, with no cross bars.
    """
    grid = replace(grid, main=grid.as_tested or grid.main)  # his method has its own section (Eq. 6.7)
    verifications = []
    if grid.alpha > 0:  # the equations divide by it
        main, cross = _strength(grid, duty, wheels)
        verifications.append(main)
        if weld is not None:
            verifications += [cross, _weld_fatigue(grid, duty, fatigue_wheels, *weld)]
    source = "Fetzer (2013), chapters 7 and 8"
    return Method("Fetzer", source, verifications, _NOTE, _outside(grid, duty, wheels, units))

"""Arthur's effective widths (Table 7.1) and his design example (section 7.5)."""

from dataclasses import replace

from fem_grid.codes import beam
from fem_grid.codes.aashto import strip_width
from fem_grid.codes.arthur import BarGroup, Grating, riveted_grating, strip
from fem_grid.codes.design import Exposure
from fem_grid.codes.formula import given, steps
from fem_grid.codes.hand_inputs import DESIGN_TIRE, Bending, DesignSection, Duty, Wheels
from fem_grid.deck.rigidity import STEEL_MODULUS
from fem_grid.fatigue.curves import named_curve
from fem_grid.quantities import PSF
from fem_grid.units import KIP_IN
from fem_grid.validation.comparison import ARITHMETIC, ComparedValue, Comparison, Difference
from fem_grid.validation.sources import printed_rows, printed_values

_L_SERIES = Grating(  # Appendix B
    7.695,
    0.25,
    5.0,
    BarGroup(1.9375, 1.657, 5.109),
    BarGroup(2 * 0.375, 4.25, 2 * 0.25 * 1.5**3 / 12),
    BarGroup(3 * 0.375, 4.375),
)
_SPANS = (60.0,) * 4
_END_SPAN_MOMENT = 0.2047 * 16 * 5  # kip-ft: the most that one load gives on four equal spans

_WHEEL_FOR_AXLE = (
    "The table takes P as the 16 kip wheel and Sb as the clear openings. Eq. 7-9 defines them as the "
    "32 kip axle and the bars' spacing."
)


def _widths() -> Comparison:
    rows = []
    for row in printed_rows("arthur-2014/table-7-1"):
        name = row["grating"]
        aashto = row["aashto_width_in"]
        grating = replace(_L_SERIES, spacing=row["spacing_in"], thickness=row["thickness_in"])
        transverse = strip(grating, 10.0).width.value
        parallel = strip(grating, 20.0).width.value
        as_printed = strip_width(given("P", "wheel", 16), given("Sb", "openings", row["clear_openings_in"]))
        as_defined = strip_width(given("P", "axle", 32), given("Sb", "spacing", row["spacing_in"]))
        defined = Difference(_WHEEL_FOR_AXLE, 40 + 4 * row["spacing_in"], 1e-6)
        rows += [
            ComparedValue(f"{name}: transverse, in", row["transverse_width_in"], transverse, 1e-4),
            ComparedValue(f"{name}: parallel, in", row["parallel_width_in"], parallel, 1e-4),
            ComparedValue(
                f"{name}: AASHTO strip with the table's P and Sb, in", aashto, as_printed.value, 1e-4
            ),
            ComparedValue(f"{name}: AASHTO strip, in", aashto, as_defined.value, 0.01, defined),
        ]
    return Comparison(
        "Effective widths of riveted gratings", "Arthur (2014), Table 7.1", rows, kind=ARITHMETIC
    )


def _calculation(yield_strength: float) -> dict[str, float]:
    """The value of each symbol in the example's calculation."""
    unused = Bending("main", 1.0, STEEL_MODULUS)  # the procedure takes only the modulus from it
    grid = DesignSection(unused, unused, 0.0, yield_strength, 24.61 * PSF, shear_area=5 * 0.25)
    wheels = Wheels(
        16.0, DESIGN_TIRE, True, beam.WheelRow((0, 72), (16, 16)), beam.WheelRow((0, 48), (16, 16))
    )
    duty = Duty(_SPANS, exposure=Exposure(edition=2007))
    method = riveted_grating(_L_SERIES, grid, duty, wheels, wheels, named_curve("Arthur"), KIP_IN)
    terms = []
    for verification in method.verifications:
        terms += [term for term in (verification.demand, verification.capacity) if term]
    return {line.name: line.value for line in steps(terms)}


def _example() -> Comparison:
    printed = printed_values("arthur-2014/section-7-5")
    found = _calculation(36.0)
    # A moment in kip-in/in is the same number in kip-ft per foot.
    at_his_wheels = beam.moment_at(_SPANS, beam.WheelRow((24, 96), (16, 16)), 24) / 12
    hogging = found["kn"] * 16 * 5
    per_foot = 1.33 * 12 / found["W"]
    arithmetic = (
        "The example mixes widths of 23.125 and 23.335 in, and its product does not follow from either."
    )
    lone_wheel = (
        "The example keeps the axle's second wheel on the next span, where it relieves the first. "
        "The wheel that stands alone on an end span gives more."
    )
    factored = 1.75 * 1.33 * 12 / 23.335 * _END_SPAN_MOMENT + 1.25 * printed["dead load moment"]
    grade = "The example uses 50 ksi here, though its steel yields at 36 ksi."
    passed = "The example passes 12.45 ksi against a threshold of 12 ksi. That is a failure."
    rows = [
        ComparedValue("effective width, in", printed["effective width"], found["W"], 1e-4),
        ComparedValue("neutral axis, in", printed["neutral axis"], found["y"], 0.002),
        ComparedValue("inertia of the strip, in⁴", printed["inertia of the strip"], found["Is"], 0.002),
        ComparedValue("inertia, in⁴/ft", printed["inertia"], 12 * found["I"], 0.01),
        ComparedValue("dead load moment, kip-ft/ft", printed["dead load moment"], found["MD"] / 1.25, 0.015),
        ComparedValue(
            "sagging moment with the example's wheels, kip-ft",
            printed["sagging moment"],
            at_his_wheels,
            0.005,
        ),
        ComparedValue(
            "largest sagging moment, kip-ft",
            printed["sagging moment"],
            found["k"] * 16 * 5,
            0.005,
            Difference(lone_wheel, _END_SPAN_MOMENT, 0.005),
        ),
        ComparedValue("largest hogging moment, kip-ft", printed["hogging moment"], hogging, 0.005),
        ComparedValue(
            "live moment with the example's wheels, kip-ft/ft",
            printed["sagging live moment"],
            per_foot * at_his_wheels,
            0.005,
            Difference(arithmetic, 9.79, 0.005),
        ),
        ComparedValue(
            "hogging live moment, kip-ft/ft",
            printed["hogging live moment"],
            per_foot * hogging,
            0.005,
            Difference(arithmetic, 9.94, 0.005),
        ),
        ComparedValue(
            "governing factored moment, kip-ft/ft",
            printed["factored moment"],
            found["Mu"],
            0.01,
            Difference(lone_wheel, factored, 0.005),
        ),
        ComparedValue("flexural resistance, kip-ft/ft", printed["flexural resistance"], found["Mr"], 0.01),
        ComparedValue("factored shear, kip", printed["factored shear"], found["Vu"], 0.005),
        ComparedValue(
            "shear resistance at 50 ksi, kip", printed["shear resistance"], _calculation(50.0)["φVn"], 0.005
        ),
        ComparedValue(
            "shear resistance, kip",
            printed["shear resistance"],
            found["φVn"],
            0.005,
            Difference(grade, 104.4, 0.001),
        ),
        ComparedValue("deflection, in", printed["deflection"], found["Δ"], 0.01),
        ComparedValue("fatigue stress range, ksi", printed["fatigue stress range"], found["γΔf"], 0.015),
        ComparedValue(
            "fatigue passes (1) or fails (0)",
            1,
            float(found["γΔf"] <= found["ΔFTH"]),
            0,
            Difference(passed, 0, 0),
        ),
    ]
    return Comparison(
        "A riveted grating on stringers 5 ft apart",
        "Arthur (2014), section 7.5",
        rows,
        "Computed with one width, 23.335 in, throughout. The example spreads its inertia over 23.125 in, "
        "which raises its resistance by 0.9 % and lowers its stress by as much.",
        kind=ARITHMETIC,
    )


def comparisons() -> list[Comparison]:
    return [_widths(), _example()]

"""The hand methods against their sources and against sums done by hand."""

from dataclasses import replace
from math import ceil, inf

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fem_grid.build.design_section import grating_of, grid_of
from fem_grid.codes import aashto, arthur, fetzer, formula, naamm, plastic, strip
from fem_grid.codes.beam import WheelRow, envelope, extreme_moments, moment_at
from fem_grid.codes.design import Exposure
from fem_grid.codes.hand_inputs import BarDetail, Bending, DesignSection, Duty, Wheels
from fem_grid.deck.catalogue import CATALOGUE
from fem_grid.deck.sections import Slot, angle, flat, i_shape
from fem_grid.fatigue.curves import named_curve
from fem_grid.units import KIP_IN, STRESS, SYSTEMS
from fem_grid.validation.published import riveted_design, span_tables

TRANSVERSE = Wheels(16.0, (20.0, 10.0), True, WheelRow((0.0, 72.0), (16.0, 16.0)))
PARALLEL = Wheels(16.0, (20.0, 10.0), False, WheelRow((0.0,), (16.0,)))
WELD = (named_curve("AASHTO-E"), 10.1)
TOP = BarDetail("top", "top", inf, WELD[0], Exposure(trucks_per_day=100))
# Dx/Dy = 10 and S = 29,000/(29,000 x 2.5) = 0.4 in³/in.
GRID = DesignSection(
    Bending("main", 29000, 29000, 2.5, 2.5), Bending("cross", 2900, 29000, 1, 1), 0.05, 50, spacing=4
)


def catalogued(name):
    return replace(grid_of(CATALOGUE[name], CATALOGUE[name].rigidity, 50.0), weight=0.0)


def test_beam_moments_match_the_textbook_coefficients():
    assert extreme_moments([60], WheelRow((0,), (1,))) == pytest.approx((60 / 4, 0))
    assert extreme_moments([60], WheelRow((0,), (1,)), 20)[0] == pytest.approx(60 / 4 - 20 / 8)
    assert extreme_moments([60, 60], WheelRow((0,), (1,))) == pytest.approx(
        (0.2074 * 60, 0.0962 * 60), rel=1e-3
    )
    # Two equal loads s apart on a simple span: (L - s/2)² / 2L.
    assert extreme_moments([120], WheelRow((0, 48), (1, 1)))[0] == pytest.approx(96**2 / 240)


@given(st.floats(20, 100), st.floats(20, 100))
def test_uniform_load_on_two_unequal_spans_gives_the_three_moment_answer(a, b):
    loads = (np.arange(4000) + 0.5) / 4000 * (a + b)
    over = moment_at([a, b], WheelRow(tuple(loads), ((a + b) / 4000,) * 4000), a)
    assert over == pytest.approx(-(a**3 + b**3) / (8 * (a + b)), rel=1e-4)


@pytest.mark.parametrize(
    ("name", "span", "printed"),
    [("7.5DIAG2.5TYP1", 60, (30.3, 4.1, 25.5, 2.7)), ("4.0RECT2.5TYP4", 72, (41.5, 3.4, 32.7, 2.2))],
)
def test_fetzers_moments_match_his_tables_7_2_and_7_4(name, span, printed):
    methods = (
        fetzer.open_grid(catalogued(name), Duty((span, span)), own, own, WELD, KIP_IN)
        for own in (TRANSVERSE, PARALLEL)
    )
    moments = [own.demand.value for method in methods for own in method.verifications[:2]]
    assert moments == pytest.approx(printed, abs=0.1)


@pytest.mark.parametrize(("wheels", "printed"), [(TRANSVERSE, 25.4), (PARALLEL, 8.1)])
def test_fetzers_weld_stress_range_matches_his_tables_8_2_and_8_3(wheels, printed):
    duty = Duty((61.2,), exposure=Exposure(edition=2007))
    method = fetzer.open_grid(catalogued("7.5DIAG2.5TYP1"), duty, wheels, wheels, WELD, KIP_IN)
    assert method.verifications[2].demand.value == pytest.approx(printed, rel=0.01)


@pytest.mark.parametrize(
    ("grid", "span", "wheels", "word"),
    [
        (GRID, 90, TRANSVERSE, "span"),
        (GRID, 30, TRANSVERSE, "span"),
        (replace(GRID, alpha=0.005), 60, TRANSVERSE, "alpha"),
        (replace(GRID, alpha=0.0), 60, TRANSVERSE, "alpha"),
        (replace(GRID, cross=Bending("cross", 29, 29000)), 60, TRANSVERSE, "Dx/Dy"),
        (GRID, 60, replace(TRANSVERSE, tire=(15.7, 15.7)), "tire"),
    ],
)
def test_fetzers_equations_say_when_they_are_outside_their_range(grid, span, wheels, word):
    (why,) = fetzer.open_grid(grid, Duty((span,)), wheels, wheels, WELD, KIP_IN).outside
    assert word in why


def test_beam_shear_and_deflection_match_the_textbook():
    simple = envelope((60,), WheelRow((0,), (1,)), 20)
    assert simple.shear.value == pytest.approx(50 / 60)
    assert simple.deflections[0].value == pytest.approx((8 * 60**3 - 4 * 400 * 60 + 20**3) / 384, rel=1e-3)
    assert envelope((60, 60), WheelRow((0,), (1,))).deflections[1].value == pytest.approx(
        0.0151 * 60**3, rel=3e-3
    )


def test_strip_spreads_a_wheel_over_the_width_that_its_axle_gives():
    bending, shear, deflection = strip.open_grid(GRID, Duty((60,)), TRANSVERSE, TRANSVERSE, []).verifications
    per_width = 1.33 * 1.2 * 16 / (1.25 * 32 + 4 * 4)
    assert bending.demand.value == pytest.approx(1.75 * per_width * (15 - 2.5))
    assert bending.capacity.value == pytest.approx(50 * 0.4)
    assert shear.demand.value == pytest.approx(1.75 * per_width * 4 * 50 / 60)
    assert deflection.demand.value == pytest.approx(per_width * 1_640_000 / 384 / 29000, rel=1e-3)


def test_strip_along_traffic_is_at_most_40_in_and_its_fatigue_range_holds_the_reversal():
    point = replace(PARALLEL, tire=(20.0, 0.0))
    bending, *_, fatigue = strip.open_grid(GRID, Duty((60, 60)), point, point, [TOP]).verifications
    assert bending.demand.value == pytest.approx(1.75 * 1.33 * 1.2 * 16 * 0.2074 * 60 / 40, rel=1e-3)
    # At a share s of the first span: the wheel on the section, and then 0.0962 P L over the stringer.
    s = np.linspace(0, 1, 1001)
    swing = (s * (1 - s) - s**2 * (1 - s**2) / 4 + 0.0962 * s).max()
    assert fatigue.demand.value == pytest.approx(0.8 * 1.15 * swing * 16 * 60 / 40 / 0.4, rel=1e-3)


def test_plastic_moduli_are_those_of_the_textbook():
    assert plastic.plastic_modulus(flat(5, 0.25)) == pytest.approx(0.25 * 5**2 / 4)
    assert plastic.plastic_modulus(i_shape(6, 0.25, 2, 2, 0.5)) == pytest.approx(
        2 * 0.5 * 5.5 + 0.25 * 5**2 / 4
    )
    slotted = replace(flat(5, 0.25), slot=Slot(length=1, height=2, bottom=1.5))
    assert plastic.plastic_modulus(slotted) == pytest.approx(0.25 * (5**2 - 2**2) / 4)
    # AISC's tables give Zx = 2.72 in³ for an L5 x 3 x 1/4.
    assert plastic.plastic_modulus(angle(5, 3, 0.25)) == pytest.approx(2.72, rel=0.01)


def test_filled_grid_moments_follow_the_codes_equations():
    transverse = aashto.filled_grid(GRID, Duty((96, 96)), TRANSVERSE, KIP_IN)
    parallel = aashto.filled_grid(GRID, Duty((130,)), PARALLEL, KIP_IN)
    assert transverse.verifications[0].demand.value == pytest.approx(1.28 * 10**0.197 * 96**0.459 * 0.8)
    assert parallel.verifications[0].demand.value == pytest.approx(0.73 * 10**0.123 * 130**0.64)
    assert not transverse.outside and "120 in" in parallel.outside[0]


def test_makers_rule_puts_20_8_kip_on_a_20_in_square():
    bending, deflection = naamm.makers_rule(GRID, Duty((60, 60)), TRANSVERSE, KIP_IN).verifications
    assert bending.utilisation == pytest.approx(0.8 * 20.8 * (15 - 2.5) / 28 / 0.4 / 20)
    places = np.linspace(20, 30, 1001)  # by reciprocity, from the deflected shape under a central force
    shape = np.trapezoid(places * (3 * 60**2 - 4 * places**2) / 48, places) / 10
    assert deflection.demand.value == pytest.approx(0.8 * 20.8 * shape / (29000 * 28), rel=1e-5)
    assert deflection.capacity.value == 0.125


@pytest.mark.parametrize(
    ("edition", "trucks", "factor", "resistance"),
    [
        (2017, None, 1.75, 4.5),
        (2012, None, 1.5, 4.5),
        (2007, None, 0.75, 2.25),
        (2017, 100, 0.8, (11e8 / (365 * 75 * 100)) ** (1 / 3)),
        (2012, 100, 0.75, (11e8 / (365 * 75 * 100)) ** (1 / 3)),
        (2017, 20_000, 1.75, 4.5),
        (2007, 20_000, 0.75, 2.25),
    ],
)
def test_fatigue_follows_the_edition_and_the_traffic(edition, trucks, factor, resistance):
    stress = formula.given("Δf", "range", 2.0, STRESS)
    own = aashto.fatigue("weld", "", stress, WELD[0], Exposure(edition, trucks))
    assert (own.demand.value, own.capacity.value) == pytest.approx((2 * factor, resistance))


@pytest.mark.parametrize("units", SYSTEMS.values(), ids=SYSTEMS)
def test_the_numbers_shown_in_each_formula_give_its_value(units):
    lite = CATALOGUE["37-R-L-5x1/4"]
    grid = grid_of(lite, lite.rigidity, 36.0)
    duty = Duty((48, 60), surfacing=2e-4, exposure=Exposure(trucks_per_day=100))
    methods = [
        fetzer.open_grid(GRID, duty, TRANSVERSE, TRANSVERSE, WELD, units),
        arthur.riveted_grating(grating_of(lite, grid), grid, duty, TRANSVERSE, TRANSVERSE, WELD[0], units),
        strip.open_grid(grid, duty, PARALLEL, PARALLEL, [TOP]),
        aashto.filled_grid(grid, duty, PARALLEL, units),
        naamm.makers_rule(grid, duty, PARALLEL, units),
    ]
    terms = [
        term for method in methods for own in method.verifications for term in (own.demand, own.capacity)
    ]
    lines = [line for line in formula.steps(terms) if line.formula]
    assert len(lines) > 40
    for line in lines:
        text = line.numbers(units)
        system = KIP_IN if text.endswith("[kip, in]") else units
        arithmetic = text.removesuffix("[kip, in]").replace("×", "*").replace("^", "**")
        assert eval(arithmetic, {"ceil": ceil}) == pytest.approx(
            system.from_internal(line.value, line.kind), rel=3e-3
        )


def test_published_designs_come_back_but_for_arthurs_slips():
    tables = [*span_tables.comparisons(), *riveted_design.comparisons()]
    assert {row.verdict for table in tables[:2] for row in table.rows} == {"agrees"}
    assert {row.verdict for table in tables[2:] for row in table.rows} == {"agrees", "differs, explained"}
    example = {row.what: row.computed for row in tables[3].rows}
    assert example["shear resistance, kip"] == pytest.approx(0.58 * 4 * 36 * 5 * 0.25)
    assert example["fatigue passes (1) or fails (0)"] == 0

"""Quantities as engineers type them."""

from math import isfinite

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fem_grid import InputError, units
from fem_grid.case.spec import Measured
from fem_grid.units import KIP_IN, SYSTEMS

KIP_IN_NEWTONS = 4448.2216152605


@pytest.mark.parametrize(
    ("text", "inches"),
    [
        ("5 ft", 60),
        ("5'-6\"", 66),
        ("5' 6 1/2\"", 66.5),
        ("5’-6”", 66),
        ("-5'-6\"", -66),
        ("5 ft 6 in", 66),
        ("5ft-6in", 66),
        ("2 5/16 in", 2.3125),
        ("5-3/16 in.", 5.1875),
        ("29/32 IN", 0.90625),
        ("2½″", 2.5),
        ("1.524 m", 60),
        ("1,524.0 mm", 60),
        ("0,254 m", 10),
        ("2.54e1mm", 1),
        ("−1 1/2 feet", -18),
        ("12", 12),
    ],
)
def test_a_length_reads_as_it_is_typed(text, inches):
    assert KIP_IN.length(text) == pytest.approx(inches)


@pytest.mark.parametrize(
    ("text", "kind", "value"),
    [
        ("71.2 kN", units.FORCE, 71200 / KIP_IN_NEWTONS),
        ("16000 lbs", units.FORCE, 16),
        ("1 tonne", units.FORCE, 9806.65 / KIP_IN_NEWTONS),
        ("36 ksi", units.STRESS, 36),
        ("6.894757 MPa", units.STRESS, 1),
        ("6.894757 N/mm²", units.STRESS, 1),
        ("144 psf", units.PRESSURE, 0.001),
        ("2 kip-ft", units.MOMENT, 24),
        ("1 kN·m", units.RIGIDITY, 8.850746),
        ("12 kip-in²/ft", units.RIGIDITY, 1),
        ("9 kip-ft/ft", units.MOMENT_PER_WIDTH, 9),
        ("1 ft2", units.AREA, 144),
        ("0.75 in^3/ft", units.MODULUS_PER_WIDTH, 0.0625),
        ("1.098843 MPa√m", units.STRESS_INTENSITY, 1),
        ("46.6 ksi sqrt(in)", units.STRESS_INTENSITY, 46.6),
    ],
)
def test_other_quantities_convert_by_the_defined_factors(text, kind, value):
    assert KIP_IN.read(text, kind) == pytest.approx(value, rel=1e-6)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("90 kip", "which is a force"),
        ("1,500 mm", "thousands or decimals"),
        ("2 17/16 in", "proper fraction"),
        ("1/0 in", "proper fraction"),
        ("5 furlongs", "not a known unit"),
        ("5 6 in", "not a known unit"),
        ("5 ton", "three sizes"),
        ("about 5 ft", "not a number"),
    ],
)
def test_a_doubtful_length_is_refused_with_the_cause(text, words):
    with pytest.raises(InputError, match=words):
        KIP_IN.length(text)


@given(st.integers(0, 99), st.integers(0, 11), st.integers(1, 15), st.sampled_from(list(SYSTEMS)))
def test_feet_and_inches_mean_the_same_in_every_system(feet, inches, sixteenths, system):
    text = f"{feet}'-{inches} {sixteenths}/16\""
    assert SYSTEMS[system].length(text) == pytest.approx(12 * feet + inches + sixteenths / 16)


PIECES = [*"0159.,-/ '\"^e()²√½*", "in", "ft", "kN", "mm", "999", "sqrt", "inf", "nan", "٣", "per", "Pa"]


@settings(max_examples=400)
@given(st.lists(st.sampled_from(PIECES), max_size=12).map("".join) | st.text(max_size=8))
def test_any_text_is_a_finite_length_or_a_clear_refusal(text):
    try:
        Measured(units.LENGTH).check(text)
    except InputError as error:
        assert str(error).startswith("is ")
    else:
        assert isfinite(KIP_IN.length(text))

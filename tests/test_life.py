"""Fatigue life at named details."""

from math import log

import numpy as np
import pytest
import rainflow
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import fem_grid
from fem_grid import Case, InputError
from fem_grid.analysis.engine import analyse
from fem_grid.fatigue.curves import Curve
from fem_grid.fatigue.passages import binned_cycles, every_passage, new_bins, packed
from fem_grid.fatigue.tally import Material
from fem_grid.loads.fleet import Fleet
from fem_grid.loads.vehicles import Axle, Truck

KSI = 6.894757  # MPa
ONE_WHEEL = {"axles": [10], "gauge": 0}


def changed(traffic=None, detail=None, **tables):
    """The `life` example with these keys in place of its own."""
    keys = fem_grid.example("life").as_keys() | tables
    keys["traffic"] |= traffic or {}
    keys["detail"] = [keys["detail"][0] | (detail or {})]
    return Case(**keys)


def weld(traffic=None, detail=None, **tables):
    return fem_grid.life(changed(traffic, detail, **tables)).summary()["details"]["weld"]


def beam(traffic=None, detail=None, **tables):
    """A strip 20 in wide that a tire covers, so that it bends as a simple beam of 60 in with I/c = 10 in³."""
    along = {"main_bars": "parallel", "wheel_line": 10, "vehicle": ONE_WHEEL} | (traffic or {})
    midspan = {"y": 10, "moment": "mx", "section_modulus": 0.5} | (detail or {})
    return weld(along, midspan, **{"layout": {"supports": [0, 60], "width": 20}} | tables)


BEAM_STRESS = 10 * (60 / 4 - 10 / 8) / 10


def cycles_by_the_package(history):
    closed = np.append(np.roll(history, -np.argmax(history)), np.max(history))
    return rainflow.count_cycles(closed)


def test_the_example_matches_the_series_solution(command):
    done = command("life", "--example", "life", "--json")
    found = done.json["details"]["weld"]
    assert found["max_stress_range"] == approx(43.06, rel=0.003)
    assert found["damage_per_truck"] == approx(1.467e-4, rel=0.01)
    assert found["years"] == approx(0.01868, rel=0.01)
    assert (done.status, done.json["trucks"], found["infinite_life"]) == (0, 1, False)


@pytest.mark.parametrize(
    ("units", "length", "force"), [("N-mm", 25.4, 4448.2216), ("kN-m", 0.0254, 4.4482216)]
)
def test_metric_units_give_the_same_life(units, length, force):
    found = weld(
        {"wheel_line": 30 * length},
        {"x": 30 * length, "y": 20 * length, "section_modulus": -0.062 * length**2},
        units=units,
        deck={name: value * force * length for name, value in (("dx", 21971), ("dy", 2300), ("dxy", 108))},
        layout={"supports": [0, 60 * length], "width": 90 * length},
    )
    assert found["max_stress_range"] == approx(43.06 * force / length**2, rel=0.003)
    assert found["years"] == approx(0.01868, rel=0.01)


def test_a_wheel_on_a_beam_gives_one_cycle_of_the_beam_formula():
    found = beam()
    assert found["max_stress_range"] == approx(BEAM_STRESS, rel=0.003)
    assert found["effective_stress_range"] == approx(BEAM_STRESS, rel=0.003)
    assert found["cycles_per_truck"] == approx(1)
    assert found["years"] == approx(11e8 / BEAM_STRESS**3 / 365_000, rel=0.01)
    assert found["safety_factor"] == approx((11e8 / (75 * 365_000)) ** (1 / 3) / BEAM_STRESS, rel=0.003)


def test_surfacing_and_a_tire_that_grows_lengthen_the_patch():
    length = 2.2173 * log(10) + 7.1921 + 2 * 3
    found = beam({"tire_growth": True, "tire_width": 14, "surfacing": 3})
    assert found["max_stress_range"] == approx(10 * (60 / 4 - length / 8) / 10, rel=0.003)


def test_a_mix_and_an_axle_spectrum_do_the_mean_of_their_damages():
    mean = (0.75 * 1 + 0.25 * 2**3) * BEAM_STRESS**3 / 11e8
    mix = [{"vehicle": ONE_WHEEL, "share": 3}, {"vehicle": ONE_WHEEL | {"axles": [20]}, "share": 1}]
    spectrum = {"loads": [10, 20, 90], "shares": [75, 25, 0], "axles_per_truck": 4}
    assert beam({"vehicle": None, "mix": mix})["damage_per_truck"] == approx(mean, rel=0.01)
    found = beam({"vehicle": None, "axle_spectrum": spectrum, "gauge": 0})
    assert found["damage_per_truck"] == approx(4 * mean, rel=0.01)
    assert found["max_stress_range"] == approx(2 * BEAM_STRESS, rel=0.003)


def test_growth_and_past_traffic_follow_the_integral_of_compound_growth():
    found = beam({"growth": 0.03, "age": 20, "trucks_per_day": 20})

    def damage(start, stop):
        years = np.linspace(start, stop, 20_001)
        return found["damage_per_truck"] * 365 * 20 * np.trapezoid(1.03**years, years)

    assert damage(0, found["years"]) == approx(1)
    assert damage(-20, 0) == approx(found["damage_so_far"])
    assert damage(-20, found["remaining_years"]) == approx(1)


def test_a_spent_detail_has_no_years_left_and_dwindling_traffic_may_never_spend_one():
    assert beam({"past_trucks": 1e9})["remaining_years"] == 0
    assert beam({"growth": -0.1, "trucks_per_day": 20})["years"] is None


def test_infinite_life_is_judged_with_the_factor_of_fatigue_one():
    light = {"vehicle": ONE_WHEEL | {"axles": [3]}}
    assert beam(light)["infinite_life"] is True
    found = beam(light | {"edition": 2017, "factor": None})
    assert found["max_stress_range"] == approx(0.3 * BEAM_STRESS * 0.80 * 1.15, rel=0.003)
    assert found["peak_stress_range"] == approx(0.3 * BEAM_STRESS * 1.75 * 1.15, rel=0.003)
    assert found["infinite_life"] is False


def test_ranges_below_the_eurocode_cut_off_do_no_damage():
    found = beam({"factor": 0.39 * 71 / KSI / BEAM_STRESS}, {"curve": "Eurocode-71"})
    assert (found["damage_per_truck"], found["years"]) == (0, None)


def test_compression_counts_only_as_far_as_it_undoes_residual_tension():
    found = beam(detail={"section_modulus": -0.5, "residual_stress": 4})
    assert found["damage_per_truck"] == approx(4**3 / 11e8, rel=0.003)
    assert found["min_stress"] == approx(-BEAM_STRESS, rel=0.003)


@pytest.mark.parametrize("kind", ["plate", "grillage"])
@pytest.mark.parametrize(("main_bars", "direction"), [("transverse", "forward"), ("parallel", "backward")])
def test_the_count_is_that_of_a_whole_truck_set_down_inch_by_inch(kind, main_bars, direction):
    axles, behind, gauges, widths = np.array([[9, 21, 17], [0, 53.3, 97.4], [40, 30, 30], [10, 18, 18]])
    vehicle = {"axles": axles.tolist(), "spacings": np.diff(behind).tolist()}
    vehicle |= {"gauge": gauges.tolist(), "tire_width": widths.tolist()}
    case = changed(
        {"vehicle": vehicle, "main_bars": main_bars, "direction": direction, "wheel_line": 7},
        {"x": 22, "y": 15},
        deck={"type": "7.5DIAG2.5TYP1"},
        layout={"supports": [0, 40, 80], "width": 45},
        model={"kind": kind, "mesh_size": 2.5 if kind == "plate" else None},
    )
    analysis = analyse(case)
    travel = np.arange(-10, 200, 0.125)[:, None] - np.tile(behind, 2)
    along = travel if direction == "forward" else 80 - travel
    across, width = 27 + np.concatenate([-gauges, gauges]) / 2, np.tile(widths, 2)
    shape = (across, along, width, 10) if main_bars == "transverse" else (along, across, 10, width)
    patches = np.stack(np.broadcast_arrays(*shape, np.tile(axles, 2) / 2), axis=2)
    row = analysis.model.probe(np.array([22.0]), np.array([15.0]))["my"]
    history = analysis.solver.responses(row, patches)[0] / -0.062
    found = fem_grid.life(case).details["weld"]
    assert (found.max_stress, found.min_stress) == approx(
        (history.max(), history.min()), abs=0.004 * np.ptp(history)
    )
    cubes = sum(count * size**3 for size, count in cycles_by_the_package(history))
    assert found.damage_per_truck == approx(cubes / 11e8, rel=0.01)


def test_wander_gives_the_mean_damage_over_a_normal_spread_of_wheel_lines():
    coarse = {"model": {"mesh_size": 5}}
    offsets, weights = np.polynomial.hermite_e.hermegauss(9)
    damages = [weld({"wheel_line": 26 + 4 * offset}, **coarse)["damage_per_truck"] for offset in offsets]
    found = weld({"wheel_line": 26, "wander": 4}, **coarse)
    assert found["damage_per_truck"] == approx(np.average(damages, weights=weights), rel=0.005)
    bands = {"offsets": (4 * offsets).tolist(), "shares": weights.tolist()}
    banded = weld({"wheel_line": 26, "wander": None, "wander_bands": bands}, **coarse)
    assert banded["damage_per_truck"] == approx(np.average(damages, weights=weights))


@given(
    st.lists(st.integers(-5, 5), min_size=1, max_size=12),
    st.lists(st.tuples(st.integers(1, 9), st.integers(1, 30)), min_size=1, max_size=6),
)
def test_any_axles_on_any_line_count_as_the_rainflow_package_does(line, axles):
    loads, gaps = np.array(axles).T
    places = np.cumsum(gaps) - gaps[0]
    spikes = np.zeros(places[-1] + 1)
    spikes[places] = loads
    expected = [pair for pair in cycles_by_the_package(np.pad(np.convolve(spikes, line), 1)) if pair[0]]
    fleet = Fleet.of([Truck("", tuple(map(Axle, places, loads)))], [1])
    bins, lines = new_bins(), packed(np.array([[line]], float), 1.0)
    counted = Material(Curve("", 1.0)).count(lines, fleet, every_passage(fleet, np.ones(1)), bins)
    cycles = binned_cycles(bins)
    cubes = sum(count * size**3 for size, count in expected)
    assert counted.damage[0] == approx(cubes)
    assert cycles.counts @ cycles.ranges**3 == approx(cubes)
    assert cycles.counts.sum() == sum(count for _, count in expected)


@pytest.mark.parametrize("stride", [2, 4, 8, 16])
def test_a_long_stride_still_finds_a_sharp_peak(stride):
    roof = np.interp(np.arange(400), [0, 133, 290, 399], [0, 1, -0.5, 0])
    fleet = Fleet.of([Truck("", (Axle(0, 2), Axle(1001, 3)))], [1])
    lines = packed(roof[None, None], 1.0, stride)
    counted = Material(Curve("", 1.0)).count(lines, fleet, every_passage(fleet, np.ones(1)))
    assert np.ravel(counted) == approx([4.5**3 + 3**3, 3, -1.5])


def test_a_web_hole_takes_bending_and_the_steels_share_of_the_shear():
    hole = {"point": "S-a", "spacing": 10, "modulus": 6, "tee_modulus": 0.2, "arm": 1}
    hole |= {"upper_tee_inertia": 3, "lower_tee_inertia": 1}
    hole |= {"steel_area": 2, "concrete_area": 30, "modular_ratio": 10}
    found = beam(
        detail={"x": 20, "moment": None, "section_modulus": None, "web_hole": hole}, model={"mesh_size": 1}
    )
    patch = np.arange(-5, 65.01, 0.05)[:, None] + np.linspace(-4.99, 4.99, 500)
    force = 5 / 500 * ((patch > 0) & (patch < 60))  # one beam takes half of the strip's load
    moment = (force * np.minimum(patch * 40, 20 * (60 - patch)) / 60).sum(axis=1)
    shear = (force * np.where(patch > 20, 60 - patch, -patch) / 60).sum(axis=1)
    corners = [2.14 * moment / 6 + sign * 2.47 / 0.2 * (1 / 4) * 1 * (2 / 5) * shear for sign in (1, -1)]
    assert found["max_stress_range"] == approx(max(map(np.ptp, corners)), rel=0.01)


def test_equivalent_cycles_are_the_product_of_the_means_over_load_and_wheel_line():
    lines, shares = [30, 22, 42], np.array([0.5, 0.3, 0.2])
    detail = {"y": 45, "moment": "mx", "section_modulus": 1, "curve": {"strength": 20, "slope": 5}}
    coarse = {"model": {"mesh_size": 5}}
    peaks = np.array(
        [
            weld({"vehicle": {"axles": [30]}, "wheel_line": x}, detail, **coarse)["max_stress_range"]
            for x in lines
        ]
    )
    traffic = {"vehicle": None, "axle_spectrum": {"loads": [15, 45], "shares": [9, 1]}, "reference_axle": 30}
    traffic |= {"wander": None, "wander_bands": {"offsets": [0, -8, 12], "shares": shares.tolist()}}
    found = weld(traffic, detail, **coarse)
    cycles = 75 * 365_000 * (0.9 * 0.5**5 + 0.1 * 1.5**5) * (shares @ (peaks / peaks[0]) ** 5)
    assert found["reference_stress_range"] == approx(peaks[0], rel=0.002)
    assert found["equivalent_cycles"] == approx(cycles, rel=0.01)
    assert found["safety_factor"] == approx(20 * (2e6 / cycles) ** 0.2 / peaks[0], rel=0.003)


def test_lifting_supports_are_held_down_with_a_warning():
    plan = {"layout": {"supports": [0, 60, 120], "width": 45}, "model": {"mesh_size": 5}}
    outcome = fem_grid.life(changed(support=[{"kind": "lifting"}], **plan))
    # A lifting stringer holds the plate at its nodes, and a simple one all along.
    assert outcome.details["weld"].years == approx(weld(**plan)["years"], rel=0.005)
    assert any("held down" in text for text in outcome.warnings)


def test_trucks_that_reverse_each_others_stress_bring_a_warning():
    bands = {"offsets": [0, 60], "shares": [1, 1]}
    case = changed(
        {"vehicle": ONE_WHEEL, "wander": None, "wander_bands": bands},
        {"moment": "mx", "section_modulus": 1},
        layout={"supports": [0, 60, 120], "width": 45},
        model={"mesh_size": 5},
    )
    assert any("span two trucks" in text for text in fem_grid.life(case).warnings)


@pytest.mark.parametrize(
    ("traffic", "detail", "message"),
    [
        ({"wheel_line": 300}, {}, "wheel_line puts no tire on the deck"),
        ({"wheel_line": None}, {}, "wheel_line is missing"),
        ({"trucks_per_day": 0}, {}, "trucks_per_day is 0"),
        ({"mix": "FLM4-long"}, {}, "only one"),
        ({"vehicle": "FLM4"}, {}, "FLM4-long"),
        ({"wander": 250}, {}, "over half a lane"),
        ({"vehicle": {"axles": [7e4]}}, {}, "Check its unit"),
        ({"growth": 2}, {}, "0.02 for 2 %"),
        ({"age": 1985}, {}, "not a date"),
        ({"lane": 1}, {}, "lane applies only to a file"),
        ({"vehicle": None, "axle_spectrum": {"loads": [1, 2], "shares": [1]}}, {}, "one share for each"),
        ({}, {"y": 200}, 'detail "weld": .*off the deck'),
        ({}, {"y": None}, "both x and y"),
        ({}, {"section_modulus": 0}, "section_modulus is zero"),
        ({}, {"stress": "cross_top"}, "two ways"),
        ({}, {"moment": None, "section_modulus": None}, "Give moment and section_modulus"),
        ({}, {"x": None, "y": None, "at": "M1/C1"}, "grillage"),
        ({}, {"curve": "AASHTO-Z"}, "unknown curve"),
    ],
)
def test_bad_input_names_its_cause(traffic, detail, message):
    with pytest.raises(InputError, match=message):
        weld(traffic, detail)


def test_a_life_on_a_deck_comes_with_its_factor_and_with_how_the_models_compare_with_tests():
    deck, girder = (
        " ".join(repr(fem_grid.life(fem_grid.example(name))).split()) for name in ("life", "train")
    )
    assert "a factor of 1 on the loads and no other impact" in deck
    assert "below the measured ones" in deck and "below the measured ones" not in girder


def test_a_plates_own_stress_in_a_region_comes_with_a_warning():
    keys = changed(deck={"type": "7.5DIAG2.5TYP1"}, region=[{"y": [0, 30], "dy": 1000}]).as_keys()
    own = [{"name": "weld", "x": 30, "y": 20, "curve": "AASHTO-E"}]
    for detail, warned in ((own, True), (keys["detail"], False)):
        warnings = fem_grid.life(Case(**keys | {"detail": detail})).warnings
        assert any("bare bars" in text for text in warnings) is warned


CROSS_BARS = {"name": "cross", "curve": "Fetzer-6"}
MAIN_BARS = {"name": "main", "curve": "AASHTO-E", "stress": "main_top"}


@pytest.mark.parametrize(
    ("deck", "model", "details", "advised"),
    [
        ("4.0RECT2.5TYP6", "grillage", [CROSS_BARS], "connector_main_stress"),
        ("4.0RECT2.5TYP6", "plate", [CROSS_BARS], "main_top"),
        ("4.0RECT2.5TYP6", "plate", [CROSS_BARS, MAIN_BARS | {"x": 12, "y": 10}], "main_top"),
        ("4.0RECT2.5TYP6", "plate", [CROSS_BARS, MAIN_BARS], None),
        ("4.0RECT2.5TYP6", "grillage", [CROSS_BARS, MAIN_BARS | {"stress": "connector_main_stress"}], None),
        ("4.0RECT2.5TYP6", "grillage", [CROSS_BARS | {"curve": "AASHTO-E"}], None),  # both bars
        ("4.0RECT2.5TYP6", "plate", [CROSS_BARS | {"x": 12, "y": 10}], None),  # no search
        ("37-R-5x1/4", "plate", [MAIN_BARS | {"stress": "main_bottom"}], None),  # no welds
    ],
)
def test_a_search_that_leaves_out_welded_main_bars_says_what_to_add(deck, model, details, advised):
    case = Case(
        units="kip-in",
        deck={"type": deck},
        layout={"span": 24, "width": 20},
        model={"kind": model},
        traffic={"main_bars": "transverse", "vehicle": ONE_WHEEL, "wheel_line": 12, "trucks_per_day": 1},
        detail=details,
    )
    found = [text for text in fem_grid.life(case).warnings if "main bars' welded tops" in text]
    assert [f'stress = "{advised}"' in text for text in found] == ([True] if advised else [])

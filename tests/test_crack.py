from math import log, pi, sqrt

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.interpolate import PchipInterpolator

import fem_grid
from fem_grid import Case, InputError
from fem_grid.fatigue.cracks.geometries import CORNER, EDGE, THROUGH, Shape
from fem_grid.fatigue.cracks.intensity import corner_at_hole, edge, through_at_hole
from fem_grid.fatigue.cracks.residual import equivalent_stresses, stress_at

C = 3.6e-10
WIDE = {"geometry": "constant", "geometry_factor": 1.12, "depth": 0.05, "final_size": 1}
BAR = {"geometry": "edge", "depth": 0.03, "height": 5}
HOLED_BAR = BAR | {"geometry": "edge-to-hole", "hole_diameter": 0.375, "hole_centre": 0.75}
FROM_THE_HOLE = HOLED_BAR | {"geometry": "hole-to-edge"}
MODELLED = HOLED_BAR | {"solution": "model"}
THROUGH_HOLE = {"geometry": "through-at-hole", "length": 0.1, "hole_diameter": 1, "width": 6}
CORNER_HOLE = THROUGH_HOLE | {"geometry": "corner-at-hole", "depth": 0.1, "thickness": 0.5}


def grow(crack=WIDE, growth=None, units="kip-in", **spectrum):
    case = Case(units=units, crack=crack, growth=growth or {}, spectrum={"ranges": 20} | spectrum)
    return fem_grid.crack(case).summary()


def paris_life(stress, first=0.05, last=1.0, coefficient=C, m=3.0):
    integral = log(last / first) if m == 2 else (last ** (1 - m / 2) - first ** (1 - m / 2)) / (1 - m / 2)
    return integral / (coefficient * (1.12 * stress * sqrt(pi)) ** m)


def test_the_starter_case_gives_the_independently_computed_life(command):
    answer = command("crack", "--example", "crack", "--json").json
    assert [answer[key] for key in ("cycles", "depth", "length")] == pytest.approx(
        [1.93e6, 0.5, 0.36], rel=0.005
    )
    assert answer["warnings"] == []


@pytest.mark.parametrize(
    ("ratio", "deep", "face", "bore"),
    [(0.5, 0.2, 1.4382, 2.7672), (1, 0.5, 2.2608, 2.9773), (2, 0.5, 1.8407, 1.6019)],
)
def test_corner_cracks_have_newman_and_rajus_factors(ratio, deep, face, bore):
    shape = Shape(CORNER, section=1.0, radius=1.0, cracks=2.0)
    plain = sqrt(pi * deep / (1 + 1.464 * min(ratio, 1 / ratio) ** 1.65))
    factors = [corner_at_hole(shape, deep, deep / ratio, phi)[0] / plain for phi in (0.0, pi / 2)]
    assert factors == pytest.approx([face, bore], abs=1e-4)


@pytest.mark.parametrize(
    ("cracks", "s", "bowie"), [(1, 0.1, 2.73), (2, 0.1, 2.73), (1, 0.2, 2.30), (2, 0.2, 2.41)]
)
def test_through_cracks_have_bowies_factors(cracks, s, bowie):
    remote, _ = through_at_hole(Shape(THROUGH, radius=1.0, cracks=float(cracks)), s)
    assert remote / sqrt(pi * s) == pytest.approx(bowie, rel=0.02)


def test_a_deep_edge_crack_tends_to_the_solution_for_a_ligament():
    """K = 3.975 M / ligament^1.5, and M is a sixth for a unit stress and height."""
    assert edge(Shape(EDGE, section=1.0), 0.95)[0] == pytest.approx(3.975 / 6 / 0.05**1.5, rel=0.01)


@pytest.mark.parametrize("integrator", ["blocks", "cycles"])
@pytest.mark.parametrize(("coefficient", "m"), [(C, 3.0), (7e-9, 2.0), (3e-11, 3.92)])
def test_a_constant_geometry_matches_the_closed_form(integrator, coefficient, m):
    answer = grow(growth={"coefficient": coefficient, "exponent": m, "integrator": integrator})
    assert answer["cycles"] == pytest.approx(paris_life(20, coefficient=coefficient, m=m), rel=1e-4)


def test_small_cycles_join_in_when_they_pass_the_threshold():
    joins = (5.5 / (1.12 * 5)) ** 2 / pi
    expected = 100 * paris_life(20, last=joins) + paris_life(((20**3 + 99 * 5**3) / 100) ** (1 / 3), joins)
    answer = grow(growth={"threshold": 5.5}, ranges=[20, 5], counts=[1, 99])
    assert answer["cycles"] == pytest.approx(expected, rel=2e-4)
    assert answer["threshold_size"]["depth"] == pytest.approx(joins / 16)


def test_the_klesnil_lukas_law_just_above_its_threshold():
    expected = quad(lambda a: 1 / (C * ((1.12 * 20 * sqrt(pi * a)) ** 3 - 8.87**3)), 0.05, 1, limit=200)[0]
    assert grow(growth={"law": "klesnil-lukas", "threshold": 8.87})["cycles"] == pytest.approx(
        expected, rel=1e-4
    )


@pytest.mark.parametrize(("dead_load", "threshold"), [(0, 5.5), (10, 6.4 * (1 - 0.85 / 2))])
def test_barsoms_threshold_falls_with_the_stress_ratio(dead_load, threshold):
    answer = grow(growth={"threshold": "Barsom"}, ranges=10, dead_load=dead_load)
    assert answer["threshold_size"]["depth"] == pytest.approx((threshold / 11.2) ** 2 / pi)


@pytest.mark.parametrize("integrator", ["blocks", "cycles"])
def test_a_crack_below_the_threshold_never_grows(integrator):
    answer = grow(growth={"threshold": 5.5, "integrator": integrator}, ranges=5)
    assert (answer["cycles"], answer["depth"], answer["ending"]) == (None, 0.05, "never grows")


def test_dead_load_and_an_overload_bring_fracture_on():
    answer = grow(growth={"charpy": "15 ft-lb"}, dead_load=5, overload=1.5, overload_every=9)
    critical = (46.637 / (1.12 * 35)) ** 2 / pi
    effective = ((9 * 20**3 + 30**3) / 10) ** (1 / 3)
    assert answer["ending"] == "fracture"
    assert [answer["depth"], answer["critical_size"]["depth"]] == pytest.approx([critical] * 2, rel=1e-4)
    assert answer["cycles"] == pytest.approx(paris_life(effective, last=critical), rel=1e-4)


def test_a_crack_past_its_critical_size_has_no_life():
    answer = grow(WIDE | {"depth": 0.9}, {"toughness": 30})
    assert answer["cycles"] == 0 and "already past" in answer["warnings"][0]
    assert answer["critical_size"]["depth"] == pytest.approx((30 / 22.4) ** 2 / pi)


def test_compression_counts_only_where_residual_tension_holds_the_crack_open():
    shut, opened = grow(means=0), grow(WIDE | {"residual_stress": 4}, means=0)
    assert [shut["cycles"], opened["cycles"]] == pytest.approx([paris_life(10), paris_life(14)], rel=1e-4)
    assert "residual_stress" in shut["warnings"][0] and not opened["warnings"]


def test_a_linear_residual_profile_has_the_handbook_intensity():
    """On an edge crack, a stress rising from 0 at the mouth gives 0.683 where a uniform one gives 1.122."""
    table = equivalent_stresses(np.array([0.0, 1.0]), np.array([0.0, 1.0]))
    assert stress_at(table, 0.5) / 0.5 == pytest.approx(0.683 / 1.122, rel=0.005)


def test_a_crack_stops_in_residual_compression():
    answer = grow(WIDE | {"residual_stress": [[0, 0], [1, -100]]}, {"threshold": 0})
    assert (answer["cycles"], answer["ending"]) == (None, "stops")
    assert answer["depth"] == pytest.approx(0.2 * 1.122 / 0.683, rel=0.005)


def test_an_edge_crack_in_a_bar_has_the_independently_computed_life():
    assert grow(BAR | {"final_size": 1.38})["cycles"] == pytest.approx(475_800, rel=1e-3)


def test_crossing_a_hole_takes_no_cycles():
    before, after = BAR | {"final_size": 0.5625}, BAR | {"depth": 0.9375, "final_size": 2}
    expected = grow(before)["cycles"] + grow(after)["cycles"]
    assert grow(HOLED_BAR | {"final_size": 2})["cycles"] == pytest.approx(expected, rel=1e-5)


def test_with_no_origin_the_crack_from_the_hole_is_reported_as_it_is_twice_as_quick():
    answer = grow(HOLED_BAR | {"geometry": None, "final_size": 0.5625})
    lives = {origin: time["cycles"] for origin, time in answer["origins"].items()}
    assert lives == pytest.approx({"hole-to-edge": 208_000, "edge-to-hole": 408_000}, rel=0.015)
    assert (answer["geometry"], answer["cycles"]) == ("hole-to-edge", lives["hole-to-edge"])


def test_once_the_ligament_is_cut_the_crack_goes_on_from_its_restart_size_beyond_the_hole():
    whole = grow(FROM_THE_HOLE | {"final_size": 1.38})
    depths = np.array([0.9675, 1.0, 1.0875, 1.38])
    intensities = np.array([0.823, 0.963, 1.048, 1.102]) * 20 * np.sqrt(pi * depths)
    curve = PchipInterpolator(np.log(depths - 0.9375), intensities)
    beyond = quad(lambda a: 1 / (C * curve(log(a - 0.9375)) ** 3), depths[0], depths[-1])[0]
    assert whole["ligament_cut"]["cycles"] == pytest.approx(208_000, rel=0.015)
    assert whole["cycles"] - whole["ligament_cut"]["cycles"] == pytest.approx(beyond, rel=0.02)


def test_a_ligament_that_breaks_does_not_end_the_bar():
    """Past the hole, F is 1.102 at 1.38 in. K passes this toughness in the ligament first."""
    answer = grow(FROM_THE_HOLE, {"toughness": 1.102 * 20 * sqrt(pi * 1.38)})
    assert (answer["ending"], answer["depth"]) == ("fracture", pytest.approx(1.38, rel=0.01))
    assert answer["critical_size"]["depth"] == pytest.approx(1.38, rel=0.01)
    broken = grow(FROM_THE_HOLE | {"depth": 0.56}, {"toughness": 40})
    assert broken["cycles"] > 0 and "break the ligament" in broken["warnings"][0]


def test_a_crack_that_stops_at_its_assumed_restart_is_not_called_safe_in_silence():
    answer = grow(MODELLED | {"depth": 0.5, "restart_size": 0.001}, {"threshold": 15})
    assert answer["ending"] == "stops" and "restart_size" in answer["warnings"][0]


def test_residual_bending_on_a_deep_crack_acts_as_the_same_dead_load_does():
    crack = BAR | {"depth": 0.25}
    locked = grow(crack | {"residual_stress": [[0, 20], [5, -20]]}, {"toughness": 80}, ranges=3)
    loaded = grow(crack, {"toughness": 80}, ranges=3, dead_load=20)
    assert locked["depth"] == pytest.approx(loaded["depth"], rel=0.01)


@pytest.mark.parametrize("count", [1, 2])
def test_the_stress_of_a_load_as_residual_stress_at_a_hole_acts_as_that_load(count):
    radii = np.geomspace(1, 20, 80)
    kirsch = np.column_stack([(radii - 1) / 2, 10 * (1 + 0.5 / radii**2 + 1.5 / radii**4)])
    crack = THROUGH_HOLE | {"width": None, "count": count}
    locked = grow(crack | {"residual_stress": kirsch}, {"toughness": 25}, ranges=1)
    loaded = grow(crack, {"toughness": 25}, ranges=1, dead_load=10)
    # The size goes as K squared, or faster, and the fits to Bowie's K are within 2.5 %.
    assert locked["length"] == pytest.approx(loaded["length"], rel=0.08)


def test_a_corner_crack_goes_on_as_a_through_crack():
    corner = grow(CORNER_HOLE | {"final_size": 0.5})
    through = grow(THROUGH_HOLE | {"length": corner["length"], "final_size": 0.9})
    whole = grow(CORNER_HOLE | {"final_size": 0.9})
    assert whole["cycles"] == pytest.approx(corner["cycles"] + through["cycles"], rel=1e-5)
    assert (whole["depth"], whole["length"]) == (0.5, 0.9)


@pytest.mark.parametrize("law", ["paris", "klesnil-lukas"])
@pytest.mark.parametrize("crack", [BAR, HOLED_BAR, FROM_THE_HOLE, THROUGH_HOLE, CORNER_HOLE | {"count": 2}])
def test_blocks_agree_with_single_cycles(crack, law):
    crack = crack | {"residual_stress": [[0, 12], [0.5, -4]]}
    growth = {"law": law, "threshold": "barsom", "toughness": 60}
    spectrum = {"ranges": [25, 14, 6], "means": [10, 0, 5], "counts": [1e5, 7e5, 2.5e6], "dead_load": 2}
    blocks, cycles = (grow(crack, growth | {"integrator": way}, **spectrum) for way in ("blocks", "cycles"))
    assert blocks["ending"] == cycles["ending"] == "fracture"
    for key in ("cycles", "depth", "length"):
        assert blocks[key] == (cycles[key] and pytest.approx(cycles[key], rel=0.005))


def test_a_long_measured_history_agrees_with_single_cycles(tmp_path):
    history = np.random.default_rng(0).normal(20, 30, 20_000)
    np.savetxt(tmp_path / "gauge.csv", history, header="top (MPa)", comments="")
    spectrum = {"ranges": (), "file": str(tmp_path / "gauge.csv")}
    blocks, cycles = (
        grow(WIDE, {"threshold": 5, "integrator": way}, **spectrum) for way in ("blocks", "cycles")
    )
    assert blocks["cycles"] == pytest.approx(cycles["cycles"], rel=0.005)


def test_a_history_repeats_and_its_rate_gives_years(tmp_path):
    (tmp_path / "gauge.csv").write_text("time,top (microstrain)\n0,0\n1,500\n2,100\n3,400\n")
    answer = grow(ranges=(), file=str(tmp_path / "gauge.csv"), column="top", repeats_per_day=10)
    cycles = paris_life(0.029 * ((500**3 + 300**3) / 2) ** (1 / 3))
    assert [answer["cycles"], answer["years"]] == pytest.approx([cycles, cycles / 7300], rel=1e-4)
    assert answer["inspection"]["years"] == pytest.approx(cycles / 7300 / 2, rel=1e-4)


@pytest.mark.parametrize(("units", "inch", "ksi"), [("N-mm", 25.4, 6.894757), ("kN-m", 0.0254, 6894.757)])
def test_the_paris_coefficient_is_in_the_files_units(units, inch, ksi):
    k = ksi * sqrt(inch)
    crack = {key: value * inch for key, value in CORNER_HOLE.items() if key != "geometry"}
    growth = {"coefficient": 2e-10 * inch / k**3.2, "exponent": 3.2, "threshold": 5 * k, "toughness": 50 * k}
    metric = grow(CORNER_HOLE | crack, growth, units, ranges=[15 * ksi, 4 * ksi])
    us = grow(
        CORNER_HOLE, {"coefficient": 2e-10, "exponent": 3.2, "threshold": 5, "toughness": 50}, ranges=[15, 4]
    )
    assert [metric["cycles"], metric["length"] / inch] == pytest.approx(
        [us["cycles"], us["length"]], rel=1e-4
    )


def test_a_coefficient_in_other_units_is_pointed_out():
    answer = grow(growth={"coefficient": 6.9e-12}, units="N-mm", ranges=100)
    assert "2.2e-13" in answer["warnings"][0]


def test_leaving_the_solutions_range_is_said():
    warnings = " ".join(grow(CORNER_HOLE | {"depth": 0.3, "thickness": 2})["warnings"])
    for words in ("depth / length reaches 3", "hole radius / thickness reaches 0.25", "whole section"):
        assert words in warnings
    (warning,) = grow(CORNER_HOLE | {"final_size": 0.4}, {"toughness": 100})["warnings"]
    assert "critical size is rough" in warning


def test_scatter_in_the_coefficient_gives_a_lognormal_life_and_is_seeded():
    crack = WIDE | {"scatter": {"coefficient": 0.5}}
    scatter = grow(crack)["scatter"]
    expected = paris_life(20) * np.exp(np.array([-1.645, 0, 1.645]) * sqrt(log(1.25)))
    assert [time["cycles"] for time in scatter["percentiles"].values()] == pytest.approx(expected, rel=0.06)
    assert scatter == grow(crack)["scatter"]


def test_half_of_the_cracks_around_the_threshold_size_fail():
    scatter = grow(WIDE | {"scatter": {"size": 0.3}}, {"threshold": 22.4 * sqrt(pi * 0.05)})["scatter"]
    assert scatter["share_failing"] == pytest.approx(0.5, abs=0.05)
    assert scatter["percentiles"]["95"]["cycles"] is None


def test_a_detail_of_a_life_case_gives_years_under_growing_traffic():
    """Held open and with no threshold, a crack is an S-N curve. The case's damage on category E is known."""
    life = fem_grid.example("life")
    case = life.replace(
        traffic=life.traffic.as_keys() | {"trucks_per_day": 1, "growth": 0.05},
        crack=WIDE | {"residual_stress": 100},
        spectrum={"detail": "weld"},
    )
    trucks = paris_life(1) / (1.467e-4 * 11e8)
    years = log(1 + trucks / 365 * log(1.05)) / log(1.05)
    assert fem_grid.crack(case).summary()["years"] == pytest.approx(years, rel=0.01)


def test_the_same_freight_on_two_axles_breaks_the_bar_sooner():
    two, five = (fem_grid.crack(fem_grid.example(f"crack-{n}-axle")).summary() for n in ("two", "five"))
    assert two["years"] < five["years"]


def test_the_files_hold_the_curve_and_the_scatter(command, tmp_path):
    answer = command("crack", "--example", "crack-scatter", "--json", "--out", "out").json
    curve = np.genfromtxt(tmp_path / "out/growth.csv", delimiter=",", names=True)
    assert (curve["years"][-1], curve["peak_intensity"][-1]) == pytest.approx(
        (answer["years"], 46.637), rel=1e-4
    )
    assert (tmp_path / "out/report.html").read_text("utf-8").count("<img") == 3
    command("crack", "--example", "crack", "--out", "out", "--no-report")
    assert not (tmp_path / "out/scatter.csv").exists()


@pytest.mark.parametrize(
    ("crack", "growth", "spectrum", "said"),
    [
        (BAR | {"thickness": 0.25}, {}, {}, "thickness does not apply"),
        ({"geometry": "edge", "depth": 0.1}, {}, {}, "height is missing"),
        (BAR | {"depth": 6}, {}, {}, "cuts through"),
        (BAR | {"final_size": 0.02}, {}, {}, "final_size"),
        (HOLED_BAR | {"depth": 0.7}, {}, {}, "inside the hole"),
        (HOLED_BAR | {"hole_centre": 0.1}, {}, {}, "outside the bar"),
        (BAR | {"geometry": None}, {}, {}, "geometry is missing"),
        (FROM_THE_HOLE | {"depth": 0.6}, {}, {}, "between the hole and the edge"),
        (FROM_THE_HOLE | {"hole_centre": 4.25}, {}, {}, "nearer edge"),
        (FROM_THE_HOLE | {"hole_centre": 0.188}, {}, {}, "just touches"),
        (FROM_THE_HOLE | {"solution": "handbook"}, {}, {}, "no crack from the hole"),
        (FROM_THE_HOLE | {"restart_size": 5}, {}, {}, "restart_size cuts"),
        (HOLED_BAR | {"restart_size": 0.1}, {}, {}, "restart_size has no meaning"),
        (HOLED_BAR | {"geometry": None, "residual_stress": [[0, 1], [1, 0]]}, {}, {}, "Give the geometry"),
        (CORNER_HOLE | {"depth": 0.5}, {}, {}, "through-at-hole"),
        (CORNER_HOLE | {"width": 1}, {}, {}, "hole_diameter"),
        (CORNER_HOLE | {"count": 3}, {}, {}, "count"),
        (WIDE | {"final_size": None}, {}, {}, "nothing ends"),
        (WIDE | {"residual_stress": [[1, 0], [0, 1]]}, {}, {}, "do not rise"),
        (WIDE | {"scatter": {"size": 30}}, {}, {}, "fraction"),
        (WIDE | {"scatter": {"toughness": 0.1}}, {}, {}, "nothing to scatter"),
        (WIDE | {"inspection_factor": 0.5}, {}, {}, "inspection_factor"),
        (WIDE, {"charpy": 150}, {}, "ft-lb"),
        (WIDE, {"exponent": 4}, {}, "coefficient is missing"),
        (WIDE, {"threshold": "5 ksi"}, {}, "stress intensity"),
        (WIDE, {"integrator": "cycles"}, {"ranges": 0.1}, "blocks"),
        (WIDE, {}, {"counts": [1, 2]}, "one for each range"),
        (WIDE, {}, {"ranges": [-1]}, "negative"),
        (WIDE, {}, {"ranges": [0]}, "never changes"),
        (WIDE, {}, {"detail": "weld"}, "one of ranges, file or detail"),
        (WIDE, {}, {"overload": 1.1}, "overload_every"),
    ],
)
def test_bad_input_is_explained(crack, growth, spectrum, said):
    with pytest.raises(InputError, match=said):
        grow(crack, growth, **spectrum)


def under_trains(traffic, **growth):
    """A 10 ft girder with I/c = 100 in³, on which half of one 80 kip axle gives 12 ksi."""
    train = {"cars": [{"axles": [80], "length": 600}], "span": 120, "impact": 0}
    case = Case(
        units="kip-in",
        traffic={"train": train, "trains_per_day": 1} | traffic,
        detail=[{"name": "flange", "curve": "AREMA-D", "girder_modulus": 100}],
        crack=WIDE | {"final_size": 5},
        growth=growth,
        spectrum={"detail": "flange"},
    )
    return fem_grid.crack(case).summary()


def test_a_crack_grows_under_the_traffics_factor_and_fractures_under_its_peak_factor():
    answer = under_trains({"factor": 0.8, "peak_factor": 1.75}, toughness=40)
    critical = (40 / (1.12 * 1.75 * 12)) ** 2 / pi
    assert (answer["ending"], answer["depth"]) == ("fracture", pytest.approx(critical, rel=1e-3))
    assert answer["cycles"] == pytest.approx(paris_life(0.8 * 12, last=critical), rel=1e-3)


def test_a_crack_that_only_the_heaviest_traffic_would_drive_is_not_called_safe_in_silence():
    answer = under_trains({"factor": 0.8, "peak_factor": 1.6}, threshold=5.5)  # ΔK is 4.3 and 8.5
    assert answer["cycles"] is None
    assert "2 times as heavy" in answer["warnings"][0]


@pytest.mark.parametrize(
    ("keys", "is_warned"),
    [
        ({"depth": 0.25}, True),
        ({"final_size": 0.15}, False),  # the rim is at 0.5625, over a diameter away
        ({"depth": 1.0}, False),  # already past the hole
        ({"depth": 0.25, "solution": "model"}, False),
    ],
)
def test_the_handbook_is_warned_of_where_the_crack_nears_the_hole(keys, is_warned):
    warnings = grow(HOLED_BAR | {"final_size": 1.38} | keys)["warnings"]
    assert any('crack.solution = "model"' in text for text in warnings) is is_warned


@pytest.mark.parametrize(("depth", "is_hinted"), [(0.03, True), (0.25, False)])
def test_the_other_origin_is_suggested_only_for_a_crack_that_is_quicker_from_there(depth, is_hinted):
    crack = MODELLED | {"depth": depth, "final_size": 1.38}
    life = fem_grid.crack(Case(units="kip-in", crack=crack, spectrum={"ranges": 20}))
    assert (grow(crack | {"geometry": "hole-to-edge"})["cycles"] < life.summary()["cycles"]) is is_hinted
    assert any("starts at the hole" in line for line in life.conclusions()) is is_hinted


@pytest.mark.parametrize(("variation", "is_late"), [(0.2, False), (0.8, True)])
def test_the_lead_gives_the_5_percent_life_and_no_interval_that_passes_it(variation, is_late):
    """Life goes with 1/C, so the 5 % life is exp(-1.645 σ) of the typical one: 0.72 and 0.31 here."""
    crack = WIDE | {"scatter": {"coefficient": variation, "samples": 2000}}
    life = fem_grid.crack(Case(units="kip-in", crack=crack, spectrum={"ranges": 20}))
    lead = " ".join(life.conclusions())
    early = float(lead.split("5 % have failed by ")[1].split()[0].replace(",", ""))
    assert early == pytest.approx(paris_life(20) * np.exp(-1.645 * sqrt(log(1 + variation**2))), rel=0.1)
    assert ("Inspect it again within" in lead) is not is_late
    assert any("comes too late" in text for text in life.warnings) is is_late
    assert life.summary()["inspection"]["cycles"] == pytest.approx(paris_life(20) / 2, rel=1e-3)


def test_early_failures_are_warned_of_when_the_typical_crack_never_grows():
    just_above = 1.05 * 1.12 * 20 * sqrt(pi * 0.05)
    answer = grow(WIDE | {"scatter": {"size": 0.3, "samples": 200}}, {"threshold": just_above})
    assert answer["inspection"] is None
    assert any("The typical crack does not fail, but 5 %" in text for text in answer["warnings"])

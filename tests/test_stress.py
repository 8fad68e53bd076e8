"""One rule from a bar's forces and section to its stress, in every model and job."""

import numpy as np
import pytest
from pytest import approx

import fem_grid
from fem_grid.deck.catalogue import CATALOGUE, SOLID_ROLLED
from fem_grid.deck.sections import Slot, flat
from fem_grid.models.local.bar.slots import slotted
from fem_grid.models.meshed.grids import parallelogram
from fem_grid.models.pressure import PressureGrid

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
both_models = pytest.mark.parametrize("kind", ["plate", "grillage"])

EVEN = [{"name": "load", "pressure": 0.01}]
SHORT = {"span": 40, "width": 32}
FLATS = {
    "main": {"depth": 5, "thickness": 0.25},
    "cross": {"depth": 2.5, "thickness": 0.25},
    "cross_spacing": 4,
    "per_bay": 0,
}


def case_of(deck, kind="plate", **tables):
    deck = {"type": deck} if isinstance(deck, str) else deck
    tables = {"layout": {"span": 48, "width": 60}, "load": EVEN, "model": {"kind": kind}} | tables
    return fem_grid.Case.from_keys({"units": "kip-in", "deck": deck, **tables})


def peak(result, field, side="max"):
    return result.summary()["loads"]["load"]["envelope"][field][side]


def demand(case):
    return fem_grid.check(case).summary()["checks"][0]["demand"]


@both_models
def test_own_bars_beside_a_type_have_the_stress_of_statics_and_a_warning(kind):
    result = fem_grid.run(case_of({"type": "4.0RECT2.5TYP4", "main_spacing": 4, "bars": FLATS}, kind))
    statics = (0.01 * 4 * 48**2 / 8) / (0.25 * 5**2 / 6)
    assert peak(result, "main_bottom")["value"] == approx(statics, rel=0.003)
    assert peak(result, "main_top", "min")["value"] == approx(-statics, rel=0.003)
    assert any("calibration are dropped" in warning for warning in result.warnings)


def test_stress_follows_the_spacing_of_a_catalogue_decks_bars():
    results = [fem_grid.run(case_of({"type": "4.0RECT2.5TYP6", "main_spacing": s})) for s in (4, 6, 8)]
    at_4, at_6, at_8 = (peak(result, "main_bottom")["value"] for result in results)
    assert at_8 / at_6 == approx(8 / 6, rel=0.01)
    assert at_8 > 2 * at_4
    assert [bool(result.warnings) for result in results] == [False, True, True]


@pytest.mark.parametrize("keys", [{"alpha": 0.05}, {"main_depth": 5.2}, {"dx": 30000}])
def test_other_keys_still_go_with_another_spacing(keys):
    assert peak(fem_grid.run(case_of({"type": "4.0RECT2.5TYP6", "main_spacing": 6, **keys})), "main_bottom")


@both_models
def test_a_reader_can_work_out_each_stress_from_the_forces_and_section_that_the_result_gives(kind):
    tire = {"x": 30, "y": 5, "size_x": 20, "size_y": 10, "force": 16}
    region = [{"x": [20, 40], "y": [15, 30], "dx": 15000}]
    case = case_of("7.5DIAG2.5TYP1", kind, load=[{"name": "load", "patches": [tire]}], region=region)
    result = fem_grid.run(case)
    data = result.dataset.sel(load="load", extreme="max")
    sections = result.summary()["model"]["sections"]
    assert any("calibrated" in note and "0.824" in note for note in result.summary()["assumptions"])

    def by_hand(section, axial, moment):
        axial = axial / section.get("area", 1)
        bottom = section["bottom_factor"] * (axial + moment * section["below"] / section["inertia"])
        top = section["top_factor"] * (axial - moment * section["above"] / section["inertia"])
        return np.array([top - section["projection"] * bottom, bottom])

    if kind == "grillage":
        for name, section in sections.items():
            bars = data.isel(bar=(data.bar_section == name).values)
            found = by_hand(section, bars.bar_axial.values, bars.bar_moment.values)
            assert np.array([bars.bar_top, bars.bar_bottom]) == approx(found, abs=1e-8)
        return
    for name, low, high in (("main, outer", 0, 3), ("main", 4, 14)):
        strip = data.isel(station=((data.y >= low) & (data.y <= high)).values)
        found = by_hand(sections[name], 0, strip.mx.values)
        assert np.array([strip.main_top, strip.main_bottom]) == approx(found, abs=1e-8)
    found = by_hand(sections["cross"], 0, (strip.my + strip.my_local).values)
    assert np.array([strip.cross_top, strip.cross_bottom]) == approx(found, abs=1e-8)


def test_an_uncalibrated_deck_has_the_stress_of_its_forces_on_the_bars_as_drawn():
    deck = {"type": "7.5DIAG2.5TYP1", "calibrated": False}
    result = fem_grid.run(case_of(deck, "grillage", layout={"span": 60, "width": 45}))
    bottom = peak(result, "bar_bottom")
    forces = bottom["coincident"]
    assert bottom["value"] == approx(forces["bar_axial"] / 1.35 + forces["bar_moment"] * 2.12 / 4.08)
    assert not any("calibrated to" in note for note in result.summary()["assumptions"])


@pytest.mark.parametrize("name", ["7.5DIAG2.5TYP1", "4.0RECT2.5TYP4", "37-R-L-5x1/4"])
def test_the_models_agree_on_a_determinate_strip(name):
    layout = {"span": 60, "width": 6 * CATALOGUE[name].main_spacing}
    plate, bars = (fem_grid.run(case_of(name, kind, layout=layout)) for kind in ("plate", "grillage"))
    assert peak(plate, "main_bottom")["value"] == approx(peak(bars, "main_bottom")["value"], rel=0.07)
    assert peak(plate, "main_top", "min")["value"] == approx(peak(bars, "main_top", "min")["value"], rel=0.15)


def test_a_lites_top_stress_is_taken_about_an_axis_that_its_bars_can_have():
    layout = {"span": 48, "spans": 2, "width": 61.5}
    point = [{"name": "p", "x": 48, "y": 30.75}]
    results = (
        fem_grid.run(case_of("37-R-L-5x1/4", kind, layout=layout, point=point))
        for kind in ("plate", "grillage")
    )
    plate, bars = (result.summary()["loads"]["load"]["points"]["p"]["main_top"]["max"] for result in results)
    assert plate >= 7.1
    assert plate == approx(bars, rel=0.06)


def test_a_plates_peak_stress_is_on_the_outer_bar_and_not_beyond_it():
    tire = {"x": 30, "y": 4, "size_x": 20, "size_y": 10, "force": 16}
    tables = {
        "layout": {"span": 60, "width": 45},
        "load": [{"name": "load", "patches": [tire]}],
        "point": [{"name": "strip", "x": 30, "y": -3}],
    }
    plate, bars = (fem_grid.run(case_of("7.5DIAG2.5TYP1", kind, **tables)) for kind in ("plate", "grillage"))
    assert peak(plate, "mx")["y"] < 0
    for field, side in (("main_bottom", "max"), ("main_top", "min")):
        assert peak(plate, field, side)["y"] == 0
        assert peak(plate, field, side)["value"] == approx(peak(bars, field, side)["value"], rel=0.1)
    in_strip = plate.summary()["loads"]["load"]["points"]["strip"]["main_bottom"]["max"]
    assert in_strip == approx(peak(plate, "main_bottom")["value"])


def test_half_the_stiffness_in_a_region_doubles_a_plates_stress_and_more_takes_no_credit():
    whole = peak(fem_grid.run(case_of("4.0RECT2.5TYP6")), "main_bottom")["value"]
    for share, factor in ((0.5, 2), (2, 1)):
        result = fem_grid.run(case_of("4.0RECT2.5TYP6", region=[{"dx": 51547 * share}]))
        assert peak(result, "main_bottom")["value"] == approx(factor * whole)


@pytest.mark.parametrize("skew", [0, 30])
def test_a_plates_bar_shear_is_that_of_statics(skew):
    layout = {"span": 48, "spans": 1, "width": 240 if skew else 60, "skew": skew}
    result = fem_grid.run(case_of("4.0RECT2.5TYP6", layout=layout))
    shears = np.abs(result.dataset.main_shear.values)
    assert np.median(shears) == approx(0.01 * 4 * 48 / 2, rel=0.02)


@pytest.mark.parametrize(("support", "skew"), [([{"concrete_width": 8}], 0), ([], 5)])
def test_a_plates_bar_shear_does_not_depend_on_the_mesh(support, skew):
    layout = {"span": 40, "spans": 2, "width": 32, "skew": skew}
    check = {"main_bars": "transverse", "vehicle": "H20", "trucks": 1, "limit_states": ["shear"]}
    case = case_of("4.0RECT2.5TYP6", layout=layout, support=support, check=check, load=[])
    shear = demand(case)
    assert demand(case.replace(model={"mesh_size": 1})) == approx(shear, rel=0.02)
    assert 1 < shear / demand(case.replace(model={"kind": "grillage"})) < 1.25


def test_both_models_give_a_stringer_the_shear_of_statics_unless_a_cross_bar_lies_over_it():
    load = [{"name": "load", "patches": [{"x": 30, "y": 3, "size_x": 20, "size_y": 10, "force": 40}]}]

    def shear(kind, **layout):
        case = case_of({"main_spacing": 4, "bars": FLATS}, kind, load=load, layout=SHORT | layout)
        data = fem_grid.run(case).dataset.sel(load="load", extreme="min")
        if kind == "plate":
            return -data.main_shear.values[data.end_x == 40].sum()
        return -data.bar_shear.values[(data.bar_role == "main") & np.isclose(data.bar_x, 40)].sum()

    assert shear("plate") == approx(40 * 30 / 40, rel=0.01)
    assert shear("grillage", cross_bar_at=2) == approx(40 * 30 / 40, rel=0.01)
    assert shear("grillage") < 0.95 * 40 * 30 / 40


def test_arthurs_curve_and_a_crack_from_the_edge_get_the_top_fibres_stress():
    traffic = {"main_bars": "transverse", "vehicle": "fatigue-truck", "trucks_per_day": 500, "wheel_line": 28}
    place = {"x": 65, "y": 20.5, "curve": "Arthur"}
    details = [{"name": "default", **place}, {"name": "top", "stress": "main_top", **place}]
    case = case_of(
        "37-R-L-5x1/4",
        "grillage",
        layout={"span": 65, "spans": 2, "width": 41},
        traffic=traffic | {"edition": 2017},
        detail=[*details, {"name": "code", **place, "curve": "AASHTO-D"}],
    )
    lives = fem_grid.life(case).summary()["details"]
    assert lives["default"]["years"] == lives["top"]["years"] == approx(0.51, abs=0.01)
    assert lives["code"]["stress"] in ("main_top", "connector_main_top")


def test_an_implausible_factor_on_torsion_is_warned_of():
    tested = fem_grid.stiffness(case_of({"type": "37-R-5x1/4", "dxy": 1530}))
    assert any("to match dxy" in warning for warning in tested.warnings)


def test_the_code_counts_the_whole_range_where_there_is_net_tension_and_none_where_there_is_not():
    keys = {"main_bars": "parallel", "vehicle": "H20", "trucks": 1, "limit_states": ["fatigue"]}

    def top(spans, **more):
        layout = {"span": 42, "spans": spans, "width": 20.5}
        return demand(case_of("37-R-5x1/4", layout=layout, check=keys | more, load=[]))

    # A wheel at midspan of two spans gives 13 P L/64 there, and one in the other span takes off 3 P L/64.
    assert top(2) / top(2, compression="limited") > 1.15
    assert top(1) < 0.5 * top(2)


def test_the_pressure_grid_reads_a_patchs_pressure_under_it_and_none_away_from_it():
    grid = PressureGrid(np.array([[0, -2], [61, -2], [61, 45], [0, 45]]))
    for x, y in np.random.default_rng(0).uniform(10, 30, (20, 2)):
        loads = grid.loads(np.array([[[x, y, 20, 10, 16], [500, 0, 20, 10, 16]]]))
        read = grid.rows(np.array([x, x + 15]), np.array([y, y])) @ loads
        assert read.toarray().ravel() == approx([0.08, 0])


def test_the_catalogues_slotted_bar_has_the_shear_area_of_the_plane_stress_model():
    main = CATALOGUE["7.5DIAG2.5TYP1"].bars.main
    found = slotted(SOLID_ROLLED, main.slot, 4.0)
    assert (found.shear_area, found.net_factors[0]) == approx(
        (main.shear_area, main.net_factors[0]), rel=0.01
    )


def test_a_slot_gives_the_net_sections_stress_and_shears_as_a_vierendeel_panel():
    slot = {"length": 2.5, "height": 1.5}
    result = fem_grid.run(case_of({"main_spacing": 4, "bars": FLATS | {"slot": slot}}))
    # Through the slot there are flats 2.5 and 1 in deep, centred at 1.25 and 4.5 in.
    centroid = (2.5 * 1.25 + 4.5) / 3.5
    inertia = 0.25 * (2.5**3 / 12 + 1 / 12 + 2.5 * (1.25 - centroid) ** 2 + (4.5 - centroid) ** 2)
    assert peak(result, "main_top", "min")["value"] == approx(-11.52 * (5 - centroid) / inertia, rel=1e-3)

    # A long slot at mid-depth: two fixed-ended chords. Their ends also turn, which adds a little.
    long = slotted(flat(2.0, 0.25), Slot(length=12.0, height=1.0, bottom=0.5), 24.0)
    chords = 12**3 / (12 * 2 * 0.25 * 0.5**3 / 12)
    assert 0.9 < 24 * 2.6 / long.shear_area / chords < 1.2


@pytest.mark.parametrize("name", CATALOGUE)
def test_the_models_peak_stresses_agree_under_a_wheel_on_every_catalogue_deck(name):
    # Traffic along the main bars differs most. A search puts the wheels here: at the edge, and inboard.
    spacing = CATALOGUE[name].main_spacing
    layout = {"span": 48, "spans": 2, "width": spacing * round(38 / spacing)}
    places = [(24, 10 - spacing / 2), (28, 10 - spacing / 2), (24, layout["width"] / 2)]
    wheels = [{"x": x, "y": y, "size_x": 10, "size_y": 20, "force": 16} for x, y in places]
    loads = [{"name": str(number), "patches": [wheel]} for number, wheel in enumerate(wheels)]
    plate, bars = (
        fem_grid.run(case_of(name, kind, layout=layout, load=loads)).dataset for kind in ("plate", "grillage")
    )
    assert float(plate.main_bottom.max()) == approx(float(bars.main_bottom.max()), rel=0.10)
    assert float(plate.main_top.min()) == approx(float(bars.main_top.min()), rel=0.15)
    assert float(plate.main_top.max()) == approx(float(bars.main_top.max()), rel=0.15)
    if "cross_bottom" in plate:
        assert float(plate.cross_bottom.max()) == approx(float(bars.cross_bottom.max()), rel=0.10)


def test_the_share_that_shear_adds_to_a_cross_bars_moment_is_that_of_a_plate_that_shears():
    wheel = {"x": 18, "y": 60, "size_x": 10, "size_y": 20, "force": 16}
    tables = {
        "layout": {"span": 36, "width": 120},
        "load": [{"name": "load", "patches": [wheel]}],
        "point": [{"name": "p", "x": 18, "y": 60}],
    }
    thin, shearing = (
        fem_grid.run(case_of("4.0RECT2.5TYP4", model={"shear": shear}, **tables)).summary()["loads"]["load"]
        for shear in (False, True)
    )
    thin, shearing = thin["points"]["p"], shearing["points"]["p"]
    assert shearing["my"]["max"] > 1.1 * thin["my"]["max"]
    assert thin["cross_bottom"]["max"] == approx(shearing["cross_bottom"]["max"], rel=0.02)


def on_a_mesh(size, skew=0.0, **tables):
    """Two spans of 40 in, and nine bars."""
    marks = (np.linspace(0, side, round(side / size) + 1) for side in (80, 36))
    nodes, triangles, lines = parallelogram(*marks, np.tan(np.radians(skew)))
    along = nodes[:, 0] - nodes[:, 1] * np.tan(np.radians(skew))
    groups = {name: {"lines": lines[name].tolist()} for name in ("left", "right")}
    groups["middle"] = {"nodes": np.flatnonzero(np.isclose(along, 40)).tolist()}
    support = [{"group": name} for name in groups]
    groups["part"] = {"triangles": np.flatnonzero(np.abs(along[triangles].mean(axis=1) - 20) < 10).tolist()}
    mesh = {"nodes": nodes.tolist(), "triangles": triangles.tolist(), "groups": groups, "support": support}
    mesh["region"] = tables.pop("region", [])
    return fem_grid.Case(units="kip-in", deck={"type": "4.0RECT2.5TYP6"}, mesh=mesh, **tables)


@pytest.mark.parametrize("skew", [0, 5])
def test_a_meshed_plates_bar_shear_is_that_of_a_laid_out_one_on_any_mesh(skew):
    def shear(case):
        return peak(fem_grid.run(case), "main_shear", "min")["value"]

    def wheel(y):
        return [{"name": "load", "patches": [{"x": 33, "y": y, "size_x": 10, "size_y": 20, "force": 16}]}]

    layout = {"span": 40, "spans": 2, "width": 32, "skew": skew}
    laid_out = shear(case_of("4.0RECT2.5TYP6", layout=layout, load=wheel(8)))
    for size in (4, 2):
        assert shear(on_a_mesh(size, skew, load=wheel(10))) == approx(laid_out, rel=0.03)


@pytest.mark.parametrize("kind", ["plate", "grillage", "mesh"])
def test_a_softer_region_within_a_span_has_as_much_less_shear_resistance(kind):
    check = {"main_bars": "parallel", "vehicle": "H20", "trucks": 1, "limit_states": ["shear"]}
    if kind == "mesh":
        case = on_a_mesh(10, check=check | {"span": 40}, region=[{"group": "part", "dx": 51547 / 4}])
    else:
        region = [{"x": [10, 30], "dx": 51547 / 4}]
        layout = {"span": 40, "width": 20}
        case = case_of("4.0RECT2.5TYP6", kind, layout=layout, region=region, check=check, load=[])
    (row,) = fem_grid.check(case).summary()["checks"]
    assert row["capacity"] == approx(0.58 * 50 * (5.1875 - 1.2) * 3 / 16 / 4)
    assert 8.5 <= row["x"] <= 31.5


@pytest.mark.parametrize(("span", "is_warned"), [(30, True), (36, False)])
def test_a_plate_on_short_continuous_spans_is_warned_of(span, is_warned):
    case = case_of("7.5DIAG2.5TYP1", layout={"span": span, "spans": 2, "width": 30})
    assert any("too low" in text for text in fem_grid.run(case).warnings) == is_warned

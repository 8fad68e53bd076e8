"""The plate against series solutions and the laws of statics."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fem_grid
from fem_grid.analysis.engine import analyse
from fem_grid.deck.rigidity import Rigidity
from support.cases import DECK, at, case, patch, peak, run
from support.levy import levy

MEASURED = Rigidity(**DECK)


def fields_on_grid(analysis, tire, x, y):
    state = analysis.solver.states(np.array([[tire]], float))[:, 0]
    rows = analysis.model.probe(np.repeat(x, len(y)), np.tile(y, len(x)))
    return {name: (row @ state).reshape(len(x), len(y)) for name, row in rows.items()}


def test_single_patch_example_gives_the_series_values():
    loads = fem_grid.run(fem_grid.example("single-patch")).summary()["loads"]
    found = [loads["middle"]["points"]["centre"][field]["max"] for field in ("w", "mx", "my")]
    found += [
        loads["edge"]["points"][point][field]["max"]
        for point, field in (("edge", "w"), ("edge", "mx"), ("inboard", "my"))
    ]
    assert found == pytest.approx([0.062278, 4.3694, 0.93749, 0.169194, 11.1126, -0.71351], rel=1e-3)


def test_rolling_wheel_example_gives_the_fine_mesh_envelope():
    wheel = fem_grid.run(fem_grid.example("rolling-wheel")).summary()["loads"]["wheel"]
    found = [peak(wheel, field, side) for field in ("w", "mx", "my") for side in ("max", "min")]
    assert found == pytest.approx([0.12717, -0.04632, 9.40, -5.79, 0.877, -0.624], rel=5e-3)
    assert wheel["positions"] == 697
    assert wheel["applied"] == pytest.approx({"max": 10, "min": 10})
    assert wheel["envelope"]["mx"]["max"]["position"] == {"x": -35, "y": 5}


@pytest.mark.parametrize("moves", [False, True])
@pytest.mark.parametrize("alpha", [0.01, 1])
@pytest.mark.parametrize(("ratio", "span"), [(1, 120), (10, 60), (500, 30), (500, 96)])
def test_default_mesh_is_within_one_percent_of_the_series_everywhere(ratio, span, alpha, moves):
    x, y = np.linspace(0, span, 31), np.linspace(0, 90, 121)
    for tire in ((span / 2, 5, 20, 10, 10), (0.3 * span, 13.3, 10, 20, 10)):
        load = {"patches": [patch(*tire)]} | ({"move": {"x": [0, 1]}} if moves else {})
        deck = {"dx": 20000, "ratio": ratio, "alpha": alpha}
        analysis = analyse(case(load, deck=deck, layout={"span": span, "width": 90}))
        found, exact = (
            fields_on_grid(analysis, tire, x, y),
            levy(analysis.deck.rigidity, span, 90, tire, x, y, 200),
        )
        for name in ("w", "mx", "my"):
            assert np.abs(found[name] - exact[name]).max() < 0.01 * np.abs(exact[name]).max(), name


def test_twist_and_poisson_coupling_match_the_series():
    deck, tire = {"dx": 9000, "dy": 3000, "dxy": 700, "d1": 900}, (22, 30, 20, 10, 10)
    x, y = np.linspace(0, 60, 13), np.linspace(0, 90, 19)
    found = fields_on_grid(analyse(case({"patches": [patch(*tire)]}, deck=deck)), tire, x, y)
    series = levy(Rigidity(**deck), 60, 90, tire, x, y)
    for name in ("w", "mx", "my", "mxy"):
        exact = series[name]
        assert np.abs(found[name] - exact).max() < 0.01 * np.abs(exact).max(), name


def test_shears_are_the_slopes_of_the_series_moments():
    tire, x, y, d = (30, 45, 20, 10, 10), np.array([8.0, 26.0]), np.array([33.0, 47.0]), 1e-3

    def slope(name, dx, dy):
        ahead, behind = (levy(MEASURED, 60, 90, tire, x + s * dx, y + s * dy, 3000)[name] for s in (1, -1))
        return (ahead - behind) / (2 * d)

    found = fields_on_grid(analyse(case({"patches": [patch(*tire)]})), tire, x, y)
    assert found["vx"] == pytest.approx(slope("mx", d, 0) + slope("mxy", 0, d), abs=1e-3)
    assert found["vy"] == pytest.approx(slope("my", 0, d) + slope("mxy", d, 0), abs=1e-3)


def test_deflection_and_moment_converge_at_the_fourth_order():
    tire = (30, 45, 30, 30, 10)
    exact = levy(MEASURED, 60, 90, tire, 30, 45, 4000)
    coarse, fine = (
        run({"patches": [patch(*tire)]}, [(30, 45)], model={"mesh_size": h}) for h in (3.75, 1.875)
    )
    for name in ("w", "mx", "my"):
        order = np.log2(abs(at(coarse, name) - exact[name].item()) / abs(at(fine, name) - exact[name].item()))
        assert 3.5 < order < 4.5, name


@pytest.fixture(scope="module", params=[0, 35])
def bridge(request):
    layout = {"supports": [0, 40, 100], "width": 50, "overhang": [12, 5], "skew": request.param}
    return analyse(case({"pressure": 1}, layout=layout, model={"mesh_size": 6, "edge_strip": 2}))


@given(x=st.floats(-30, 150), y=st.floats(-15, 65), size_x=st.floats(0.1, 70), size_y=st.floats(0.1, 40))
def test_reactions_balance_the_part_of_any_patch_that_is_on_the_deck(bridge, x, y, size_x, size_y):
    state = bridge.solver.states(np.array([[[x, y, size_x, size_y, size_x * size_y]]]))[:, 0]
    low, high = np.clip([y - size_y / 2, y + size_y / 2], -2, 52)
    strips = low + (high - low) * (np.arange(20_000) + 0.5) / 20_000
    start, stop = (
        np.clip(x + side * size_x / 2 - strips * bridge.structure.plan.tan_skew, -12, 105) for side in (-1, 1)
    )
    area, moment = ((high - low) * part.mean() for part in (stop - start, (stop**2 - start**2) / 2))
    reactions = bridge.model.sites()[1].fields["reaction"] @ state
    assert (state[-1], reactions.sum()) == pytest.approx((area, area), rel=1e-6, abs=1e-6)
    assert reactions @ (0, 40, 100) == pytest.approx(moment, rel=1e-6, abs=1e-4)


@given(st.lists(st.tuples(st.floats(-10, 100), st.floats(0, 50)), min_size=2, max_size=2))
def test_deflections_are_reciprocal(bridge, places):
    s, y = np.array(places).T
    x = s + y * bridge.structure.plan.tan_skew
    loads = np.column_stack([x, y, np.tile((1e-3, 1e-3, 1.0), (2, 1))])[:, None]
    w = bridge.solver.responses(bridge.model.probe(x, y)["w"], loads)
    assert w[0, 1] == pytest.approx(w[1, 0], rel=1e-6, abs=1e-10)


@pytest.mark.parametrize(
    ("units", "force", "length"), [("kN-m", 4.4482216152605, 0.0254), ("N-mm", 4448.2216152605, 25.4)]
)
def test_same_deck_in_metric_units_gives_the_same_results(units, force, length):
    def figures(units, f, d):
        tire = patch(0, 0, 20 * d, 10 * d, 10 * f)
        load = {
            "patches": [tire],
            "move": {"x": {"start": 10 * d, "stop": 50 * d, "step": 5 * d}, "y": 21 * d},
        }
        deck = {name: value * f * d for name, value in DECK.items()} | {
            "main_depth": 5 * d,
            "main_neutral_axis": 2 * d,
        }
        layout = {"supports": [0, 60 * d, "9 ft"], "width": 90 * d}
        return run(load | {"pressure": 1e-3 * f / d**2}, units=units, deck=deck, layout=layout)["envelope"]

    us, metric = figures("kip-in", 1, 1), figures(units, force, length)
    scales = {
        "w": length,
        "mx": force,
        "my": force,
        "vx": force / length,
        "main_top": force / length**2,
        "reaction": force,
    }
    for name, scale in scales.items():
        for side in ("max", "min"):
            ours, theirs = us[name][side], metric[name][side]
            assert theirs["value"] == pytest.approx(ours["value"] * scale, rel=1e-7)
            assert theirs["position"]["x"] == pytest.approx(ours["position"]["x"] * length)


def test_bar_stress_is_curvature_times_the_distance_from_the_neutral_axis():
    deck = {"dx": 21971, "dy": 2300, "dxy": 108, "main_depth": 5.1875, "main_neutral_axis": 1.96}
    deck |= {"cross_depth": 2.5, "cross_neutral_axis": 1.22}
    figures = run({"patches": [patch(30, 45)]}, [(30, 45)], deck=deck)
    assert at(figures, "main_bottom") == pytest.approx(29000 * 4.3694 * 1.96 / 21971, rel=1e-3)
    assert at(figures, "cross_top") == pytest.approx(-29000 * 0.93749 * (2.5 - 1.22) / 2300, rel=1e-3)


def test_a_small_standing_patch_gets_a_mesh_that_resolves_it():
    tire = (21, 33, 2, 2, 10)
    figures = run({"patches": [patch(*tire)]})
    exact = levy(MEASURED, 60, 90, tire, 21, 33, 3000)
    assert [peak(figures, name) for name in ("mx", "my")] == pytest.approx(
        [exact["mx"].item(), exact["my"].item()], rel=0.01
    )


def test_influence_surface_is_the_series_response_to_a_tire_at_each_station():
    surfaces = fem_grid.influence(case({"pressure": 1}), 30, "20 in", tire=(20, 10))
    for station in np.flatnonzero((abs(surfaces.x - 30) <= 20) & (abs(surfaces.y - 25) <= 20))[::37]:
        here = surfaces.isel(station=station)
        exact = levy(MEASURED, 60, 90, (here.x.item(), here.y.item(), 20, 10, 1), 30, 20)
        assert (here.mx.item(), here.my.item()) == pytest.approx(
            (exact["mx"].item(), exact["my"].item()), abs=5e-4
        )


def test_a_coarse_mesh_carries_a_warning():
    with pytest.warns(fem_grid.ResultWarning, match="mesh is coarse"):
        fem_grid.run(case({"patches": [patch(30, 45)]}, model={"mesh_size": 10}))


def test_a_stress_past_yield_carries_a_warning():
    deck = {"type": "7.5DIAG2.5TYP1"}
    light, heavy = (
        fem_grid.run(case({"patches": [patch(30, 45, force=force)]}, deck=deck)) for force in (10, 40)
    )
    assert not light.warnings and "past a yield strength of 50 ksi" in heavy.warnings[0]


def test_a_plate_with_shear_is_a_timoshenko_beam_over_two_spans():
    bars = {"main": {"depth": 5, "thickness": 0.25}, "cross": {"depth": 2.5, "thickness": 0.25}}
    deck = {"main_spacing": 4, "bars": bars | {"cross_spacing": 4}}
    layout = {"span": 24, "spans": 2, "width": 20}
    figures = run({"pressure": 0.01}, [(24, 8), (9, 8)], deck=deck, layout=layout, model={"shear": True})
    bending = 29000 * 0.25 * 5**3 / 12 / 4
    shear = 29000 / 2.6 * 5 / 6 * 1.25 / 4
    hogging = 0.01 * 24**2 / 8 / (1 + 3 * bending / (shear * 24**2))
    assert at(figures, "mx") == pytest.approx(-hogging, rel=0.002)
    assert at(figures, "vx") == pytest.approx(0.01 * 12 + hogging / 24, rel=0.002)


def test_a_plate_with_shear_deflects_and_bends_its_cross_bars_like_the_grillage_on_a_short_span():
    tables = {"deck": {"type": "4.0RECT2.5TYP6"}, "layout": {"span": 36, "spans": 2, "width": 48}}
    load = {"patches": [patch(16, 26, 10, 20)]}
    thin, sheared, bars = (
        run(load, [(16, 26)], model=model, **tables) for model in ({}, {"shear": True}, {"kind": "grillage"})
    )
    for name in ("w", "cross_bottom"):
        assert at(sheared, name) == pytest.approx(at(bars, name), rel=0.08)
    assert at(thin, "w") < 0.9 * at(bars, "w")
    # The thin plate's rule for a cross bar's stress allows for the shear that its deflection lacks.
    assert at(thin, "cross_bottom") == pytest.approx(at(bars, "cross_bottom"), rel=0.08)

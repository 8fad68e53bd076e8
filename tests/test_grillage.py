from contextlib import nullcontext

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from pytest import approx

import fem_grid
from fem_grid import InputError
from fem_grid.analysis.sharing import load_sharing
from fem_grid.deck.rigidity import Rigidity
from fem_grid.models.grillage.assembly import Assembly
from fem_grid.models.grillage.forces import Cut
from fem_grid.models.grillage.frame import Beams, Connectors, Frame
from fem_grid.models.supported import picking
from support.cases import DECK, at, case, patch, peak, run
from support.grillages import DIAG, FLATS, GRILLAGE, LITE, PLAIN, RECT, STANDARD, WIDTHS, Solved, hundredths
from support.levy import levy


@pytest.mark.parametrize(
    ("deck", "tables"),
    [
        (DIAG, {"damage": [{"bar": "M2", "x": 21}, {"connector": "M3/C5"}]}),
        (LITE, {"layout": {"skew": 25}}),
        (
            PLAIN
            | {
                "bars": FLATS | {"connector": {"kx": 900, "ky": 700, "kz": 500, "rx": 80, "ry": 60, "rz": 40}}
            },
            {},
        ),
    ],
)
def test_frame_with_connectors_matches_opensees(deck, tables):
    try:
        from benchmarks.grillage_peers import OpenSeesFrame
    except (ImportError, RuntimeError):
        pytest.skip("needs OpenSeesPy")
    ours = Solved(deck, [[17, 8, 20, 10, 10]], **tables)
    peer = OpenSeesFrame(ours.structure)
    peer.solve(peer.nodal(ours.structure.loads(ours.patches[None]).toarray().ravel()))
    theirs = peer.movements()
    size = ours.structure.stiffness.shape[0] + ours.structure.extras
    movements = (ours.model.on_state(picking(np.arange(size), size)) @ ours.state)[peer.unknown]
    assert (np.abs(movements - theirs).max(axis=0) < 1e-6 * np.abs(theirs).max(axis=0)).all()


def test_even_load_on_plain_bars_gives_timoshenko_beam_theory():
    # Each main bar takes 0.5 kip/in. The tire's share on the cross bars comes to it at the joints.
    deck = Solved(PLAIN, [[20, 10, 40, 25, 100]])
    inertia, shear = 29_000 * 0.5 * 4**3 / 12, 29_000 / 2.6 * 2 * 5 / 6
    assert deck.probe("w", 20, [0, 5, 10, 15, 20]).mean() == approx(
        5 * 0.5 * 40**4 / (384 * inertia) + 0.5 * 40**2 / (8 * shear), rel=0.005
    )
    assert deck.probe("main_bottom", 20, [0, 5, 10, 15, 20]).mean() == approx(100 / (0.5 * 16 / 6), rel=0.005)


def propped_cantilever(marks):
    """A deep beam, 12 in long, under a load that falls from 1 kip/in at its fixed end to nothing."""
    x, count = np.array(marks, float), len(marks) - 1
    nodes, pairs = np.column_stack([x, 0 * x, 0 * x]), np.arange(count)[:, None] + [0, 1]
    texts, ones = np.full(count, "main"), np.ones(count)
    beams = Beams(pairs, nodes[pairs], texts, texts, ones, 4 * ones, *[ones] * 7, ones > 0)
    none = Connectors(pairs[:0], nodes[:0], np.empty((0, 6)), texts[:0], texts[:0])
    assembly = Assembly(Frame(nodes, beams, none, 29_000, 11_000))
    extras = np.append((1 - x[pairs] / 12) @ [[2, 1], [1, 2]] * np.diff(x)[:, None] / 6, 0)
    loads = assembly.spreading @ extras
    free = np.setdiff1d(np.arange(assembly.count), [*assembly.unknown[0], assembly.unknown[-1, 2]])
    moved = np.zeros(assembly.count)
    moved[free] = np.linalg.solve(assembly.stiffness.toarray()[np.ix_(free, free)], loads[free])
    cut = Cut(assembly.frame, np.array([0]), np.array([5 / x[1]]))
    return (
        np.hstack([cut.deflection(), cut.moment(), cut.shear()]).T
        @ (assembly.basics @ [*moved, *extras])[:10]
    )


def test_a_loaded_beam_is_exact_between_its_nodes():
    # The prop's force, from the flexibility method with shear
    prop = (12**4 / (30 * 116_000) + 12**2 / (6 * 11_000)) / (12**3 / (3 * 116_000) + 12 / 11_000)
    deflection, moment, shear = propped_cantilever([0, 12])
    assert (moment, shear) == approx((7 * prop - 7**3 / 72, 7**2 / 24 - prop))
    assert deflection == approx(propped_cantilever([0, 5, 12])[0])


def test_dense_grid_converges_on_the_series_solution():
    tire, places = (30, 45, 20, 10, 10), [(30, 45), (15, 30)]
    exact = levy(Rigidity(**DECK), 60, 90, tire, [30, 15], [45, 30])
    errors = []
    for size in (5, 2.5, 1.25):
        found = run({"patches": [patch(*tire)]}, places, model=GRILLAGE | {"mesh_size": size})
        errors.append([at(found, name) / exact[name][0, 0] - 1 for name in ("w", "mx", "my")])
    assert np.abs(errors[2]).max() < 0.01
    assert (np.abs(errors[0]) > 8 * np.abs(errors[2])).all()
    assert at(found, "mxy", 1) == approx(exact["mxy"][1, 1], rel=0.02)


@settings(max_examples=12, phases=[Phase.generate])
@given(
    st.sampled_from(list(WIDTHS)),
    st.floats(15, 25),
    st.floats(5, 15),
    st.sampled_from([(0.3, 0.2), (20, 10), (7, 9)]),
    hundredths(0, 4),
)
def test_reactions_and_the_moment_on_a_cut_follow_statics(name, x, y, size, phase):
    deck = Solved(name, [[x, y, *size, 10]], {"cross_bar_at": phase})
    assert deck["reaction"] == approx([10 - x / 4, x / 4])
    bearing = deck.sites["bearing"]
    spacing = deck.structure.grid.bars.main_spacing
    assert deck["line_reaction"] @ bearing.y * spacing == approx(10 * y, rel=1e-6)
    mains = np.unique(bearing.y)
    assert deck.probe("mx", 40 - 0.5, mains).sum() * spacing == approx(x / 8, abs=0.03)
    assert deck.probe("vx", 0.5, mains).sum() * spacing == approx(10 - x / 4, rel=0.02)


@pytest.mark.parametrize("name", list(WIDTHS))
def test_main_bars_together_carry_the_whole_midspan_moment(name):
    deck = Solved(name, [[20, 8, 20, 10, 10]])
    mains = np.unique(deck.sites["bearing"].y)
    whole = deck.probe("mx", 20, mains).sum() * (mains[1] - mains[0])
    assert whole == approx(10 * 40 / 4 - 10 * 20 / 8, rel=0.01)
    shares = load_sharing(deck.analysis, deck.patches, 20, 8)
    assert shares.shares.sum() == approx(1)
    assert shares.effective_width == approx(whole / deck.probe("mx", 20, mains).max())


@settings(max_examples=15, phases=[Phase.generate])
@given(st.sampled_from([DIAG, LITE, DECK]), hundredths(-60, 60), hundredths(0, 7), st.booleans())
def test_any_plan_takes_exactly_the_load_that_lies_on_it(deck, skew, overhang, spliced):
    layout = {"skew": skew, "overhang": overhang, "width": 30.75}
    joint = [{"y": 15.375, "bolt_spacing": 15}] if spliced else []
    solved = Solved(deck, [[0, 0, 1000, 1000, 1000]], layout, joint=joint)
    area = (40 + 2 * overhang) * np.ptp(solved.analysis.structure.plan.sides)
    assert solved.state[-1] == approx(area / 1000)
    assert solved["reaction"].sum() == approx(area / 1000, rel=1e-6)
    assert all(np.isfinite(solved[name]).all() for sites in solved.sites.values() for name in sites.fields)


def test_response_is_continuous_as_a_tire_rolls_onto_a_bar():
    deck = Solved(DIAG, [[20, 15, 20, 10, 10]])
    tires = np.array([[[20, y, 20, 10, 10]] for y in np.arange(8, 16, 0.01)])
    rows = deck.model.probe(np.array([20.0]), np.array([15.0]))["main_bottom"]
    stress = deck.analysis.solver.responses(rows, tires)[0]
    assert np.abs(np.diff(stress)).max() < 0.002 * stress.max()


def test_a_tire_between_main_bars_bends_the_cross_bar_as_a_beam():
    deck = Solved(PLAIN, [[20, 7.5, 1, 5, 1]])
    bars = deck.sites["bar"]
    own = (bars.labels["name"] == "C6") & (bars.y >= 5) & (bars.y <= 10)
    _, start, middle, end, _ = deck["bar_moment"][own]
    _, before, _, after, _ = deck["bar_shear"][own]
    assert before - after > 0.4
    assert middle - (start + end) / 2 == approx((before - after) * 5 / 8)


def test_stations_catch_the_peak_between_widely_spaced_bars():
    deck = Solved(
        {"main_spacing": 10, "bars": FLATS | {"cross_spacing": 12}},
        [[28, 5, 10, 8, 10]],
        {"supports": [0, 96]},
    )
    x, y = (axis.ravel() for axis in np.meshgrid(np.arange(18.0, 40), np.arange(11.0)))
    for name in ("main_bottom", "cross_bottom"):
        assert deck[name].max() == approx(deck.probe(name, x, y).max(), rel=0.06)


@pytest.mark.parametrize("name", [RECT, STANDARD])
def test_connectors_bring_an_unloaded_main_bar_its_reactions(name):
    deck = Solved(name, [[20, 5, 10, 6, 10]])
    connectors, bearing = deck.sites["connector"], deck.sites["bearing"]
    far = connectors.y == connectors.y.max()
    reactions = deck["line_reaction"][bearing.y == bearing.y.max()] * deck.structure.grid.bars.main_spacing
    assert deck["connector_fz"][far].sum() == approx(-reactions.sum())
    assert deck["connector_mx"][far].sum() == approx(0, abs=1e-7)
    assert deck["connector_fx"][far].sum() == approx(0, abs=1e-7)


def test_a_very_stiff_weld_reports_the_forces_of_a_rigid_one():
    springs = dict.fromkeys(("kx", "ky", "kz", "rx", "ry", "rz"), 1e9)
    tire = [[17, 8, 20, 10, 10]]
    rigid, stiff = Solved(PLAIN, tire), Solved(PLAIN | {"bars": FLATS | {"connector": springs}}, tire)
    for name in rigid.sites["connector"].fields:
        assert stiff[name] == approx(rigid[name], abs=1e-3 * np.abs(rigid[name]).max())


def test_lifting_supports_never_pull_and_still_balance():
    tables = {"deck": {"type": LITE}, "layout": {"supports": [-40, 0, 40], "width": 20.5}, "model": GRILLAGE}
    load = {"patches": [patch(20, 4)], "self_weight": True}
    held, free = run(load, **tables), run(load, support=[{"kind": "lifting"}], **tables)
    assert peak(held, "line_reaction", "min") < -0.01
    assert peak(free, "line_reaction", "min") > -1e-7
    assert free["equilibrium"]["reactions"] == approx(free["applied"]["max"])
    assert peak(free, "w", "min") < 2 * peak(held, "w", "min")


@pytest.mark.parametrize(
    "tables",
    [
        {"support": [{"kind": "clamped"}]},
        {"support": [{"spring": 2}]},
        {"support": [{"ei": 3e6, "floor_beams": [-10, 61, 100]}]},
        {"layout": {"span": 60, "width": 90, "edges": ["simple", "clamped"]}},
        {"layout": {"span": 60, "width": 90, "skew": 30}},
        {"layout": {"supports": [0], "overhang": [0, 45], "width": 90}, "support": [{"kind": "clamped"}]},
        {"region": [{"x": [21, 50], "y": [0, 40], "dx": 60_000, "dy": 9000, "dxy": 900}]},
        {"joint": [{"y": 30, "bolt_spacing": 15}]},
        {
            "deck": DECK | {"main_depth": 5, "main_neutral_axis": 2},
            "layout": {"supports": [-60, 0, 60], "width": 90},
            "support": [{"x": 0, "concrete_width": 8}],
        },
        {"layout": {"supports": [-60, 0, 60], "width": 90}, "support": [{"flange_width": 6}]},
    ],
)
def test_equivalent_grid_agrees_with_the_plate_on_any_plan(tables):
    load, places = {"patches": [patch(35, 22)]}, [(35, 22), (30, 45)]
    plate, grid = run(load, places, **tables), run(load, places, model=GRILLAGE, **tables)
    for name in ("w", "mx", "my"):
        for point in (0, 1):
            assert at(grid, name, point) == approx(at(plate, name, point), abs=0.05 * abs(at(plate, name)))
    if "face_mx" in plate["envelope"]:
        assert peak(grid, "face_mx", "min") == approx(peak(plate, "face_mx", "min"), rel=0.05)


def test_equivalent_grid_does_not_read_twisting_at_a_corner_as_bending():
    tables = {
        "deck": {"dx": 25_000, "dy": 3000, "dxy": 1500, "main_spacing": 6},
        "layout": {"span": 60, "width": 72},
    }
    load = {"patches": [patch(20, 5, 20, 10)]}
    plate, grid = run(load, **tables), run(load, model=GRILLAGE, **tables)
    assert peak(grid, "my", "min") == approx(peak(plate, "my", "min"), rel=0.1)


def test_clamped_real_bars_take_the_fixed_end_moment():
    deck = Solved(DIAG, [[20, 15, 40, 37.5, 12]], support=[{"kind": "clamped"}])
    assert deck.probe("mx", 0, np.arange(5) * 7.5).sum() * 7.5 == approx(-12 * 40 / 12, rel=0.02)


def test_panels_left_apart_act_alone_and_bolts_share_the_load():
    tire, layout = [[20, 15, 20, 10, 10]], {"width": 41.75}
    apart = Solved(LITE, tire, layout, joint=[{"y": 20.875}])
    bolted = Solved(LITE, tire, layout, joint=[{"y": 20.875, "bolt_spacing": 15}])
    assert apart.probe("w", 20, 21.25) == approx(0, abs=1e-12)
    assert apart.probe("w", 20, 20.5) == approx(Solved(LITE, tire).probe("w", 20, 20.5))
    bearing, connectors = bolted.sites["bearing"], bolted.sites["connector"]
    beyond = bolted["line_reaction"][bearing.y > 21].sum() * 5.125
    assert bolted["connector_fz"][connectors.labels["role"] == "bolt"].sum() == approx(beyond)
    assert beyond > 1


def test_a_broken_bar_sheds_its_moment_to_its_neighbours():
    tire, mains = [[20, 15, 20, 10, 10]], np.arange(5) * 7.5
    whole, broken = Solved(DIAG, tire), Solved(DIAG, tire, damage=[{"bar": "main", "x": 21, "y": 14}])
    before, after = whole.probe("main_bottom", 22, mains), broken.probe("main_bottom", 22, mains)
    assert after[2] == 0 and after[1] > 1.2 * before[1]
    assert broken["reaction"] == approx([5, 5])
    assert broken.probe("mx", 26, mains).sum() == approx(whole.probe("mx", 26, mains).sum(), rel=0.005)
    assert "M3 is broken" in broken.analysis.notes[-1]


def test_a_failed_rivet_carries_nothing_on_either_side():
    deck = Solved(STANDARD, [[20, 10, 20, 10, 10]], damage=[{"connector": "rivet", "x": 20, "y": 10}])
    sites = deck.sites["connector"]
    failed = (sites.x == 20) & (sites.y == 10.25)
    assert failed.sum() == 2 and not deck["connector_fz"][failed].any()
    assert len(set(sites.labels["name"])) == len(sites.x)


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"damage": [{"bar": "crimp", "x": 1, "y": 1}]}, 'no "crimp"'),
        ({"damage": [{"bar": "M2"}]}, "x is missing"),
        ({"damage": [{"bar": "M2", "x": 400}]}, "near that place"),
        ({"damage": [{"x": 4}]}, "either bar or connector"),
        ({"damage": [{"connector": "M1/C2"}] * 2}, "same part"),
        ({"damage": [{"bar": "M2", "x": -3}], "layout": {"overhang": 3}}, "joined to nothing"),
        ({"layout": {"width": 3}}, "narrower than one bay"),
        ({"layout": {"supports": [0, 2]}}, "too short"),
        ({"layout": {"supports": [0, 1e7], "width": 1e6}}, "unknowns"),
    ],
)
def test_what_cannot_be_modelled_is_refused(tables, words):
    with pytest.raises(InputError, match=words):
        Solved(DIAG, [[1, 1, 1, 1, 1]], **tables)


@pytest.mark.parametrize(("width", "warned"), [(30, False), (32, True)])
def test_a_width_that_is_no_whole_number_of_bays_is_warned_of(width, warned):
    tables = {"deck": {"type": DIAG}, "layout": {"span": 40, "width": width}, "model": GRILLAGE}
    with pytest.warns(fem_grid.ResultWarning, match="30 in would fit") if warned else nullcontext():
        assert bool(fem_grid.run(case({"pressure": 0.01}, **tables)).warnings) == warned


def test_same_grating_in_metric_units_gives_the_same_stresses():
    tables = {"deck": {"type": LITE}, "layout": {"span": "40 in", "width": "20.5 in"}, "model": GRILLAGE}
    load = {"patches": [patch("20 in", "8 in", "20 in", "10 in", "10 kip")]}
    customary, metric = run(load, **tables), run(load, units="N-mm", **tables)
    assert peak(metric, "bar_bottom") == approx(6.894757 * peak(customary, "bar_bottom"))
    assert peak(metric, "connector_my") == approx(112_984.8 * peak(customary, "connector_my"))

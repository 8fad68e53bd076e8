"""Spans, springs, stringers, lift-off, regions and joints, against beam theory."""

import numpy as np
import pytest

import fem_grid
from support.cases import DECK, at, case, patch, peak, run

DX, Q = DECK["dx"], 0.01
UNIFORM = {"pressure": Q}


def reactions(figures):
    return [sides["max"] for sides in figures["reactions"].values()]


def test_unequal_spans_follow_the_three_moment_equation():
    figures = run(UNIFORM, [(40, 7)], layout={"supports": [0, 40, 100], "width": 30})
    hogging = -Q * (40**3 + 60**3) / (8 * 100)
    assert at(figures, "mx") == pytest.approx(hogging)
    assert reactions(figures)[0] == pytest.approx(30 * (Q * 20 + hogging / 40))
    assert peak(figures, "vx") == pytest.approx(Q * 30 - hogging / 60)
    assert peak(figures, "vx", "min") == pytest.approx(-Q * 20 + hogging / 40)


def test_a_clamped_support_with_an_overhang_is_a_cantilever():
    layout = {"supports": [0], "overhang": [0, 24], "width": 30}
    figures = run(UNIFORM, [(24, 0), (0, 9)], layout=layout, support=[{"kind": "clamped"}])
    assert at(figures, "w") == pytest.approx(Q * 24**4 / (8 * DX))
    assert at(figures, "mx", 1) == pytest.approx(-Q * 24**2 / 2)


def test_supported_edges_alone_span_the_weak_way():
    layout = {"span": 60, "width": 30, "edges": ["simple", "clamped"]}
    figures = run(UNIFORM, [(11, 30)], layout=layout, support=[{"kind": "free"}])
    assert at(figures, "my") == pytest.approx(-Q * 30**2 / 8)
    assert reactions(figures) == pytest.approx([Q * 1800 * 3 / 8, Q * 1800 * 5 / 8])


def test_self_weight_covers_the_edge_strips_and_a_heavier_region():
    region = {"x": [0, 30], "y": [10, 20], "weight": "72 psf", "dx": 30000}
    figures = run({"self_weight": True}, deck={"type": "7.5DIAG2.5TYP1", "weight": "22 psf"}, region=[region])
    assert sum(reactions(figures)) == pytest.approx((22 * 60 * 97.5 + 50 * 300) / 144_000)


def test_springs_sink_by_their_reaction_over_their_stiffness():
    figures = run(UNIFORM, [(0, 12), (30, 12)], support=[{"spring": 5}])
    assert at(figures, "w") == pytest.approx(Q * 30 / 5)
    assert at(figures, "w", 1) == pytest.approx(Q * 30 / 5 + 5 * Q * 60**4 / (384 * DX))
    assert reactions(figures) == pytest.approx([Q * 30 * 90] * 2)


@pytest.mark.parametrize("beyond", [0, 15])
def test_a_stringer_under_a_limp_deck_bends_as_a_simple_beam(beyond):
    support = {"ei": 1e6, "floor_beams": [-beyond, 90 + beyond]}
    figures = run(
        UNIFORM, [(0, 45)], deck={"dx": DX, "dy": 10, "dxy": 0}, support=[support], model={"mesh_size": 3}
    )
    load, length = Q * 30 * 90, 90 + 2 * beyond
    midspan = load * (8 * length**3 - 4 * length * 90**2 + 90**3) / (384 * 1e6)
    assert at(figures, "w") == pytest.approx(midspan, rel=2e-3)
    assert reactions(figures) == pytest.approx([load] * 2, rel=1e-6)


def test_moment_at_a_flange_face_is_the_beam_moment_there():
    figures = run(
        UNIFORM, layout={"span": 60, "spans": 2, "width": 30}, support=[{"x": 60, "flange_width": 8}]
    )
    assert peak(figures, "face_mx", "min") == pytest.approx(3 * Q * 60 / 8 * 56 - Q * 56**2 / 2)


def test_a_stiffer_half_span_follows_virtual_work():
    figures = run(UNIFORM, [(30, 45)], region=[{"x": [0, 30], "dx": 3 * DX}])
    assert at(figures, "w") == pytest.approx(5 * Q * 60**4 / 768 * (1 / DX + 1 / (3 * DX)))
    assert peak(figures, "mx") == pytest.approx(Q * 60**2 / 8)


def test_a_stiff_strip_takes_moment_in_proportion_to_its_stiffness():
    deck = {"dx": 1000, "dy": 1e8, "dxy": 0}
    layout = {"span": 60, "width": 30}
    figures = run(
        UNIFORM, [(30, 15), (30, 3)], deck=deck, layout=layout, region=[{"y": [10, 20], "dx": 4000}]
    )
    assert [at(figures, "mx", point) for point in (0, 1)] == pytest.approx(
        [2 * Q * 450, Q * 450 / 2], rel=1e-3
    )


def lifting_beam(load, **tables):
    layout = {"supports": [0, 60, 120], "width": 30}
    deck = DECK | {"weight": 1e-4}
    return run(
        load, [(120, 15), (30, 15)], deck=deck, layout=layout, **{"support": [{"kind": "lifting"}]} | tables
    )


def test_a_lifted_end_carries_nothing_and_rises_as_an_overhang():
    line = {"patches": [patch(30, 15, 1, 30, 30)], "self_weight": True}
    figures = lifting_beam(line)
    assert reactions(figures) == pytest.approx([15, 15 + 1e-4 * 30 * 120, 0], abs=1e-6)
    turn = (3 * 60**2 - 1) / (48 * DX)
    assert at(figures, "w") == pytest.approx(-turn * 60 + 1e-4 * 60**4 / (4 * DX), rel=1e-5)


def test_without_self_weight_a_lifting_deck_reports_the_change_from_rest():
    figures = lifting_beam({"patches": [patch(30, 15, 1, 30, 30)]})
    assert reactions(figures)[2] == pytest.approx(-3 / 8 * 1e-4 * 30 * 60, rel=1e-4)
    assert sum(reactions(figures)) == pytest.approx(30)


def test_a_light_load_lifts_nothing_and_a_held_line_pulls():
    light = lifting_beam({"patches": [patch(30, 15, 0.01, 30, 0.1)]})
    held = lifting_beam(
        {"patches": [patch(30, 15, 0.01, 30, 30)]},
        support=[{"kind": "lifting"}, {"x": 120, "kind": "simple"}],
    )
    assert (reactions(light)[2], reactions(held)[2]) == pytest.approx((-0.1 * 3 / 32, -30 * 3 / 32), rel=1e-3)


def test_no_lifting_bearing_pulls_or_sinks_wherever_a_truck_stands():
    load = {"vehicle": "H20", "main_bars": "parallel", "self_weight": True}
    layout = {"span": 48, "spans": 2, "width": 40}
    tables = {"deck": DECK | {"weight": "22 psf"}, "layout": layout, "support": [{"kind": "lifting"}]}
    result = fem_grid.run(case(load, model={"mesh_size": 4}, **tables))
    figures, data = result.summary()["loads"]["load"], result.dataset
    assert peak(figures, "line_reaction", "min") == pytest.approx(0, abs=1e-5)
    assert data.w.values[0, 0][np.isin(data.x, (0, 48, 96))].max() < 1e-9
    assert figures["equilibrium"]["reactions"] == pytest.approx(figures["equilibrium"]["applied"])


def test_a_load_that_tips_the_deck_is_refused():
    layout = {"span": 60, "width": 30, "overhang": 24}
    with pytest.raises(fem_grid.InputError, match="tips the deck"):
        run({"patches": [patch(75, 15, 10)]}, layout=layout, support=[{"kind": "lifting"}])


def test_panels_left_apart_act_alone():
    tire = {"patches": [patch(30, 5)]}
    apart = run(tire, [(30, 0), (30, 95)], layout={"span": 60, "width": 150}, joint=[{"y": 90, "gap": 0.01}])
    assert at(apart, "mx") == pytest.approx(11.1126, rel=1e-3)
    assert at(apart, "w", 1) == 0


def test_a_bolted_joint_shares_an_edge_load_almost_equally():
    joint = {"y": 90, "gap": 0.01, "bolt_spacing": 5}
    tire = {"patches": [patch(30, 89.9, 20, 0.2)]}
    alone, bolted = (
        run(tire, [(30, 89.99), (30, 90.01)], layout={"span": 60, "width": 180}, joint=[own])
        for own in ({"y": 90, "gap": 0.01}, joint)
    )
    assert [at(bolted, "w", side) for side in (0, 1)] == pytest.approx([at(alone, "w") / 2] * 2, rel=0.02)


def test_a_wide_skewed_slab_spans_square_to_its_supports():
    slab = {"dx": 1000, "dy": 1000, "dxy": 350, "d1": 300}
    layout = {"span": 20, "width": 200, "skew": 30}
    figures = run(UNIFORM, [(10 + 100 * np.tan(np.pi / 6), 100)], deck=slab, layout=layout)
    square = 20 * np.cos(np.pi / 6)
    moment = Q * square**2 / 8
    assert at(figures, "w") == pytest.approx(5 * Q * square**4 / 384_000, rel=1e-4)
    expected = [moment * (0.75 + 0.3 * 0.25), moment * (0.25 + 0.3 * 0.75), -0.7 * moment * np.sqrt(3) / 4]
    assert [at(figures, name) for name in ("mx", "my", "mxy")] == pytest.approx(expected, rel=1e-3)

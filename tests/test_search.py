"""The truck search finds what solving every position finds."""

import tomllib
from pathlib import Path

import numpy as np
import pytest

import fem_grid
from fem_grid.analysis import tire_tables
from fem_grid.analysis.envelopes import dead_load_state, load_envelope, road_for
from fem_grid.analysis.running_envelope import as_positions
from fem_grid.analysis.search.climb import Climb
from fem_grid.analysis.search.problem import Problem
from fem_grid.quantities import KILONEWTON
from support.cases import peak
from support.plain_search import passage_shortfalls, random_case, shortfalls

CASES = Path(__file__).parent / "data" / "search"
pytestmark = pytest.mark.filterwarnings("ignore::fem_grid.ResultWarning")


def keys_of(name):
    return tomllib.loads((CASES / f"{name}.toml").read_text())


def greatest_demand(keys, item=""):
    summary = fem_grid.check(fem_grid.Case(**keys)).summary()
    assert summary["verdict"] == "fails"
    return max(row["demand"] for row in summary["checks"] if item in row["item"] and row["demand"])


def test_two_wheels_astride_a_stringer_fail_the_deck_in_strength():
    keys = keys_of("strength-over-stringer")
    placed = fem_grid.run(fem_grid.Case(**keys)).summary()["loads"]["straddling"]
    stress = peak(placed, "main_top")
    assert stress > 50
    assert 0.998 * stress < greatest_demand(keys, "main") < 1.01 * stress


def test_kerbs_that_leave_the_governing_truck_its_place_change_nothing():
    keys = keys_of("fatigue-over-stringer")
    free = greatest_demand(keys)
    keys["check"]["roadway"] = [24, 120]
    assert free == pytest.approx(greatest_demand(keys), rel=0.003)


def test_the_check_finds_the_range_of_a_passage_that_is_driven_by_hand():
    keys = keys_of("fatigue-on-a-stiff-plate")
    point = fem_grid.run(fem_grid.Case(**keys)).summary()["loads"]["one passage"]["points"]["stringer"]
    passage = point["main_top"]["max"] - point["main_top"]["min"]
    assert passage > 24
    assert greatest_demand(keys, "top") > 0.998 * passage


def test_a_stringer_takes_every_axle_that_is_on_the_deck():
    searched = fem_grid.run(fem_grid.Case(**keys_of("reaction-misses-axles"))).summary()["loads"]["search"]
    by_statics = 4 * 60 * KILONEWTON * (1 - 7.874 / 48)
    assert max(support["max"] for support in searched["reactions"].values()) == pytest.approx(
        by_statics, rel=0.002
    )


@pytest.mark.parametrize(
    ("seed", "kind", "lifting"), [(19, None, False), (6, "plate", False), (20, "plate", True)]
)
def test_no_peak_is_below_the_plain_lattice_and_each_is_that_of_its_own_position(seed, kind, lifting):
    missed, found = shortfalls(random_case(seed, kind, 3, lifting), most=1000)
    assert max(missed.values()) < 0.005
    peaks = [found.peak(name, ("max", "min")[side]) for name, side in missed]
    states = found.solver.states(as_positions([top.patches for top in peaks]))
    alone = found.responses.matrix @ states + found.dead_load[:, None]
    for column, top in enumerate(peaks):
        size = np.abs(found.extremes[top.field.rows]).max()
        assert alone[top.field.rows.start + top.site, column] == pytest.approx(top.value, abs=1e-6 * size)


@pytest.mark.parametrize(
    "seed",
    [
        pytest.param(1064, id="shear between the lines of a deck that lifts"),
        pytest.param(4008, id="a spike that only lifting makes"),
        pytest.param(3072, id="a crest as the tire leaves the deck"),
        pytest.param(2038, id="two sharp hills side by side"),
        pytest.param(2053, id="one truck beats two on a crest"),
    ],
)
def test_a_peak_that_the_lattice_hides_is_found(seed):
    missed, _ = shortfalls(random_case(seed, most_spans=3, lifting=True), most=6000)
    assert max(missed.values()) < 0.005


def test_a_climb_follows_a_ridge_that_runs_aslant():
    """At a skewed corner that lifts, shear is greatest with the tire on a line along neither axis."""
    analysis = fem_grid.Analysis(random_case(1008, most_spans=3, lifting=True))
    road, groups, _ = road_for(analysis, analysis.loads[0])
    solver = dead_load_state(analysis, analysis.loads[0])[0]
    corner = np.array([[132.594, -3.75]])
    row = analysis.model.probe(*corner.T)["vy"]
    problem = Problem(solver, groups, road, row, corner, np.array([[0, 1]]), np.zeros(1), np.zeros(1, bool))
    on_the_ridge = np.array([139.74, 34.663, 0, 0])
    everywhere = np.array([[[-np.inf, -np.inf], [np.inf, np.inf]]])
    first = np.zeros(1, int)
    start = np.array([[on_the_ridge]])
    climb = Climb(problem, solver.influence(row), everywhere, groups[0], first, first, start)
    climb.to_the_top(np.array([3.7, 3.6]), to_beat=np.zeros(1))

    shifts = np.array([(x, y, 0, 0) for x in np.arange(-4, 1, 0.2) for y in np.arange(-1, 0.2, 0.05)])
    plain = solver.responses(row, groups[0].patches(on_the_ridge + shifts))
    assert climb.scores[0] > 0.995 * plain.max()


@pytest.mark.parametrize(("seed", "kind"), [(2, "grillage"), (6, "plate")])
def test_no_passage_has_a_greater_range_than_the_one_found(seed, kind):
    assert max(passage_shortfalls(random_case(seed, kind, 3), lines=6).values()) < 0.005


def test_solving_only_near_the_tire_and_in_parts_finds_the_same_peaks(monkeypatch):
    """The shortcuts of a large deck, forced on a small one."""
    case = fem_grid.Case(
        units="kip-in",
        deck={"type": "7.5DIAG2.5TYP1"},
        layout={"span": 40, "spans": 2, "width": 150},
        model={"kind": "grillage"},
        load=[{"name": "load", "vehicle": "tandem", "main_bars": "transverse"}],
    )
    analysis = fem_grid.Analysis(case)
    plain = load_envelope(analysis, analysis.loads[0], ["mx", "my", "w"])
    monkeypatch.setattr(tire_tables, "_CUTOFFS", {0: max(tire_tables._CUTOFFS.values())})
    monkeypatch.setattr(tire_tables, "_HELD_BYTES", 3e6)
    short = load_envelope(analysis, analysis.loads[0], ["mx", "my", "w"])
    for name in ("mx", "my", "w"):
        size = np.abs(plain.envelope(name)).max()
        assert short.envelope(name) == pytest.approx(plain.envelope(name), abs=0.02 * size)
        for side in ("max", "min"):
            assert short.peak(name, side).value == pytest.approx(plain.peak(name, side).value, rel=0.003)

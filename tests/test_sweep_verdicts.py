"""A sweep of a check, a life or a crack follows the law that the swept key obeys."""

from math import inf

import pytest
from pytest import approx

import fem_grid

YEARS = 0.01868  # of the life example, from the series solution


def swept(example, keys, **tables):
    return fem_grid.sweep(fem_grid.example(example).replace(sweep=keys, **tables)).frame


def test_life_goes_with_the_traffic_and_the_cube_of_the_load():
    table = swept("life", {"traffic.trucks_per_day": [1000, 500], "traffic.factor": [1, 0.5]})
    assert list(table["life.weld.years"]) == approx([YEARS * gain for gain in (1, 8, 2, 16)], rel=0.01)


def test_a_case_with_no_loads_gives_its_life_when_a_key_of_the_deck_is_swept():
    table = swept("life", {"deck.dx": [21971]})
    assert list(table["life.weld.max_stress_range"]) == approx([43.06], rel=0.01)


@pytest.mark.parametrize(("key", "has_life"), [("traffic.factor", True), ("load.q.pressure", False)])
def test_a_case_with_loads_gives_its_life_only_if_the_traffic_is_swept(key, has_life):
    table = swept("life", {key: [1]}, load=[{"name": "q", "pressure": 1}])
    assert list(table["q.mx.max"]) == approx([60**2 / 8], rel=0.005)
    assert ("life.weld.years" in table) == has_life


def test_a_cracks_life_halves_with_twice_the_rate_and_is_endless_below_the_threshold(tmp_path):
    keys = {"growth.threshold": [5.65, 50], "growth.coefficient": [3.6e-10, 7.2e-10]}
    outcome = fem_grid.sweep(fem_grid.example("crack").replace(sweep=keys))
    assert list(outcome.frame["crack.cycles"]) == approx([1.93e6, 1.93e6 / 2, inf, inf], rel=0.01)
    fem_grid.save(outcome, tmp_path)
    assert "Crack growth against growth.threshold" in (tmp_path / "report.html").read_text("utf-8")


def test_utilisation_in_strength_goes_inversely_with_the_yield_strength():
    check = fem_grid.example("check").check.as_keys() | {"limit_states": ["strength"]}
    table = swept("check", {"check.yield_strength": [25, 100]}, check=check)
    assert table["check.utilisation"][0] == approx(4 * table["check.utilisation"][1])
    assert list(table["check.verdict"]) == ["fails", "passes"]


def test_a_journal_is_not_resumed_once_the_history_that_it_read_has_changed(tmp_path):
    history, lives = tmp_path / "gauge.csv", []
    case = fem_grid.example("crack").replace(
        growth={"coefficient": 3.6e-10, "exponent": 3, "threshold": 0},
        spectrum={"file": str(history)},
        sweep={"crack.depth": [0.125]},
    )
    for peak in (5, 10):
        history.write_text(f"stress (ksi)\n0\n{peak}\n0\n", encoding="utf-8")
        lives += list(fem_grid.sweep(case, journal=tmp_path / "out").frame["crack.cycles"])
    assert lives[0] == approx(8 * lives[1], rel=0.001)

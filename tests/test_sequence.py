"""Cracking in sequence, against fresh models with the same parts broken."""

import csv
import json
from math import log

import numpy as np
import pytest
from scipy.stats import lognorm

import fem_grid
from fem_grid.build.details import detail_of
from fem_grid.build.traffic import stream_of
from fem_grid.errors import InputError
from fem_grid.fatigue.curves import named_curve
from fem_grid.fatigue.scatter import Scatter, scatter_of
from fem_grid.jobs.life.lives import deck_under_traffic
from fem_grid.jobs.life.places import everywhere
from fem_grid.jobs.sequence.job import drawn_strengths
from fem_grid.jobs.sequence.progression import Progression
from fem_grid.jobs.sequence.traffic import traffic_loading
from fem_grid.solve.removal import Removal

TRAFFIC = {"main_bars": "transverse", "vehicle": "fatigue-truck", "trucks_per_day": 10, "wheel_line": 14.3}
WELD = {"name": "weld", "curve": "Fetzer-3"}
FAR = {"cracked_share": 0.9, "stiffness_loss": 0.99, "samples": 0}


def small(cracks=6, traffic=None, sequence=None, **tables):
    keys = {
        "units": "kip-in",
        "deck": {"type": "7.5DIAG2.5TYP3"},
        "layout": {"span": 32, "width": 30},
        "model": {"kind": "grillage"},
        "detail": [WELD],
        "traffic": TRAFFIC | (traffic or {}),
        "sequence": FAR | {"most_cracks": cracks} | (sequence or {}),
    }
    return fem_grid.Case.from_keys(keys | tables)


def fresh(case):
    """The stress at every detail under every position, from a new factorisation; and the loading."""
    stream = stream_of(case.traffic, case.system)
    analysis, mapper = deck_under_traffic(case, case.traffic, stream)
    stream.read_through()
    loading = traffic_loading(mapper)
    places = everywhere(detail_of(case.detail[0], case), analysis)
    return places.rows @ analysis.solver.solve(loading.loads), loading


FOUND = [{"bar": "cross", "x": 16, "y": 13}, {"connector": "weld", "x": 12, "y": 15}]
RIVETED = {"deck": {"type": "37-R-L-5x1/4"}, "layout": {"span": 20, "spans": 2, "width": 10.25}}
DECKS = {
    "bars": small(traffic={"wander": 2, "age": 2, "growth": 0.03}, damage=FOUND),
    "welds": small(sequence={"breaks": "connector"}, damage=FOUND),
    "both bars, skewed and corroded, on springs": small(
        detail=[{"name": "weld", "curve": "Eurocode-71", "residual_stress": 5}],
        layout={"span": 32, "width": 30, "skew": 15},
        support=[{"spring": 50}],
        corrosion=[{"loss": 0.4, "bars": "main", "y": [5, 20]}],
    ),
    "riveted bars": small(3, {"wheel_line": 9}, detail=[{"name": "bar", "curve": "Arthur"}], **RIVETED),
    "rivets": small(
        3,
        {"wheel_line": 9},
        {"breaks": "connector"},
        detail=[{"name": "rivet", "curve": "Arthur", "stress": "connector_main_top"}],
        **RIVETED,
    ),
}


@pytest.mark.parametrize("name", DECKS)
def test_each_step_equals_a_fresh_model_with_those_parts_broken(name):
    case = DECKS[name]
    outcome = fem_grid.sequence(case)
    deck = outcome.deck
    assert len(outcome.history.steps) == case.sequence.most_cracks
    material = deck.kinds[0].detail.material
    removal = Removal(deck.whole)
    standing = deck.standing.copy()
    used = None
    trucks = 0.0
    for number, step in enumerate([*outcome.history.steps, None]):
        stresses, loading = fresh(outcome.after(number))
        rows = np.flatnonzero(standing)
        assert np.abs(removal.lines(rows) - stresses[rows]).max() < 1e-6 * np.abs(stresses).max()
        if step is None:
            break
        # Miner's sum the plain way: every detail is counted at every step.
        rate = loading.damage(stresses, material)[0]
        used = (outcome.past_trucks or 0.0) * rate if used is None else used
        with np.errstate(all="ignore"):
            left = np.where(standing, (1 - used) / rate, np.inf)
        interval = max(left.min(), 0.0)
        trucks += interval
        used = used + interval * rate
        assert step.trucks == pytest.approx(trucks, rel=1e-6)
        assert used[step.row] == pytest.approx(used[standing].max(), rel=1e-6)
        removal.remove(deck.breaks.part(step.part))
        standing[deck.relieved_by(step.part)] = False


@pytest.fixture(scope="module")
def old():
    traffic = {"age": 3, "growth": 0.05}
    ends = {"cracked_share": 0.05, "stiffness_loss": 0.1, "samples": 20}
    return fem_grid.sequence(small(30, traffic, ends, damage=FOUND[:1]))


def test_remaining_life_counts_past_traffic_with_its_growth_on_the_deck_as_found(old):
    summary = old.summary()
    rate = log(1.05)
    past = 3650 * (1 - 1.05**-3) / rate
    assert summary["past_trucks"] == pytest.approx(past)
    weld = fem_grid.life(old.case).summary()["details"]["weld"]
    left = 1 / weld["damage_per_truck"] - past
    assert weld["remaining_years"] == pytest.approx(log(1 + rate * left / 3650) / rate)
    first = summary["cracks"][0]
    assert first["trucks"] + past == pytest.approx(left + past, rel=0.02)
    assert first["years"] == pytest.approx(log(1 + rate * first["trucks"] / 3650) / rate)
    sound = fem_grid.life(old.case.replace(damage=[])).summary()["details"]["weld"]
    assert weld["remaining_years"] < 0.8 * sound["remaining_years"]


def test_milestones_are_the_first_cracks_that_reach_them(old):
    summary = old.summary()
    assert summary["details_on_deck"] == 9 * 9  # lines of bars, by cross bars
    assert summary["cracked_share"]["cracks"] == 4  # 5 % of 81 is 4.05, and one was found
    for name, share in (("cracked_share", 0.05), ("stiffness_loss", 0.1)):
        first = next(crack for crack in summary["cracks"] if crack[name] >= share)
        assert (summary[name]["years"], summary[name]["cracks"]) == (first["years"], first["order"])
    assert summary["ended"] == "reached"


def test_a_weld_with_a_detail_in_each_of_its_bars_counts_once():
    main = {"name": "main", "curve": "AASHTO-A", "stress": "connector_main_stress"}
    summary = fem_grid.sequence(small(1, detail=[main, WELD])).summary()
    assert summary["details_on_deck"] == 9 * 9
    assert summary["cracks"][0]["detail"] == "weld"


def test_stiffness_lost_is_that_of_a_fresh_model_under_the_tire():
    outcome = fem_grid.sequence(small(4, layout={"span": 32, "width": 45}))
    whole, cracked = (fem_grid.Analysis(outcome.after(cracks)) for cracks in (0, 4))
    losses = []
    for y in range(46):
        tire = [{"x": 14.3, "y": y, "size_x": 20, "size_y": 10, "force": 1}]
        work = [whole.load_vector(tire) @ deck.solve(tire).displacements for deck in (whole, cracked)]
        losses.append(1 - work[0] / work[1])
    # The work of the nodal loads has the sag between the joints too, which is slight.
    assert outcome.records()[-1]["stiffness_loss"] == pytest.approx(max(losses), rel=0.05)


@pytest.mark.parametrize("seed", range(3))
def test_the_bound_that_spares_most_details_changes_no_crack(old, seed, monkeypatch):
    deck = old.deck
    strengths = drawn_strengths(deck, old.scatters, np.random.default_rng(seed).random(deck.count))

    def steps():
        progression = Progression(deck, old.past_trucks, strengths)
        return [step for _, step in zip(range(8), progression, strict=False)], len(progression._followed)

    bounded, few = steps()
    monkeypatch.setattr(deck, "sizes", np.full(deck.count, np.inf))
    plain, every = steps()
    assert few < every
    assert [step.part for step in bounded] == [step.part for step in plain]
    assert [step.trucks for step in bounded] == pytest.approx([step.trucks for step in plain], rel=1e-9)


def test_the_first_crack_of_a_drawn_deck_is_the_weakest_link(old):
    """No crack comes while every weld, known to have survived the past, survives the future too."""
    stresses, loading = fresh(old.case)
    rate = loading.damage(stresses, old.deck.kinds[0].detail.material)[0][old.deck.standing]
    mean, deviation = 192_386, 49_512  # Fetzer's Table 5.17, beside the curve's 195,847 cycles
    variance = log(1 + (deviation / mean) ** 2)
    life = lognorm(variance**0.5, scale=mean / 195_847 * np.exp(-variance / 2))
    trucks = np.sort([history.steps[0].trucks for history in old.drawn])
    past = old.past_trucks
    cracked = [1 - np.prod(life.sf((past + more) * rate) / life.sf(past * rate)) for more in trucks]
    assert np.abs(cracked - (np.arange(20) + 0.5) / 20).max() < 0.27  # Kolmogorov's test, at 5 %


def test_strengths_are_lognormal_among_the_survivors():
    life = lognorm(0.2 * log(10), scale=2.5)
    chances = np.array([0.9, 0.5, 0.01])
    for survived in (0.0, 3.0, 40.0):
        found = Scatter(2.5, 0.2, "").strengths(chances, np.full(3, survived))
        assert life.sf(found) / life.sf(survived) == pytest.approx(chances)
    assert scatter_of(named_curve("Arthur")).median * 2.6e9 == pytest.approx(10**10.02)
    assert scatter_of(named_curve("Fetzer-1-mean")).median < 24_587 / 36_189


def test_with_no_scatter_every_deck_lasts_the_stated_multiple_of_the_curve():
    ends = {"samples": 20, "deviation": 0, "median_life": 2}
    first = fem_grid.sequence(small(1, sequence=ends)).summary()["first_crack"]
    assert [first["scatter"][name] for name in ("p10", "p90")] == pytest.approx([2 * first["years"]] * 2)


def test_a_sequence_that_is_cut_short_gives_only_the_least_years():
    outcome = fem_grid.sequence(small(2, {"age": 200}))
    summary = outcome.summary()
    assert summary["stiffness_loss"]["years"] is None
    assert summary["stiffness_loss"]["at_least"] == summary["cracks"][-1]["years"] == 0
    assert any("most_cracks" in text for text in outcome.warnings)
    assert any("already used up" in text for text in outcome.warnings)


def test_a_sequence_ends_where_a_fresh_model_would_fall_apart():
    outcome = fem_grid.sequence(
        small(200, {"wheel_line": 8}, {"breaks": "connector"}, layout={"span": 16, "width": 7.5})
    )
    cracks = len(outcome.history.steps)
    assert outcome.history.ended == "came_apart"
    fem_grid.Analysis(outcome.after(cracks - 1))
    with pytest.raises(InputError, match="joined to nothing"):
        fem_grid.Analysis(outcome.after(cracks))


def test_nothing_cracks_below_the_cut_off():
    strong = {"name": "weld", "curve": {"strength": 30, "cutoff": 29}}
    outcome = fem_grid.sequence(small(detail=[strong], traffic={"factor": 0.5}))
    summary = outcome.summary()
    assert (summary["cracks"], summary["ended"]) == ([], "no_more_damage")
    assert summary["first_crack"]["years"] is None and summary["first_crack"]["at_least"] is None


def test_another_system_of_units_gives_the_same_years():
    inches = fem_grid.sequence(small(2)).records()
    layout = {"span": "32 in", "width": "30 in"}
    outcome = fem_grid.sequence(small(2, {"wheel_line": "14.3 in"}, units="N-mm", layout=layout))
    assert [crack["years"] for crack in outcome.records()] == pytest.approx([one["years"] for one in inches])
    assert outcome.records()[0]["x"] == pytest.approx(25.4 * inches[0]["x"])
    assert outcome.records()[0]["stress_range"] == pytest.approx(6.894757 * inches[0]["stress_range"])


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"model": {"kind": "plate"}}, 'model.kind = "grillage"'),
        ({"deck": {"dx": 20000, "dy": 2000, "dxy": 100}}, "by its type or its bars"),
        ({"detail": [WELD | {"moment": "my", "section_modulus": -0.06}]}, "stress of one bar"),
        ({"detail": []}, r"\[\[detail\]\] is missing"),
        ({"sequence": {"stiffness_loss": 10}}, "0.1 for 10 %"),
        ({"sequence": {"samples": 3}}, "20 or more"),
        ({"sequence": {"breaks": "connector"}, "detail": [WELD | {"stress": "bar_top"}]}, "no detail is at"),
    ],
)
def test_bad_input_is_refused_with_its_remedy(tables, message):
    with pytest.raises(InputError, match=message):
        fem_grid.sequence(small(**tables))


def test_files_hold_every_crack_and_every_deck(old, tmp_path):
    fem_grid.save(old, tmp_path)
    summary = json.loads((tmp_path / "summary.json").read_text())
    cracks, decks = (
        list(csv.DictReader((tmp_path / name).read_text("utf-8-sig").splitlines()))
        for name in ("cracks.csv", "scatter.csv")
    )
    assert [row["bar"] for row in cracks] == [crack["bar"] for crack in summary["cracks"]]
    years = sorted(float(row["first_crack (years)"]) for row in decks)
    assert summary["first_crack"]["scatter"]["p10"] == pytest.approx(years[1], rel=1e-5)
    assert (tmp_path / "report.html").read_text().count("<img") == 4


def test_a_sequence_of_the_cross_bars_alone_says_that_the_main_bars_are_left_out():
    case = fem_grid.example("sequence").replace(sequence={"most_cracks": 1, "samples": 0})
    main_bars = {"name": "main", "stress": "connector_main_stress", "curve": "AASHTO-E"}
    assert any("main bars' welded tops" in text for text in fem_grid.sequence(case).warnings)
    both = fem_grid.sequence(case.replace(detail=[*case.detail, main_bars]))
    assert not any("main bars' welded tops" in text for text in both.warnings)

import subprocess
import sys
from collections import Counter

import numpy as np
import pytest
import rainflow as peer
from hypothesis import given
from hypothesis import strategies as st

from fem_grid import InputError
from fem_grid.fatigue import Cycles, RainflowCounter, rainflow
from fem_grid.fatigue.counting import closed_cycles

ASTM = [-2, 1, -3, 5, -1, 3, -4, 4, -2]
with_plateaus = st.lists(st.integers(-4, 4), min_size=3, max_size=60)


def tally(cycles):
    counts = Counter()
    for size, mean, count, *_ in cycles:
        counts[size, mean] += count
    return {key: count for key, count in counts.items() if key[0]}


def write(path, heading, values):
    path.write_text("\n".join([f"time,{heading}", *(f"{i},{v}" for i, v in enumerate(values))]), "utf-8")
    return path


def test_the_standards_example():
    assert rainflow(ASTM).by_range() == {3: 0.5, 4: 1.5, 6: 0.5, 8: 1.0, 9: 0.5}
    assert rainflow(ASTM, repeating=True).by_range() == {3: 1, 4: 1, 7: 1, 9: 1}


def test_every_cycle_equals_the_rainflow_packages_on_histories_with_plateaus():
    random = np.random.default_rng(0)
    for size in [*random.integers(3, 300, 200), 40_000]:
        history = np.repeat(random.normal(size=size).round(1), random.integers(1, 4, size))
        assert list(rainflow(history)) == [cycle[:3] for cycle in peer.extract_cycles(history) if cycle[0]]


@given(with_plateaus)
def test_a_repeating_history_counts_as_one_that_starts_and_ends_at_its_peak(history):
    turned = np.roll(history, -np.argmax(history)).astype(float)
    expected = tally(peer.extract_cycles([*turned, turned[0]]))
    assert tally(rainflow(history, repeating=True)) == expected
    ranges, means = np.empty((2, len(history) // 2))
    found = closed_cycles(np.array(history, float), np.empty(len(history) + 1), ranges, means)
    assert tally(zip(ranges[:found], means[:found], [1] * found, strict=True)) == expected


@given(with_plateaus, st.lists(st.integers(0, 60)), st.booleans())
def test_chunks_change_nothing(history, cuts, repeating):
    counter = RainflowCounter(repeating=repeating)
    parts = [counter.add(piece) for piece in np.split(np.array(history), sorted(cuts))]
    assert list(Cycles.joined([*parts, counter.residue()])) == list(rainflow(history, repeating=repeating))


@pytest.mark.parametrize("history", [[], [3], [2, 2, 2]])
def test_a_history_that_never_changes_has_no_cycles(history):
    assert len(rainflow(history)) == len(rainflow(history, repeating=True).merged()) == 0


def test_a_ramp_is_half_a_cycle_and_equal_cycles_merge():
    assert list(rainflow([1, 4])) == [(3, 2.5, 0.5)]
    assert list(rainflow([0, 2, 0, 2, 0]).merged()) == [(2, 1, 2)]


@pytest.mark.parametrize(
    "history", [[0, np.nan, 1], [0, np.inf], [[0, 1], [2, 3]], ["a"], np.ma.array([0, 1], mask=[0, 1])]
)
def test_gaps_and_tables_are_refused(history):
    with pytest.raises(InputError):
        rainflow(history)


def test_the_command_gives_range_mean_and_count(command, tmp_path):
    done = command("rainflow", write(tmp_path / "a.csv", "stress", ASTM), "--column", "stress", "--json")
    expected = [dict(zip(("range", "mean", "count"), c[:3], strict=True)) for c in peer.extract_cycles(ASTM)]
    assert done.json["cycles"] == expected


@pytest.mark.parametrize(
    ("heading", "scale", "flags"),
    [
        ("s (ksi)", 1, ()),
        ("s_MPa", 6.894757, ()),
        ("s [microstrain]", 1 / 0.029, ()),
        ("s", 1e3, ("--unit", "psi")),
    ],
)
def test_damage_is_the_same_in_any_unit(command, tmp_path, heading, scale, flags):
    table = write(tmp_path / "a.csv", heading, scale * np.array(ASTM))
    done = command(
        "rainflow", table, "--column", heading, "--curve", "AASHTO-E", "--repeating", "--json", *flags
    )
    assert done.json["damage"] == pytest.approx((3**3 + 4**3 + 7**3 + 9**3) / 11e8, rel=1e-6)
    assert done.json["infinite_life"] is False


@pytest.mark.parametrize(
    ("heading", "values", "flags", "said"),
    [
        ("s", [1, "", 2], (), "line 3"),
        ("s", [1, 9.9e37, 2], (), "line 3"),
        ("t", [1, 2], (), 'no column "s"'),
        ("s", [], (), "no rows"),
        ("s", [1, 2], ("--curve", "AASHTO-E"), "--unit"),
        ("s (MPa)", [1, 2], ("--unit", "ksi"), "is in MPa"),
        ("s", [1, 2], ("--unit", "kip"), "not a unit of stress"),
    ],
)
def test_a_bad_record_is_explained(command, tmp_path, heading, values, flags, said):
    done = command("rainflow", write(tmp_path / "a.csv", heading, values), "--column", "s", *flags)
    assert done.status == 2 and said in done.err and "a.csv" in done.err


def test_a_long_record_gives_a_short_table_and_every_cycle_in_its_file(command, tmp_path):
    history = np.random.default_rng(1).normal(size=500)
    done = command("rainflow", write(tmp_path / "a.csv", "<b>", history), "--column", "<b>", "--out", "out")
    assert len(done.out.splitlines()) < 35
    assert len((tmp_path / "out/cycles.csv").read_text().splitlines()) == 1 + len(
        list(peer.extract_cycles(history))
    )
    assert "Cycles of &lt;b&gt;" in (tmp_path / "out/report.html").read_text("utf-8")


def test_the_tables_of_a_case_do_not_import_numba():
    code = "import sys, fem_grid.case.crack, fem_grid.case.curve; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_a_curve_with_no_threshold_gives_no_verdict_on_infinite_life(command, tmp_path):
    table = write(tmp_path / "a.csv", "s (ksi)", np.array(ASTM))
    assert (
        command("rainflow", table, "--column", "s", "--curve", "Fetzer-1", "--json").json["infinite_life"]
        is None
    )
    assert "threshold" not in command("rainflow", table, "--column", "s", "--curve", "Fetzer-1").out

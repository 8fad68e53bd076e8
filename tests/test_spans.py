"""`fem-grid spans`."""

import csv
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import fem_grid
from fem_grid.jobs.spans.roots import longest_passing

pytestmark = pytest.mark.filterwarnings("ignore::fem_grid.ResultWarning")

ONE_TRUCK = {"main_bars": "parallel", "vehicle": "H20", "trucks": 1}


def case(check, span=60, **tables):
    keys = {"units": "kip-in", "deck": {"type": "4.0RECT2.5TYP6"}, "layout": {"span": span, "width": 24}}
    return fem_grid.Case(**keys | tables, check=ONE_TRUCK | check)


@given(st.floats(5, 300), st.floats(0.05, 4))
def test_a_power_law_is_solved_in_four_analyses(root, power):
    tried = []

    def utilisation(span):
        tried.append(span)
        return (span / root) ** power

    passing = [span for span in range(24, 121) if (span / root) ** power <= 1]
    assert longest_passing(utilisation, 24, 120, 48) == max(passing, default=None)
    assert len(tried) <= 4 + (root == pytest.approx(round(root)))


@given(st.integers(1, 2000))
def test_a_sudden_jump_is_still_found(last):
    assert longest_passing(lambda span: 0.9 if span <= last else 1.1, 1, 2000, 48) == last


def test_a_deck_as_narrow_as_its_load_spans_as_a_beam_does():
    # The tire covers the whole width, so M = P (L/4 - a/8) / b, and S = Dx/(E c) = 0.4 in³/in.
    deck = {"dx": 29000, "dy": 2900, "dxy": 100, "main_depth": 5, "main_neutral_axis": 2.5, "weight": 0}
    wheel = {"axles": [10], "gauge": 0, "tire_width": 24}
    keys = {
        "vehicle": wheel,
        "roadway": [0, 24],
        "limit_states": ["strength"],
        "yield_strength": 50,
        "span_step": 0.25,
    }
    (row,) = fem_grid.spans(case(keys, deck=deck)).summary()["spans"]
    exact = 4 * (50 * 0.4 * 24 / (10 * 1.75 * 1.33 * 1.2) + 10 / 8)
    assert row["span"] == pytest.approx(exact - 0.125, abs=0.25)
    assert not row["complete"] and "cross_depth" in row["limit_states"]["strength"]["missing"][0]


def test_check_passes_at_the_span_found_and_fails_one_step_beyond():
    keys = {"limit_states": ["strength", "deflection"]}
    (row,) = fem_grid.spans(case(keys)).summary()["spans"]
    assert fem_grid.check(case(keys, row["span"])).verdict == "passes"
    beyond = fem_grid.check(case(keys, row["span"] + 1)).summary()
    assert (beyond["verdict"], beyond["governs"]["limit_state"]) == ("fails", row["governs"])


def test_stringers_keep_their_proportions_and_their_own_tables():
    def table(scale):
        layout = {"supports": [1, 1 + 0.6 * scale, 1 + 1.8 * scale], "width": 0.6}
        return {
            "units": "kN-m",
            "layout": layout,
            "support": [{"x": layout["supports"][2], "kind": "clamped"}],
        }

    keys = {"limit_states": ["deflection"]}
    (row,) = fem_grid.spans(case(keys, **table(1))).summary()["spans"]
    assert row["span"] / 0.025 == pytest.approx(round(row["span"] / 0.025))
    verdicts = [
        fem_grid.check(case(keys, **table((row["span"] + more) / 1.2))).verdict for more in (0, 0.025)
    ]
    assert verdicts == ["passes", "fails"]


def test_command_writes_a_row_for_each_deck_direction_and_limit_state(command):
    Path("deck.toml").write_text(
        'units = "kip-in"\n[layout]\nspan = 48\nwidth = 24\n'
        '[check]\nvehicle = "H20"\ntrucks = 1\nlimit_states = ["shear", "fatigue"]\nspan_range = [36, 40]\n'
    )
    done = command(
        "spans", "deck.toml", "--deck", "4.0RECT2.5TYP4", "--deck", "4.0rect2.5typ6", "--out", "table"
    )
    with Path("table/spans.csv").open(encoding="utf-8") as stream:
        rows = list(csv.DictReader(stream))
    assert done.status == 0 and len(rows) == 2 * 2 * 2 and Path("table/report.html").exists()
    # Fetzer, section 8.4: no welded deck has infinite life even at 36 in.
    fatigue = {
        (row["span"], row["status"], row["governs"]) for row in rows if row["limit_state"] == "fatigue"
    }
    assert fatigue == {("", "none", "yes")}
    assert (rows[2]["limit_state"], rows[2]["span"], rows[2]["status"]) == ("shear", "40", "at least")


@pytest.mark.parametrize(
    ("check", "tables", "message"),
    [
        ({"decks": ["4.0RECT"]}, {}, "unknown deck type"),
        ({"span_range": [2, 10]}, {}, "span_range"),
        ({"span_step": 500}, {}, "span_step"),
        (
            {},
            {"layout": {"supports": [0], "width": 24, "overhang": 20}, "support": [{"kind": "clamped"}]},
            "two stringers",
        ),
        ({}, {"damage": [{"bar": "M1", "x": 30}]}, "cannot be stretched"),
    ],
)
def test_bad_input_names_the_remedy(check, tables, message):
    with pytest.raises(fem_grid.InputError, match=message):
        fem_grid.spans(case(check, **tables))


def test_a_table_says_that_kerbs_do_not_move_with_the_stringers_and_how_the_models_compare_with_tests():
    keys = {"limit_states": ["deflection"], "span_range": [48, 48], "main_bars": "transverse"}
    table = fem_grid.spans(case(keys | {"roadway": [-100, 48]}))
    assert any("The kerbs stay" in text for text in table.warnings)
    assert "below the measured ones" in " ".join(repr(table).split())


def test_a_warning_of_short_spans_says_which_results_it_concerns():
    def warning(deflection_limit):
        keys = {"method": "strip", "limit_states": ["deflection"], "deflection_limit": deflection_limit}
        table = fem_grid.spans(case(keys, layout={"span": 60, "spans": 2, "width": 24}))
        return [text for text in table.warnings if "continuous spans under" in text], table

    (text,), table = warning(20_000)
    assert (table.summary()["spans"][0]["span"] or 0) < 36
    assert "concerns only the span for deflection (" in text
    assert all("concerns no span listed" in text for text in warning(800)[0])

"""The slips that people make at the command line, and what they see."""

import errno
import io
import re
import sys
from pathlib import Path

import pytest

import fem_grid
from fem_grid.cli import app
from fem_grid.io.tables import read_table
from fem_grid.jobs.run.report import inputs
from support.cases import case, patch

TESTS = "range (ksi),cycles\n10,8e6\n20,1.1e6\n40,120000\n"
DECK = """units = "kip-in"
deck = { dx = 20000, dy = 2000, dxy = 100 }
layout = { span = 60, width = 60 }
model = { mesh_size = 15 }
load = [{ name = "air", pressure = 0.001 }]
"""
POINT = 'point = [{ name = "middle", x = 30, y = 30 }]'


class Failing(io.StringIO):
    def __init__(self, number):
        super().__init__()
        self.number = number

    def write(self, text):
        raise OSError(self.number, "it failed")


def write(name, text):
    Path(name).write_text(text, encoding="utf-8")


def test_a_reader_that_leaves_early_does_not_read_as_a_failed_check(command, monkeypatch):
    monkeypatch.setattr(sys, "stdout", Failing(errno.EPIPE))
    done = command("example", "h20")
    assert (done.status, done.err) == (0, "")


def test_output_sent_to_a_full_disk_is_no_fault(command, monkeypatch):
    monkeypatch.setattr(sys, "stdout", Failing(errno.ENOSPC))
    done = command("example", "h20")
    assert done.status == 2 and "Free some space" in done.err


def test_with_standard_error_closed_the_json_is_still_alone(command, monkeypatch):
    write("deck.toml", DECK)
    monkeypatch.setattr(sys, "stderr", None)
    assert command("run", "deck.toml", "--json", "--out", "out", "--no-report").json["format"] == 1


def test_symbols_that_a_code_page_lacks_are_spelt_out(command, monkeypatch):
    write("deck.toml", DECK.replace("air", "√橋"))
    monkeypatch.setattr(sys, "stdout", screen := io.TextIOWrapper(io.BytesIO(), "cp1252"))
    command("run", "deck.toml")
    assert rb"sqrt \u6a4b" in screen.buffer.getvalue()


def test_a_control_code_in_a_file_does_not_reach_the_terminal(command):
    write("tests.csv", TESTS + "\x1b[2J,5\n")
    done = command("curve", "tests.csv")
    assert done.status == 2 and "\x1b" not in done.err and r"\x1b[2J" in done.err


def test_ctrl_c_says_so(command, monkeypatch):
    def interrupted(case):
        raise KeyboardInterrupt

    monkeypatch.setattr(fem_grid, "run", interrupted)
    done = command("run", "--example", "h20")
    assert (done.status, done.err.strip()) == (130, "Stopped.")


def test_the_list_of_commands_cuts_none_short(command):
    assert not re.search(r"\w\.\.\.$", command("--help").out, re.MULTILINE)


def test_each_starter_case_is_listed_with_its_command(command):
    listed = dict(line.split()[:2] for line in command("example").out.splitlines()[3:-2])
    assert set(listed.values()) <= set(app.COMMANDS)
    assert [listed[name] for name in ("h20", "train", "crack-two-axle")] == ["run", "life", "crack"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("run", "deck"), 'Did you mean "deck.toml.txt"?'),
        (("run", "deck.toml"), 'Did you mean "deck.toml.txt"?'),
        (("curve", "test.csv"), 'Did you mean "tests.csv"?'),
        (("run", "h20"), "--example h20"),
        (("run", "deck.toml.txt", "--example", "h20"), "not both"),
        (("run", "tests.csv"), "tests.csv: this looks like a table, not a case"),
        (("run", "slip.inp"), 'slip.inp: layout: unknown key "widht"'),
        (("view", "."), "it has no result.nc"),
        (("view", "a" * 300), "aaa: "),
    ],
)
def test_the_wrong_file_gets_its_remedy(arguments, words, command):
    write("deck.toml.txt", DECK)
    write("slip.inp", DECK.replace("width", "widht"))
    write("tests.csv", TESTS)
    done = command(*arguments)
    assert (done.status, done.out) == (2, "") and words in done.err


def test_a_result_never_replaces_the_file_that_it_came_from(command):
    write("specimens.csv", TESTS)
    done = command("curve", "specimens.csv", "--out", ".", "--no-report")
    assert done.status == 2 and "specimens.csv: a result would replace" in done.err
    assert {file.name: file.read_text("utf-8") for file in Path().iterdir()} == {"specimens.csv": TESTS}


def test_a_result_that_has_been_read_may_be_replaced(command):
    write("tests.csv", TESTS)
    for table in ("tests.csv", "out/specimens.csv", "tests.csv"):
        assert command("curve", table, "--out", "out", "--no-report").status == 0


def test_an_earlier_runs_leftovers_go_and_a_users_files_of_such_names_stay(command):
    write("bars.csv", "my bar schedule")
    for text in (DECK + POINT, DECK):
        write("deck.toml", text)
        command("run", "deck.toml", "--out", ".", "--no-report")
        assert Path("points.csv").exists() == (POINT in text)
    assert Path("bars.csv").read_text("utf-8") == "my bar schedule"


def test_a_unit_may_stand_in_full_width_brackets(command):
    write("tests.csv", TESTS.replace(" (ksi)", "（ksi）"))
    assert read_table("tests.csv").unit("range") == "ksi"


def test_the_first_table_gives_the_worst_of_the_loads():
    """Under a uniform pressure, a span of 60 in is a beam: q L² / 8."""
    loads = [{"name": name, "pressure": size} for name, size in (("light", 0.001), ("heavy", 0.002))]
    first = fem_grid.run(case({"pressure": 1}, model={"mesh_size": 3}).replace(load=loads)).tables()[0]
    row = dict(zip(first.columns, first.rows[0], strict=True))
    assert (row["field"], row["load"]) == ("mx", "heavy")
    assert row["value"] == pytest.approx(0.002 * 60**2 / 8, rel=0.01)


def test_a_grillages_table_is_short_and_names_the_fields_that_it_leaves_out():
    bars = case({"patches": [patch(30, 12)]}, model={"kind": "grillage"})
    result = fem_grid.run(bars.replace(deck={"type": "4.0RECT2.5TYP6"}, layout={"span": 60, "width": 24}))
    first = result.tables()[0]
    shown = {row[0] for row in first.rows}
    assert len(first.rows) <= 20 and {"mx", "my", "w", "bar_bottom", "connector_fz", "reaction"} <= shown
    (load,) = result.summary()["loads"].values()
    assert set(load["envelope"]) - shown <= set(re.findall(r"\w+", first.note))


def test_the_table_says_which_factors_it_has_and_whether_self_weight_is_in_it():
    tire = {"name": "tire", "patches": [patch(30, 45)]}
    loads = [tire, {"name": "own", "self_weight": True, "limit_state": "strength-I"}]
    deck = case(tire, model={"mesh_size": 15}).replace(deck={"type": "4.0RECT2.5TYP6"}, load=loads)
    notes = [table.note for table in fem_grid.run(deck).tables()[1:3]]
    assert notes == ["Not factored. Self-weight is not included.", "Self-weight × 1.25."]


def test_a_report_gives_weight_and_pressure_as_engineers_quote_them():
    steel = case({"pressure": "90 psf"}, model={"mesh_size": 15}).replace(deck={"type": "4.0RECT2.5TYP6"})
    deck = fem_grid.run(steel)._views
    rows = {label: rest for label, *rest in inputs.deck_table(deck).rows}
    assert rows["Weight"] == ["22", "psf"] and rows["Main bar spacing"] == ["4", "in"]
    assert "pressure 90 psf" in str(inputs.load_table(deck.loaded()))


def test_a_report_of_a_table_names_its_file(command, monkeypatch):
    monkeypatch.setattr("matplotlib.figure.Figure.savefig", lambda *_, **__: None)
    write("tests.csv", TESTS)
    for job in ("curve", "rainflow --column range", "fit --y cycles --x range"):
        command(*job.split(), Path("tests.csv").absolute(), "--out", "out")
        assert ": tests.csv</h1>" in Path("out/report.html").read_text("utf-8")


def test_the_help_lists_every_command_once_under_its_task(command):
    text = command("--help").out
    assert re.findall(r"^  ([a-z]+)  ", text, re.MULTILINE) == list(app.COMMANDS)
    assert re.search(r"Design or rate a deck:\n  check ", text)


def test_the_answer_comes_before_the_warnings_and_the_tables(command, monkeypatch):
    """Under a uniform pressure, a span of 60 in is a beam: q L² / 8."""
    write("deck.toml", DECK.replace("15", "5") + 'support = [{ kind = "lifting" }]')
    monkeypatch.setattr(sys, "stderr", sys.stdout)
    text = command("run", "deck.toml").out
    moment = re.match(r"The greatest strong moment is mx = (\S+) kip-in/in, at x = ", text)
    assert float(moment[1]) == pytest.approx(0.001 * 60**2 / 8, rel=0.01)
    assert text.index("22 psf") < text.index('Load "air":')


def test_a_check_and_its_report_start_with_the_verdict(command):
    limits = 'check = { limit_states = ["deflection"], deflection_limit = 5000, main_bars = "parallel" }'
    write("deck.toml", DECK.replace('load = [{ name = "air", pressure = 0.001 }]', limits))
    text = command("check", "deck.toml", "--out", "out").out
    assert text.startswith("The deck FAILS.") and text.index("utilisation  verdict") < text.index("\nBasis")
    page = Path("out/report.html").read_text("utf-8")
    assert page.index("The deck FAILS.") < page.index("<b>Warnings") < page.index("<table>")


def test_a_sweep_starts_with_its_range_and_its_worst_case():
    """q L² / 8 again, for spans of 40 and 80 in."""
    beam = case({"name": "air", "pressure": 0.001}, model={"mesh_size": 4})
    (answer,) = fem_grid.sweep(
        beam.replace(layout={"span": 60, "width": 60}, sweep={"layout.span": [80, 40]})
    ).conclusions()
    least, most = map(float, re.search(r"from (\S+) to (\S+) kip-in/in", answer).groups())
    assert (least, most) == pytest.approx((0.2, 0.8), rel=0.01)
    assert answer.endswith("greatest with layout.span = 80.")

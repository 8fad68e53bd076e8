"""The models against Fetzer's gauges, and every published result."""

import csv
import shutil
from pathlib import Path

import numpy as np
import pytest

import fem_grid
from fem_grid.models.error import MODEL_ERRORS
from fem_grid.validation import job

DATA = Path(__file__).parent.parent / "validation" / "data" / "load-tests"
TESTS = "test,specimen,supports_x_in,held_down_x_in,panels,concrete_over_middle_support,status,note\n"
PATCHES = "test,x_in,y_in,size_x_in,size_y_in,load_kip\n"
READINGS = "test,sensor,kind,x_in,y_in,value,unit,doubt\n"


@pytest.fixture(scope="module")
def scores(studies_computed_once):
    return fem_grid.validate().summary()["scores"]


@pytest.mark.parametrize(
    ("model", "kind", "most"),
    [
        ("plate", "main_bottom", 0.16),
        ("plate", "cross_bottom", 0.22),
        ("plate", "deflection", 0.21),
        pytest.param(
            "grillage", "main_bottom", 0.14, marks=pytest.mark.xfail(reason="the aim is not met", strict=True)
        ),
        ("grillage", "cross_bottom", 0.18),
        ("grillage", "deflection", 0.15),
    ],
)
def test_error_against_the_gauges_is_within_the_aim(scores, model, kind, most):
    assert scores[kind][model]["error"] <= most


def test_the_bounds_that_checks_and_lives_carry_are_those_of_the_load_tests(studies_computed_once):
    found = fem_grid.validate().summary()["model_error"]
    for model, errors in MODEL_ERRORS.items():
        for kind, error in errors.items():
            assert (found[model][kind]["bias"], found[model][kind]["bound"]) == pytest.approx(
                error, abs=0.011
            )
            assert found[model][kind]["covered"] > 0.9


def test_every_published_value_is_counted_as_one_kind_of_evidence(studies_computed_once):
    summary = fem_grid.validate().summary()
    for verdict, count in summary["published"].items():
        assert sum(kind[verdict] for kind in summary["published_by_kind"].values()) == count
    stiffnesses = 8 * 3  # Dx, Dy and Dxy of each catalogue deck
    places_in_the_order_of_cracking = 3
    calibrated = summary["published_by_kind"]["calibrated"]
    assert calibrated["agrees"] == stiffnesses + places_in_the_order_of_cracking


def test_grillage_reads_main_bars_as_well_as_an_independent_plane_grillage(scores):
    assert scores["main_bottom"]["grillage"]["error"] <= 0.15


@pytest.mark.filterwarnings("error::fem_grid.errors.ResultWarning")
@pytest.mark.usefixtures("studies_computed_once")
@pytest.mark.parametrize("topic", job.topics())
def test_published_results_come_back_or_the_difference_is_explained(topic):
    rows = [row for comparison in job.recomputed(topic) for row in comparison.rows]
    assert any(row.verdict == "agrees" for row in rows)
    assert [row for row in rows if row.verdict == "disagrees"] == []


def test_a_rolling_tire_and_a_splice_give_about_what_was_measured(studies_computed_once):
    validation = fem_grid.validate()
    assert validation.ranges
    for table in validation.ranges:
        _, measured, _, grillage, *_ = np.array(table.rows).T
        assert grillage.max() == pytest.approx(measured.max(), rel=0.2)
    measured, plate, grillage = (
        np.array([row[3:5] for row in validation.splices[0].rows]).reshape(4, 3, 2).transpose(1, 0, 2)
    )
    assert plate[2:].sum() == pytest.approx(measured[2:].sum(), rel=0.25)
    assert grillage[2:].sum() == pytest.approx(measured[2:].sum(), rel=0.25)


def own_tests(folder, value=-100, sensor="<b>=A1</b>"):
    folder.mkdir(exist_ok=True)
    (folder / "specimens.csv").write_text(
        "specimen,dx_kip_in,dy_kip_in,dxy_kip_in,main_depth_in,main_neutral_axis_in,load_test_width_in\n"
        "<i>slab</i>,20000,2000,100,5,2,30\n"
    )
    (folder / "tests.csv").write_text(TESTS + "A,<i>slab</i>,0 60,0 60,1,no,as printed,\n")
    (folder / "patches.csv").write_text(PATCHES + "A,30,15,20,30,6\n")
    rows = [f"A,{sensor},main_bottom,30,15,{value},microstrain,", "A,=D1,deflection,30,15,-1.1,mm,"]
    (folder / "readings.csv").write_text(READINGS + "\n".join(rows))
    return folder


def test_own_tests_are_predicted_in_their_own_unit_and_sign(command, tmp_path):
    assert command("validate", "--data", own_tests(tmp_path / "lab"), "--out", "out").status == 0
    with (tmp_path / "out" / "readings.csv").open(encoding="utf-8") as stream:
        strain, deflection = csv.DictReader(stream)
    moment = 0.2 * (60 / 4 - 20 / 8)
    sag = 0.2 * (8 * 60**3 - 4 * 60 * 20**2 + 20**3) / (384 * 20000)
    for model in ("plate", "grillage"):
        assert float(strain[model]) == pytest.approx(-1e6 * moment * 2 / 20000, rel=0.01)
        assert float(deflection[model]) == pytest.approx(-25.4 * sag, rel=0.01)
    assert float(strain["measured_moment_kip_in_per_in"]) == pytest.approx(100e-6 * 20000 / 2)
    assert deflection["sensor"] == "'=D1"
    page = (tmp_path / "out" / "report.html").read_text("utf-8")
    assert "<i>slab" not in page and "&lt;i&gt;slab" in page


def test_predictions_do_not_depend_on_the_readings(tmp_path):
    first, second = (fem_grid.validate(own_tests(tmp_path, value)).readings for value in (-100, 7777))
    assert first[["plate", "grillage"]].equals(second[["plate", "grillage"]])
    assert not first.measured.equals(second.measured)


@pytest.mark.parametrize(
    ("file", "old", "new", "words"),
    [
        ("tests.csv", "1,7.5DIAG2.5TYP1", "1,7.5DIAG", ["tests.csv", "line 2", "7.5DIAG2.5TYP1"]),
        ("tests.csv", "-48 48,,", "-48 48,12,", ["line 2", "held_down_x_in"]),
        ("patches.csv", "\n2,", "\n9999,", ["patches.csv", "9999"]),
        ("readings.csv", "deflection", "deflexion", ["readings.csv", 'Did you mean "deflection"']),
        ("readings.csv", ",in,", ",kip,", ["line 2", "length"]),
        ("readings.csv", "1,D1,deflection,0,0", "1,D1,deflection,0,900", ['sensor "D1"', "off the deck"]),
    ],
)
def test_bad_data_names_the_file_and_the_cause(command, tmp_path, file, old, new, words):
    folder = Path(shutil.copytree(DATA, tmp_path / "lab"))
    (folder / file).write_text((folder / file).read_text("utf-8").replace(old, new, 1), "utf-8")
    finished = command("validate", "--data", folder)
    assert finished.status == 2
    assert [word for word in words if word not in finished.err] == []

"""What `run --out` writes, read back by other programs and by read_result."""

from pathlib import Path

import meshio
import numpy as np
import pandas
import pytest
import xarray

import fem_grid
from fem_grid.io.vtu import write_vtu
from support.cases import DECK, case, patch

STORED = Path(__file__).parent / "data" / "result-format-1.nc"
ODD_NAME = '=1+"<é橋>" & /..\\🚚'
COARSE = {"mesh_size": 15}


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    """10 kip across the whole width of a simple span of 60 in, at x = 15 and 30: a beam."""
    strip = {"patches": [patch(0, 45, 30, 90)], "move": {"x": [15, 30]}}
    beam = case(strip, model=COARSE).replace(
        load=[{"name": ODD_NAME, **strip}, {"name": "air", "pressure": 0.001}],
        point=[{"name": "milieu 中", "x": 30, "y": 45}],
    )
    result, folder = fem_grid.run(beam), tmp_path_factory.mktemp("saved")
    fem_grid.save(result, folder, report=False)
    return result, folder


def test_a_result_opens_whole_from_its_file_or_its_folder(saved):
    result, folder = saved
    for path in (folder, str(folder / "result.nc")):
        again = fem_grid.read_result(path)
        assert again.summary() == result.summary()
        assert again.case == result.case
        xarray.testing.assert_identical(again.dataset, result.dataset)


def test_xarray_reads_the_file_and_a_file_that_xarray_wrote_is_read(saved, tmp_path):
    result, folder = saved
    dataset = xarray.load_dataset(folder / "result.nc", engine="scipy")
    xarray.testing.assert_identical(dataset, result.dataset)
    assert dataset.point_mx.sel(load="air", point="milieu 中", extreme="max").attrs["units"] == "kip-in/in"
    result.dataset.to_netcdf(tmp_path / "own.nc", engine="scipy")
    assert fem_grid.read_result(tmp_path / "own.nc").summary() == result.summary()


def test_the_tables_hold_a_beams_statics_with_units_and_no_formula(saved):
    _, folder = saved
    reactions = pandas.read_csv(folder / "reactions.csv")
    assert list(reactions["load"]) == [f"'{ODD_NAME}"] * 2 + ["air"] * 2
    assert list(reactions["reaction.max (kip)"]) == pytest.approx([7.5, 5, 2.7, 2.7])
    assert list(reactions["reaction.max.position_x (in)"][:2]) == [15, 30]
    stations, points = (pandas.read_csv(folder / name) for name in ("stations.csv", "points.csv"))
    air = stations[stations["load"] == "air"]
    x = air["x (in)"]
    exact = 0.001 * x * (60**3 - 2 * 60 * x**2 + x**3) / (24 * DECK["dx"])
    assert list(air["w.max (in)"]) == pytest.approx(list(exact), rel=1e-6, abs=1e-12)
    assert list(points["name"]) == ["milieu 中"] * 2
    peaks = pandas.read_csv(folder / "peaks.csv").set_index(["load", "field", "extreme"])
    assert list(peaks.loc[("air", "w", "max"), ["value", "unit", "x (in)"]]) == [
        pytest.approx(5 * 0.001 * 60**4 / (384 * DECK["dx"])),
        "in",
        30,
    ]


def test_the_mesh_covers_the_deck_and_keeps_any_name(saved):
    mesh = meshio.read(saved[1] / "deck.vtu")
    x, y, _ = mesh.points[mesh.cells_dict["quad"]].T
    assert (x * np.roll(y, -1, axis=0) - y * np.roll(x, -1, axis=0)).sum() / 2 == pytest.approx(60 * 90)
    assert mesh.points[mesh.point_data[f"{ODD_NAME}.w.max"].argmax(), 0] == 30


def test_vtk_itself_reads_a_name_with_markup_in_it(tmp_path):
    import pyvista

    write_vtu(tmp_path / "a.vtu", np.eye(2), None, {ODD_NAME: [1, 2]})
    assert list(pyvista.read(tmp_path / "a.vtu").point_data[ODD_NAME]) == [1, 2]


def test_a_grillage_adds_its_own_files_and_a_later_plate_removes_them(tmp_path):
    tables = {"deck": {"type": "7.5DIAG2.5TYP1"}, "layout": {"span": 24, "width": 15}}
    own = {"bars.csv", "bars.vtu", "connectors.csv", "connectors.vtu"}
    for model, expected in (({"kind": "grillage"}, own), (COARSE, set())):
        result = fem_grid.run(case({"pressure": 0.01}, model=model, **tables))
        fem_grid.save(result, tmp_path, report=False)
        assert own & {file.name for file in tmp_path.iterdir()} == expected
        xarray.testing.assert_identical(fem_grid.read_result(tmp_path).dataset, result.dataset)


def test_a_result_of_format_1_still_opens_and_draws(tmp_path):
    """The file is never to be made again: it stands for those that users have kept."""
    result = fem_grid.read_result(STORED)
    load = result.summary()["loads"]["pression é"]
    assert load["points"]["middle"]["w"]["max"] == pytest.approx(5 * 0.001 * 60**4 / (384 * 21971))
    assert result.case.layout.width == 30
    assert float(result.dataset.reaction.sel(extreme="max").sum()) == pytest.approx(0.001 * 60 * 30)
    fem_grid.save(result, tmp_path)
    assert "pression é" in (tmp_path / "report.html").read_text("utf-8")


@pytest.mark.parametrize("kept", [0, 0.0005, 0.01, 0.5, 0.999])
def test_a_file_that_is_cut_short_is_refused(kept, tmp_path):
    whole = STORED.read_bytes()
    (tmp_path / "result.nc").write_bytes(whole[: int(kept * len(whole))])
    with pytest.raises(fem_grid.InputError, match=r"result\.nc: it is cut short"):
        fem_grid.read_result(tmp_path)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda dataset: dataset.assign_attrs(fem_grid_format=99), "format is 99.*Upgrade"),
        (lambda dataset: xarray.Dataset({"rain": ("day", [1.0])}), "not a fem-grid result"),
        (lambda dataset: dataset.drop_vars("mx"), "variables have been removed"),
        (lambda dataset: dataset.isel(load=0), "variables have been removed"),
        (lambda dataset: dataset.assign_attrs(summary="{"), "damaged"),
    ],
)
def test_a_newer_foreign_or_altered_file_is_refused(change, message, tmp_path):
    change(xarray.load_dataset(STORED, engine="scipy")).to_netcdf(tmp_path / "a.nc", engine="scipy")
    with pytest.raises(fem_grid.InputError, match=message):
        fem_grid.read_result(tmp_path / "a.nc")


def test_a_folder_with_no_result_and_a_text_file_are_refused(tmp_path):
    with pytest.raises(fem_grid.InputError, match=r"has no result\.nc"):
        fem_grid.read_result(tmp_path)
    with pytest.raises(fem_grid.InputError, match="not a fem-grid result"):
        fem_grid.read_result(__file__)

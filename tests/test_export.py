"""Exported input decks, solved by CalculiX."""

import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

import fem_grid

SAMPLES = Path(__file__).parent.parent / "meshes"
TIRE = {"name": "tire", "patches": [{"x": 25, "y": 12, "size_x": 20, "size_y": 10, "force": 10}]}
TRUCK = {"name": "H20\u00e9", "vehicle": "H20", "main_bars": "transverse", "self_weight": True}
PANEL = {"span": 60, "width": 45}
CASES = {
    "skew, clamped and overhanging": {
        "layout": PANEL | {"skew": 25, "overhang": [0, 10]},
        "support": [{"x": 0, "kind": "clamped"}],
        "load": [TIRE, {"name": "crowd", "pressure": "90 psf"}],
    },
    "springs and a stringer": {
        "support": [
            {"x": 0, "spring": 2, "kind": "clamped"},
            {"x": 60, "ei": 1e6, "floor_beams": [-20, 20, 60]},
        ]
    },
    "joint, region and held edge": {
        "layout": PANEL | {"edges": ["free", "simple"]},
        "joint": [{"y": 22.5, "bolt_spacing": 15}],
        "region": [{"x": [20, 40], "y": [0, 15], "dx": 6e4, "dy": 6e3}],
    },
    "edge beams and banding": {
        "layout": PANEL | {"overhang": [0, 15]},
        "joint": [{"y": 22.5}],
        "edge_beam": [{"y": 0, "ei": 5e5}, {"y": 22.125, "section": {"depth": 6, "thickness": 0.5}}],
        "banding": [{"section": {"depth": 4, "thickness": 0.25}}],
        "load": [TIRE, {"name": "tip", "patches": [TIRE["patches"][0] | {"x": 65, "y": 35}]}],
    },
    "truck in metres": {"units": "kN-m", "layout": {"span": 1.5, "width": 1.2}, "load": [TRUCK]},
    "riveted, in millimetres": {
        "units": "N-mm",
        "deck": {"type": "37-R-5x1/4"},
        "layout": {"span": 1000, "width": 500},
        "support": [{"spring": 50}],
        "load": [
            {"name": "tire", "patches": [{"x": 400, "y": 150, "size_x": 250, "size_y": 250, "force": 4e4}]}
        ],
    },
}
needs_calculix = pytest.mark.skipif(shutil.which("ccx") is None, reason="CalculiX is not installed")


def case(**tables):
    plain = {"units": "kip-in", "deck": {"type": "7.5DIAG2.5TYP1"}, "layout": PANEL, "load": [TIRE]}
    return fem_grid.Case(**plain | tables)


def check_by_calculix(case, folder):
    """Every node within 3 % of the step's largest deflection. Returns CalculiX's largest."""
    fem_grid.save(fem_grid.export(case), folder, report=False)
    subprocess.run(["ccx", "model"], cwd=folder, check=True, capture_output=True, timeout=300)
    printed = re.findall(r"^ *\d.*", (folder / "model.dat").read_text(), re.MULTILINE)
    theirs = np.loadtxt(printed)
    step, node, _, _, w = np.loadtxt(folder / "deflections.csv", delimiter=",", skiprows=1).T
    assert (theirs[:, 0] == node).all()
    for own in (step == number for number in np.unique(step)):
        assert np.abs(theirs[own, 3] + w[own]).max() < 0.03 * np.abs(w[own]).max()
    return -theirs[:, 3].min()


@needs_calculix
@pytest.mark.parametrize("kind", ["plate", "grillage"])
@pytest.mark.parametrize("name", CASES)
def test_calculix_agrees_with_the_exported_model_and_with_run(name, kind, tmp_path):
    own = case(**CASES[name], model={"kind": kind})
    loads = fem_grid.run(own).summary()["loads"].values()
    ours = max(load["envelope"]["w"]["max"]["value"] for load in loads)
    assert check_by_calculix(own, tmp_path) == pytest.approx(ours, rel=0.03)


@needs_calculix
def test_calculix_agrees_with_an_exported_filled_grillage(tmp_path):
    deck = fem_grid.example("half-filled").as_keys()["deck"]
    layout = {"span": 60, "width": 32, "skew": 25, "overhang": [0, 10]}
    check_by_calculix(case(deck=deck, layout=layout, model={"kind": "grillage"}), tmp_path)


@needs_calculix
def test_calculix_agrees_with_an_exported_mesh(tmp_path):
    own = fem_grid.read_case(SAMPLES / "razzaque.toml")
    supports = [{"group": "near", "kind": "clamped"}, {"group": "far", "spring": 0.5}]
    tire = {"name": "tire", "patches": [{"x": 70, "y": 50, "size_x": 20, "size_y": 20, "force": 1}]}
    mesh = {"file": own.mesh.file, "support": supports}
    check_by_calculix(own.replace(mesh=mesh, load=[*own.load, tire]), tmp_path)


@pytest.mark.parametrize("kind", ["plate", "grillage"])
def test_exported_forces_have_the_tires_sum(kind):
    (step,) = fem_grid.export(case(model={"kind": kind}, load=[TIRE | {"load_factor": 1.5}])).summary()[
        "steps"
    ]
    assert step["applied"] == pytest.approx(15)


def test_what_is_not_exported_is_said():
    lifting = fem_grid.export(case(support=[{"kind": "lifting"}]))
    assert "held down" in lifting.warnings[0]
    assert lifting.summary()["steps"] == fem_grid.export(case()).summary()["steps"]
    assert "not [sweep]" in fem_grid.export(fem_grid.example("sweep")).warnings[-1]
    with pytest.raises(fem_grid.InputError, match="load"):
        fem_grid.export(case(load=[]))


def test_command_writes_the_deck_and_a_step_for_the_governing_position(command, tmp_path):
    finished = command("export", "--example", "h20", "--out", "out", "--json")
    assert finished.status == 0
    assert "mx max" in [name for step in finished.json["steps"] for name in step["governs"]]
    names = {file.name for file in (tmp_path / "out").iterdir()}
    assert names == {"model.inp", "deflections.csv", "summary.json", "report.html"}
    lines = (tmp_path / "out" / "model.inp").read_text("ascii").splitlines()
    assert lines.count("*STEP") == len(finished.json["steps"])
    assert max(map(len, lines)) <= 132

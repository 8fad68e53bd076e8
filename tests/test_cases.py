"""Case files: as people save them, as people get them wrong, and as a fuzzer mangles them."""

import copy
import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fem_grid
from fem_grid.io.examples import example_file
from support.cases import DECK, patch

TEXT = example_file("single-patch").read_text("utf-8")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("ending", ["\r\n", "\r"])
def test_a_case_saved_by_windows_reads_the_same(tmp_path, encoding, ending):
    (tmp_path / "a.toml").write_bytes(("# Brücke, 30°\n" + TEXT).replace("\n", ending).encode(encoding))
    assert fem_grid.read_case(tmp_path / "a.toml") == fem_grid.example("single-patch")


def test_a_case_built_in_python_equals_its_file():
    case = fem_grid.Case(
        units="kip-in",
        deck=fem_grid.Deck(type="7.5DIAG2.5TYP1"),
        layout=fem_grid.Layout(span="5 ft", spans=1, width="7.5 ft"),
        model=fem_grid.Model(kind="plate", edge_strip=0),
        load=[
            fem_grid.Load(name="H20", vehicle="h20", main_bars="Transverse"),
            fem_grid.Load(name="strength", vehicle="H20", main_bars="transverse", limit_state="Strength I"),
        ],
    )
    assert case == fem_grid.example("h20")
    with pytest.raises(fem_grid.InputError, match="dx is -1"):
        fem_grid.Deck(dx=-1)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (
            'name = "middle"',
            'name = "middle"\nvehical = 1',
            'load "middle": unknown key "vehical". Did you mean "vehicle"?',
        ),
        ("width = 90", 'width = "90 kip"', 'layout.width is "90 kip", which is a force. Give a length'),
        ("width = 90", "width = 90 in", 'in quotes: "5 ft"'),
        ("width = 90", "width = 90,5", "decimal point"),
        ("width = 90", "width = true", "layout.width is true"),
        ("dx = 21971", "dx = nan", "deck.dx is nan"),
        ("dy = 2300", "dy = -2300", "deck.dy is -2300. It must be positive"),
        ("dxy = 108", "", "dxy is missing"),
        ("dxy = 108", "dxy = 108\nalpha = 0.1", "say the same thing"),
        ("dxy = 108", "dxy = 108\nd1 = 9000", "d1 is too large"),
        ('units = "kip-in"', "", "units is missing"),
        ('units = "kip-in"', 'units = "kip-in"\nformat = 2', "Upgrade fem-grid"),
        ('[0, "5 ft"]', "[0]", "too few supports"),
        ('[0, "5 ft"]', "[60, 0]", "supports must increase"),
        (
            "x = 30, y = 45,",
            "x = 300, y = 45,",
            'load "middle": the patch at x = 300 in, y = 45 in is wholly off',
        ),
        ("y = 20\n", "y = 200\n", 'point "inboard": x = 30 in, y = 200 in is off the deck'),
        ('name = "inboard"', 'name = "edge"', 'point "edge" is given 2 times'),
        ("width = 90", "width = 90\n[model]\nmesh_size = 0.001", "more than the limit of 2,000,000"),
        ("width = 90", "width = 90\n[[support]]\nx = 7", "no stringer at x = 7 in"),
        (
            'name = "middle"',
            'name = "middle"\nmove.x = {start = 0, stop = 9, step = 1e-9}',
            "positions are more than",
        ),
        ('name = "middle"', 'name = "middle"\nmove.x = [500, 600]', "no position puts any load on the deck"),
        ('name = "middle"', 'name = "middle"\nself_weight = true', "Give deck.weight"),
        ('name = "middle"', 'name = "middle"\ntrucks = 2', "trucks applies only to a vehicle"),
    ],
)
def test_bad_input_exits_2_with_the_file_the_key_and_the_remedy(command, tmp_path, old, new, words):
    (tmp_path / "deck.toml").write_text(TEXT.replace(old, new, 1), "utf-8")
    finished = command("run", "deck.toml", "--out", "out", "--json")
    assert (finished.status, finished.out) == (2, "")
    assert finished.err.startswith("deck.toml: ") and words in finished.err
    assert not (tmp_path / "out").exists()


def test_a_patch_that_hangs_over_says_how_much_was_applied(command, tmp_path):
    (tmp_path / "deck.toml").write_text(TEXT.replace("y = 5,", "y = 1,"), "utf-8")
    finished = command("run", "deck.toml", "--json")
    assert finished.json["loads"]["edge"]["applied"]["max"] == pytest.approx(6)
    assert "60.0%" in finished.err


RICH = {
    "units": "kip-in",
    "deck": DECK | {"weight": "22 psf", "main_depth": 5, "main_neutral_axis": 2, "main_spacing": 7.5},
    "layout": {"supports": [0, 40, 80], "width": 30.75, "overhang": [4, 0], "skew": 10, "edges": "free"},
    "model": {"mesh_size": 10, "edge_strip": 1, "kind": "plate"},
    "support": [
        {"x": 0, "kind": "lifting"},
        {"x": 40, "ei": 1e6, "floor_beams": [0, 35], "flange_width": 6, "concrete_width": 4},
        {"x": 80, "spring": 30},
    ],
    "region": [{"x": [5, 15], "y": [0, 9], "dx": 40000, "weight": "60 psf"}],
    "joint": [{"y": 15.375, "gap": 0.75, "bolt_spacing": 15}],
    "load": [
        {"name": "a", "patches": [patch(0, 0)], "move": {"x": {"start": 10, "stop": 30, "step": 10}, "y": 9}},
        {"name": "b", "pressure": "50 psf", "self_weight": True, "dead_factor": 1.25},
        {
            "name": "c",
            "vehicle": {"axles": [8, 9], "spacings": [30], "gauge": 20, "tire_width": 9},
            "main_bars": "parallel",
            "path": {"points": [[30, 15], [50, 15]], "step": 10},
        },
    ],
    "point": [{"name": "p", "x": 20, "y": 5}],
}
ODD = [
    None,
    0,
    -1,
    1e-30,
    1e-6,
    0.3,
    40,
    1e9,
    1e19,
    10**400,
    float("inf"),
    True,
    "",
    "3 m",
    "grillage",
    "clamped",
    "free",
    [],
    [0],
    [5, 5],
    [[]],
    {},
]


def places(keys, path=()):
    for step, value in keys.items() if isinstance(keys, dict) else enumerate(keys):
        yield (*path, step)
        if isinstance(value, dict | list):
            yield from places(value, (*path, step))


def mangled(changes):
    keys = copy.deepcopy(RICH)
    for (*path, last), value in changes:
        table = keys
        for step in path:
            table = table[step]
        table[last] = value
    return keys


def runs_or_is_refused(keys):
    try:
        summary = fem_grid.run(fem_grid.Case(**keys)).summary()
    except fem_grid.InputError as error:
        assert str(error).endswith((".", "?")) or "fem-grid example" in str(error)
        return
    json.dumps(summary, allow_nan=False)
    for load in summary["loads"].values():
        most = max(abs(force) for sides in load["reactions"].values() for force in sides.values())
        balanced = abs(load["equilibrium"]["applied"] - load["equilibrium"]["reactions"]) <= 1e-4 * most
        assert balanced or any("do not balance" in text for text in summary["warnings"])


@settings(max_examples=150)
@given(st.sampled_from(list(places(RICH))), st.sampled_from(ODD))
def test_any_one_odd_value_runs_in_balance_or_is_refused(place, value):
    runs_or_is_refused(mangled([(place, value)]))

"""A case is drawn as it is read, and what misses the deck is said."""

import io
import warnings
from pathlib import Path

import numpy as np
import pytest
from matplotlib.colors import to_rgb
from matplotlib.image import imread

import fem_grid
from fem_grid.io.examples import example_files
from fem_grid.jobs.show.parts import local_parts
from fem_grid.plotting.figures import RED
from support.cases import DECK, patch

PANEL = fem_grid.Case(units="kip-in", deck=DECK, layout={"span": 60, "width": 90})
TRUCK = {"name": "truck", "vehicle": "H20", "main_bars": "transverse"}
TRAFFIC = {"vehicle": "H20", "main_bars": "transverse", "trucks_per_day": 100}


def shown(case=PANEL, **tables):
    with warnings.catch_warnings(action="ignore"):
        return fem_grid.show(case.replace(**tables))


@pytest.fixture
def lettering(monkeypatch):
    """Every text of the figures that are made. They are not rendered, which is the slow part."""
    texts = []

    def record(figure, *_, **__):
        for panel in figure.axes:
            texts.extend([panel.get_title(), *(text.get_text() for text in panel.texts)])
        texts.extend(text.get_text() for key in figure.legends for text in key.get_texts())

    monkeypatch.setattr("matplotlib.figure.Figure.savefig", record)
    return texts


@pytest.mark.parametrize("name", example_files())
def test_a_starter_case_is_described_with_no_solve_and_no_fault(name, monkeypatch):
    monkeypatch.setattr("fem_grid.models.supported.Supported.__init__", None)
    drawn = shown(fem_grid.example(name))
    assert drawn.conclusions()[0].endswith(".") and not drawn.summary()["warnings"]


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"load": [TRUCK | {"move": {"x": 360, "y": 45}}]}, 'Load "truck" is off the deck'),
        ({"load": [TRUCK | {"roadway": [200, 400]}]}, "kept off the deck by its kerbs"),
        ({"load": [TRUCK | {"roadway": [0, 60]}]}, "does not fit between its kerbs"),
        ({"load": [{"name": "p", "patches": [patch(30, 45), patch(30, 145)]}]}, "has a patch that is off"),
        ({"traffic": TRAFFIC | {"wheel_line": 71}}, "off the deck on its wheel line"),
        ({"point": [{"name": "gauge", "x": 30, "y": -1}]}, 'Point "gauge" is off the deck'),
        ({"layout": {"span": 5, "width": 90}}, 'Did you mean "5 ft"?'),
    ],
)
def test_a_slip_is_warned_of_and_not_refused(tables, words):
    assert any(words in text for text in shown(**tables).warnings)


@pytest.mark.parametrize("wheel_line", [69, -81])
def test_a_tire_that_reaches_an_inch_onto_the_deck_is_on_it(wheel_line):
    """The tires are 20 in wide and 72 in apart, and the deck runs from 0 to 60."""
    assert not shown(traffic=TRAFFIC | {"wheel_line": wheel_line}).warnings


@pytest.mark.parametrize("force", [0, 1e-9, -16])
def test_a_path_that_crosses_the_deck_is_on_it_whatever_its_force(force):
    path = {"points": [[-200, 45], [40, 45]], "step": 20}
    assert not shown(load=[{"name": "p", "patches": [patch(0, 0, force=force)], "path": path}]).loads[0].fault


def test_a_skewed_decks_empty_corner_is_off_it():
    points = [{"name": "corner", "x": 0, "y": 0}, {"name": "beyond", "x": 10, "y": 80}]
    (warning,) = shown(layout={"span": 60, "width": 90, "skew": 30}, point=points).warnings
    assert '"beyond"' in warning


def test_a_truck_that_is_off_the_deck_is_drawn_red():
    def red_pixels(x):
        picture = shown(load=[TRUCK | {"move": {"x": x, "y": 45}}]).pictures["loads"]
        return np.isclose(imread(io.BytesIO(picture.png))[..., :3], to_rgb(RED), atol=0.01).all(axis=2).sum()

    assert red_pixels(30) == 0 < red_pixels(360)


def test_the_plan_has_its_dimensions_in_the_cases_units_and_names_each_support(lettering):
    drawn = shown(
        units="kN-m",
        deck={"type": "4.0RECT2.5TYP6"},
        layout={"supports": [0, "5 ft", 3], "overhang": [0.4, 0], "width": 2, "edges": ["clamped", "free"]},
        support=[{"x": 3, "kind": "lifting"}],
        load=[TRUCK | {"main_bars": "parallel"}],
    )
    assert list(drawn.pictures) == ["plan", "loads", "vehicles", "section", "bars"]
    assert {"0.4 m", "1.524 m", "1.476 m", "3.4 m", "2 m", "0.1016 m", "4.267"} <= set(lettering)
    assert {"simple support", "lifting support", "clamped support"} <= set(lettering)
    assert "truck\nmain bars parallel to traffic" in lettering


@pytest.mark.parametrize(
    ("name", "texts"),
    [
        ("meshed", {"54 in", "45 in", "left", "right"}),
        ("half-filled", {"concrete", "main bars at 8 in", "cross bars at 4 in"}),
        ("hole", {"5 in", "0.375 in across", "0.75 in"}),
        ("crack", {"0.125 in deep", "0.625 in"}),
        ("crack-scatter", {"crack, 0.125 in deep"}),
        ("rivet", {"0.875 in", "1.375 in", "0.625 in"}),
    ],
)
def test_a_drawing_has_the_sizes_that_its_case_gives(name, texts, lettering):
    assert shown(fem_grid.example(name)).pictures
    assert texts <= set(lettering)


def test_the_command_writes_each_drawing_and_a_page_that_holds_them(command):
    assert "Add --out DIR" in command("show", "--example", "rivet").err
    assert command("show", "--example", "rivet", "--out", "out").status == 0
    assert Path("out/rivet.png").read_bytes()[1:4] == b"PNG"
    assert Path("out/report.html").read_text("utf-8").count("<img") == 1


def test_a_case_with_nothing_to_draw_says_what_to_give():
    with pytest.raises(fem_grid.InputError, match=r"nothing to draw\. Give a \[deck\]"):
        fem_grid.show(fem_grid.Case(units="kip-in"))


@pytest.mark.parametrize(("stress", "is_at_top"), [("main_top", True), ("main_bottom", False)])
def test_a_crack_is_drawn_at_the_edge_that_its_detail_names(stress, is_at_top, monkeypatch):
    figures = []
    monkeypatch.setattr("fem_grid.plotting.local.picture", lambda figure, *_, **__: figures.append(figure))
    case = fem_grid.Case(
        units="kip-in",
        detail=[{"name": "bar", "curve": "Arthur", "stress": stress}],
        spectrum={"detail": "bar"},
        crack={"geometry": "edge", "depth": 0.25, "height": 5},
    )
    local_parts(case, None)["crack"].draw()
    (panel,) = figures[0].axes
    (ring,) = (line for line in panel.lines if line.get_marker() == "o")
    tip, middle = panel.transData.transform([ring.get_xydata()[0], (0, 2.5)])[:, 1]
    assert (tip > middle) == is_at_top

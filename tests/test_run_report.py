"""The report of the main job shows what the numbers say."""

import re
from html import unescape
from io import BytesIO

import numpy as np
import pytest
from PIL import Image

import fem_grid
from fem_grid.build.loads import load_case
from fem_grid.build.stated import stated_position
from fem_grid.jobs.run.report import report_page
from fem_grid.jobs.run.report.graphs import section
from fem_grid.plotting.plan import plans
from fem_grid.plotting.sheet import PanelSheet
from support.cases import DECK, case, patch

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
COARSE = {"mesh_size": 15}
# A square of 60 in with a square hole from 20 to 40, held along x = 0 and x = 60.
FRAME = {
    "nodes": [[0, 0], [60, 0], [60, 60], [0, 60], [20, 20], [40, 20], [40, 40], [20, 40]],
    "triangles": [
        corners
        for i in range(4)
        for corners in ([i, (i + 1) % 4, i + 4], [(i + 1) % 4, (i + 1) % 4 + 4, i + 4])
    ],
    "groups": {"ends": {"lines": [[0, 3], [1, 2]]}},
    "support": [{"group": "ends"}],
}


def text_of(page):
    return unescape(" ".join(re.sub(r"<[^>]*>", " ", page).split()))


def test_the_command_writes_a_page_that_needs_nothing_else(command, tmp_path):
    finished = command("run", "--example", "single-patch", "--out", "out", "--json")
    page = (tmp_path / "out" / "report.html").read_text("utf-8")
    assert all(address.startswith(("data:", "#")) for address in re.findall(r'(?:src|href)="([^"]*)', page))
    headings = re.findall("<h2>(.*?)</h2>", page)
    assert headings[:5] == ["Governing values", "Inputs", "Assumptions", "Units and signs", "Equilibrium"]
    worst = max(load["envelope"]["mx"]["max"]["value"] for load in finished.json["loads"].values())
    assert f"Strong moment, mx max {worst:.4g} kip-in/in" in text_of(page)


def test_a_truck_is_listed_in_metric_units_and_names_stay_text():
    name = "<script>$\\frac{$ 橋"
    truck = {"name": name, "vehicle": "H20", "main_bars": "parallel", "limit_state": "strength-I"}
    metric = fem_grid.Case(
        units="kN-m",
        deck={"type": "7.5DIAG2.5TYP1"},
        layout={"span": 1.5, "width": 2, "skew": 20},
        model={"mesh_size": 0.4},
        load=[truck],
        point=[{"name": name, "x": 1, "y": 1}],
    )
    page = report_page(fem_grid.run(metric))
    assert "<script>" not in page
    assert "2 142.3 4.267 1.829 0.508 × 0.254" in text_of(page)  # 32 kip, 14 ft, 6 ft, 20 by 10 in
    assert "strength-I 1 1.75 0.33 1.2" in text_of(page)
    assert f'Influence surfaces of "{name}"' in text_of(page)


def test_of_many_loads_the_governing_one_is_drawn_and_all_are_listed():
    loads = [{"name": f"P{force}", "patches": [patch(30, 45, force=force)]} for force in range(7)]
    page = report_page(fem_grid.run(case({"pressure": 1}, model=COARSE).replace(load=loads)))
    drawn, others = unescape(page).split("<h2>Other loads</h2>")
    assert '<h2>Load "P6"</h2>' in drawn
    assert len(re.findall("<h2>Load", drawn)) + others.count("<details>") == 7


def test_a_grillage_names_its_governing_bar_and_weld_and_shows_the_shares():
    tables = {"deck": {"type": "7.5DIAG2.5TYP1"}, "layout": {"span": 48, "width": 30}}
    result = fem_grid.run(case({"patches": [patch(24, 15)]}, model={"kind": "grillage"}, **tables))
    text = text_of(report_page(result))
    assert re.search(r"main stress at the bottom of a bar [\d.]+ ksi M3 ", text)  # the middle one of five
    assert "weld vertical connector force" in text
    assert "How the bars share" in text


@pytest.mark.parametrize("width", [90, 300])  # the second plan is turned
def test_sagging_is_red_and_hogging_is_blue_where_they_act(width):
    layout = {"supports": [0, 60, 120], "width": width}
    deck = fem_grid.run(case({"patches": [patch(30, 15)]}, layout=layout, model=COARSE))._views
    sheet, made = plans(deck.shape, [deck.box])
    plan = next(made)
    plan.contours(deck.loaded()[0].envelope("mx", "max"))
    plan.frame()
    order = 1 if plan.axes.get_xlabel()[0] == "x" else -1
    spots = plan.axes.transData.transform([(30, 15)[::order], (66, 10)[::order]])
    pixels = np.asarray(Image.open(BytesIO(sheet.picture("").png))).astype(int)
    for (column, row), sign in zip(spots, (1, -1), strict=True):
        red, _, blue = pixels[-round(row), round(column)]
        assert sign * (red - blue) > 15


def test_a_panel_keeps_nothing_of_the_one_before():
    def right_half(after_another):
        sheet = PanelSheet(2)
        if after_another:
            panel = sheet.next_panel((0.1, 0.2, 0.3, 0.7))
            panel.fill_between([-50, 900], [7, 300], color="red")
            panel.bar([10], [200], color="red")
            panel.text(1.5, 3, "first")
            panel.set_xlim(0, 20)
            panel.invert_yaxis()
        sheet.next_panel((0.6, 0.2, 0.3, 0.7)).plot([1, 2], [3, 5], color="blue")
        return np.asarray(Image.open(BytesIO(sheet.picture("").png)))[:, 504:]

    assert np.ptp(right_half(False)) > 0
    assert np.array_equal(right_half(True), right_half(False))


@pytest.mark.parametrize("y", [0, 37, 90])
def test_a_section_follows_the_beams_deflection_inside_and_along_both_edges(y):
    deck = fem_grid.run(case({"pressure": 0.001}, model={"mesh_size": 5}))._views
    x, w = section(deck, np.array([30, y]), 0, [deck.loaded()[0].envelope("w", "max")])
    exact = 0.001 * x * (60**3 - 2 * 60 * x**2 + x**3) / (24 * DECK["dx"])
    assert (x[0], x[-1]) == pytest.approx((0, 60), abs=1e-5)
    assert w == pytest.approx(exact, abs=0.01 * exact.max())


def test_a_section_breaks_at_an_opening():
    result = fem_grid.run(case({"pressure": 0.001}, layout=None, mesh=FRAME))
    (x,) = section(result._views, np.array([0, 30]), 0, [])
    (gap,) = np.flatnonzero(np.isnan(x))
    assert (x[gap - 1], x[gap + 1]) == pytest.approx((20, 40))
    assert "ends simple" in text_of(report_page(result))


def test_the_trucks_are_drawn_where_the_position_says():
    trucks = case({"vehicle": "HS20", "main_bars": "parallel", "trucks": [1, 2]})
    stated = {"x": 10, "y": 0, "vehicle": "HS20", "direction": "backward", "trucks": 2}
    load_group, position = stated_position(
        load_case(trucks.load[0], trucks.system),
        stated | {"axle_spacing": 200, "truck_gap": 60},
        trucks.system,
    )
    x, y = load_group.patches(position[None])[0, :, :2].T
    assert sorted(set(x)) == [10, 178, 378]
    assert sorted(set(y)) == [-36, 36, 96, 168]

"""Corrosion, against beam theory and against decks that are built of thinner bars."""

from pathlib import Path

import openpyxl
import pytest

import fem_grid
from fem_grid.io.cases import as_case
from support.cases import patch

pytestmark = pytest.mark.filterwarnings("ignore::fem_grid.ResultWarning")


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


BEAM = {"dx": 58_000, "dy": 58_000, "dxy": 20_000, "main_depth": 4, "main_neutral_axis": 2, "weight": 0.002}
LINE = patch(30, 5, force=10)  # over the whole width, whose section modulus is 1 in3/in


def beam(kind, *corrosion, **tables):
    keys = {"layout": {"span": 60, "width": 10}, "model": {"kind": kind, "mesh_size": 2.5}}
    if kind == "mesh":
        nodes = [(x, y) for x in range(0, 61, 5) for y in (0, 10)]
        triangles = [cell for i in range(0, 24, 2) for cell in ((i, i + 2, i + 3), (i, i + 3, i + 1))]
        groups = {"ends": {"lines": [(0, 1), (24, 25)]}}
        keys = {
            "mesh": {"nodes": nodes, "triangles": triangles, "groups": groups, "support": [{"group": "ends"}]}
        }
    return fem_grid.Case(**{"units": "kip-in", "deck": BEAM, "corrosion": corrosion} | keys | tables)


def flats(kind, *corrosion, thickness=0.25, depth=4.0, **tables):
    bars = {
        "main": {"depth": depth, "thickness": thickness},
        "cross": {"depth": 2, "thickness": thickness},
        "cross_spacing": 4,
    }
    return beam(
        kind,
        *corrosion,
        deck={"main_spacing": 4, "bars": bars},
        layout={"span": 36, "width": 24},
        model={"kind": kind},
        **tables,
    )


@pytest.mark.parametrize("kind", ["plate", "grillage", "mesh"])
def test_a_loss_on_half_of_a_beam_gives_the_stress_and_the_deflection_of_beam_theory(kind):
    general = {"loss": 0.1}
    half = {"loss": 0.2, "depth_loss": 0.1, "bars": "main", "x": [30, 60]}
    state = fem_grid.Analysis(beam(kind, general, half)).solve([LINE])
    moment = 0.5 * 15
    assert state.at(15, 5).main_bottom == pytest.approx(moment / 0.9, rel=0.01)
    assert state.at(45, 5).main_bottom == pytest.approx(moment / (0.8 * 0.9**2), rel=0.01)
    sound = (8 * 60**3 - 4 * 20**2 * 60 + 20**3) / (384 * 58_000)
    assert state.at(30, 5).w == pytest.approx(sound * (1 / 0.9 + 1 / (0.8 * 0.9**3)) / 2, rel=0.01)


@pytest.mark.parametrize(("kind", "within"), [("grillage", 0.005), ("plate", 0.02)])
def test_a_corroded_deck_is_one_that_is_built_of_what_is_left(kind, within):
    losses = ({"loss": 0.2}, {"depth_loss": 0.1, "bars": "main"})
    tire = patch(18, 12, force=10)
    old, thin = (
        fem_grid.Analysis(case).solve([tire]).at(18, 12)
        for case in (flats(kind, *losses), flats(kind, thickness=0.2, depth=3.6))
    )
    for field in ("w", "main_top", "main_bottom", "cross_bottom"):
        assert getattr(old, field) == pytest.approx(getattr(thin, field), rel=within), field


def test_virtual_tests_and_the_shear_resistance_follow_the_loss():
    assert fem_grid.stiffness(flats("plate", {"loss": 0.2})).summary()["dx"] == pytest.approx(
        0.8 * fem_grid.stiffness(flats("plate")).summary()["dx"], rel=0.005
    )
    tables = {"check": {"method": "strip", "main_bars": "parallel"}, "rating": {"vehicles": ["EV2"]}}
    items = fem_grid.rate(flats("plate", {"loss": 0.2, "y": 8}, **tables)).summary()["items"]
    capacities = {item["limit_state"]: item["capacity"] for item in items}
    assert capacities["shear"] == pytest.approx(0.58 * 36 * 4 * 0.2)
    assert capacities["strength"] == pytest.approx(36 * 0.2 * 4**2 / 6 / 4, rel=0.01)


def test_a_rating_is_governed_by_a_local_loss():
    check = {"main_bars": "transverse", "trucks": 1, "yield_strength": 50, "limit_states": ["strength"]}
    rating = {"vehicles": [{"axles": [16], "gauge": 0}]}
    (found,) = fem_grid.rate(beam("plate", {"loss": 0.5, "x": [0, 15]}, check=check, rating=rating)).records()
    live = 1.4 * 1.33 * 1.2 * 16 * 15 * 45 / 60 * (1 - 20 / 120) / 10
    assert found["x"] == pytest.approx(15, abs=0.01)
    assert found["factor"] == pytest.approx((0.5 * 50 - 1.25 * 0.002 * 15 * 45 / 2) / live, rel=0.01)


def test_a_detail_that_states_its_section_loses_it_too():
    detail = [{"name": "weld", "x": 30, "y": 5, "moment": "mx", "section_modulus": 1, "curve": "AASHTO-E"}]
    traffic = fem_grid.example("life").traffic.as_keys() | {"wheel_line": 5, "main_bars": "parallel"}
    sound, corroded = (
        fem_grid.life(beam("plate", *losses, detail=detail, traffic=traffic)).summary()["details"]["weld"]
        for losses in ((), ({"loss": 0.2},))
    )
    assert corroded["max_stress_range"] == pytest.approx(sound["max_stress_range"] / 0.8, rel=0.01)


@pytest.mark.parametrize(
    ("corrosion", "message"),
    [
        ({"loss": 15}, "loss is 15. Give a share from 0 to 1"),
        ({"loss": -0.1}, "Give a share from 0 to 1"),
        ({"depth_loss": 1}, "leaves no steel"),
        ({"bars": "main"}, "loss is missing"),
        ({"loss": 0.1, "bars": "crimp"}, 'no "crimp" bars'),
        ({"loss": 0.1, "x": [100, 120]}, r"corrosion \(item 1\): x is off the deck"),
        ({"loss": 0.1, "bars": "main", "y": [1, 3]}, "matches no bar"),
    ],
)
def test_a_loss_that_cannot_be_is_refused(corrosion, message):
    with pytest.raises(fem_grid.InputError, match=message):
        fem_grid.Analysis(flats("grillage", corrosion))


ROWS = [
    ["Finding", "Bar", "x (ft)", "to x (ft)", "y", "Loss (%)", "Remarks"],
    ["loss", "main", 1, 2, 8, 25, "gutter"],
    ["Cracked bar", "main", 1.6, None, 16, None, None],
    ["broken weld", None, 1.5, None, 4, None, None],
]


def as_csv(rows):
    lines = (",".join("" if cell is None else str(cell) for cell in row) for row in rows)
    Path("findings.csv").write_text("\n".join(lines), encoding="utf-8")
    return {"file": "findings.csv"}


def test_findings_in_csv_or_excel_are_the_same_tables_typed_in_and_are_drawn():
    book = openpyxl.Workbook()
    for row in ROWS:
        book.active.append(row)
    book.save("findings.xlsx")
    damage = [{"bar": "main", "x": 19.2, "y": 16}, {"connector": "weld", "x": 18, "y": 4}]
    typed = flats("grillage", {"loss": 0.25, "bars": "main", "x": [12, 24], "y": 8}, damage=damage)

    def deflection(case):
        return fem_grid.Analysis(case).solve([patch(18, 12, force=10)]).at(18, 12).w

    for inspection in (as_csv(ROWS), {"file": "findings.xlsx"}):
        assert deflection(flats("grillage", inspection=inspection)) == pytest.approx(deflection(typed))
    assert deflection(typed) > 1.1 * deflection(flats("grillage"))
    tables = {"check": {"method": "strip", "main_bars": "parallel"}, "rating": {"vehicles": ["EV2"]}}
    outcome = fem_grid.rate(flats("grillage", inspection=inspection, **tables))
    assert any("damage" in warning for warning in outcome.warnings)
    fem_grid.save(outcome, "out")
    assert "Crosses are cracked bars" in Path("out/report.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([ROWS[0], ["loss", "main", 1, 2, 8, 120, ""]], "line 2.*Give a share from 0 to 1"),
        ([ROWS[0], ["loss", "main", 1, 2, 8, 0.25, ""]], "all under 1"),
        ([ROWS[0], ["dent", "main", 1, None, 8, None, ""]], "line 2.*dent"),
        ([ROWS[0], ["cracked bar", "main", 30, None, 8, None, ""]], 'line 2.*no "main" near that place'),
        *(
            (
                [ROWS[0], ["loss", "", None, None, None, slip, "rust"], ["loss", "main", 1, 2, 8, 25, ""]],
                "line 2",
            )
            for slip in ("about 10", "#DIV/0!", "inf")
        ),
        ([["x", "finding", "loss"], [None, "loss", "slight"], [3, "loss", 0.2]], 'line 2.*"slight"'),
        ([ROWS[0]], "lists no finding"),
        ([["finding", "loss", "x start"], ["loss", 0.1, 3]], '"x start" would not be read'),
    ],
)
def test_a_bad_finding_is_refused_with_its_line(rows, message):
    with pytest.raises(fem_grid.InputError, match=message):
        fem_grid.Analysis(as_case(flats("grillage", inspection=as_csv(rows))))


@pytest.mark.parametrize("kind", ["plate", "grillage"])
def test_an_edge_beam_takes_a_loss_along_its_whole_length_and_warns_of_one_along_a_part(kind):
    def edged(*corrosion, thickness=0.5):
        beams = [{"y": y, "section": {"depth": 6, "thickness": thickness}} for y in (0, 10)]
        return fem_grid.Analysis(beam(kind, *corrosion, edge_beam=beams))

    def sag(analysis):
        return analysis.solve([LINE]).at(30, 0).w

    assert sag(edged({"loss": 0.2})) == pytest.approx(sag(edged()) / 0.8, rel=0.005)
    bars_only = {"loss": 0.2, "bars": ["main", "cross"]}
    assert sag(edged({"loss": 0.2})) == pytest.approx(sag(edged(bars_only, thickness=0.4)))
    (warning,) = [
        text for text in edged({"loss": 0.2, "x": [20, 40], "y": [0, 4]}).warnings if "a part" in text
    ]
    assert "edge beam at y = 0" in warning


def test_a_share_under_a_percent_heading_is_warned_of_in_the_terminal_the_json_and_the_report(command):
    as_csv([["finding", "y", "loss (%)"], ["loss", None, 10], ["loss", 0, 0.35]])
    Path("deck.toml").write_text(
        'units = "kip-in"\ndeck = { type = "37-R-5x1/4" }\nlayout = { span = 48, width = 48 }\n'
        'inspection = { file = "findings.csv" }\nrating = { vehicles = ["EV2"] }\n'
        'check = { main_bars = "parallel", method = "strip" }\n'
    )
    done = command("rate", "deck.toml", "--out", "out")
    files = [Path("out", name).read_text("utf-8") for name in ("summary.json", "report.html")]
    for text in (done.out + done.err, *files):
        assert "findings.csv, line 3" in text
        assert "loss is 0.35 %, but a loss is seldom under 1 %. Did you mean 35 %?" in text


@pytest.mark.parametrize(
    ("row", "words"),
    [
        (["cracked bar", "main", 19, 9.5], "M3, 1.5 in away, is taken as broken, but M4 is 2.5 in away"),
        (["cracked bar", "main", 19, 10], "M3, 2 in away, is taken as broken, but M4 is 2 in away"),
        (["broken weld", None, 16, 9.5], "1.5 in away, is taken as broken, but M4/"),
        (["cracked bar", "main", 18, 8.5], None),
        (["broken weld", None, 16, 8.5], None),
    ],
)
def test_a_finding_between_two_parts_is_warned_of_with_both(row, words):
    analysis = fem_grid.Analysis(flats("grillage", inspection=as_csv([["finding", "bar", "x", "y"], row])))
    warned = [text for text in analysis.warnings if "not clearly" in text]
    assert [words in text and "findings.csv, line 2" in text for text in warned] == [True] * bool(words)
    assert "M3" in analysis.structure.damage_notes[0]


def test_a_refusal_speaks_of_the_inspectors_table_and_not_of_tables_that_were_never_written():
    with pytest.raises(fem_grid.InputError, match=r'findings.csv, line 3" \(and 1 more\).*"grillage"'):
        fem_grid.Analysis(flats("plate", inspection=as_csv(ROWS)))
    with pytest.raises(fem_grid.InputError, match=r'line 2: loss is 100 %.*"cracked bar" row'):
        as_case(flats("plate", inspection=as_csv([["finding", "loss (%)"], ["loss", 100]])))

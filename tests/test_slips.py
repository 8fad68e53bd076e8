"""A value in the wrong unit or sense draws a warning before the work, and a real deck draws none."""

import json
import random
import sys
import tomllib
import warnings
from copy import deepcopy
from itertools import pairwise
from pathlib import Path
from typing import get_args

import pytest

import fem_grid
from fem_grid import units
from fem_grid.build.plausible import Plausible
from fem_grid.build.slips import ranges_of, slips_in
from fem_grid.case.crack import ENERGY
from fem_grid.case.spec import Measured, Spec
from fem_grid.deck.catalogue import CATALOGUE
from fem_grid.fatigue.curves import CURVES
from fem_grid.io.cases import as_case
from fem_grid.loads.vehicles import VEHICLES
from support.cases import DECK, case, patch

ROOT = Path(__file__).parent.parent
SLIPS = ROOT / "tests" / "data" / "slips"
EXAMPLES = sorted([*ROOT.glob("examples/*.toml"), *ROOT.glob("meshes/*.toml")])
TIRE = {"patches": [patch(30, 45)]}
TRAFFIC = {"main_bars": "transverse", "vehicle": "H20", "trucks_per_day": 100, "wheel_line": 24}


def texts(**tables):
    return [slip.text for slip in slips_in(fem_grid.Case(**{"units": "kip-in"} | tables))]


def parts(declared):
    yield declared
    for inner in get_args(declared):
        yield from parts(inner)


def kinds_of(table, name):
    field = table.model_fields[name]
    declared = [*parts(field.annotation), *field.metadata]
    return [part.kind for part in declared if isinstance(part, Measured)]


def numbers_of(table, place=()):
    """Each number that a case gives: the steps to its key, its table's class, the key and its kind."""
    for name in sorted(table.model_fields_set):
        given = getattr(table, name)
        if isinstance(given, Spec):
            yield from numbers_of(given, (*place, name))
        elif isinstance(given, tuple) and given and isinstance(given[0], Spec):
            for index, item in enumerate(given):
                yield from numbers_of(item, (*place, name, index))
        elif (kinds := kinds_of(type(table), name)) and given not in ("barsom", (), None):
            yield place, type(table), name, kinds


def table_at(keys, place):
    for step in place:
        keys = keys[step]
    return keys


def bare(given, kinds, source, target, factor=1.0):
    """A key's value as bare numbers in other units. Two kinds are a profile's distances and stresses."""
    if isinstance(given, list) and len(set(kinds)) > 1:
        distance, stress = kinds
        return [
            [bare(at, [distance], source, target), bare(value, [stress], source, target, factor)]
            for at, value in given
        ]
    if isinstance(given, list):
        return [bare(item, kinds, source, target, factor) for item in given]
    return factor * target.from_internal(source.read(given, kinds[0]), kinds[0])


def converted(deck, system):
    keys = deck.as_keys() | {"units": system}
    for place, _, name, kinds in numbers_of(deck):
        table = table_at(keys, place)
        table[name] = bare(table[name], kinds, deck.system, units.SYSTEMS[system])
    if deck.mesh:
        keys["mesh"].setdefault("unit", deck.system.length_name)
    return fem_grid.Case.from_keys(keys)


@pytest.fixture(scope="module")
def real_cases():
    """The examples, and a case with ordinary values of the keys that they leave out."""
    return [as_case(file) for file in [*EXAMPLES, ROOT / "tests" / "data" / "every-key.toml"]]


def every_table():
    """The case, and each table that it can hold at any depth."""
    tables = [fem_grid.Case]
    for table in tables:
        for field in table.model_fields.values():
            for part in parts(field.annotation):
                if isinstance(part, type) and issubclass(part, Spec) and part not in tables:
                    tables.append(part)
    return tables


@pytest.mark.parametrize("table", every_table(), ids=lambda table: table.__name__)
def test_every_number_has_a_range_of_its_own_kind_or_a_stated_exemption(table):
    rows = ranges_of(table)
    assert set(rows) <= set(table.model_fields)
    for name in table.model_fields:
        if float in parts(table.model_fields[name].annotation) and name != "nodes":  # judged by mesh.unit
            assert name in rows, f"Give {table.__name__}.{name} a line in fem_grid/build/plausible.py."
        if kinds := kinds_of(table, name):
            assert rows[name].kind == kinds[-1] if isinstance(rows[name], Plausible) else rows[name].reason


@pytest.mark.parametrize("system", units.SYSTEMS)
def test_real_cases_draw_no_warning_in_any_units(real_cases, system):
    assert [slip for real in real_cases for slip in slips_in(converted(real, system))] == []


def test_the_measured_decks_and_the_codes_trucks_and_curves_draw_none_when_typed_in():
    for deck in CATALOGUE.values():
        stiffness = {name: getattr(deck.rigidity, name) for name in ("dx", "dy", "dxy")}
        assert not texts(deck=stiffness | {"weight": deck.weight, "main_spacing": deck.main_spacing})
    # The lightest lift truck weighs what a road truck does if its kips are read as kN.
    for trucks in (trucks for name, trucks in VEHICLES.items() if name != "lift-truck-1-ton"):
        for truck in trucks:
            behind = [axle.behind for axle in truck.axles]
            spacings = [rear - front for front, rear in pairwise(behind)]
            assert not texts(
                check={"vehicle": {"axles": [a.load for a in truck.axles], "spacings": spacings}}
            )
    for name in CURVES:
        curve = CURVES[name]
        keys = {"constant": curve.constant, "slope": curve.slope, "threshold": curve.threshold or None}
        assert not texts(check={"fatigue_curve": keys}), name


@pytest.mark.parametrize(
    ("name", "job", "key", "slip"),
    [
        ("life-factor", fem_grid.life, "traffic.factor", "give 1.15"),
        ("span-in-feet", fem_grid.check, "layout.span", '"8 ft"'),
        ("axles-in-kN", fem_grid.check, "check.vehicle.axles", '"145 kN"'),
        ("plan-in-mm", fem_grid.run, "layout.width", '"2300 mm"'),
        ("width-in-mm", fem_grid.Analysis, "layout.width", '"2300 mm"'),
        ("tire-in-m", fem_grid.run, 'load "t": vehicle.tire_width', '"0.5 m"'),
        ("axle-spacing-in-mm", fem_grid.run, 'load "t": vehicle.spacings', '"4300 mm"'),
    ],
)
def test_a_slip_is_named_before_any_model_is_built(monkeypatch, name, job, key, slip):
    monkeypatch.setattr("fem_grid.models.supported.Supported.__init__", lambda *_: pytest.fail("too late"))
    with warnings.catch_warnings(action="error"), pytest.raises(fem_grid.ResultWarning) as caught:
        job(SLIPS / f"{name}.toml")
    assert str(caught.value).startswith(key) and slip in str(caught.value)


@pytest.mark.parametrize(
    ("tables", "said"),
    [
        ({"deck": {"dx": 2300, "dy": 21971, "dxy": 108}}, "dx and dy swapped"),
        ({"deck": {"dx": 21971, "dy": 108, "dxy": 2300}}, "dy and dxy swapped"),
        ({"deck": {"dx": 21971, "ratio": 0.1, "alpha": 0.03}}, "did you mean 10?"),
        ({"deck": DECK | {"d1": 0.3}}, "not Poisson's ratio"),
        ({"deck": DECK | {"weight": 22}}, '"22 psf"'),
        ({"layout": {"supports": [0, 5, 10], "width": 90}}, '"10 ft"'),
        ({"layout": {"span": "5 in", "width": 90}}, '"5 ft"'),
        ({"layout": {"span": 60, "width": 90, "skew": 0.52}}, "not radians"),
        ({"check": {"yield_strength": 345}}, '"345 MPa"'),
        ({"check": {"load_factor": 175}}, "percentage, give 1.75"),
        ({"check": {"vehicle": {"axles": [35, 145], "spacings": [168]}}}, '"145 kN"'),
        ({"units": "kN-m", "check": {"vehicle": {"axles": [8, 32], "spacings": [4.3]}}}, '"32 kip"'),
        ({"check": {"fatigue_curve": {"strength": 71}}}, '"71 MPa"'),
        ({"check": {"fatigue_curve": {"constant": 3.61e11 * 10}}}, "for ranges in ksi"),
        ({"check": {"fatigue_curve": {"strength": 8.2, "threshold": 31}}}, '"31 MPa"'),
        ({"hole": {"bar_depth": 5, "diameter": 9.5, "centre": 0.75}}, '"9.5 mm"'),
        ({"rivet": {"diameter": 22, "head_diameter": 1.375, "plate_thickness": 0.625}}, '"22 mm"'),
        ({"traffic": TRAFFIC | {"factor": 15}}, "to add 15 %, give 1.15"),
        ({"traffic": TRAFFIC | {"trucks_per_day": 365_000}}, "that of a year"),
        ({"units": "N-mm", "growth": {"threshold": 6}}, '"6 MPa sqrt(m)"'),
        ({"mesh": {"nodes": [[0, 0], [3000, 0], [0, 2300]], "triangles": [[0, 1, 2]]}}, 'unit = "mm"'),
    ],
)
def test_the_warning_names_the_likely_slip(tables, said):
    (text,) = texts(**tables)
    assert said in text


def test_a_slip_in_many_patches_is_one_warning():
    (slip,) = slips_in(case({"patches": [patch(30, y, force=16_000) for y in (10, 40, 70)]}))
    assert slip.text.startswith('load "load": patches (item 1): force') and "2 more" in slip.text


def test_a_slip_is_printed_at_once_and_stands_in_the_json_and_the_report(command, monkeypatch):
    from fem_grid.jobs.check import job

    def study(case, edition, explain, real=job.study):
        print("The work starts.", file=sys.stderr)
        return real(case, edition, explain)

    monkeypatch.setattr(job, "study", study)
    Path("deck.toml").write_text((SLIPS / "span-in-feet.toml").read_text().replace("5 ft", "2 ft"))
    done = command("check", "deck.toml", "--json", "--out", "out")
    slip = done.json["warnings"][0]
    before, after = done.err.split("The work starts.")
    assert slip.startswith("layout.span is 8 in") and slip in before and slip in after
    assert json.loads(Path("out/summary.json").read_text())["warnings"][0] == slip
    assert "layout.span is 8 in" in Path("out/report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("job", ["run", "stiffness", "export", "life", "crack", "Analysis"])
def test_every_job_runs_in_spite_of_a_slip_and_warns_of_it_once(job):
    tables = fem_grid.example("crack" if job == "crack" else "life")
    slipped = tables.replace(load=[{"name": "tire", **TIRE}], check={"yield_strength": 345})
    with pytest.warns(fem_grid.ResultWarning) as caught:
        outcome = getattr(fem_grid, job)(slipped)
    (warning,) = (each for each in caught if "345 MPa" in str(each.message))
    assert outcome.warnings[0] == str(warning.message) and warning.filename == __file__


def test_a_refusal_names_the_slip_behind_it():
    with pytest.raises(fem_grid.InputError, match=r"more than the limit.*slip in model\.mesh_size"):
        fem_grid.run(case(TIRE, model={"mesh_size": 0.05}))  # in metres


def test_a_sweep_warns_before_its_first_row_and_marks_the_rows_with_the_slip(monkeypatch):
    swept = case(TIRE, deck=DECK | {"weight": 22}, sweep={"deck.weight": ["20 psf"] * 12 + ["20 ksi"]})
    result = fem_grid.sweep(swept)
    assert result.warnings[0].startswith("deck.weight is 20 ksi")
    assert ["20 psf" in (row["warnings"] or "") for row in result.rows()] == [False] * 12 + [True]
    assert not fem_grid.sweep(swept.replace(sweep={"deck.weight": ["20 psf"]})).warnings

    monkeypatch.setattr("fem_grid.jobs.sweep.job._finish", lambda *_: pytest.fail("too late"))
    with warnings.catch_warnings(action="error"), pytest.raises(fem_grid.ResultWarning, match="20 ksi"):
        fem_grid.sweep(swept)


# What a number is multiplied or divided by when it is given in the wrong unit.
KN, MPA = 4.448, 6.895
WRONG_FACTORS = {
    units.LENGTH: (12, 25.4, 39.37, 1000),
    units.FORCE: (KN, 1000),
    units.STRESS: (MPA, 1000),
    units.PRESSURE: (144, 1000, 144_000),
    units.RIGIDITY: (8.851, 12, 1000, 1e6),
    units.MOMENT: (8.851, 12, 1000, 1e6),
    units.BEAM_RIGIDITY: (144, 1000, 29_000, 1e9),
    units.AREA: (645.2, 1e6),
    units.SECTION_MODULUS: (16.39, 1000, 16_387),
    units.MODULUS_PER_WIDTH: (12, 645.2, 1000),
    units.INERTIA: (41.62, 1e4, 416_231),
    units.INERTIA_PER_WIDTH: (12, 1000, 16_387),
    units.STRESS_INTENSITY: (31.62, 1000),
    ENERGY: (83.33, 1000),
}
UNSEEN = tomllib.loads((ROOT / "tests" / "data" / "unseen-slips.toml").read_text())


def wrong_values(real_cases):
    """Each dimensioned key that has a range, times each wrong factor, in units chosen at random."""
    chance = random.Random(0)
    for real in real_cases:
        real = converted(real, chance.choice(list(units.SYSTEMS)))
        keys = real.as_keys()
        for place, table, name, kinds in numbers_of(real):
            given = table_at(keys, place)[name]
            if not isinstance(ranges_of(table).get(name), Plausible) or given in (0, [[0, 0]]):
                continue
            for size in WRONG_FACTORS.get(kinds[-1], ()):
                for factor in (size, 1 / size):
                    wrong = {"units": real.units, place[0]: deepcopy(keys[place[0]])}
                    table_at(wrong, place)[name] = bare(given, kinds, real.system, real.system, factor)
                    try:
                        yield f"{table.__name__}.{name}", factor, fem_grid.Case.from_keys(wrong)
                    except fem_grid.InputError as error:  # which is seen too
                        assert "of ordinary size" in str(error)


def test_a_wrong_factor_on_any_dimensioned_key_is_seen_unless_it_is_listed_as_too_small_to_see(real_cases):
    tried = set()
    missed = []
    for key, factor, wrong in wrong_values(real_cases):
        tried.add(key)
        divisor, multiplier = UNSEEN.get(key, (1, 1))
        if not 1 / divisor <= factor <= multiplier:
            seen = [slip.key.rpartition(".")[2] for slip in slips_in(wrong)]
            if key.partition(".")[2] not in seen:
                missed.append(f"{key} times {factor:g}")
    assert not missed, ", ".join(dict.fromkeys(missed))
    assert len(tried) > 100

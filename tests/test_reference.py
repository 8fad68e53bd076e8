"""The reference pages, the schema and the list of public names all follow the code."""

import ast
import dataclasses
import inspect
import re
import runpy
import tomllib
import typing
from functools import reduce
from pathlib import Path

import pytest
from jsonschema import Draft7Validator

import fem_grid
from fem_grid.case.schema import case_schema
from fem_grid.deck.catalogue import CATALOGUE
from fem_grid.loads.vehicles import VEHICLES

ROOT = Path(__file__).parent.parent
CASES = [*sorted(ROOT.glob("examples/*.toml")), *sorted(ROOT.glob("meshes/*.toml"))]


def page(name):
    return (ROOT / "docs" / name).read_text("utf-8")


def rows_under(name, heading):
    """The cells of each row of the page's tables whose first column has this heading."""
    tables = re.findall(rf"^\| {heading} \|.*\n.*\n((?:\|.*\n)+)", page(name), re.MULTILINE)
    return [row.strip("| ").split(" | ") for table in tables for row in table.splitlines()]


def quoted(cell):
    return re.findall(r"`([^`]+)`", cell)


def public(name):
    return reduce(getattr, name.split("."), fem_grid)


@pytest.fixture(scope="module")
def editor():
    return Draft7Validator(case_schema())


def test_generated_pages_are_current():
    pages = runpy.run_path(str(ROOT / "docs" / "generate.py"))["pages"]()
    assert not [name for name, text in pages.items() if page(name) != text], "run: python docs/generate.py"


def test_schema_command_prints_a_valid_schema(command):
    schema = command("schema").json
    Draft7Validator.check_schema(schema)
    assert schema == command("schema", "--json").json == case_schema()


@pytest.mark.parametrize("file", CASES, ids=lambda file: file.stem)
def test_schema_accepts_every_sample_case(file, editor):
    editor.validate(tomllib.loads(file.read_text("utf-8")))


@pytest.mark.parametrize(
    ("text", "valid"),
    [
        ('load = [{ name = "a", vehicle = "H20", main_bars = "parallel" }]', True),
        ('load = [{ name = "a", vehical = "H20", main_bars = "parallel" }]', False),
        ('load = [{ name = "a", vehicle = "H21", main_bars = "parallel" }]', False),
        ('load = [{ name = "a", patches = [{ size_x = 1, size_y = 1, forse = 1 }] }]', False),
        ("layuot = { span = 60, width = 90 }", False),
        ("layout = { span = 60 }", False),
        ('layout = { span = 60, width = 90, overhang = [6, "1 ft"] }', True),
        ("layout = { span = 60, width = 90, overhang = [6, 6, 6] }", False),
        ("layout = { span = 60, width = 90, overhang = [6, true] }", False),
        ('spectrum = { ranges = "10 ksi", counts = 2 }', True),
    ],
)
def test_schema_and_reader_agree(text, valid, editor):
    keys = {"units": "kip-in"} | tomllib.loads(text)
    assert editor.is_valid(keys) == valid
    if valid:
        fem_grid.Case(**keys)
    else:
        with pytest.raises(fem_grid.InputError):
            fem_grid.Case(**keys)


def test_python_page_lists_exactly_the_public_names_with_their_arguments():
    listed = [call for row in rows_under("python.md", "Name") for call in quoted(row[0])]
    assert sorted(call.partition("(")[0] for call in listed) == sorted(
        [*fem_grid.__all__, "fatigue.rainflow"]
    )
    for name, bracket, arguments in (call.partition("(") for call in listed):
        if inspect.isfunction(thing := public(name)):
            given = inspect.signature(thing).parameters.values()
            bare = inspect.Signature([each.replace(annotation=each.empty) for each in given])
            assert bracket + arguments == str(bare)


def test_outcomes_have_the_attributes_that_the_python_page_lists():
    rows = rows_under("python.md", "Outcome of")
    assert rows
    for job, attributes, _ in rows:
        outcome = typing.get_type_hints(public(job.strip("`")))["return"]
        known = {*dir(outcome), *(field.name for field in dataclasses.fields(outcome))}
        assert {call.partition("(")[0] for call in quoted(attributes)} <= known


def test_stub_shows_editors_each_public_name_from_its_own_module():
    stub = ast.parse((ROOT / "fem_grid" / "__init__.pyi").read_text("utf-8"))
    imports = (line for line in stub.body if isinstance(line, ast.ImportFrom))
    homes = {name.asname: line.module for line in imports for name in line.names}
    assert homes == {name: public(name).__module__ for name in fem_grid.__all__} | {"fatigue": "fem_grid"}


def test_decks_page_gives_the_catalogue():
    rows = rows_under("decks.md", "`type`")
    listed = {row[0].strip("`"): [float(cell.replace(",", "")) for cell in row[2:]] for row in rows}
    assert listed == {
        name: [deck.main_spacing, deck.rigidity.dx, deck.rigidity.dy, deck.rigidity.dxy]
        for name, deck in CATALOGUE.items()
    }


def test_loads_page_lists_every_vehicle():
    assert [row[0].strip("`") for row in rows_under("loads.md", "Name")] == list(VEHICLES)

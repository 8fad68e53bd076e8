"""Every public function describes its arguments, and has an example that runs."""

import doctest
import inspect
import re
from functools import cached_property

import pytest
from matplotlib import pyplot

import fem_grid
from fem_grid.analysis.state import State
from fem_grid.jobs.check.result import DesignCheck
from fem_grid.jobs.crack.result import CrackLife
from fem_grid.jobs.equations.result import Equations
from fem_grid.jobs.hole.result import HoleStress
from fem_grid.jobs.life.result import Life
from fem_grid.jobs.rate.result import LoadRating
from fem_grid.jobs.rivet.result import RivetStresses
from fem_grid.jobs.select.result import Selection
from fem_grid.jobs.spans.result import SpanTable
from fem_grid.jobs.sweep.result import SweepResult
from fem_grid.outcome import Outcome
from fem_grid.plotting.scene import can_draw
from support import interface
from support.cases import DECK, patch

# The methods that the manual's Python page lists.
METHODS = {
    fem_grid.Analysis: ["solve", "envelope", "influence", "load_vector"],
    Outcome: ["conclusions", "summary", "tables"],
    State: ["at", "plot"],
    fem_grid.Case: ["replace"],
    fem_grid.Result: ["plot", "to_pyvista"],
    DesignCheck: ["records"],
    Selection: ["records"],
    SpanTable: ["records"],
    LoadRating: ["records"],
    Life: ["spectrum"],
    CrackLife: ["curve"],
    HoleStress: ["plot"],
    RivetStresses: ["history", "along_face", "along_bore"],
    SweepResult: ["rows"],
    Equations: ["moment"],
}
NAMES = {name: interface.public(name) for name in [*fem_grid.__all__, "fatigue.rainflow"]}


def public_functions():
    functions = {name: thing for name, thing in NAMES.items() if inspect.isfunction(thing)}
    functions["Analysis"] = fem_grid.Analysis
    for owner, names in METHODS.items():
        functions |= {f"{owner.__name__}.{name}": getattr(owner, name) for name in names}
    return functions


def docstrings_with_examples():
    """Those of the public names, and of any method or property of the engine, a case or an outcome."""
    things = NAMES | public_functions()
    for owner in {*METHODS, Outcome, *Outcome.__subclasses__()}:
        for name, member in vars(owner).items():
            if inspect.isfunction(member) or isinstance(member, property | cached_property):
                things[f"{owner.__name__}.{name}"] = member
    return {name: thing.__doc__ for name, thing in things.items() if ">>>" in (thing.__doc__ or "")}


FUNCTIONS = public_functions()
EXAMPLES = docstrings_with_examples()


@pytest.mark.parametrize("name", sorted(FUNCTIONS))
def test_a_public_function_describes_each_argument_and_has_an_example(name):
    function = FUNCTIONS[name]
    description, _, example = inspect.getdoc(function).partition("Example:")
    described = set(re.findall(r"^    \**(\w+): ", description, re.MULTILINE))
    assert set(inspect.signature(function).parameters) - {"self"} - described == set()
    assert ">>>" in example


@pytest.mark.usefixtures("studies_computed_once")
@pytest.mark.parametrize("name", sorted(EXAMPLES))
def test_an_example_prints_what_it_shows_in_an_empty_folder(name, tmp_path, monkeypatch):
    if name == "view" and not can_draw():
        pytest.skip("there is no OpenGL")
    monkeypatch.chdir(tmp_path)
    given = {
        "fem_grid": fem_grid,
        "panel": fem_grid.Case(units="kip-in", deck=DECK, layout={"span": 60, "width": 90}),
        "tire": patch(30, 45, force=16),
    }
    example = doctest.DocTestParser().get_doctest(EXAMPLES[name], given, name, None, 0)
    failures = []
    failed, attempted = doctest.DocTestRunner(verbose=False).run(example, out=failures.append)
    pyplot.close("all")
    assert attempted
    assert not failed, "".join(failures)

"""The main job, and influence surfaces."""

from pathlib import Path
from typing import TYPE_CHECKING

from fem_grid.api.job import as_case, perform
from fem_grid.case.case import Case, Point
from fem_grid.case.load import Patch
from fem_grid.errors import within
from fem_grid.io.envelopes import MESHES, TABLES, write_envelopes
from fem_grid.io.results import RESULT_FILE, write_result
from fem_grid.io.text import AnyPath
from fem_grid.studies.influence import influence_surfaces
from fem_grid.studies.result import Result
from fem_grid.studies.run import run_case

if TYPE_CHECKING:
    import xarray

OPTIONAL_FILES = (*TABLES.values(), *MESHES.values())


def run(case: Case | AnyPath) -> Result:
    """Take every load of a case over its deck."""
    return perform(run_case, case)


def influence(
    case: Case | AnyPath,
    x: float | str,
    y: float | str,
    *,
    tire: tuple[float | str, float | str] | None = None,
) -> "xarray.Dataset":
    """Each field at (x, y) under a unit force at every station: a point load, or a tire (size_x, size_y)."""
    case = as_case(case)
    patch = None if tire is None else Patch(size_x=tire[0], size_y=tire[1], force=1)
    with within(case.source):
        return influence_surfaces(case, Point(name="point", x=x, y=y), patch)


def write_files(result: Result, folder: Path) -> None:
    write_result(folder / RESULT_FILE, result)
    write_envelopes(folder, result)


def report_page(result: Result) -> str:
    from fem_grid.report.run import run_page

    return run_page(result)

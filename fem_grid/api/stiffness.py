"""`fem-grid stiffness`."""

from pathlib import Path

from fem_grid.api.job import perform
from fem_grid.case.case import Case
from fem_grid.io.output import write_csv
from fem_grid.io.text import AnyPath
from fem_grid.studies.stiffness import find_stiffness
from fem_grid.studies.stiffness_outcome import Stiffness


def stiffness(case: Case | AnyPath) -> Stiffness:
    """Dx, Dy and Dxy of the deck of a case, or of a case file: from its bars or from test readings."""
    return perform(find_stiffness, case)


def write_files(outcome: Stiffness, folder: Path) -> None:
    table = outcome.results()
    write_csv(folder / "stiffness.csv", table.columns, table.rows)


def report_page(outcome: Stiffness) -> str:
    from fem_grid.report.stiffness import stiffness_page

    return stiffness_page(outcome)

"""The design check."""

from functools import partial
from pathlib import Path

from fem_grid.api.job import perform
from fem_grid.case.case import Case
from fem_grid.io.output import write_csv
from fem_grid.io.text import AnyPath
from fem_grid.studies.design.basis import in_edition
from fem_grid.studies.design.check import DesignCheck, check_case


def check(case: Case | AnyPath, *, edition: int | None = None) -> DesignCheck:
    """Check a deck for strength, shear, deflection and fatigue. `edition` replaces the case's own."""
    return perform(partial(study, edition=edition), case)


def study(case: Case, edition: int | None = None) -> DesignCheck:
    return check_case(in_edition(case, edition))


def write_files(outcome: DesignCheck, folder: Path) -> None:
    records = outcome.records()
    write_csv(folder / "checks.csv", list(records[0]), [list(record.values()) for record in records])


def report_page(outcome: DesignCheck) -> str:
    from fem_grid.report.check import check_page

    return check_page(outcome)

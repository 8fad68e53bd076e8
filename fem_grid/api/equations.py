"""`equations`: the design-moment equations, regenerated."""

from pathlib import Path

from fem_grid.api.job import announced
from fem_grid.io.output import write_csv
from fem_grid.studies.equations.study import Equations, regenerate


def equations() -> Equations:
    """Run Fetzer's 760 cases, and give his equations beside regenerated and safe ones and a design table."""
    return announced(regenerate())


def write_files(outcome: Equations, folder: Path) -> None:
    header = ["ratio", "span (in)", "alpha", *(f"M{number} (kip-in/in)" for number in outcome.moments)]
    write_csv(folder / "design-table.csv", header, outcome.table_rows())


def report_page(outcome: Equations) -> str:
    from fem_grid.report.equations import equations_page

    return equations_page(outcome)

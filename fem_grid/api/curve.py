"""`fem-grid curve`."""

from pathlib import Path

from fem_grid.api.job import announced
from fem_grid.errors import within
from fem_grid.io.output import write_columns
from fem_grid.io.specimens import read_specimens
from fem_grid.io.text import AnyPath
from fem_grid.studies.curve_fit import CurveFit, fit_specimens


def fit_curve(
    table: AnyPath,
    *,
    ranges: str | None = None,
    cycles: str | None = None,
    slope: float | None = None,
    survival: float = 0.975,
    unit: str | None = None,
) -> CurveFit:
    """Fit an S-N curve to a table of tests. `ranges` and `cycles` name its columns, if need be."""
    specimens = read_specimens(table, ranges, cycles, unit)
    with within(table):
        return announced(fit_specimens(specimens, slope, survival))


def write_files(outcome: CurveFit, folder: Path) -> None:
    tests = outcome.specimens
    columns = {f"range ({tests.unit})" if tests.unit else "range": tests.ranges, "cycles": tests.cycles}
    lines = {name: 10**log / tests.ranges**outcome.line.slope for name, log in outcome.intercepts.items()}
    write_columns(folder / "specimens.csv", {**columns, "runout": tests.runouts.astype(int), **lines})


def report_page(outcome: CurveFit) -> str:
    from fem_grid.report.curve_fit import curve_page

    return curve_page(outcome)

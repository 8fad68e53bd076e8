"""Models against measurements."""

from pathlib import Path

from fem_grid.api.job import announced
from fem_grid.errors import within
from fem_grid.io.load_tests import read_campaign
from fem_grid.io.output import write_columns
from fem_grid.io.text import AnyPath
from fem_grid.studies.validation.outcome import Validation, validate_campaign


def validate(data: AnyPath | None = None) -> Validation:
    """Rebuild the bundled load tests, or those in the folder `data`, as a plate and as a grillage."""
    campaign = read_campaign(data)
    with within(data):
        return announced(validate_campaign(campaign))


def write_files(validation: Validation, folder: Path) -> None:
    write_columns(folder / "readings.csv", validation.columns())


def report_page(validation: Validation) -> str:
    from fem_grid.report.validation.page import validation_page

    return validation_page(validation)

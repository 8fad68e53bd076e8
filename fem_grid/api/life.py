"""`fem-grid life`."""

from functools import partial
from pathlib import Path

import numpy as np

from fem_grid.api.job import perform
from fem_grid.case.case import Case
from fem_grid.io.output import write_csv
from fem_grid.io.text import AnyPath
from fem_grid.quantities import parse_unit
from fem_grid.studies.life.outcome import Life
from fem_grid.studies.life.study import life_of
from fem_grid.units import FORCE, LENGTH, STRESS

OPTIONAL_FILES = ("map.csv", "map.vtu", "wheel_line.csv")


def life(case: Case | AnyPath) -> Life:
    """The fatigue life of the details of a case, or of a case file, under its traffic."""
    return perform(study, case)


def study(case: Case) -> Life:
    traffic, units = case.traffic, case.system
    if traffic is None or traffic.file is None:
        return life_of(case)
    from fem_grid.io.wim import read_records
    from fem_grid.io.wim_table import TableUnits

    sizes = TableUnits(
        parse_unit(traffic.weight_unit).size if traffic.weight_unit else units.size(FORCE),
        parse_unit(traffic.spacing_unit).size if traffic.spacing_unit else units.size(LENGTH),
    )
    given = bool(traffic.given("weight_unit", "spacing_unit"))
    return life_of(case, partial(read_records, traffic.file, traffic.file_format, sizes, given))


def _write_maps(outcome: Life, folder: Path) -> None:

    assert outcome.atlas is not None
    units, maps = outcome.units, outcome.atlas.maps
    length = units.label(LENGTH)
    rows = []
    for name, found in maps.items():
        places = found.places
        at = [""] * len(places.x) if places.names is None else places.names.tolist()
        columns = (
            units.show(places.x, LENGTH),
            units.show(places.y, LENGTH),
            found.damage,
            outcome.years(found.damage),
        )
        rows += [(name, *row) for row in zip(at, *(column.tolist() for column in columns), strict=True)]
    write_csv(
        folder / "map.csv",
        ["detail", "at", f"x ({length})", f"y ({length})", "damage_per_truck", "years"],
        rows,
    )


def write_files(outcome: Life, folder: Path) -> None:
    units, word = outcome.units, outcome.vehicle_word
    stress, length = units.label(STRESS), units.label(LENGTH)
    write_csv(
        folder / "spectrum.csv",
        ["detail", f"range ({stress})", f"mean ({stress})", f"cycles_per_{word}"],
        (
            (name, units.show(size, STRESS), units.show(mean, STRESS), count)
            for name, detail in outcome.details.items()
            for size, mean, count in detail.spectrum
        ),
    )
    if outcome.atlas is None:
        return
    _write_maps(outcome, folder)
    write_csv(
        folder / "wheel_line.csv",
        ["detail", f"wheel_line ({length})", "damage_per_truck", "years"],
        (
            (name, *row)
            for name, (lines, damage) in outcome.atlas.wheel_lines.items()
            for row in np.column_stack([units.show(lines, LENGTH), damage, outcome.years(damage)]).tolist()
        ),
    )


def report_page(outcome: Life) -> str:
    from fem_grid.report.life import life_page

    return life_page(outcome)

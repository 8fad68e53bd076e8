"""`fem-grid life`."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path

import numpy as np

from fem_grid.api.job import perform
from fem_grid.case.case import Case
from fem_grid.errors import InputError
from fem_grid.io.output import write_csv
from fem_grid.io.text import AnyPath
from fem_grid.protocol import Array, Indices
from fem_grid.quantities import parse_unit
from fem_grid.studies.life.maps import DamageMap
from fem_grid.studies.life.outcome import Life
from fem_grid.studies.life.study import life_of
from fem_grid.units import FORCE, LENGTH, STRESS

OPTIONAL_FILES = ("map.csv", "map_station.vtu", "map_bar.vtu", "map_connector.vtu", "wheel_line.csv")
_LONGEST = 1e6  # years: an infinite life would spoil a viewer's colour scale


def life(case: Case | AnyPath, *, view: bool = False) -> Life:
    """The fatigue life of the details of a case, or of a case file, under its traffic.

    With `view`, the map of the shortest-lived kind of detail opens in a window.
    """
    if not view:
        return perform(study, case)
    from fem_grid.report.life_scene import draw_map
    from fem_grid.report.scene import require_opengl, require_screen, show

    require_opengl()
    try:
        require_screen()
    except InputError:
        raise InputError(
            "There is no screen to open a window on. The report of --out DIR has the map."
        ) from None
    outcome = perform(study, case)
    if outcome.atlas is None:
        raise InputError("A girder under a train has no map to view. Leave out --view.")
    maps = outcome.atlas.maps
    show(partial(draw_map, outcome=outcome, name=max(maps, key=lambda name: maps[name].damage.max())))
    return outcome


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


def _write_maps(outcome: Life, maps: Mapping[str, DamageMap], folder: Path) -> None:
    from fem_grid.io.vtu import write_vtu

    units, rows = outcome.units, []
    meshes: dict[str, tuple[Array, Indices | None, dict[str, Array]]] = {}
    for name, found in maps.items():
        places, years = found.places, outcome.years(found.damage)
        assert places.sites is not None
        points = units.show(np.column_stack([places.x, places.y]), LENGTH)
        at = [""] * len(points) if places.names is None else places.names.tolist()
        numbers = np.column_stack([points, found.damage, years]).tolist()
        rows += [(name, label, *row) for label, row in zip(at, numbers, strict=True)]
        data = meshes.setdefault(places.kind, (points, places.sites.cells, {}))[2]
        data |= {f"{name}: years": np.minimum(years, _LONGEST), f"{name}: damage_per_truck": found.damage}
    length = units.label(LENGTH)
    header = ["detail", "at", f"x ({length})", f"y ({length})", "damage_per_truck", "years"]
    write_csv(folder / "map.csv", header, rows)
    for kind, mesh in meshes.items():
        write_vtu(folder / f"map_{kind}.vtu", *mesh)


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
    _write_maps(outcome, outcome.atlas.maps, folder)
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

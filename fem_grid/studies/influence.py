"""Influence surfaces of any point."""

from typing import TYPE_CHECKING

import numpy as np

from fem_grid.case.case import Case, Point
from fem_grid.case.load import Patch
from fem_grid.errors import InputError
from fem_grid.studies.analysis import analyse
from fem_grid.studies.variables import influence_variables, place_variables

if TYPE_CHECKING:
    import xarray


def influence_surfaces(case: Case, point: Point, tire: Patch | None) -> "xarray.Dataset":
    import xarray

    units = case.system
    size = None if tire is None else (units.length(tire.size_x), units.length(tire.size_y))
    analysis = analyse(case, None if size is None else np.array([[0, 0, *size, 1.0]]))
    if analysis.model.bearings is not None:
        raise InputError('a deck that can lift has no influence surface. Make its supports "simple".')
    x, y = units.length(point.x), units.length(point.y)
    analysis.require_on_deck(x, y)
    surfaces = influence_variables(analysis, np.array([x]), np.array([y]), None, size)
    places = place_variables(analysis.model.sites()[0], units)
    return (
        xarray.Dataset(surfaces | places, attrs={"units": case.units}).squeeze("point").set_coords(["x", "y"])
    )

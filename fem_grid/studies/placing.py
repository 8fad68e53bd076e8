"""From a [[load]] table to formations and their positions, in kip and inch."""

from itertools import pairwise
from math import ceil, floor

import numpy as np

from fem_grid import limits
from fem_grid.case.load import Load, Path, Range
from fem_grid.case.vehicle import trucks_of
from fem_grid.loads.formation import LEAST_GAP, Formation, Tour, line_up, poses_along
from fem_grid.protocol import Array
from fem_grid.units import FORCE, Units

_FEWER = "Use a larger step."


def roams(load: Load) -> bool:
    """Whether the engine is to find the governing position itself."""
    return load.vehicle is not None and not load.given("move", "path")


def formations(load: Load, units: Units) -> list[Formation]:
    """Each arrangement of the load's patches, with its factors applied."""
    if load.vehicle is None:
        factor = load.factors().live
        rows = [
            [
                *map(units.length, (patch.x, patch.y, patch.size_x, patch.size_y)),
                factor * units.read(patch.force, FORCE),
            ]
            for patch in load.patches
        ]
        return [Formation(np.array(rows).reshape(-1, 5))]
    direction = load.direction or ("both" if roams(load) else "forward")
    gap = LEAST_GAP if load.truck_gap is None else units.length(load.truck_gap)
    return [
        line_up(truck, str(load.main_bars), forward, count, load.factors(count).live, gap)
        for count in load.truck_counts
        for truck in trucks_of(load.vehicle, units)
        for forward in {"both": (True, False), "forward": (True,), "backward": (False,)}[direction]
    ]


def _places(given: Range | tuple[float | str, ...] | float | str, units: Units) -> Array:
    if not isinstance(given, Range):
        return np.array([units.length(place) for place in (given if isinstance(given, tuple) else (given,))])
    start, stop, step = map(units.length, (given.start, given.stop, given.step))
    steps = abs(stop - start) / step
    limits.refuse_above(limits.POSITIONS, steps, "positions", _FEWER)
    places = start + np.sign(stop - start) * step * np.arange(floor(steps + 1e-3) + 1)
    return np.append(places[:-1] if abs(places[-1] - stop) < 1e-3 * step else places, stop)


def _along_path(path: Path, units: Units) -> Array:
    corners = np.array([[units.length(x), units.length(y), 0, 0] for x, y in path.points])
    if path.step is None:
        return corners
    counts = np.linalg.norm(np.diff(corners, axis=0), axis=1) / units.length(path.step)
    limits.refuse_above(limits.POSITIONS, counts.sum(), "positions", _FEWER)
    legs = zip(pairwise(corners), counts, strict=True)
    return np.vstack(
        [corners[:1], *(np.linspace(a, b, ceil(count - 1e-6) + 1)[1:] for (a, b), count in legs)]
    )


def given_tours(load: Load, units: Units) -> list[Tour]:
    """The positions that the load's own `move` or `path` gives; one, at the origin, if it stands."""
    if load.path is not None:
        poses = _along_path(load.path, units)
        return [Tour.through(formation, poses) for formation in formations(load, units)]
    x, y = (
        (np.zeros(1),) * 2
        if load.move is None
        else (_places(load.move.x, units), _places(load.move.y, units))
    )
    limits.refuse_above(limits.POSITIONS, len(x) * len(y), "positions", _FEWER)
    return [
        Tour.over(formation, poses_along(0, x), poses_along(1, y)) for formation in formations(load, units)
    ]


def standing_and_moving(loads: tuple[Load, ...], units: Units) -> tuple[Array, Array]:
    """The patches that have one position, where they stand, and all the others: (patches, 5) each."""
    standing, moving = [np.empty((0, 5))], [np.empty((0, 5))]
    for load in loads:
        if roams(load):
            moving += [formation.offsets for formation in formations(load, units)]
            continue
        for tour in given_tours(load, units):
            (standing if tour.count == 1 else moving).append(tour.patches(np.zeros(1, int))[0])
    return np.concatenate(standing), np.concatenate(moving)

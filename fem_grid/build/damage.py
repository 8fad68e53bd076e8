"""What is said of [[damage]], whether it was typed in or is a row of an inspector's table."""

from typing import TYPE_CHECKING

import numpy as np

from fem_grid.case.case import Case
from fem_grid.case.damage import Damage
from fem_grid.errors import InputError, folded
from fem_grid.protocol import Array
from fem_grid.units import Units

if TYPE_CHECKING:
    from fem_grid.models.grillage.frame import Frame

_CLEARLY_FARTHER = 3.0  # so a place in the middle half of the gap between two parts is in doubt


def refuse_damage(case: Case, reason: str) -> None:
    """Stop a job that cannot take damage. A finding's name is its file and line."""
    if not case.damage:
        return
    first = case.damage[0]
    if first.name is None:
        raise InputError(f"[[damage]] {reason}")
    others = f" (and {len(case.damage) - 1} more)" if len(case.damage) > 1 else ""
    raise InputError(f'damage "{first.name}"{others} {reason}')


def _distances(damage: Damage, ends: Array, units: Units) -> Array:
    """From the damage to each of these pieces in plan, (pieces, 2, 2)."""
    from fem_grid.models.grillage.damage import distances_from  # a plate's run does not load the grillage

    point = ends[0].mean(axis=0)  # a coordinate is left out only where it decides nothing
    for axis, given in enumerate((damage.x, damage.y)):
        if given is not None:
            point[axis] = units.length(given)
    return distances_from(point, ends)


def _between_parts(damage: Damage, frame: "Frame", units: Units) -> str | None:
    """What is to be said, if a second bar or connector is nearly as close as the one that was taken."""
    parts = frame.beams if damage.bar else frame.connectors
    wanted = folded(damage.bar or damage.connector or "")
    is_candidate = (np.strings.lower(parts.name) == wanted) | (parts.role == wanted)
    names = parts.name[is_candidate]
    if damage.bar:
        ends = frame.beams.ends[is_candidate, :, :2]
    else:
        ends = frame.connectors.point[is_candidate, None, :2].repeat(2, axis=1)
    distances = _distances(damage, ends, units)
    taken = distances.argmin()
    is_other = names != names[taken]
    if not damage.bar:  # the two sides of a rivet have two names, and fail together
        is_other &= (ends != ends[taken]).any(axis=(1, 2))
    rival_distances = np.where(is_other, distances, np.inf)
    rival = rival_distances.argmin()
    if rival_distances[rival] > _CLEARLY_FARTHER * distances[taken]:
        return None
    kind = "bar" if damage.bar else parts.role[is_candidate][taken]
    return (
        f"its place is not clearly on one {kind}. {names[taken]}, {units.text(distances[taken])} away, is "
        f"taken as broken, but {names[rival]} is {units.text(distances[rival])} away. "
        f"Give the x and y of the {kind} that is meant."
    )


def placing_warnings(case: Case, frame: "Frame") -> list[str]:
    """Of each damage that lies between two parts of this frame, which has been built with it."""
    warnings = []
    for number, damage in enumerate(case.damage, start=1):
        if text := _between_parts(damage, frame, case.system):
            label = f'"{damage.name}"' if damage.name else f"(item {number})"
            warnings.append(f"damage {label}: {text}")
    return warnings

"""Take out the segments and connectors that have failed."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fem_grid.deck.bars import Break
from fem_grid.errors import InputError, folded, within
from fem_grid.models.grillage.frame import Flags, Frame, Texts
from fem_grid.models.grillage.members import Grid
from fem_grid.protocol import Array, Indices
from fem_grid.units import Units

_CLEARLY_FARTHER = 3.0  # so a place in the middle half of the gap between two parts is in doubt


def _candidates(damage: Break, names: Texts, roles: Texts) -> Indices:
    wanted = folded(damage.part)
    found = np.flatnonzero((np.strings.lower(names) == wanted) | (roles == wanted))
    if not len(found):
        kinds = [f'"{role}" (such as "{names[roles == role][-1]}")' for role in dict.fromkeys(roles)]
        raise InputError(f'this deck has no "{damage.part}". Give a role or a name: {", ".join(kinds)}.')
    return found


def _distances(damage: Break, ends: Array, reach: float) -> Array:
    """To each of these pieces, (n, 2, 2). A coordinate may be left out if it decides nothing."""
    middles = ends.mean(axis=1)
    point = middles[0].copy()
    for axis, (key, value) in enumerate((("x", damage.x), ("y", damage.y))):
        if value is not None:
            point[axis] = value
        elif np.ptp(middles[:, axis]) > 1e-6:
            raise InputError(f'{key} is missing. Give it, to say where "{damage.part}" has failed.')
    start = ends[:, 0]
    run = ends[:, 1] - start
    along = np.clip(((point - start) * run).sum(axis=1) / np.maximum((run**2).sum(axis=1), 1e-12), 0, 1)
    distance = np.linalg.norm(start + along[:, None] * run - point, axis=1).round(6)
    if distance.min() > reach:
        raise InputError(f'there is no "{damage.part}" near that place. Check x, y and their units.')
    return distance


def _warning(kind: str, names: Texts, distances: Array, is_taken: Flags, units: Units) -> str | None:
    """What is to be said, if a part that is not taken is nearly as close as the nearest."""
    nearest = distances.argmin()
    rival_distances = np.where(is_taken, np.inf, distances)
    rival = rival_distances.argmin()
    if rival_distances[rival] > _CLEARLY_FARTHER * distances[nearest]:
        return None
    return (
        f"its place is not clearly on one {kind}. {names[nearest]}, {units.text(distances[nearest])} away, "
        f"is taken as broken, but {names[rival]} is {units.text(distances[rival])} away. "
        f"Give the x and y of the {kind} that is meant."
    )


def _break_bar(frame: Frame, damage: Break, reach: float, units: Units) -> tuple[Frame, str, str | None]:
    beams = frame.beams
    candidates = _candidates(damage, beams.name, beams.role)
    distances = _distances(damage, beams.ends[candidates, :, :2], reach)
    beam = candidates[distances.argmin()]
    names = beams.name[candidates]
    warning = _warning("bar", names, distances, names == beams.name[beam], units)
    intact = beams.intact & (np.arange(len(beams.intact)) != beam)
    axis = int(beams.role[beam] == "cross")
    low, high = (units.text(value) for value in sorted(beams.ends[beam, :, axis]))
    note = f"Bar {beams.name[beam]} is broken: it carries nothing from {'xy'[axis]} = {low} to {high}."
    return replace(frame, beams=replace(beams, intact=intact)), note, warning


def _fail_connector(frame: Frame, damage: Break, reach: float, units: Units) -> tuple[Frame, str, str | None]:
    """The frame without this connector, a note, and any warning. A rivet fails on both sides of its bar."""
    connectors = frame.connectors
    candidates = _candidates(damage, connectors.name, connectors.role)
    points = connectors.point[candidates, :2]
    distances = _distances(damage, points[:, None].repeat(2, axis=1), reach)
    chosen = candidates[distances.argmin()]
    nearby = connectors.name[candidates]
    is_taken = (nearby == connectors.name[chosen]) | (points == connectors.point[chosen, :2]).all(axis=1)
    warning = _warning(connectors.role[chosen], nearby, distances, is_taken, units)
    failed = (connectors.point == connectors.point[chosen]).all(axis=1)
    stiffness = np.where(failed[:, None], 0.0, connectors.stiffness)
    x, y = (units.text(value) for value in connectors.point[chosen, :2])
    names = " and ".join(connectors.name[failed])
    note = f"The {connectors.role[chosen]} {names}, at x = {x} and y = {y}, has failed."
    return replace(frame, connectors=replace(connectors, stiffness=stiffness)), note, warning


def damaged(grid: Grid, damage: Sequence[Break], units: Units) -> tuple[Grid, list[str], list[str]]:
    """The grid without these parts, a sentence on each, and a warning of each that lies between two."""
    frame = grid.frame
    notes: list[str] = []
    warnings = []
    bolts = [splice.bolt_spacing or 0 for splice in grid.plan.splices]
    for number, one in enumerate(damage, start=1):
        reach = max(grid.bars.main_spacing, grid.bars.pitch)
        if folded(one.part) == "bolt":
            reach = max([reach, *bolts])
        remove = _break_bar if one.is_bar else _fail_connector
        label = f'damage "{one.label}"' if one.label else f"damage (item {number})"
        with within(label):
            frame, note, warning = remove(frame, one, reach, units)
            if note in notes:
                raise InputError(
                    f"it names the same part as item {notes.index(note) + 1}. Remove one of them."
                )
        notes.append(note)
        if warning:
            warnings.append(f"{label}: {warning}")
    return replace(grid, frame=frame), notes, warnings

"""Corrosion in a grillage: a segment that reaches into a loss has it over its whole length."""

from dataclasses import replace

import numpy as np

from fem_grid.deck.corrosion import PART_OF_ROLE, Left, Loss
from fem_grid.errors import InputError
from fem_grid.models.grillage.frame import Flags
from fem_grid.models.grillage.members import Grid
from fem_grid.protocol import Array

_TOUCHING = 0.02  # inch: a place that is rounded in other units is still on its bar


def _reach_into(ends: Array, low: float, high: float) -> Flags:
    """On one axis. A segment that lies on a border is inside, and one that only ends there is not."""
    first, last = ends.min(axis=1), ends.max(axis=1)
    margin = np.where(last - first < _TOUCHING, -_TOUCHING, _TOUCHING)
    return (last > low + margin) & (first < high - margin)


def _reached(grid: Grid, loss: Loss) -> Flags:
    beams = grid.frame.beams
    y = beams.ends[:, :, 1]
    s = beams.ends[:, :, 0] - y * grid.plan.tan_skew
    roles = [role for role, part in PART_OF_ROLE.items() if part in loss.parts]
    reached = np.isin(beams.role, roles) & _reach_into(s, *loss.x) & _reach_into(y, *loss.y)
    if not reached.any():
        raise InputError(f"{loss.name}: it matches no bar. Check bars, x and y, or widen it to reach one.")
    return reached


def with_corrosion(grid: Grid) -> Grid:
    """The grid with what is left of its bars. Their tops stay flush, and their joints stay as they were."""
    if not grid.plan.losses:
        return grid
    beams = grid.frame.beams
    shares = np.ones((len(beams.role), 2))
    for loss in grid.plan.losses:
        reached = _reached(grid, loss)
        shares[reached] = np.minimum(shares[reached], loss.left)
    left = Left(*shares.T)
    ends = beams.ends.copy()
    kept = ends[:, 0, 2].copy() if grid.bars.equivalent else beams.top  # a plane grid must stay plane
    ends[:, :, 2] = (kept + left.depth * (ends[:, 0, 2] - kept))[:, None]
    beams = replace(
        beams,
        **left.of(beams),
        ends=ends,
        top=kept + left.depth * (beams.top - kept),
        bottom=kept + left.depth * (beams.bottom - kept),
        lateral_shear_area=beams.lateral_shear_area * left.area,
    )
    return replace(grid, frame=replace(grid.frame, beams=beams))

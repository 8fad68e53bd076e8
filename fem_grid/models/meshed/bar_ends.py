"""Where the main bars of a meshed plate meet its supports. They run along x."""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from fem_grid.models.meshed.holds import Hold, edges_of
from fem_grid.models.meshed.triangulation import Mask, Triangulation
from fem_grid.models.smeared import SHEAR_STEP, BarEnds
from fem_grid.protocol import Array

_NEAR = 0.25  # inch
_FLATTEST = 6.0  # dx/dy: a support nearer than this to the bars' direction lies along them
# A cut that leaves the mesh, as at a curved or a tapered border, is moved inward and then shortened.
_SHIFTS = (0.0, 0.25, 1.0)  # in steps
_PARTS = ((0.0, 1.0), (0.25, 1.0), (0.0, 0.75), (0.5, 1.0), (0.0, 0.5))  # of its width


class _Crossing(NamedTuple):
    """A bar's strip, from `low` to `high` in y, where its middle crosses a line at `x`."""

    name: str
    x: float
    low: float
    high: float
    slope: float


def _crossings(mesh: Triangulation, hold: Hold, spacing: float) -> Iterator[_Crossing]:
    bottom, top = mesh.points[:, 1].min(), mesh.points[:, 1].max()
    for x, y in mesh.points[hold.points]:
        start = np.clip(y - spacing / 2, bottom, top - spacing)
        yield _Crossing(hold.name, x, start, start + spacing, 0.0)
    sides = mesh.points[mesh.edges[hold.edges]]
    run, rise = (sides[:, 1] - sides[:, 0]).T
    across = np.abs(run) < _FLATTEST * np.abs(rise)
    if not across.any():
        return
    sides = sides[across]
    slopes = run[across] / rise[across]
    low, high = np.sort(sides[..., 1]).T
    marks = np.linspace(low.min(), high.max(), 1 + max(1, round((high.max() - low.min()) / spacing)))
    middles = (marks[1:, None] + marks[:-1, None]) / 2
    for bar, side in zip(*np.nonzero((low <= middles) & (middles < high)), strict=True):
        x = sides[side, 0, 0] + slopes[side] * (middles[bar, 0] - sides[side, 0, 1])
        yield _Crossing(hold.name, x, marks[bar], marks[bar + 1], slopes[side])


def _on_the_mesh(mesh: Triangulation, ends: Array, step: Array) -> Mask:
    """Which cuts stay on the mesh for two steps."""
    along = np.linspace(0, 1, 9)[:, None, None]
    points = ends[:, 0] + along * (ends[:, 1] - ends[:, 0])
    points = points + np.multiply.outer(np.outer([0, 1, 2], step), [1, 0])[:, None]
    held = np.zeros(points.size // 2, bool)
    held[mesh.triangles.holding(points.reshape(-1, 2), 0.005)[0]] = True
    return np.logical_and.reduce(held.reshape(-1, len(ends)))


def _at_free_edge(mesh: Triangulation, holds: Sequence[Hold], ends: Array) -> Array:
    """1 for each end of a cut that lies on a free border."""
    free = np.flatnonzero(mesh.border & ~edges_of(mesh, holds))
    offsets = ends[:, :, None] - mesh.middles[free]
    past_its_end = np.abs((offsets * mesh.directions[free]).sum(axis=3)) - mesh.lengths[free] / 2
    beside = np.abs((offsets * mesh.normals[free]).sum(axis=3))
    return (np.maximum(past_its_end, beside) < _NEAR).any(axis=2).astype(float)


def bar_ends(
    mesh: Triangulation, holds: Sequence[Hold], borders: Sequence[Hold], spacing: float
) -> BarEnds | None:
    """The cuts on each side of each support, and of the `borders` of regions; None if no bar crosses one."""
    crossings = [crossing for line in (*holds, *borders) for crossing in _crossings(mesh, line, spacing)]
    if not crossings:
        return None
    names, x, low, high, slope = (np.repeat(column, 2) for column in zip(*crossings, strict=True))
    y = (low + high) / 2
    step = np.tile([-SHEAR_STEP, SHEAR_STEP], len(crossings))
    ends = np.full((len(x), 2, 2), np.nan)
    for part, shift in product(_PARTS, _SHIFTS):
        reach = low[:, None] + np.outer(high - low, part)
        tried = np.stack([(x + shift * step)[:, None] + slope[:, None] * (reach - y[:, None]), reach], axis=2)
        left = np.flatnonzero(np.isnan(ends[:, 0, 0]))
        fitting = left[_on_the_mesh(mesh, tried[left], step[left])] if len(left) else left
        ends[fitting] = tried[fitting]
    kept = np.isfinite(ends[:, 0, 0])
    if not kept.any():
        return None
    free = _at_free_edge(mesh, holds, ends[kept])
    return BarEnds(names[kept].tolist(), x[kept], y[kept], ends[kept], step[kept], free)

"""The ground that a case's deck covers, with no model: enough to draw it, and to tell what misses it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from fem_grid.build.plan import plan_of
from fem_grid.build.stated import mesh_support_lines
from fem_grid.case.case import Case
from fem_grid.deck.plan import Plan
from fem_grid.deck.properties import DeckProperties
from fem_grid.protocol import Array, Indices

_SLACK = 0.005  # inch: a place that is rounded in other units is still on the edge


@dataclass(frozen=True, eq=False)
class DeckArea:
    """In inches. A layout has a `plan`, and a mesh has each support's lines, (lines, 2, 2)."""

    points: Array
    cells: Indices
    outline: Array  # convex and anticlockwise, round all that takes load
    plan: Plan | None = None
    mesh_supports: Sequence[Array] = ()
    mesh_regions: Sequence[NDArray[np.bool_]] = ()  # the cells of each

    @cached_property
    def box(self) -> Array:
        return np.array([self.outline.min(axis=0), self.outline.max(axis=0)])

    def touches(self, patches: Array) -> NDArray[np.bool_]:
        """Which of these rectangles, each its x, y and two sizes, reach inside the outline."""
        centres = patches[..., :2]
        halves = patches[..., 2:4] / 2 + _SLACK * (patches[..., 2:4] == 0)
        inside = ((centres + halves > self.box[0]) & (centres - halves < self.box[1])).all(axis=-1)
        for start, end in zip(self.outline, np.roll(self.outline, -1, axis=0), strict=True):
            outward = np.array([end[1] - start[1], start[0] - end[0]])
            inside &= (centres - start) @ outward < halves @ abs(outward)
        return inside


def area_of(case: Case, deck: DeckProperties) -> DeckArea | None:
    """None, if the case has neither a layout nor a mesh."""
    if case.mesh is not None:
        from scipy.spatial import ConvexHull

        from fem_grid.build.meshed import mesh_and_regions

        mesh, regions = mesh_and_regions(case, case.mesh)
        outline = mesh.points[ConvexHull(mesh.points).vertices]
        supports = mesh_support_lines(case.mesh, case.system)
        return DeckArea(mesh.points, mesh.cells, outline, None, supports, regions)
    if case.layout is None:
        return None
    plan = plan_of(case, deck)
    corners = np.column_stack(plan.crossings(np.array([plan.start, plan.end]), np.array([0, plan.width])))
    return DeckArea(corners, np.array([[0, 2, 3, 1]]), plan.outline, plan)

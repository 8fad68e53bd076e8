"""A deck in plan, as the arrays that its pictures are drawn on."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from fem_grid.protocol import Array, Indices
from fem_grid.units import LENGTH, Units


@dataclass(frozen=True, eq=False)
class DeckShape:
    """All in one unit of length, which is called `length_name` and is `length_size` inches."""

    points: Array  # (stations, 2)
    cells: Indices
    supports: Array  # (lines, 2, 2); a point of support is a line of no length
    outline: Array | None  # of the area that takes load, where that may reach past the stations
    length_name: str
    length_size: float

    @classmethod
    def within(cls, outline: Array, stringer_lines: Array, units: Units) -> Self:
        """A deck that is known only by these, in inches. It has borders, but no cells to draw a field on."""
        fan = np.array([(0, corner, corner + 1) for corner in range(1, len(outline) - 1)])
        points, supports = (units.from_internal(lines, LENGTH) for lines in (outline, stringer_lines))
        return cls(points, fan, supports, None, units.length_name, units.length_size)

    @cached_property
    def box(self) -> Array:
        return np.array([self.points.min(axis=0), self.points.max(axis=0)])

    @cached_property
    def triangles(self) -> Indices:
        cells = self.cells
        return cells if cells.shape[1] == 3 else np.vstack([cells[:, :3], cells[:, [0, 2, 3]]])

    @cached_property
    def borders(self) -> Array:
        """The edges of the deck, of its openings, and of its panels and regions: (lines, 2, 2)."""
        corners = self.triangles.astype(np.int64)
        count = len(self.points)
        following = np.roll(corners, 1, axis=1)
        sides = np.minimum(corners, following) * count + np.maximum(corners, following)
        sides, uses = np.unique(sides, return_counts=True)
        return self.points[np.column_stack(np.divmod(sides[uses == 1], count))]

"""Shear deformation of the main bars, as Timoshenko elements along s.

A node's slope unknown is then the turn of the bars' sections. Within an element the deflection is still a
cubic, whose slope is that turn plus an even shear strain, so the plate has the same unknowns as before.
"""

from typing import NamedTuple

import numpy as np

from fem_grid.models.hermite import shapes
from fem_grid.models.plate.axis import Axis
from fem_grid.protocol import Array, Indices


class Shearing(NamedTuple):
    """`ratio` is the bending stiffness over the shear stiffness, in in².

    A measured Dx includes its specimen's shear deflection. `stiffer` takes that out again.
    """

    ratio: float = 0.0
    stiffer: float = 1.0

    def strains(self, lengths: Array) -> Array:
        """Each element's shear strain, (elements, 4), from the deflection and the turn at its two ends."""
        share = 12 * self.ratio / (12 * self.ratio + lengths**2)
        half = np.full(len(lengths), 0.5)
        return share[:, None] * np.column_stack([-1 / lengths, -half, 1 / lengths, -half])

    def cubics(self, lengths: Array) -> Array:
        """Each element's end deflections and slopes, (elements, 4, 4), from the same four."""
        return np.eye(4) + np.array([0, 1, 0, 1])[:, None] * self.strains(lengths)[:, None, :]

    def weights(self, s: Axis, places: Array, stretch: Indices) -> tuple[Indices, Indices, Array]:
        """As `Axis.weights`. An element's mean moment and shear are its most accurate.

        So the shear is a straight line through the means of two elements, and the moment follows it.
        """
        element, start, weights = s.weights(places, stretch)
        if not self.ratio:
            return element, start, weights
        cubics = self.cubics(s.lengths)

        def in_element(elements: Indices) -> Array:
            h = s.lengths[elements]
            rows = shapes((places - s.nodes[elements]) / h, h) @ cubics[elements]
            later = (elements > start)[:, None, None]
            return np.where(
                later, np.pad(rows, ((0, 0), (0, 0), (2, 0))), np.pad(rows, ((0, 0), (0, 0), (0, 2)))
            )

        following = np.minimum(start + 1, s.stretches[stretch, 1] - 1)
        apart = np.where(following > start, s.middles[following] - s.middles[start], 1.0)
        fourth = (in_element(following)[:, 3] - in_element(start)[:, 3]) / apart[:, None]
        offset = (places - s.middles[element])[:, None]
        weights = in_element(element)
        weights[:, 2] += fourth * (offset**2 - s.lengths[element, None] ** 2 / 12) / 2
        weights[:, 3] += fourth * offset
        return element, start, weights

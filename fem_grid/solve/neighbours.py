"""An order for load positions in which each is close to the one before."""

import numpy as np

from fem_grid.parallel import compiled
from fem_grid.protocol import Array, Indices


@compiled
def nearest_next(points: Array) -> Indices:
    """Start at the first of some points, (count, axes), and go on each time to the nearest that is left."""
    order = np.arange(len(points))
    for done in range(len(points) - 1):
        least = np.inf
        nearest = done + 1
        for place in range(done + 1, len(points)):
            distance = 0.0
            for axis in range(points.shape[1]):
                distance += abs(points[order[place], axis] - points[order[done], axis])
            if distance < least:
                least = distance
                nearest = place
        order[done + 1], order[nearest] = order[nearest], order[done + 1]
    return order

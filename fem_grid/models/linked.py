"""Which nodes, bars or triangles hang together."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from fem_grid.protocol import Indices


def linked_groups(count: int, first: Indices, second: Indices) -> Indices:
    """A number for each of `count` things, shared by all that these pairs link."""
    links = coo_array((np.ones(len(first)), (first, second)), (count, count))
    return connected_components(links, directed=False)[1]

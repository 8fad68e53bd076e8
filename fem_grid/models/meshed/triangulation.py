"""A triangle mesh that is known to be sound, and how its triangles meet."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import ConvexHull

from fem_grid.errors import InputError
from fem_grid.models.linked import linked_groups
from fem_grid.models.meshed.quintics import Triangles, cross
from fem_grid.protocol import Array, Indices
from fem_grid.units import KIP_IN, Units

Mask = NDArray[np.bool_]
_FLATTEST = 1e-3  # height over longest side; round-off grows with the fourth power of its inverse


def following(corners: Indices) -> Indices:
    """The triangle's next corner. Corner k of triangle t is 3 t + k, and so is the side after it."""
    return corners - corners % 3 + (corners + 1) % 3


class Triangulation:
    """Nodes and triangles in inches. Unused nodes are dropped, and reversed triangles turned over."""

    def __init__(self, points: Array, cells: Indices, units: Units = KIP_IN) -> None:
        self.units = units
        used, renumbered = np.unique(cells, return_inverse=True)
        self.number = np.full(len(points), -1)  # of each node as it was given
        self.number[used] = np.arange(len(used))
        self.points = points[used]
        self.cells = self._anticlockwise(renumbered.reshape(-1, 3))
        self.triangles = Triangles(self.points[self.cells])
        starts, ends = self.cells.ravel(), np.roll(self.cells, -1, axis=1).ravel()
        self._keys, first, self.edge_of = np.unique(
            self._key(starts, ends), return_index=True, return_inverse=True
        )
        self._refuse_overlaps(starts, ends)
        last = np.empty_like(first)
        last[np.delete(self.edge_of, first)] = np.delete(np.arange(len(starts)), first)
        self.border = np.bincount(self.edge_of) == 1
        self.sides = np.column_stack([first, np.where(self.border, first, last)])  # of each edge
        self.edges = np.column_stack([starts[first], ends[first]])
        chords = self.points[ends[first]] - self.points[starts[first]]
        self.lengths = np.linalg.norm(chords, axis=1)
        self.longest_sides = self.lengths[self.edge_of].reshape(-1, 3).max(axis=1)
        self.directions = chords / self.lengths[:, None]
        self.normals = self.directions[:, ::-1] * (1, -1)  # out of the edge's first triangle
        self.middles = self.points[self.edges].mean(axis=1)

    def place(self, point: Array) -> str:
        return f"x = {self.units.text(point[0])}, y = {self.units.text(point[1])}"

    def _refuse(self, cells: Indices, what: str, remedy: str) -> None:
        if len(cells):
            count = "1 triangle is" if len(cells) == 1 else f"{len(cells):,} triangles are"
            where = self.place(self.points[cells[0]].mean(axis=0))
            raise InputError(f"{count} {what}, starting at {where}. {remedy}")

    def _anticlockwise(self, cells: Indices) -> Indices:
        sides = self.points[np.roll(cells, -1, axis=1)] - self.points[cells]
        turn = cross(sides[:, 0], sides[:, 1])
        flat = np.abs(turn) <= _FLATTEST * (sides**2).sum(axis=2).max(axis=1)
        self._refuse(cells[flat], "flat (with next to no area)", "Mesh that part again.")
        first = np.unique(np.sort(cells, axis=1), axis=0, return_index=True)[1]
        self._refuse(np.delete(cells, first, axis=0), "repeated", "Remove the duplicate cells.")
        return np.where(turn[:, None] > 0, cells, cells[:, ::-1])

    def _refuse_overlaps(self, starts: Indices, ends: Indices) -> None:
        """Refuse triangles that overlap.

        Neighbours run along their common edge in opposite senses, and no centroid is in two triangles.
        """
        first = np.unique(starts * len(self.points) + ends, return_index=True)[1]
        folded = np.delete(np.arange(len(starts)), first) // 3
        centre, holder, _ = self.triangles.holding(self.triangles.centres, 0.0)
        overlapping = np.union1d(folded, centre[centre != holder])
        remedy = "Mesh each part of the plate once, and cut inner surfaces out of the outer one."
        self._refuse(self.cells[overlapping], "overlapping others", remedy)

    def _key(self, starts: Indices, ends: Indices) -> Indices:
        return np.minimum(starts, ends).astype(np.int64) * len(self.points) + np.maximum(starts, ends)

    def edges_between(self, pairs: Indices) -> Indices:
        """The edge that joins each pair of nodes, or -1."""
        keys = self._key(*pairs.T)
        found = np.minimum(np.searchsorted(self._keys, keys), len(self._keys) - 1)
        return np.where(self._keys[found] == keys, found, -1)

    def along(self, edges: Indices, places: Array, offsets: Array | float = 0.0) -> Array:
        """Points (edges, places, 2) at places from -1 to 1 along each edge, moved along its normal."""
        halves = self.lengths[edges, None] / 2 * self.directions[edges]
        beside = np.asarray(offsets)[..., None] * self.normals[edges, None]
        return self.middles[edges, None] + places[:, None] * halves[:, None] + beside

    def sectors(self, cut: Mask) -> Indices:
        """A label for each corner. Corners at one node share it unless cut edges lie between them."""
        one, other = self.sides[~cut & ~self.border].T
        return linked_groups(self.cells.size, np.r_[one, following(one)], np.r_[following(other), other])

    def pieces(self) -> Indices:
        """A label for each triangle, the same within each part that hangs together by whole edges."""
        one, other = self.sides.T // 3
        return linked_groups(len(self.cells), one, other)

    def slits(self) -> Indices:
        """Border edges that touch another triangle without being joined to it."""
        border = np.flatnonzero(self.border)
        edge, holder, outside = self.triangles.holding(self.middles[border], 1e-3)
        touching = (holder != self.sides[border[edge], 0] // 3) & (
            outside < 1e-4 * self.lengths[border[edge]]
        )
        return np.unique(border[edge[touching]])

    @cached_property
    def outline(self) -> Array:
        """The outer border, anticlockwise; the convex hull, if the plate is in several parts."""
        edges = self.edges[self.border]
        after = dict(edges.tolist())
        if len(after) < len(edges) or self.pieces().max() > 0:
            return self.points[ConvexHull(self.points - self.points[0]).vertices]
        loop = [int(np.lexsort(self.points.T[::-1])[0])]
        while after[loop[-1]] != loop[0]:
            loop.append(after[loop[-1]])
        ring = self.points[loop]
        ahead, behind = np.roll(ring, -1, axis=0) - ring, ring - np.roll(ring, 1, axis=0)
        return ring[np.abs(np.arctan2(cross(behind, ahead), (behind * ahead).sum(axis=1))) > 1e-7]

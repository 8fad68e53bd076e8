"""A frame's stiffness matrix, and the linear maps into and out of it.

The frame's vector lists its unknowns, then two loads on each beam, then the force on the deck.
"""

from functools import cached_property

import numpy as np
from scipy.sparse import coo_array, csc_array, csr_array, diags_array, eye_array, hstack, vstack
from scipy.sparse.csgraph import connected_components

from fem_grid.models.grillage import beams as beam
from fem_grid.models.grillage.frame import Frame
from fem_grid.protocol import Array, Indices

# What is known of each beam: six forces on the section at its start, its two loads, and its ends' sag.
AXIAL, LATERAL, SHEAR, TORQUE, MOMENT, YAW, LOAD_START, LOAD_END, W_START, W_END = range(10)
BASICS = 10
_DOWNWARD = np.tile([1.0, 1, -1, 1, 1, 1], 2)  # from the unknowns of two nodes to their movements


def stacked(blocks: Array, columns: Indices, width: int) -> csr_array:
    """Small dense blocks, (n, a, b), one under another, each in its own columns, (n, b)."""
    count, height, size = blocks.shape
    entries = np.repeat(columns.astype(np.int32), height, axis=0).ravel()
    starts = np.arange(0, blocks.size + 1, size, dtype=np.int32)
    matrix = csr_array((blocks.flatten(), entries, starts), (count * height, width))
    matrix.eliminate_zeros()
    return matrix


def groups(count: int, pairs: Indices) -> Indices:
    """A number for each of `count` things, shared by those that these pairs link."""
    links = coo_array((np.ones(len(pairs)), (pairs[:, 0], pairs[:, 1])), (count, count))
    return connected_components(links, directed=False)[1]


class Assembly:
    """Movements that a connector ties rigidly are one unknown. Vertical unknowns point down."""

    def __init__(self, frame: Frame) -> None:
        self.frame = frame
        count, connectors = 6 * len(frame.nodes), frame.connectors
        self._rigid = np.isinf(connectors.stiffness)
        ties = beam.freedoms(connectors.nodes).reshape(-1, 2, 6).transpose(0, 2, 1)[self._rigid]
        self.unknown = groups(count, ties).reshape(-1, 6)  # of each node's six movements
        self.count = int(self.unknown.max()) + 1
        self.extras = 2 * len(frame.beams.nodes) + 1
        self.coordinates = np.empty((self.count, 2))
        self.coordinates[self.unknown] = frame.nodes[:, None, :2]

        self._axes = beam.own_axes(frame) * _DOWNWARD
        self._end_forces = beam.stiffness(frame) @ self._axes
        self._columns = self.unknown[frame.beams.nodes].reshape(-1, 12)
        self._resisting = stacked(self._end_forces, self._columns, self.count)
        self._springs = diags_array(np.where(self._rigid, 0, connectors.stiffness).ravel())
        first, second = (beam.rigid_arms(connectors.point - frame.nodes[end]) for end in connectors.nodes.T)
        slips = np.concatenate([-first, second], axis=2) * _DOWNWARD * ~self._rigid[:, :, None]
        self._slips = stacked(slips, self.unknown[connectors.nodes].reshape(-1, 12), self.count)
        self.stiffness = csr_array(stacked(self._axes, self._columns, self.count).T) @ self._resisting
        if self._slips.nnz:
            self.stiffness += csr_array(self._slips.T) @ (self._springs @ self._slips)
        self.stiffness.sort_indices()

    @cached_property
    def _fixed(self) -> Array:
        return beam.fixed_end_forces(self.frame)

    @cached_property
    def _nodal_loads(self) -> Array:
        """(beams, 2, 12): the forces and moments on a beam's nodes from each of its two loads."""
        loads = -self._fixed.transpose(0, 2, 1) @ self._axes
        # A load stays at the joint where it fell, though a crimp leg starts a little way off.
        loads[:, 0, 3:5] += self._axes[:, 2, 3:5]
        loads[:, 1, 9:11] += self._axes[:, 8, 9:11]
        return loads

    @cached_property
    def spreading(self) -> csc_array:
        """The whole load vector from its extras."""
        rows = vstack([stacked(self._nodal_loads, self._columns, self.count), csr_array((1, self.count))])
        return hstack([rows, eye_array(self.extras, format="csr")], format="csr").T

    @cached_property
    def basics(self) -> csr_array:
        """Ten rows to a beam. Tension and sagging are positive, and shear is the slope of the moment."""
        count, sense = len(self._columns), np.array([-1, -1, 1, -1, 1, -1])[:, None]
        blocks = np.zeros((count, BASICS, 14))
        blocks[:, :6, :12], blocks[:, :6, 12:] = sense * self._end_forces[:, :6], sense * self._fixed[:, :6]
        blocks[:, LOAD_START:W_START, 12:], blocks[:, W_START:, :12] = np.eye(2), -self._axes[:, [2, 8]]
        blocks[~self.frame.beams.intact, :, 12:] = 0
        loads = self.count + np.arange(2 * count).reshape(-1, 2)
        return stacked(blocks, np.hstack([self._columns, loads]), self.count + self.extras)

    @cached_property
    def connector_forces(self) -> csr_array:
        """Six rows to a connector: what it applies to its first node, along and about x, y and z."""
        places, size = beam.freedoms(self.frame.beams.nodes), self.unknown.size
        second = beam.freedoms(self.frame.connectors.nodes)[:, 6:].ravel()
        resisted = csr_array(stacked(self._axes * _DOWNWARD, places, size).T)[second] @ self._resisting
        applied = csr_array(stacked(self._nodal_loads * _DOWNWARD, places, size).T)[second]
        applied.resize(len(second), self.extras)
        rigid = diags_array(self._rigid.ravel().astype(float))  # a tie takes what its second node cannot
        return hstack([self._springs @ self._slips - rigid @ resisted, rigid @ applied], format="csr")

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


def scattered(blocks: Array, rows: Indices, columns: Indices, shape: tuple[int, int]) -> csr_array:
    """The sum of small dense blocks, (n, a, b), each at its own rows and columns."""
    block, i, j = np.nonzero(blocks)
    places = (rows[block, i].astype(np.int32), columns[block, j].astype(np.int32))
    return csr_array(coo_array((blocks[block, i, j], places), shape))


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
        sign = np.tile([1.0, 1, -1, 1, 1, 1], len(frame.nodes))
        starts = np.arange(count + 1, dtype=np.int32)
        self._movements = csr_array((sign, self.unknown.ravel(), starts), (count, self.count))

        self._places = beam.freedoms(frame.beams.nodes)
        self._axes = beam.own_axes(frame)
        self._end_forces = beam.stiffness(frame) @ self._axes
        blocks = self._axes.transpose(0, 2, 1) @ self._end_forces
        self._resisting = scattered(blocks, self._places, self._places, (count, count)) @ self._movements
        self._springs = diags_array(np.where(self._rigid, 0, connectors.stiffness).ravel())
        self._slips = self._connector_slips()
        self.stiffness = csr_array(
            self._movements.T @ self._resisting + self._slips.T @ self._springs @ self._slips
        )

    def _connector_slips(self) -> csr_array:
        connectors, nodes = self.frame.connectors, self.frame.nodes
        first, second = (beam.rigid_arms(connectors.point - nodes[end]) for end in connectors.nodes.T)
        rows = np.arange(6 * len(first)).reshape(-1, 6)
        blocks, shape = np.concatenate([-first, second], axis=2), (rows.size, 6 * len(nodes))
        return scattered(blocks, rows, beam.freedoms(connectors.nodes), shape) @ self._movements

    @cached_property
    def _nodal_loads(self) -> csr_array:
        """The force and moment on every node from each of the beams' loads."""
        axes = self._axes.copy()
        axes[:, 2, 3:5] = axes[:, 8, 9:11] = 0  # a load stays where it fell, though a crimp leg starts aside
        blocks = -axes.transpose(0, 2, 1) @ beam.fixed_end_forces(self.frame)
        loads = np.arange(self.extras - 1).reshape(-1, 2)
        return scattered(blocks, self._places, loads, (6 * len(self.frame.nodes), self.extras))

    @cached_property
    def spreading(self) -> csc_array:
        """The whole load vector from its extras."""
        return csc_array(vstack([self._movements.T @ self._nodal_loads, eye_array(self.extras)]))

    @cached_property
    def basics(self) -> csr_array:
        """Ten rows to a beam. Tension and sagging are positive, and shear is the slope of the moment."""
        count, intact = len(self._places), self.frame.beams.intact[:, None, None]
        sense = np.array([-1, -1, 1, -1, 1, -1])[:, None]
        moved, loaded = np.zeros((count, BASICS, 12)), np.zeros((count, BASICS, 2))
        moved[:, :6], moved[:, W_START:] = sense * self._end_forces[:, :6], -self._axes[:, [2, 8]]
        loaded[:, :6] = sense * beam.fixed_end_forces(self.frame)[:, :6]
        loaded[:, LOAD_START:W_START] = np.eye(2)
        rows, loads = np.arange(BASICS * count).reshape(-1, BASICS), np.arange(2 * count).reshape(-1, 2)
        by_nodes = scattered(moved, rows, self._places, (rows.size, self._movements.shape[0]))
        by_loads = scattered(loaded * intact, rows, loads, (rows.size, self.extras))
        return csr_array(hstack([by_nodes @ self._movements, by_loads], format="csr"))

    def connector_forces(self) -> csr_array:
        """Six rows to a connector: what it applies to its first node, along and about x, y and z."""
        second = beam.freedoms(self.frame.connectors.nodes)[:, 6:].ravel()
        rigid = diags_array(self._rigid.ravel().astype(float))  # a tie takes what its second node cannot
        moved = self._springs @ self._slips - rigid @ self._resisting[second]
        return csr_array(hstack([moved, rigid @ self._nodal_loads[second]], format="csr"))

"""A frame's stiffness matrix, and the linear maps into and out of it.

The frame's vector lists its unknowns, then two loads on each beam, then the force on the deck.
"""

from dataclasses import fields, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.sparse import csc_array, csr_array, diags_array, eye_array, hstack, vstack

from fem_grid.models.grillage import beams as beam
from fem_grid.models.grillage.frame import Beams, Frame
from fem_grid.models.linked import linked_groups
from fem_grid.protocol import Array, Indices

# What is known of each beam: six forces on the section at its start, its two loads, and its ends' sag.
AXIAL, LATERAL, SHEAR, TORQUE, MOMENT, YAW, LOAD_START, LOAD_END, W_START, W_END = range(10)
BASICS = 10
SENSE = np.array([-1, -1, 1, -1, 1, -1])  # from the forces on a beam's start to the first six
_DOWNWARD = np.tile([1.0, 1, -1, 1, 1, 1], 2)  # from the unknowns of two nodes to their movements


def stacked(blocks: Array, columns: Indices, width: int) -> csr_array:
    """Small dense blocks, (n, a, b), one under another, each in its own columns, (n, b)."""
    count, height, size = blocks.shape
    entries = np.repeat(columns.astype(np.int32), height, axis=0).ravel()
    starts = np.arange(0, blocks.size + 1, size, dtype=np.int32)
    matrix = csr_array((blocks.flatten(), entries, starts), (count * height, width))
    matrix.eliminate_zeros()
    return matrix


def _kinds(frame: Frame) -> tuple[Frame, Indices]:
    """A frame with one beam of each kind, and each beam's kind. A deck's beams are of few kinds."""
    beams = frame.beams
    points = np.concatenate([frame.nodes[beams.nodes], beams.ends], axis=1) - beams.ends[:, :1]
    sizes = (beams.area, beams.inertia, beams.lateral_inertia, beams.torsion, beams.shear_area)
    keys = np.column_stack(
        [points.reshape(-1, 12).round(11) + 0.0, *sizes, beams.lateral_shear_area, beams.intact]
    )
    _, first, kind = np.unique(
        keys.view(f"V{keys[0].nbytes}").ravel(), return_index=True, return_inverse=True
    )
    samples = Beams(**{field.name: getattr(beams, field.name)[first] for field in fields(beams)})
    return replace(frame, beams=samples), kind


class OneBeam(NamedTuple):
    stiffness: Array  # (12, 12), in its own axes
    axes: Array  # (12, 12): the movements of its ends in those, from the unknowns of its nodes
    fixed: Array  # (12, 2): what holds its ends still under each of its two loads
    nodal_loads: Array  # (2, 12)


class Assembly:
    """A frame's unknowns and stiffness. Rigidly tied movements are one unknown; vertical ones point down."""

    def __init__(self, frame: Frame) -> None:
        self.frame = frame
        count = 6 * len(frame.nodes)
        connectors = frame.connectors
        self._rigid = np.isinf(connectors.stiffness)
        ties = beam.freedoms(connectors.nodes).reshape(-1, 2, 6).transpose(0, 2, 1)[self._rigid]
        self.unknown = linked_groups(count, *ties.T).reshape(-1, 6)  # of each node's six movements
        self.count = int(self.unknown.max()) + 1
        self.extras = 2 * len(frame.beams.nodes) + 1
        self.coordinates = np.empty((self.count, 2))
        self.coordinates[self.unknown] = frame.nodes[:, None, :2]

        self._samples, self._kind = _kinds(frame)
        self._axes = beam.local_axes(self._samples) * _DOWNWARD
        self._local_stiffness = beam.stiffness(self._samples)
        self._end_forces = self._local_stiffness @ self._axes
        self._columns = self.unknown[frame.beams.nodes].reshape(-1, 12)
        self._springs = diags_array(np.where(self._rigid, 0, connectors.stiffness).ravel())
        self._slips = self._connector_slips()

    @cached_property
    def _resisting(self) -> csr_array:
        return self._by_beam(self._end_forces, self._columns, self.count)

    @cached_property
    def stiffness(self) -> csr_array:
        """Assembled on first use, so that a deck too large to lift is refused before that."""
        stiffness = csr_array(self._by_beam(self._axes, self._columns, self.count).T) @ self._resisting
        if self._slips.nnz:
            stiffness += csr_array(self._slips.T) @ (self._springs @ self._slips)
        stiffness.sort_indices()
        return stiffness

    def _connector_slips(self) -> csr_array:
        connectors = self.frame.connectors
        nodes = self.frame.nodes
        if self._rigid.all():
            return csr_array((self._rigid.size, self.count))
        first, second = (beam.rigid_arms(connectors.point - nodes[end]) for end in connectors.nodes.T)
        slips = np.concatenate([-first, second], axis=2) * _DOWNWARD * ~self._rigid[:, :, None]
        return stacked(slips, self.unknown[connectors.nodes].reshape(-1, 12), self.count)

    def _by_beam(self, blocks: Array, columns: Indices, width: int) -> csr_array:
        """As `stacked`, from one block to a kind."""
        count = len(columns)
        height = blocks.shape[1]
        rows = csr_array(blocks.reshape(-1, blocks.shape[2]))[
            (height * self._kind[:, None] + np.arange(height)).ravel()
        ]
        owner = np.repeat(np.arange(count), np.diff(rows.indptr[::height]))
        entries = columns[owner, rows.indices].astype(np.int32)
        return csr_array((rows.data, entries, rows.indptr), (count * height, width))

    @cached_property
    def _fixed(self) -> Array:
        return beam.fixed_end_forces(self._samples)

    @cached_property
    def _nodal_loads(self) -> Array:
        """(kinds, 2, 12): the forces and moments on a beam's nodes from each of its two loads."""
        loads = -self._fixed.transpose(0, 2, 1) @ self._axes
        # A load stays at the joint where it fell, though a crimp leg starts a little way off.
        loads[:, 0, 3:5] += self._axes[:, 2, 3:5]
        loads[:, 1, 9:11] += self._axes[:, 8, 9:11]
        return loads

    def one_beam(self, number: int) -> OneBeam:
        kind = self._kind[number]
        return OneBeam(
            self._local_stiffness[kind], self._axes[kind], self._fixed[kind], self._nodal_loads[kind]
        )

    @cached_property
    def spreading(self) -> csc_array:
        """The whole load vector from its extras."""
        rows = vstack(
            [self._by_beam(self._nodal_loads, self._columns, self.count), csr_array((1, self.count))]
        )
        return hstack([rows, eye_array(self.extras, format="csr")], format="csr").T

    @cached_property
    def basics(self) -> csr_array:
        """The ten basic quantities of each beam, as rows over the frame's vector.

        Tension and sagging are positive, and shear is the slope of the moment.
        """
        count = len(self._columns)
        sense = SENSE[:, None]
        blocks = np.zeros((len(self._axes), BASICS, 14))
        blocks[:, :6, :12] = sense * self._end_forces[:, :6]
        blocks[:, :6, 12:] = sense * self._fixed[:, :6]
        blocks[:, LOAD_START:W_START, 12:] = np.eye(2)
        blocks[:, W_START:, :12] = -self._axes[:, [2, 8]]
        blocks[~self._samples.beams.intact, :, 12:] = 0
        loads = self.count + np.arange(2 * count).reshape(-1, 2)
        return self._by_beam(blocks, np.hstack([self._columns, loads]), self.count + self.extras)

    @cached_property
    def connector_forces(self) -> csr_array:
        """Six rows to a connector: what it applies to its first node, along and about x, y and z."""
        places = beam.freedoms(self.frame.beams.nodes)
        size = self.unknown.size
        second = beam.freedoms(self.frame.connectors.nodes)[:, 6:].ravel()
        resisted = csr_array(self._by_beam(self._axes * _DOWNWARD, places, size).T)[second] @ self._resisting
        applied = csr_array(self._by_beam(self._nodal_loads * _DOWNWARD, places, size).T)[second]
        applied.resize(len(second), self.extras)
        rigid = diags_array(self._rigid.ravel().astype(float))  # a tie takes what its second node cannot
        return hstack([self._springs @ self._slips - rigid @ resisted, rigid @ applied], format="csr")

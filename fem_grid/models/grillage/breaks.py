"""The segments and connectors of a grillage as parts that a solver can take out.

Everything is in terms of the beams' basic quantities. The result is that of the same frame with [[damage]].
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy.sparse import csc_array, csr_array, eye_array

from fem_grid.deck.bars import Break
from fem_grid.models.breakable import Key
from fem_grid.models.grillage import sites
from fem_grid.models.grillage.assembly import BASICS, LOAD_START, SENSE, SHEAR, W_START, Assembly
from fem_grid.models.grillage.fields import Fields
from fem_grid.models.grillage.supports import pieces
from fem_grid.protocol import Array, Indices, Part

_FORCES = slice(0, 6)
_LOADS = slice(LOAD_START, W_START)


class Breaks:
    """What can break in a grillage. `Breakable` says what each answer is."""

    def __init__(self, fields: Fields, assembly: Assembly) -> None:
        self._fields = fields
        self._assembly = assembly
        self._frame = fields.grid.frame
        self._count = BASICS * len(self._frame.beams.nodes)
        self._parts: dict[Key, Part] = {}

    @cached_property
    def basics(self) -> csr_array:
        """Rows over the frame's vector. A segment that was found broken still hands on its load."""
        assembly = self._assembly
        loads = (2 * np.flatnonzero(~self._frame.beams.intact)[:, None] + np.arange(2)).ravel()
        places = (BASICS * (loads // 2) + LOAD_START + loads % 2, assembly.count + loads)
        return assembly.basics + csr_array((np.ones(len(loads)), places), assembly.basics.shape)

    def fields_at(self, kind: str) -> Mapping[str, csr_array]:
        fields = replace(self._fields, basics=eye_array(self._count, format="csr"))
        if kind == "connector":
            return sites.connectors(fields, self._assembly)[0].fields
        return (sites.bars if kind == "bar" else sites.stations)(fields).fields

    def by_segment(self, rows: csr_array) -> tuple[csr_array, Indices, Indices]:
        entries = rows.tocoo()
        pairs = entries.row.astype(np.int64) * self._count + entries.col // BASICS
        pairs, share = np.unique(pairs, return_inverse=True)
        shares = csr_array((entries.data, (share, entries.col)), (len(pairs), self._count))
        return shares, *np.divmod(pairs, self._count)

    def sag_under(self, basics: csc_array) -> csr_array:
        entries = basics.tocoo()
        is_load = np.isin(entries.row % BASICS, (LOAD_START, LOAD_START + 1))
        places = (entries.col[is_load], entries.row[is_load] + W_START - LOAD_START)
        return csr_array((entries.data[is_load], places), basics.shape[::-1])

    @cached_property
    def first_at_joint(self) -> Indices:
        """A rivet fails on both sides of its bar."""
        points = self._frame.connectors.point
        _, first, joint = np.unique(points, axis=0, return_index=True, return_inverse=True)
        return first[joint.ravel()]

    def part(self, key: Key) -> Part:
        if key not in self._parts:
            make = self._segment if key[0] == "bar" else self._connector
            forces, opening = make(key[1])
            self._parts[key] = Part(key, forces, csr_array(opening.T))
        return self._parts[key]

    def _rows(self, blocks: Array, segment: int, first: int, count: int) -> csr_array:
        """Six rows on one segment's basics, from the `first` of `count` rows on."""
        row, column = np.nonzero(blocks)
        return csr_array(
            (blocks[row, column], (first + row, BASICS * segment + column)), (count, self._count)
        )

    def _segment(self, segment: int) -> tuple[csr_array, csr_array]:
        """A broken segment hands its load to its two ends as a simple span does, and carries nothing else."""
        stiffness = self._assembly.one_beam(segment).stiffness
        forces, opening = np.zeros((2, 6, BASICS))
        forces[:, _FORCES] = np.diag(SENSE)
        forces[SHEAR, LOAD_START] = -1
        opening[:, _FORCES] = stiffness[_FORCES, _FORCES] * SENSE
        return self._rows(forces, segment, 0, 6), self._rows(opening, segment, 0, 6)

    def _free_end(self, segment: int, end: int) -> tuple[Array, Array]:
        """The forces that one end of a segment takes from its node, and its basics as that end moves."""
        stiffness, axes, fixed, nodal_loads = self._assembly.one_beam(segment)
        node = slice(6 * end, 6 * end + 6)
        forces, opening = np.zeros((2, 6, BASICS))
        forces[:, _LOADS] = -nodal_loads[:, node].T
        opening[:, W_START + end] = -axes[6 * end + 2, node]
        if self._frame.beams.intact[segment]:
            both_ends = np.linalg.solve(stiffness[_FORCES, _FORCES], stiffness[_FORCES]).T  # by statics
            from_start = axes[:, node].T @ both_ends
            forces[:, _FORCES] = from_start * SENSE
            forces[:, _LOADS] -= from_start @ fixed[_FORCES]
            opening[:, _FORCES] = (stiffness[_FORCES] @ axes[:, node]).T * SENSE
        return forces, opening

    def _connector(self, connector: int) -> tuple[csr_array, csr_array]:
        """The segments of the cross or crimp bar come away from the connector, and stay joined together."""
        nodes = self._frame.connectors.nodes[self.first_at_joint == connector, 1]
        count = 6 * len(nodes)
        forces = opening = csr_array((count, self._count))
        for number, node in enumerate(nodes):
            for segment, end in np.argwhere(self._frame.beams.nodes == node).tolist():
                taken, moved = self._free_end(segment, end)
                forces = forces + self._rows(taken, segment, 6 * number, count)
                opening = opening + self._rows(moved, segment, 6 * number, count)
        return forces, opening

    def holds_together(self, keys: Sequence[Key]) -> bool:
        frame = self._frame
        intact = frame.beams.intact.copy()
        holding = frame.connectors.holding
        for kind, number in keys:
            if kind == "bar":
                intact[number] = False
            else:
                holding[self.first_at_joint == number] = False
        return bool(pieces(frame, intact, holding).max() <= self._fields.grid.lattice.panel.max())

    def as_damage(self, key: Key) -> Break:
        kind, number = key
        if kind == "bar":
            x, y, _ = self._frame.beams.ends[number].mean(axis=0).tolist()
            return Break(str(self._frame.beams.name[number]), True, x, y)
        x, y, _ = self._frame.connectors.point[number].tolist()
        return Break(str(self._frame.connectors.name[number]), False, x, y)

    def role(self, key: Key) -> str:
        kind, number = key
        return str((self._frame.beams if kind == "bar" else self._frame.connectors).role[number])

    @property
    def segment_ends(self) -> Array:
        return self._frame.beams.ends[:, :, :2]

    @property
    def found_broken(self) -> list[Key]:
        failed = np.unique(self.first_at_joint[~self._frame.connectors.stiffness.any(axis=1)])
        bars = [("bar", at) for at in np.flatnonzero(~self._frame.beams.intact).tolist()]
        return [*bars, *(("connector", at) for at in failed.tolist())]

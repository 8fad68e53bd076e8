"""Put any structure on its supports: hold unknowns, add springs, and recover the reactions."""

from collections.abc import Mapping, Sequence
from copy import copy
from dataclasses import replace
from functools import partial

import numpy as np
from scipy.sparse import csc_array, csr_array, vstack

from fem_grid import units
from fem_grid.models.lazy import Lazy, unkept
from fem_grid.models.structure import Structure
from fem_grid.parallel import cached_property, compiled
from fem_grid.protocol import Array, Bearings, Indices, Quantity, Sites

REACTION = Quantity(units.FORCE, "whole reaction of a support")
BEARING = Quantity(units.FORCE_PER_LENGTH, "reaction per length of support")


def picking(columns: Indices, width: int) -> csr_array:
    """The matrix that picks these entries from a vector."""
    count = len(columns)
    starts = np.arange(count + 1, dtype=np.int32)
    return csr_array((np.ones(count), np.asarray(columns, np.int32), starts), shape=(count, width))


@compiled
def _copy_rows(
    source: tuple[Indices, Indices, Array],
    rows: Indices,
    column: Indices,
    sign: Array,
    target: tuple[Indices, Indices, Array],
) -> None:
    source_starts, source_entries, source_values = source
    starts, entries, values = target
    filled = 0
    for number, row in enumerate(rows):
        for entry in range(np.uintp(source_starts[row]), np.uintp(source_starts[row + 1])):
            old = np.uint32(source_entries[entry])
            value = sign[old] * source_values[entry]
            if value != 0:
                entries[np.uintp(filled)] = column[old]
                values[np.uintp(filled)] = value
                filled += 1
        starts[number + 1] = filled


@compiled
def _look_up(table: Indices, keys: Indices, found: Indices) -> None:
    """NumPy would first widen every key, which takes longer than the look-up."""
    for index in range(len(keys)):
        found[index] = table[np.uint32(keys[index])]


def _renumbered(matrix: csr_array, rows: Indices, column: Indices, sign: Array, width: int) -> csr_array:
    """These rows, with column j moved to `column[j]` and multiplied by `sign[j]`. Zeros are dropped."""
    starts = np.zeros(len(rows) + 1, np.int32)
    entries = np.empty(np.diff(matrix.indptr)[rows].sum(), np.int32)
    values = np.empty(len(entries))
    source = (
        matrix.indptr.astype(np.int32, copy=False),
        matrix.indices.astype(np.int32, copy=False),
        matrix.data.astype(float, copy=False),
    )
    _copy_rows(source, rows.astype(np.int64, copy=False), column, sign, (starts, entries, values))
    return csr_array((values[: starts[-1]], entries[: starts[-1]], starts), (len(rows), width))


def scaled_rows(rows: csr_array, factors: Array) -> csr_array:
    """Each row times its factor."""
    data = rows.data * np.repeat(factors, np.diff(rows.indptr))
    return csr_array((data, rows.indices.copy(), rows.indptr.copy()), rows.shape)


class Supported:
    """A structure on its supports, in the solver's terms.

    A state lists the free unknowns, the loads on the held ones, the lift of each bearing that can
    lift, and the structure's extras.
    """

    def __init__(self, structure: Structure) -> None:
        self.structure = structure
        self.outline, self.resolution = structure.outline, structure.resolution
        restraints = structure.restraints
        count = structure.stiffness.shape[0]
        self._held = np.zeros(count, bool)
        self._held[np.concatenate([structure.held, *(line.held for line in restraints)]).astype(int)] = True
        free, held = np.flatnonzero(~self._held), np.flatnonzero(self._held)
        lifting = np.zeros(count, bool)
        for line in sorted(
            restraints, key=lambda line: not line.lifting
        ):  # where two cross, the firm one wins
            lifting[line.vertical] = line.lifting
        lifts = np.flatnonzero(lifting)

        self.size = count + len(lifts) + structure.extras
        self._slot = np.empty(count + structure.extras, np.int32)
        self._slot[np.concatenate([free, held])] = np.arange(count)
        self._slot[count:] = np.arange(self.size - structure.extras, self.size)
        sign, column = np.ones(len(self._slot)), self._slot.copy()
        sign[held] = 0
        sign[lifts], column[lifts] = -1, count + np.arange(len(lifts))
        self._sign, self._column = sign, column

        springs = [line.springs for line in restraints if line.springs is not None]
        self._whole = sum(springs, structure.stiffness)
        self.stiffness = _renumbered(self._whole, free, self._slot, 1.0 - self._held, len(free))
        self.free = free
        self.in_plane = self._slot[structure.in_plane[~self._held[structure.in_plane]]]
        self.coordinates = structure.coordinates[free]
        self.bearings = self._bearings(free, lifts) if len(lifts) else None

    def on_state(self, rows: csr_array) -> csr_array:
        """Rows over the structure's own vector, as rows over a state."""
        return _renumbered(rows, np.arange(rows.shape[0]), self._column, self._sign, self.size)

    def loads(self, patches: Array) -> csc_array:
        loads = self.structure.loads(patches)
        slots = np.empty(len(loads.indices), np.int32)
        _look_up(self._slot, loads.indices.astype(np.int32, copy=False), slots)
        return csc_array((loads.data, slots, loads.indptr), (self.size, len(patches)))

    def probe(self, x: Array, y: Array) -> dict[str, csr_array]:
        return {name: self.on_state(rows) for name, rows in self.structure.probe(x, y).items()}

    def sites(self) -> Sequence[Sites]:
        return self._sites

    @cached_property
    def _sites(self) -> list[Sites]:
        twin = copy(self)  # holding `self` would make a cycle, and dead models would pile up in a sweep

        def moved(fields: Mapping[str, csr_array], name: str) -> csr_array:
            return twin.on_state(unkept(fields, name))

        of_structure = [
            replace(sites, fields=Lazy({name: partial(moved, sites.fields, name) for name in sites.fields}))
            for sites in self.structure.sites()
        ]
        return [*of_structure, *self._reactions()]

    def _held_forces(self, unknowns: Indices) -> csr_array:
        """The upward force that holds each of these unknowns: its load less what the deck takes away."""
        taken = _renumbered(self._whole, unknowns, self._column, self._sign, self.size)
        return picking(self._slot[unknowns], self.size) - taken

    def _bearings(self, free: Indices, lifts: Indices) -> Bearings:
        pull = self._whole[lifts][:, free].T
        count = len(self._held)
        padding = csr_array((count - len(free), len(lifts)))
        marks = picking(np.arange(len(lifts)), len(lifts))
        tail = csr_array((self.structure.extras, len(lifts)))
        x, y = self.structure.coordinates[lifts].T
        return Bearings(x, y, self._held_forces(lifts), csc_array(vstack([pull, padding, marks, tail])))

    def _reactions(self) -> list[Sites]:
        lines = self.structure.restraints
        if not lines:
            return []
        vertical = np.concatenate([line.vertical for line in lines])
        owner = np.repeat(np.arange(len(lines)), [len(line.vertical) for line in lines])
        holds = np.concatenate([np.isin(line.vertical, line.held) for line in lines])
        holders = np.bincount(vertical, holds)[vertical]  # two supports that cross share the point
        forces = scaled_rows(self._held_forces(vertical), holds / np.maximum(holders, 1))
        forces.eliminate_zeros()
        if any(line.springs is not None for line in lines):
            rigid = csr_array(self._whole.shape)
            springs = [(rigid if line.springs is None else line.springs)[line.vertical] for line in lines]
            forces = forces + self.on_state(csr_array(vstack(springs)))
        firsts = np.searchsorted(owner, np.arange(len(lines) + 1))
        totals = csr_array(
            (forces.data, forces.indices, forces.indptr[firsts]), (len(lines), self.size), copy=True
        )
        totals.sum_duplicates()
        totals.eliminate_zeros()
        spread = scaled_rows(forces, 1 / np.concatenate([line.share for line in lines]))
        x, y = self.structure.coordinates[vertical].T
        middle = [np.bincount(owner, along) / np.bincount(owner) for along in (x, y)]
        names = np.array([line.name for line in lines])
        return [
            Sites(
                "support", middle[0], middle[1], {"reaction": totals}, {"reaction": REACTION}, {"name": names}
            ),
            Sites(
                "bearing", x, y, {"line_reaction": spread}, {"line_reaction": BEARING}, {"name": names[owner]}
            ),
        ]

"""Factor a model once, then solve it for any number of load positions."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from copy import copy
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csc_array, csr_array

from fem_grid.errors import InputError
from fem_grid.parallel import cached_property, side_by_side
from fem_grid.protocol import Array, Bearings, Indices, SupportedModel, X, Y
from fem_grid.solve.arena import Arena
from fem_grid.solve.batches import BATCH, TIE, Packed
from fem_grid.solve.neighbours import nearest_next

NOWHERE = -1  # the position of a load that is off the deck
CHUNK = 1024  # positions whose load vectors are held at once

Solve = Callable[[csc_array], Array]


@dataclass(frozen=True)
class Positions:
    """Load positions that are made as they are needed: `patches(numbers)` is (numbers, patches, 5)."""

    count: int
    patches: Callable[[Indices], Array]

    @classmethod
    def of(cls, patches: Array) -> "Positions":
        return cls(len(patches), patches.__getitem__)


@dataclass(frozen=True)
class Envelope:
    """For each row, its largest and smallest value, and the numbers of the positions that give them."""

    extremes: Array  # (rows, 2)
    at: Indices

    def merged(self, other: "Envelope") -> "Envelope":
        gain = (other.extremes - self.extremes) * (1, -1)
        margin = TIE * np.minimum(np.abs(other.extremes), np.abs(self.extremes))
        better = (gain > margin) | ((gain >= -margin) & (other.at < self.at))
        return Envelope(np.where(better, other.extremes, self.extremes), np.where(better, other.at, self.at))


class Contact(ABC):
    """Finds how far a deck's bearings lift. A lift of more than `tipped` means that the deck has tipped."""

    def __init__(self, tipped: float) -> None:
        self._tipped = tipped

    @abstractmethod
    def held_reactions(self, loads: csc_array) -> Array:
        """The reactions with every bearing held down, (positions, bearings)."""

    @abstractmethod
    def _settle(self, loads: csc_array, rest: Array) -> Array | None:
        """As `lifts`, or None if the deck comes to no rest."""

    def lifts(self, loads: csc_array, rest: Array) -> Array:
        """The lifts, (positions, bearings), under these loads and one whose held reactions are `rest`."""
        lifts = self._settle(loads, rest)
        if lifts is None or not lifts.max(initial=0) <= self._tipped:
            raise InputError(
                "the load tips the deck off its lifting supports. "
                'Hold one down with kind = "simple", or keep the load off the overhang.'
            )
        return lifts


class BatchStates(ABC):
    """Some entries of the states under one batch of positions."""

    moved: NDArray[np.bool_]  # by entry: whether it moved by more than the cutoff, or is a load
    bytes: int

    @abstractmethod
    def write(self, matrix: Packed, rows: Indices, tables: NDArray[np.float32], columns: Indices) -> None:
        """Put the response of rows[i] at position j in tables[i // 32, columns[j], i % 32]."""


class Solver(ABC):
    """Every response is the change from `rest`, the state under the patches that the deck `carries`."""

    work: int  # multiplications in one solve

    def __init__(self, model: SupportedModel) -> None:
        self.model = model
        self.rest = np.zeros(model.size)
        if (bearings := model.bearings) is not None:
            span = float(np.ptp(model.outline, axis=0).max())
            self._contact = self._contact_of(bearings, span / 4)
            self._rest_held, self._rest_lifts = np.zeros((2, len(bearings.x)))

    @abstractmethod
    def solve(self, loads: csc_array) -> Array:
        """The state under each load vector, (size, columns)."""

    @abstractmethod
    def envelope(self, rows: csr_array, positions: Positions | Array, cutoff: float = 0.0) -> Envelope:
        """Stream the positions, in memory that does not depend on their number.

        With a `cutoff`, a response far from the load, where the deck moves by less than that share of
        its movement under the load, may count as zero; and zero, at `NOWHERE`, is where each envelope starts.
        """

    @abstractmethod
    def batch_states(
        self, patches: Array, wanted: NDArray[np.bool_], cutoff: float, least: float, arena: Arena
    ) -> BatchStates:
        """The `wanted` entries under 32 positions, with bearings held down.

        `envelope` explains `cutoff`. A movement below `least`, once weighed by the root of its stiffness,
        may count as none too.
        """

    @abstractmethod
    def weigh(self, loads: csc_array, surfaces: Array) -> Array:
        """Each load vector times each column of `surfaces`, (positions, columns)."""

    @abstractmethod
    def weigh_each(self, patches: Array, surfaces: Array, columns: Indices) -> Array:
        """The load vector of position i, bearings held down, times the column `columns[i]` of `surfaces`."""

    @abstractmethod
    def _contact_of(self, bearings: Bearings, tipped: float) -> Contact:
        """This solver's way to find the lifts."""

    def carrying(self, patches: Array) -> Self:
        """The same deck with these patches, (patches, 5), always on it. They matter if it can lift."""
        other = copy(self)
        loads = self.model.loads(patches[None])
        if (bearings := self.model.bearings) is not None:
            lifts = self._contact.lifts(loads, np.zeros(len(bearings.x)))
            other._rest_held = self._contact.held_reactions(loads)[0]
            other._rest_lifts = lifts[0]
            loads = loads + bearings.lift @ csc_array(lifts.T)
        other.rest = self.solve(loads)[:, 0]
        return other

    def lifts(self, loads: csc_array) -> Array:
        """How far the bearings rise from rest under these load vectors, (positions, bearings)."""
        return self._contact.lifts(loads, self._rest_held) - self._rest_lifts

    def loads(self, patches: Array) -> csc_array:
        """Load vectors that include the lift of any bearings."""
        loads = self.model.loads(patches)
        if (bearings := self.model.bearings) is None:
            return loads
        return loads + bearings.lift @ csc_array(self.lifts(loads).T)

    def states(self, patches: Array) -> Array:
        return self.solve(self.loads(patches))

    def influence(self, rows: csr_array) -> "Influence":
        """By reciprocity, one solve to a row gives that response under any load."""
        return Influence(self, self.solve(rows.T))

    def responses(self, rows: csr_array, patches: Array) -> Array:
        """Each row at each position, (rows, positions), by whichever way takes fewer solves."""
        if rows.shape[0] < len(patches):
            blocks = range(0, max(rows.shape[0], 1), 8 * BATCH)
            return np.vstack([self.influence(rows[at : at + 8 * BATCH]).under(patches) for at in blocks])
        blocks = range(0, max(len(patches), 1), 4 * BATCH)
        return np.hstack([rows @ self.states(patches[at : at + 4 * BATCH]) for at in blocks])


@dataclass(frozen=True)
class Influence:
    """Influence surfaces: a response is the product of its column with a load vector."""

    solver: Solver
    surfaces: Array  # (size, rows)

    def under(self, patches: Array) -> Array:
        """Each response at each position, (rows, positions)."""
        chunks = [patches[first : first + CHUNK] for first in range(0, max(len(patches), 1), CHUNK)]
        return np.vstack(
            side_by_side(lambda chunk: self.solver.weigh(self.solver.loads(chunk), self.surfaces), chunks)
        ).T

    def held_down(self, rows: Indices, patches: Array) -> Array:
        """The response `rows[i]` at position i, with the bearings held down. This part is linear."""
        return self.solver.weigh_each(patches, self.surfaces, rows)

    def from_lifts(self, rows: Indices, patches: Array) -> Array:
        """What the bearings add to `held_down` as they lift."""
        responses = np.empty(len(rows))
        order = np.argsort(patches[:, 0, X], kind="stable")

        def weigh(first: int) -> None:
            part = order[first : first + CHUNK]
            # Contact starts from the position before, so neighbours go together.
            first_and_last_tires = np.hstack([patches[part, tire][:, [X, Y]] for tire in (0, -1)])
            part = part[nearest_next(np.ascontiguousarray(first_and_last_tires))]
            lifts = self.solver.lifts(self.solver.model.loads(patches[part]))
            responses[part] = np.einsum("ij,ij->i", lifts, self._to_lifts[rows[part]])

        side_by_side(weigh, range(0, len(rows), CHUNK))
        return responses

    @cached_property
    def _to_lifts(self) -> Array:
        assert self.solver.model.bearings is not None
        return np.ascontiguousarray((self.solver.model.bearings.lift.T @ self.surfaces).T)

    def envelope(self, positions: Positions) -> Envelope:
        count = self.surfaces.shape[1]
        envelope = Envelope(np.tile((-np.inf, np.inf), (count, 1)), np.full((count, 2), NOWHERE))
        for first in range(0, positions.count, 8 * CHUNK):
            values = self.under(positions.patches(np.arange(first, min(first + 8 * CHUNK, positions.count))))
            at = np.column_stack([values.argmax(axis=1), values.argmin(axis=1)])
            envelope = envelope.merged(Envelope(np.take_along_axis(values, at, axis=1), at + first))
        return envelope

"""Factor a model once, then solve it for any number of load positions."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from copy import copy
from dataclasses import dataclass
from math import ceil
from typing import Self

import numpy as np
from scipy.sparse import csc_array, csr_array

from fem_grid import limits
from fem_grid.parallel import cores, side_by_side
from fem_grid.progress import track
from fem_grid.protocol import Array, Indices, Model
from fem_grid.solve.batches import (
    BATCH,
    TIE,
    Packed,
    Rows,
    Workspace,
    copy_states,
    envelope_batches,
    solve_batch,
    weigh,
    weigh_each,
)
from fem_grid.solve.contact import Contact
from fem_grid.solve.factor import factorise

NOWHERE = -1  # the position of a load that is off the deck
_CHUNK = 1024  # positions whose load vectors are held at once
_SMALL_CHUNK = 256
_CHUNK_WORK = 2e9  # multiplications between two looks at the clock and at Ctrl-C
_LOCAL_WORK = 1e7  # about the most multiplications in a solve with a cutoff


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


class Solver:
    """Every response is the change from `rest`, the state under the patches that the deck `carries`."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self._factor = factorise(model.stiffness, model.coordinates, model.size)
        self.work = len(self._factor.panels)  # multiplications in one solve
        self._idle: list[Workspace] = []
        self.rest = np.zeros(model.size)
        if (bearings := model.bearings) is not None:
            count = len(bearings.x)
            remedy = "Let fewer supports lift, or use a coarser mesh."
            limits.refuse_above(limits.LIFTING_POINTS, count, "points of lifting support", remedy)
            limits.refuse_above(limits.FACTOR_BYTES, 8 * count * model.size, "bytes of memory", remedy)
            self._held = self.solve(bearings.reaction.T)
            span = float(np.ptp(model.outline, axis=0).max())
            self._contact = Contact(_weighed(bearings.lift, self._held), most=span / 4)
            self._rest_held, self._rest_lifts = np.zeros((2, 1, count))

    @contextmanager
    def _workspace(self) -> Iterator[Workspace]:
        """Workspaces are kept: on a large deck, touching fresh memory takes longer than a solve."""
        try:
            work = self._idle.pop()
        except IndexError:
            work = Workspace.of(self._factor)
        yield work
        self._idle.append(work)

    def carrying(self, patches: Array) -> Self:
        """The same deck with these patches, (patches, 5), always on it. They matter if it can lift."""
        other = copy(self)
        loads = self.model.loads(patches[None])
        if (bearings := self.model.bearings) is not None:
            other._rest_held = _weighed(loads, self._held)
            other._rest_lifts = self._contact.lifts(other._rest_held)
            loads = loads + bearings.lift @ csc_array(other._rest_lifts.T)
        other.rest = self.solve(loads)[:, 0]
        return other

    def loads(self, patches: Array) -> csc_array:
        """Load vectors that include the lift of any bearings."""
        loads = self.model.loads(patches)
        if (bearings := self.model.bearings) is None:
            return loads
        lifts = self._contact.lifts(_weighed(loads, self._held) + self._rest_held)
        return loads + bearings.lift @ csc_array((lifts - self._rest_lifts).T)

    def solve(self, loads: csc_array) -> Array:
        """The state under each load vector, (size, columns)."""
        count, packed = loads.shape[1], Packed.of(csc_array(loads))
        states = np.empty((self.model.size, count))
        firsts = range(0, count, BATCH)

        def lane(share: range) -> None:
            with self._workspace() as work:
                for first in share:
                    columns = min(BATCH, count - first)
                    solve_batch(self._factor, work, packed, first, columns, 0.0)
                    copy_states(self._factor.slot_of, work.states, first, columns, states)

        side_by_side(lane, [firsts[start :: cores()] for start in range(min(cores(), len(firsts)))])
        return states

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

    def envelope(self, rows: csr_array, positions: Positions | Array, cutoff: float = 0.0) -> Envelope:
        """Stream the positions, in memory that does not depend on their number.

        With a `cutoff`, a response far from the load, where the deck moves by less than that share of
        its movement under the load, counts as zero; and zero, at `NOWHERE`, is where each envelope starts.
        """
        stream = positions if isinstance(positions, Positions) else Positions.of(positions)
        # Rows that read the same unknowns are taken together, while those are in the cache.
        leading = np.append(rows.indices, 0)[rows.indptr[:-1]]
        order = np.argsort(self._factor.slot_of[leading]) if stream.count > 4 * BATCH else slice(None)
        packed = Rows.of(rows[order], self._factor)
        effort = min(self.work, _LOCAL_WORK) if cutoff else self.work
        affordable = min(_CHUNK, _CHUNK_WORK / effort, stream.count / cores())
        chunk = BATCH * max(1, ceil(affordable / BATCH))
        start = (0.0, 0.0) if cutoff else (-np.inf, np.inf)
        lanes = [
            Envelope(np.tile(start, (rows.shape[0], 1)), np.full((rows.shape[0], 2), NOWHERE))
            for _ in range(max(1, min(cores(), ceil(stream.count / chunk))))
        ]

        def fold(first: int) -> int:
            own = lanes[first // chunk % len(lanes)]
            numbers = np.arange(first, min(first + chunk, stream.count))
            loads = Packed.of(self.loads(stream.patches(numbers)))
            with self._workspace() as work:
                envelope_batches(self._factor, work, loads, packed, first, cutoff, own.extremes, own.at)
            return len(numbers)

        firsts = range(0, stream.count, chunk)
        with track("Load positions", stream.count) as advance:
            for turn in range(0, len(firsts), len(lanes)):
                advance(sum(side_by_side(fold, firsts[turn : turn + len(lanes)])))
        envelope, *others = lanes
        for other in others:
            envelope = envelope.merged(other)
        envelope.extremes[order], envelope.at[order] = envelope.extremes.copy(), envelope.at.copy()
        return envelope


@dataclass(frozen=True)
class Influence:
    """Influence surfaces: a response is the product of its column with a load vector."""

    solver: Solver
    surfaces: Array  # (size, rows)

    def under(self, patches: Array) -> Array:
        """Each response at each position, (rows, positions)."""
        chunks = [patches[first : first + _CHUNK] for first in range(0, max(len(patches), 1), _CHUNK)]
        return np.vstack(
            side_by_side(lambda chunk: _weighed(self.solver.loads(chunk), self.surfaces), chunks)
        ).T

    def each_under(self, rows: Indices, patches: Array) -> Array:
        """The response `rows[i]` at position i."""
        responses, surfaces = np.empty(len(rows)), np.ascontiguousarray(self.surfaces)

        def fill(first: int) -> None:
            part = slice(first, first + _SMALL_CHUNK)
            weigh_each(Packed.of(self.solver.loads(patches[part])), surfaces, rows[part], responses[part])

        side_by_side(fill, range(0, len(rows), _SMALL_CHUNK))
        return responses

    def envelope(self, positions: Positions) -> Envelope:
        count = self.surfaces.shape[1]
        envelope = Envelope(np.tile((-np.inf, np.inf), (count, 1)), np.full((count, 2), NOWHERE))
        for first in range(0, positions.count, 8 * _CHUNK):
            values = self.under(positions.patches(np.arange(first, min(first + 8 * _CHUNK, positions.count))))
            at = np.column_stack([values.argmax(axis=1), values.argmin(axis=1)])
            envelope = envelope.merged(Envelope(np.take_along_axis(values, at, axis=1), at + first))
        return envelope


def _weighed(loads: csc_array, surfaces: Array) -> Array:
    responses = np.zeros((loads.shape[1], surfaces.shape[1]))
    weigh(Packed.of(loads), np.ascontiguousarray(surfaces), responses)
    return responses

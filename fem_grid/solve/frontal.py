"""The tuned solver: nested dissection, with batches of positions in compiled loops."""

from collections.abc import Iterator
from contextlib import contextmanager
from math import ceil

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csc_array, csr_array

from fem_grid.parallel import cores, side_by_side
from fem_grid.progress import track
from fem_grid.protocol import Array, Bearings, Indices, SupportedModel
from fem_grid.solve import batches
from fem_grid.solve.arena import Arena
from fem_grid.solve.batches import BATCH, Packed, Rows, Workspace, copy_states, envelope_batches, solve_batch
from fem_grid.solve.contact import LocalContact
from fem_grid.solve.factor import factorise
from fem_grid.solve.kept import KeptStates, mark_needed_fronts
from fem_grid.solve.solver import CHUNK, NOWHERE, BatchStates, Envelope, Positions, Solver

_CHUNK_WORK = 2e9  # multiplications between two looks at the clock and at Ctrl-C
_LOCAL_WORK = 1e7  # about the most multiplications in a solve with a cutoff


class FrontalSolver(Solver):
    def __init__(self, model: SupportedModel) -> None:
        self._factor = factorise(model.stiffness, model.coordinates, model.size)
        # A tire can turn the whole deck in plan, which strains nothing and must not count as movement.
        self._factor.weights[self._factor.slot_of[model.in_plane]] = 0
        self.work = len(self._factor.panels)
        self._idle: list[Workspace] = []
        super().__init__(model)

    @contextmanager
    def _workspace(self) -> Iterator[Workspace]:
        """Workspaces are kept: on a large deck, touching fresh memory takes longer than a solve."""
        try:
            work = self._idle.pop()
        except IndexError:
            work = Workspace.of(self._factor)
        work.is_needed[:] = True
        yield work
        self._idle.append(work)

    def solve(self, loads: csc_array) -> Array:
        count, packed = loads.shape[1], Packed.of(csc_array(loads))
        states = np.empty((self.model.size, count))
        firsts = range(0, count, BATCH)

        def lane(share: range) -> None:
            with self._workspace() as work:
                for first in share:
                    columns = min(BATCH, count - first)
                    solve_batch(self._factor, work, packed, first, columns, 0.0, 0.0)
                    copy_states(self._factor.slot_of, work.states, first, columns, states)

        side_by_side(lane, [firsts[start :: cores()] for start in range(min(cores(), len(firsts)))])
        return states

    def envelope(self, rows: csr_array, positions: Positions | Array, cutoff: float = 0.0) -> Envelope:
        stream = positions if isinstance(positions, Positions) else Positions.of(positions)
        # Rows that read the same unknowns are taken together, while those are in the cache.
        order: Indices | slice = slice(None)
        if stream.count > 4 * BATCH:
            leading = np.append(rows.indices, 0)[rows.indptr[:-1]]
            order = np.argsort(self._factor.slot_of[leading])
            rows = rows[order]
        packed = Rows.of(rows, self._factor)
        effort = min(self.work, _LOCAL_WORK) if cutoff else self.work
        affordable = min(CHUNK, _CHUNK_WORK / effort, stream.count / cores())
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

    def batch_states(
        self, patches: Array, wanted: NDArray[np.bool_], cutoff: float, least: float, arena: Arena
    ) -> BatchStates:
        with self._workspace() as work:
            loads = Packed.of(self.model.loads(patches))
            mark_needed_fronts(self._factor, wanted, work.is_needed)
            least = solve_batch(self._factor, work, loads, 0, len(patches), cutoff, least)
            return KeptStates(self._factor, work, wanted, least, arena)

    def weigh(self, loads: csc_array, surfaces: Array) -> Array:
        responses = np.zeros((loads.shape[1], surfaces.shape[1]))
        batches.weigh(Packed.of(loads), np.ascontiguousarray(surfaces), responses)
        return responses

    def weigh_each(self, patches: Array, surfaces: Array, columns: Indices) -> Array:
        responses = np.empty(len(columns))
        surfaces = np.ascontiguousarray(surfaces)

        def fill(first: int) -> None:
            part = slice(first, first + CHUNK)
            loads = Packed.of(self.model.loads(patches[part]))
            batches.weigh_each(loads, surfaces, columns[part], responses[part])

        side_by_side(fill, range(0, len(columns), CHUNK))
        return responses

    def _contact_of(self, bearings: Bearings, tipped: float) -> LocalContact:
        return LocalContact(bearings, self.solve, tipped)

"""The compiled loop: solve a batch of load vectors at once, and reduce it to envelopes."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csc_array, csr_array

from fem_grid.parallel import compiled, compiled_sums
from fem_grid.protocol import Array, Indices
from fem_grid.solve.blas import ITEM, integer, multiply, scratch
from fem_grid.solve.factor import Factor

BATCH = 32
TIE = 1e-9  # values this close are equal, and the earlier position governs
_AT_REST, _SOLVED, _LOADED = 0, 1, 2


class Packed(NamedTuple):
    """The rows of a CSR matrix or the columns of a CSC one, in the types that the loops are compiled for."""

    starts: Indices
    entries: Indices
    values: Array

    @classmethod
    def of(cls, matrix: csr_array | csc_array) -> "Packed":
        return cls(
            matrix.indptr.astype(np.int64, copy=False),
            matrix.indices.astype(np.int32, copy=False),
            matrix.data.astype(float, copy=False),
        )


class Workspace(NamedTuple):
    """One thread's scratch memory. `states` has a row to a slot and a column to a position."""

    states: Array
    gathered: Array
    status: Indices  # of each front
    words: Indices

    @classmethod
    def of(cls, factor: Factor, width: int = BATCH) -> "Workspace":
        tallest = (np.diff(factor.starts) + np.diff(factor.boundary_starts)).max()
        status = np.zeros(len(factor.starts), np.int8)
        return cls(np.empty((len(factor.slot_of), width)), np.empty((tallest, width)), status, scratch())


@compiled
def _wake(starts: Indices, states: Array, status: Indices, front: int) -> None:
    status[front] = _LOADED
    for slot in range(starts[front], starts[front + 1] if front + 1 < len(starts) else len(states)):
        for column in range(states.shape[1]):
            states[slot, column] = 0.0


@compiled_sums
def _forward(factor: Factor, work: Workspace, loads: Packed, first: int, count: int) -> None:
    """Carry the loads up to the last front. Fronts that no load reaches cost nothing."""
    slot_of, front_at, starts, boundary, boundary_starts, panels, panel_starts, _ = factor
    states, gathered, status, words = work
    width = states.shape[1]
    for front in range(len(status)):
        status[front] = _AT_REST
    _wake(starts, states, status, len(status) - 1)
    for column in range(count):
        for entry in range(loads.starts[first + column], loads.starts[first + column + 1]):
            slot = slot_of[loads.entries[entry]]
            if status[front_at[slot]] == _AT_REST:
                _wake(starts, states, status, integer(front_at[slot]))
            states[slot, column] += loads.values[entry]
    for front in range(len(starts) - 1):
        own, edge = starts[front + 1] - starts[front], boundary_starts[front + 1] - boundary_starts[front]
        if status[front] == _AT_REST or edge == 0:
            continue
        g = integer(panels.ctypes.data) + ITEM * (panel_starts[front] + own * own)
        f = integer(states.ctypes.data) + ITEM * width * starts[front]
        multiply(words, integer(gathered.ctypes.data), g, f, edge, own, width, integer(0), integer(1))
        for i in range(edge):
            slot = boundary[boundary_starts[front] + i]
            if status[front_at[slot]] == _AT_REST:
                _wake(starts, states, status, integer(front_at[slot]))
            for column in range(width):
                states[slot, column] += gathered[i, column]


@compiled_sums
def _moves(factor: Factor, work: Workspace, front: int, least: float) -> bool:
    """Whether a front's boundary is all solved, and moves by more than `least` somewhere."""
    first, last = factor.boundary_starts[front], factor.boundary_starts[front + 1]
    if first == last or work.status[factor.front_at[factor.boundary[first]]] == _AT_REST:
        return False
    for slot in factor.boundary[first:last]:
        if _size(work.states, integer(slot)) * factor.weights[slot] > least:
            return True
    return False


@compiled_sums
def _size(states: Array, slot: int) -> float:
    squares = 0.0
    for column in range(states.shape[1]):
        squares += states[slot, column] ** 2
    return np.sqrt(squares)


@compiled_sums
def _back(factor: Factor, work: Workspace, front: int) -> None:
    _, _, starts, boundary, boundary_starts, panels, panel_starts, _ = factor
    states, gathered, status, words = work
    width, start = states.shape[1], starts[front]
    own, edge = starts[front + 1] - start, boundary_starts[front + 1] - boundary_starts[front]
    loaded = own if status[front] == _LOADED else 0
    for i in range(loaded + edge):
        slot = start + i if i < loaded else boundary[boundary_starts[front] + i - loaded]
        for column in range(width):
            gathered[i, column] = states[slot, column]
    panel = integer(panels.ctypes.data) + ITEM * (panel_starts[front] + own * (own - loaded))
    u = integer(states.ctypes.data) + ITEM * width * start
    multiply(
        words, u, panel, integer(gathered.ctypes.data), own, loaded + edge, width, integer(1), integer(1)
    )


@compiled_sums
def solve_batch(
    factor: Factor, work: Workspace, loads: Packed, first: int, count: int, cutoff: float
) -> None:
    """Solve these columns of `loads` into `work.states`.

    With a cutoff, a part of the deck whose whole boundary moves less than that share of the movement
    under the load is left at rest. What is solved is exact.
    """
    _forward(factor, work, loads, first, count)
    peak = 0.0
    for front in range(len(factor.starts) - 2, -1, -1):
        if work.status[front] == _LOADED:
            _back(factor, work, front)
            for slot in range(factor.starts[front], factor.starts[front + 1] if cutoff else 0):
                peak = max(peak, _size(work.states, slot) * factor.weights[slot])
    for front in range(len(factor.starts) - 2, -1, -1):
        if work.status[front] == _AT_REST and (cutoff == 0 or _moves(factor, work, front, cutoff * peak)):
            _back(factor, work, front)
            work.status[front] = _SOLVED


@compiled_sums
def _reduce(
    front_at: Indices, work: Workspace, rows: Packed, index: int, count: int, extremes: Array, at: Indices
) -> None:
    starts, slots, values = rows
    states, status = work.states, work.status
    response = np.zeros(BATCH)
    for row in range(len(starts) - 1):
        for column in range(BATCH):
            response[column] = 0.0
        solved = True
        for entry in range(starts[row], starts[row + 1]):
            slot, value = np.uint32(slots[entry]), values[entry]
            if status[np.uint32(front_at[slot])] == _AT_REST:
                solved = False
                break
            for column in range(BATCH):
                response[column] += value * states[slot, column]
        if not solved:
            continue
        high, low = extremes[row, 0], extremes[row, 1]
        beyond = 0
        for column in range(BATCH):
            beyond += (response[column] > high) | (response[column] < low)
        for column in range(count if beyond else 0):
            value = response[column]
            if value - TIE * abs(value) > high:
                high, at[row, 0] = value, index + column
            if value + TIE * abs(value) < low:
                low, at[row, 1] = value, index + column
        extremes[row, 0], extremes[row, 1] = high, low


@compiled
def envelope_batches(
    factor: Factor,
    work: Workspace,
    loads: Packed,
    rows: Packed,
    index: int,
    cutoff: float,
    extremes: Array,
    at: Indices,
) -> None:
    """Fold every column of `loads`, numbered from `index`, into the extremes of `rows`, which name slots."""
    columns = len(loads.starts) - 1
    for first in range(0, columns, BATCH):
        count = min(BATCH, columns - first)
        solve_batch(factor, work, loads, first, count, cutoff)
        _reduce(factor.front_at, work, rows, index + first, count, extremes, at)


@compiled_sums
def weigh(loads: Packed, surfaces: Array, responses: Array) -> None:
    """Add to `responses` (positions, rows) each load vector times the `surfaces` (size, rows)."""
    for position in range(len(responses)):
        for entry in range(loads.starts[position], loads.starts[position + 1]):
            index, value = np.uint32(loads.entries[entry]), loads.values[entry]
            for row in range(surfaces.shape[1]):
                responses[position, row] += value * surfaces[index, row]

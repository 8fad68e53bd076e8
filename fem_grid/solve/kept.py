"""A batch's states, kept after its workspace has moved on, and the responses that they give."""

import numpy as np
from numpy.typing import NDArray

from fem_grid.lanes import LANES, add_scaled, greatest, load, store, zeros
from fem_grid.parallel import compiled
from fem_grid.protocol import Array, Indices
from fem_grid.solve.arena import Arena
from fem_grid.solve.batches import AT_REST, BATCH, Packed, Workspace
from fem_grid.solve.factor import Factor
from fem_grid.solve.solver import BatchStates

_UNSOLVED, _ZERO = -1, 0  # in place of a row of the kept values


@compiled
def mark_needed_fronts(factor: Factor, wanted: NDArray[np.bool_], is_needed: NDArray[np.bool_]) -> None:
    """The fronts that hold a wanted entry, and those that they are solved from."""
    for front in range(len(is_needed)):
        is_needed[front] = False
    for entry in range(len(wanted)):
        is_needed[factor.front_at[factor.slot_of[entry]]] |= wanted[entry]
    for front in range(len(is_needed) - 1):
        is_needed[factor.parent[front]] |= is_needed[front]


@compiled
def _number_entries(factor: Factor, work: Workspace, wanted: NDArray[np.bool_], row_of: Indices) -> int:
    """Give a row to each wanted entry that was solved or loaded. Returns the number of rows."""
    slot_of, front_at, states, status = factor.slot_of, factor.front_at, work.states, work.status
    count = 1
    for entry in range(len(slot_of)):
        slot = slot_of[entry]
        row_of[entry] = _UNSOLVED
        if not wanted[entry] or status[front_at[slot]] == AT_REST:
            continue
        loaded = slot < factor.starts[-1]
        for column in range(0 if loaded else BATCH):
            loaded |= states[slot, column] != 0
        row_of[entry] = count if loaded else _ZERO
        count += loaded
    return count


@compiled
def _copy_entries(
    factor: Factor, states: Array, row_of: Indices, least: float, values: Array, moved: NDArray[np.bool_]
) -> None:
    slot_of, weights = factor.slot_of, factor.weights
    for entry in range(len(slot_of)):
        if row_of[entry] > _ZERO:
            slot = slot_of[entry]
            moved[entry] = least == 0 or slot >= len(weights)
            for lane in range(0, BATCH, LANES):
                state = load(states, slot * BATCH + lane)
                store(values, row_of[entry] * BATCH + lane, state)
                if not moved[entry]:
                    size = max(greatest(state), greatest(add_scaled(zeros(), -1.0, state)))
                    moved[entry] = weights[slot] * size > least


@compiled
def _write_responses(
    row_of: Indices,
    values: Array,
    matrix: Packed,
    rows: Indices,
    tables: NDArray[np.float32],
    columns: Indices,
    block: Array,
) -> None:
    """A row that reads an entry that was not solved counts as zero."""
    starts, entries, factors = matrix
    for first in range(0, len(rows), BATCH):
        count = min(BATCH, len(rows) - first)
        any_solved = False
        for number in range(count):
            row = np.uintp(rows[first + number])
            start, stop = np.uintp(starts[row]), np.uintp(starts[row + np.uintp(1)])
            for lane in range(0, BATCH, 4 * LANES):
                a, b, c, d = zeros(), zeros(), zeros(), zeros()
                solved = True
                for entry in range(start, stop):
                    source = row_of[np.uint32(entries[entry])] * BATCH
                    if source < 0:
                        a, b, c, d = zeros(), zeros(), zeros(), zeros()
                        solved = False
                        break
                    a = add_scaled(a, factors[entry], load(values, source + lane))
                    if LANES < BATCH:
                        b = add_scaled(b, factors[entry], load(values, source + lane + LANES))
                        c = add_scaled(c, factors[entry], load(values, source + lane + 2 * LANES))
                        d = add_scaled(d, factors[entry], load(values, source + lane + 3 * LANES))
                any_solved |= solved
                store(block, number * BATCH + lane, a)
                if LANES < BATCH:
                    store(block, number * BATCH + lane + LANES, b)
                    store(block, number * BATCH + lane + 2 * LANES, c)
                    store(block, number * BATCH + lane + 3 * LANES, d)
        if any_solved:
            table = tables[first // BATCH]
            for position in range(BATCH):
                column = np.uintp(columns[position])
                for number in range(np.uintp(count)):
                    table[column, number] = block[number, position]


class KeptStates(BatchStates):
    def __init__(
        self, factor: Factor, work: Workspace, wanted: NDArray[np.bool_], least: float, arena: Arena
    ) -> None:
        self._row_of = np.empty(len(wanted), np.int32)
        self._values = arena.take(_number_entries(factor, work, wanted, self._row_of), BATCH)
        self._values[_ZERO] = 0
        self.moved = np.zeros(len(wanted), bool)
        _copy_entries(factor, work.states, self._row_of, least, self._values, self.moved)
        self.bytes = self._values.nbytes + self._row_of.nbytes

    def write(self, matrix: Packed, rows: Indices, tables: NDArray[np.float32], columns: Indices) -> None:
        _write_responses(self._row_of, self._values, matrix, rows, tables, columns, np.empty((BATCH, BATCH)))

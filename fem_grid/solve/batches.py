"""The compiled loop: solve a batch of load vectors at once, and reduce it to envelopes."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csc_array, csr_array

from fem_grid.lanes import (
    LANES,
    WIDE,
    add_scaled,
    first_above,
    first_below,
    greatest,
    load,
    load_wide,
    prefetch,
    smallest,
    store,
    wide_zeros,
    zeros,
)
from fem_grid.parallel import compiled, compiled_sums
from fem_grid.protocol import Array, Indices
from fem_grid.solve.blas import integer
from fem_grid.solve.factor import Factor

BATCH = WIDE
TIE = 1e-9  # values this close are equal, and the earlier position governs
_SOURCES = 96  # rows of states that stay in the nearest cache
AT_REST, _SOLVED, _LOADED = 0, 1, 2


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


class Rows(NamedTuple):
    """Response rows that read slots. A run is the rows in succession whose first slot is in one front."""

    starts: Indices
    slots: Indices
    values: Array
    run_starts: Indices
    run_fronts: Indices

    @classmethod
    def of(cls, matrix: csr_array, factor: Factor) -> "Rows":
        starts, entries, values = Packed.of(matrix)
        slots = factor.slot_of[entries]
        front = np.full(matrix.shape[0], len(factor.starts) - 1)  # the last is never at rest
        filled = np.flatnonzero(np.diff(starts))
        front[filled] = factor.front_at[slots[starts[filled]]]
        firsts = np.flatnonzero(np.diff(front, prepend=-1))
        return cls(starts, slots, values, np.append(firsts, len(front)), front[firsts])


class Workspace(NamedTuple):
    """One thread's scratch memory. `states` has a row to a slot, spare rows, and a column to a position."""

    states: Array
    slots: Indices  # 0, 1, 2, ...: a slice of it lists a front's own rows
    status: Indices  # of each front
    is_needed: NDArray[np.bool_]  # a front that is not needed is solved only if it is loaded

    @classmethod
    def of(cls, factor: Factor) -> "Workspace":
        rows = len(factor.slot_of) + np.diff(factor.starts).max()
        memory = np.empty(rows * BATCH + 8)
        states = memory[-memory.ctypes.data // 8 % 8 :][: rows * BATCH]  # each row on whole cache lines
        return cls(
            states.reshape(rows, BATCH),
            np.arange(rows, dtype=np.int32),
            np.zeros(len(factor.starts), np.int8),
            np.ones(len(factor.starts), bool),
        )


@compiled
def _add_product(
    states: Array, targets: Indices, sources: Indices, panel: Array, down: int, across: int
) -> None:
    """states[targets[j]] += the sum of panel[j * down + i * across] * states[sources[i]], six j at a time."""
    last = len(targets) - 1
    for first in range(0, len(sources), _SOURCES):
        for j0 in range(0, len(targets), 6):
            j1, j2, j3, j4, j5 = (
                min(j0 + 1, last),
                min(j0 + 2, last),
                min(j0 + 3, last),
                min(j0 + 4, last),
                min(j0 + 5, last),
            )
            for lane in range(0, BATCH, LANES):
                t0, t1, t2 = (
                    targets[j0] * BATCH + lane,
                    targets[j1] * BATCH + lane,
                    targets[j2] * BATCH + lane,
                )
                t3, t4, t5 = (
                    targets[j3] * BATCH + lane,
                    targets[j4] * BATCH + lane,
                    targets[j5] * BATCH + lane,
                )
                a, b, c = load(states, t0), load(states, t1), load(states, t2)
                d, e, f = load(states, t3), load(states, t4), load(states, t5)
                for i in range(first, min(first + _SOURCES, len(sources))):
                    source = load(states, sources[np.uintp(i)] * BATCH + lane)
                    prefetch(panel, (j0 + 12) * down + i * across)
                    a = add_scaled(a, panel[np.uintp(j0 * down + i * across)], source)
                    b = add_scaled(b, panel[np.uintp(j1 * down + i * across)], source)
                    c = add_scaled(c, panel[np.uintp(j2 * down + i * across)], source)
                    d = add_scaled(d, panel[np.uintp(j3 * down + i * across)], source)
                    e = add_scaled(e, panel[np.uintp(j4 * down + i * across)], source)
                    f = add_scaled(f, panel[np.uintp(j5 * down + i * across)], source)
                for target, total in ((t0, a), (t1, b), (t2, c), (t3, d), (t4, e), (t5, f)):
                    store(states, target, total)


@compiled
def _clear(states: Array, start: int, stop: int) -> None:
    for entry in range(start * BATCH, stop * BATCH, LANES):
        store(states, entry, zeros())


@compiled
def _forward(factor: Factor, work: Workspace, loads: Packed, first: int, count: int) -> None:
    """Carry the loads up to the last front. Fronts that no load reaches cost nothing."""
    slot_of, front_at, starts, boundary, boundary_starts, panels, panel_starts, _, _ = factor
    states, slots, status, _ = work
    for front in range(len(starts) - 1):
        status[front] = AT_REST
    status[-1] = _LOADED
    _clear(states, starts[-1], len(slot_of))
    for column in range(BATCH):
        position = first + min(column, count - 1)  # a short batch repeats its last position
        for entry in range(loads.starts[position], loads.starts[position + 1]):
            slot = np.uint32(slot_of[np.uint32(loads.entries[np.uintp(entry)])])
            owner = front_at[slot]
            if status[owner] == AT_REST:
                status[owner] = _LOADED
                _clear(states, starts[owner], starts[owner + 1])
            states[slot, column] += loads.values[np.uintp(entry)]
    for front in range(len(starts) - 1):
        if status[front] == AT_REST:
            continue
        own, edge = (
            slots[starts[front] : starts[front + 1]],
            boundary[boundary_starts[front] : boundary_starts[front + 1]],
        )
        for row in edge:
            owner = front_at[row]
            if status[owner] == AT_REST:
                status[owner] = _LOADED
                _clear(states, starts[owner], starts[owner + 1])
        _add_product(states, edge, own, panels[panel_starts[front] + len(own) ** 2 :], len(own), integer(1))


@compiled
def _movement(states: Array, weights: Array, rows: Indices, enough: float) -> float:
    """The largest weighted movement of these rows, or the first that is more than `enough`."""
    most = 0.0
    for row in rows:
        for lane in range(row * BATCH, (row + 1) * BATCH, LANES):
            for sign in (1.0, -1.0):
                most = max(most, greatest(add_scaled(zeros(), sign * weights[row], load(states, lane))))
        if most > enough:
            break
    return most


@compiled
def solve_batch(
    factor: Factor, work: Workspace, loads: Packed, first: int, count: int, cutoff: float, least: float
) -> float:
    """Solve these columns of `loads` into `work.states`. Returns the movement that counted as none.

    With a cutoff, a part of the deck whose whole boundary moves less than that share of the movement
    under the load, or less than `least`, is left at rest. What is solved is exact.
    """
    _forward(factor, work, loads, first, count)
    slot_of, _, starts, boundary, boundary_starts, panels, panel_starts, weights, parent = factor
    states, slots, status, is_needed = work
    spare = len(slot_of)
    for wanted in (_LOADED, AT_REST):  # the loaded fronts first: they set the scale for the cutoff
        for front in range(len(starts) - 2, -1, -1):
            if status[front] != wanted or (cutoff and status[parent[front]] == AT_REST):
                continue
            start, stop, at = starts[front], starts[front + 1], panel_starts[front]
            own, edge = slots[start:stop], boundary[boundary_starts[front] : boundary_starts[front + 1]]
            if wanted == _LOADED:
                for entry in range(0, len(own) * BATCH, LANES):
                    store(states, spare * BATCH + entry, load(states, start * BATCH + entry))
            elif not is_needed[front] or (cutoff and _movement(states, weights, edge, least) <= least):
                continue
            status[front] = _SOLVED
            _clear(states, start, stop)
            _add_product(states, own, edge, panels[at + len(own) ** 2 :], integer(1), len(own))
            if wanted == _LOADED:
                _add_product(states, own, slots[spare : spare + len(own)], panels[at:], len(own), integer(1))
                least = max(least, cutoff * _movement(states, weights, own, np.inf)) if cutoff else 0.0
    return least


@compiled
def copy_states(slot_of: Indices, states: Array, first: int, count: int, target: Array) -> None:
    """A batch's states, in the model's own order, into these columns of `target`."""
    for entry in range(len(slot_of)):
        slot = np.uint32(slot_of[entry])
        for column in range(count):
            target[entry, np.uintp(first + column)] = states[slot, column]


@compiled
def _reduce(
    front_at: Indices, work: Workspace, rows: Rows, index: int, partly: bool, extremes: Array, at: Indices
) -> None:
    """If the deck is only `partly` solved, rows that reach beyond that part are passed over."""
    starts, slots, values, run_starts, run_fronts = rows
    states, status = work.states, work.status
    for run in range(len(run_fronts)):
        if status[run_fronts[run]] == AT_REST:
            continue
        for row in range(np.uintp(run_starts[run]), np.uintp(run_starts[run + 1])):
            first, stop = np.uintp(starts[row]), np.uintp(starts[row + np.uintp(1)])
            solved = True
            for entry in range(first, stop if partly else first):
                if status[np.uint32(front_at[np.uint32(slots[entry])])] == AT_REST:
                    solved = False
                    break
            if not solved:
                continue
            response = wide_zeros()
            for entry in range(first, stop):
                response = add_scaled(response, values[entry], load_wide(states, slots[entry] * BATCH))
            top = greatest(response)
            level = top - TIE * abs(top) - 1e-300
            if level > extremes[row, 0]:
                extremes[row, 0] = top
                at[row, 0] = index + first_above(response, level)
            bottom = smallest(response)
            level = bottom + TIE * abs(bottom) + 1e-300
            if level < extremes[row, 1]:
                extremes[row, 1] = bottom
                at[row, 1] = index + first_below(response, level)


@compiled
def envelope_batches(
    factor: Factor,
    work: Workspace,
    loads: Packed,
    rows: Rows,
    index: int,
    cutoff: float,
    extremes: Array,
    at: Indices,
) -> None:
    """Fold every column of `loads`, numbered from `index`, into the extremes of `rows`."""
    columns = len(loads.starts) - 1
    for first in range(0, columns, BATCH):
        solve_batch(factor, work, loads, first, min(BATCH, columns - first), cutoff, 0.0)
        _reduce(factor.front_at, work, rows, index + first, cutoff > 0, extremes, at)


@compiled_sums
def weigh(loads: Packed, surfaces: Array, responses: Array) -> None:
    """Add to `responses` (positions, rows) each load vector times the `surfaces` (size, rows)."""
    for position in range(len(responses)):
        for entry in range(loads.starts[position], loads.starts[position + 1]):
            index, value = np.uint32(loads.entries[entry]), loads.values[entry]
            for row in range(surfaces.shape[1]):
                responses[position, row] += value * surfaces[index, row]


@compiled_sums
def weigh_each(loads: Packed, surfaces: Array, rows: Indices, responses: Array) -> None:
    """Each load vector times its own column of `surfaces` (size, rows)."""
    for position in range(len(responses)):
        row, total = np.uintp(rows[position]), 0.0
        for entry in range(np.uintp(loads.starts[position]), np.uintp(loads.starts[position + 1])):
            total += loads.values[entry] * surfaces[np.uint32(loads.entries[entry]), row]
        responses[position] = total

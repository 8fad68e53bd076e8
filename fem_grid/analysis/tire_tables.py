"""The responses of many places to one tire at every crossing of some lines.

The whole table would not fit in memory. So the tire moves up the deck a strip at a time, and a tile of
places is worked out, used and forgotten as soon as the tire has gone beyond its reach.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from threading import local
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from fem_grid.parallel import compiled, side_by_side
from fem_grid.progress import track
from fem_grid.protocol import Array, Indices
from fem_grid.solve.arena import Arena
from fem_grid.solve.batches import BATCH, Packed
from fem_grid.solve.solver import BatchStates, Solver

# Above so many unknowns, only the deck near the tire is solved.
_CUTOFFS = {10_000: 1e-3, 60_000: 4e-3, 250_000: 1e-2}
# Of solutions at once, and in proportion on a deck of more unknowns. Beyond it, places are taken in parts.
_HELD_BYTES = 700e6
_UNKNOWNS_HELD = 220_000
_STRIP = 4  # lines that the tire takes together
_STRIP_LENGTHS = (32.0, 16.0)  # inch, along x and y: a shorter strip could stand wholly on a support, unfelt
_TILE_BYTES = 40e6


class Tile(NamedTuple):
    """Some rows, and their table on the lines from `corner` on: (blocks, tires, along, across, 32 rows).

    The last block is made up with zeros. The table is only good until the call that it is given to returns.
    """

    rows: Indices
    corner: tuple[int, int]
    tables: NDArray[np.float32]


@dataclass(frozen=True, eq=False)
class Reading:
    """Some `rows` of a matrix whose rows act at `places`. `use` is called on tiles that between them hold
    those rows, on all cores. A row that no tire moves may be left out."""

    matrix: csr_array
    places: Array
    rows: Indices
    tile_size: int
    use: Callable[[Tile], None]

    @cached_property
    def packed(self) -> Packed:
        return Packed.of(self.matrix)


class _Waiting(NamedTuple):
    """A tile that is yet to be worked out, and the least and the greatest x and y of its places."""

    reading: Reading
    rows: Indices
    low: Array
    high: Array


class _Batch(NamedTuple):
    states: BatchStates
    crossings: Indices  # (3, 32): each position's tire, line along and line across
    touches: NDArray[np.bool_]  # by tile


def cutoff_for(solver: Solver) -> float:
    unknowns = solver.model.stiffness.shape[0]
    return max((cutoff for least, cutoff in _CUTOFFS.items() if unknowns > least), default=0.0)


@compiled
def _mark_nodes(matrix: Packed, rows: Indices, node_at: Indices, marked: NDArray[np.bool_]) -> None:
    for row in rows:
        for entry in range(matrix.starts[row], matrix.starts[row + 1]):
            marked[node_at[matrix.entries[entry]]] = True


def _tiled(rows: Indices, places: Array, axis: int, size: int) -> list[Indices]:
    """Compact tiles of about this many rows, in strips along the axis. Each keeps its rows' own order."""
    extent = np.maximum(np.ptp(places, axis=0), 1e-9)
    count = max(1.0, len(rows) / size)
    strips = np.clip(np.round(np.sqrt(3 * count * extent[axis] / extent[1 - axis])), 1, np.ceil(count))
    cells = np.array([strips, np.ceil(count / strips)])
    cell = ((places - places.min(axis=0)) / extent)[:, [axis, 1 - axis]] * cells * (1 - 1e-9)
    number = (cell[:, 0].astype(np.int32) * int(cells[1]) + cell[:, 1].astype(np.int32)).astype(np.int32)
    order = np.argsort(number, kind="stable")
    tiles = np.split(rows[order], np.flatnonzero(np.diff(number[order])) + 1)
    return [part for tile in tiles for part in np.array_split(tile, -(-len(tile) // (2 * size)))]


@dataclass(eq=False)
class TireTables:
    """`patches` is (tires, along, across, parts, 5).

    A tire may have several parts, such as the wheels of an axle. The lines are in rising order. Supports
    that can lift are held down.
    """

    solver: Solver
    patches: Array

    def __post_init__(self) -> None:
        self._memory = local()
        # The unknowns at one place in plan are a node, and move together. Any other entry is its own.
        coordinates = self.solver.model.coordinates
        self._node_at = np.arange(self.solver.model.size, dtype=np.int32)
        self._node_at[: len(coordinates)] = np.unique(coordinates @ (1, 1j), return_inverse=True)[1]
        # A tire is felt much further along the main bars than across them.
        extent = np.ptp(self.patches[0, :, :, 0, :2], axis=(0, 1))
        self._axis = int(np.argmax(extent * (1, 3)))
        moves_along = np.ptp(self.patches[0, :, 0, 0, self._axis]) > 0
        self._dimension = 1 if moves_along else 2  # of `patches`, along which the tire moves up the deck

    def read(self, *readings: Reading) -> None:
        """One set of solutions serves all of these."""
        tiles = []
        for reading in (reading for reading in readings if len(reading.rows)):
            for rows in _tiled(reading.rows, reading.places[reading.rows], self._axis, reading.tile_size):
                places = reading.places[rows]
                tiles.append(_Waiting(reading, rows, places.min(axis=0), places.max(axis=0)))
        with track("Places", sum(len(tile.rows) for tile in tiles)) as advance:
            parts = [tiles] if tiles else []
            while parts:
                left = sorted(self._sweep(parts.pop(), advance), key=lambda tile: tile.low[1 - self._axis])
                parts += [half for half in (left[len(left) // 2 :], left[: len(left) // 2]) if half]

    @cached_property
    def _slight_movement(self) -> float:
        """A third of what a tire usually causes. One that grazes the deck has no useful scale of its own."""
        model = self.solver.model
        tires = np.tile(self.patches[0, 0, 0, 0], (BATCH, 1, 1))
        tires[:, 0, :2] = np.random.default_rng(0).choice(model.coordinates, BATCH)
        movements = self.solver.solve(model.loads(tires))[: len(model.coordinates)]
        np.abs(movements, out=movements)
        movements *= np.sqrt(model.stiffness.diagonal())[:, None]
        movements[model.in_plane] = 0
        return float(np.median(movements.max(axis=0))) / 3

    @cached_property
    def _strips(self) -> list[list[Indices]]:
        """The crossings, in compact batches, a strip of the deck at a time."""
        crossings: Indices = np.moveaxis(np.indices(self.patches.shape[:3]), 1 + self._dimension, -1)
        step = np.ptp(self.patches[0, :, :, 0, self._axis]) / max(crossings.shape[-1] - 1, 1)
        depth = max(_STRIP, BATCH // crossings.shape[2], round(_STRIP_LENGTHS[self._axis] / max(step, 1e-3)))
        strips = []
        for first in range(0, crossings.shape[-1], depth):
            strip = np.moveaxis(crossings[..., first : first + depth], 1, 2).reshape(3, -1)
            numbers = np.arange(-(-strip.shape[1] // BATCH) * BATCH).clip(max=strip.shape[1] - 1)
            strips.append([strip[:, part] for part in numbers.reshape(-1, BATCH)])
        return strips

    @cached_property
    def _strip_starts(self) -> Array:
        return np.array(
            [self.patches[tuple(np.hstack(strip))][..., self._axis].min() for strip in self._strips]
        )

    def _sweep(self, tiles: list[_Waiting], advance: Callable[[int], None]) -> list[_Waiting]:
        """Take the tire up the deck once. Returns the tiles that there was not the memory to finish."""
        nodes = [self._nodes_of(tile) for tile in tiles]
        firsts = np.cumsum([0, *map(len, nodes)])[:-1]
        read = np.concatenate(nodes)
        nearest = np.array([tile.low[self._axis] for tile in tiles])
        furthest = np.array([tile.high[self._axis] for tile in tiles])
        wanted = np.isin(self._node_at, read, kind="table")
        cutoff = cutoff_for(self.solver)
        least = cutoff and cutoff * self._slight_movement
        room = _HELD_BYTES * max(1, len(self.solver.model.coordinates) / _UNKNOWNS_HELD)
        arena = Arena()
        waiting = np.ones(len(tiles), bool)
        held: list[_Batch] = []

        def solve(crossings: Indices) -> _Batch:
            states = self.solver.batch_states(self.patches[tuple(crossings)], wanted, cutoff, least, arena)
            moved = np.zeros(len(wanted), bool)
            moved[self._node_at[states.moved]] = True
            return _Batch(states, crossings, np.logical_or.reduceat(moved[read], firsts))

        def tiles_that_feel(strip: int) -> NDArray[np.bool_]:
            solved = side_by_side(solve, self._strips[strip])
            held.extend(solved)
            return waiting & np.any([batch.touches for batch in solved], axis=0)

        def finish(number: int) -> None:
            self._use(tiles[number], [batch for batch in held if batch.touches[number]])

        def finish_all(ready: NDArray[np.bool_]) -> None:
            side_by_side(finish, np.flatnonzero(ready).tolist())
            advance(sum(len(tiles[number].rows) for number in np.flatnonzero(ready)))
            waiting[ready] = False
            held[:] = [batch for batch in held if (batch.touches & waiting).any()]

        strip = 0
        while strip < len(self._strips) and waiting.any():
            if sum(batch.states.bytes for batch in held) > room and waiting.sum() > 1:
                return [tiles[number] for number in np.flatnonzero(waiting)]
            if cutoff and not held:  # leap to the next place, and go back only as far as the tire is felt
                ahead = int(np.searchsorted(self._strip_starts, nearest[waiting].min(), "right")) - 1
                for behind in range(ahead - 1, strip - 1, -1):
                    if not tiles_that_feel(behind).any():
                        break
                strip = max(strip, ahead)
            feeling = tiles_that_feel(strip)
            if cutoff:
                finish_all(waiting & ~feeling & (furthest < self._strip_starts[strip]))
            strip += 1
        finish_all(waiting.copy())
        return []

    def _nodes_of(self, tile: _Waiting) -> Indices:
        """The nodes that its rows read; the first, if they read none."""
        marked = np.zeros(self.solver.model.size, bool)
        _mark_nodes(tile.reading.packed, tile.rows, self._node_at, marked)
        return np.flatnonzero(marked if marked.any() else [True]).astype(np.int32)

    def _use(self, tile: _Waiting, batches: Sequence[_Batch]) -> None:
        if not batches:
            return
        crossings = np.stack([batch.crossings for batch in batches], axis=1)
        corner = np.array([0, crossings[1].min(), crossings[2].min()])
        shape = (len(self.patches), *(crossings.max(axis=(1, 2)) + 1 - corner)[1:])
        columns = np.ravel_multi_index(tuple(crossings - corner[:, None, None]), shape)
        size = int(np.prod(shape))
        at_once = BATCH * max(1, int(_TILE_BYTES / (4 * BATCH * size)))
        for first in range(0, len(tile.rows), at_once):
            part = tile.rows[first : first + at_once]
            tables = self._zeros(-(-len(part) // BATCH), size)
            for batch, at in zip(batches, columns, strict=True):
                batch.states.write(tile.reading.packed, part, tables, at)
            tile.reading.use(Tile(part, (int(corner[1]), int(corner[2])), tables.reshape(-1, *shape, BATCH)))

    def _zeros(self, blocks: int, size: int) -> NDArray[np.float32]:
        """Each thread keeps its memory, as touching fresh memory takes longer than filling it."""
        count = blocks * size * BATCH
        if len(getattr(self._memory, "tables", ())) < count:
            self._memory.tables = np.empty(2 * count, np.float32)
        tables = self._memory.tables[:count]
        tables.fill(0)
        return tables.reshape(blocks, size, BATCH)

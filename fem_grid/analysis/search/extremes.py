"""Each response's peaks or its greatest range on the lattice, with their bounds, for 32 responses at once."""

from typing import Any, NamedTuple

import numpy as np

from fem_grid.analysis.search.between import raise_table
from fem_grid.analysis.search.lattice import Singles
from fem_grid.analysis.search.sums import ACROSS, ALONG, HEIGHT, NO_PLACEMENT, Scratch, Trucks, highest
from fem_grid.analysis.search.vectors import WIDTH, any_above, filled, read, write
from fem_grid.parallel import compiled, compiled_inline
from fem_grid.protocol import Array, Indices
from fem_grid.solve.blas import integer

_MOST_RISE = 2.0  # a height times this must pass its floor to be worth a closer bound
flag: Any = np.bool_  # a plain True or False would have its callee compiled again for that value


class Found(NamedTuple):
    """For each response, and for its largest and its smallest value."""

    heights: Singles
    bounds: Singles  # of the heights; for passages, column 0 bounds the range
    along: Indices
    across: Indices
    drops: Singles  # (responses, 2, 4): the fall in height as the truck moves by one line each way

    @classmethod
    def empty(cls, count: int) -> "Found":
        return cls(
            np.zeros((count, 2), np.float32),
            np.zeros((count, 2), np.float32),
            np.full((count, 2), NO_PLACEMENT, np.int32),
            np.full((count, 2), NO_PLACEMENT, np.int32),
            np.zeros((count, 2, 4), np.float32),
        )


@compiled
def drops_around(
    table: Singles, sign: float, trucks: Trucks, lane: int, placement: int, other: int, drops: Singles
) -> None:
    """How far one response's height falls as the truck moves from two placements by one line each way."""
    _, along_lines, across_lines, _ = table.shape
    along, across = trucks.along, trucks.across
    for way in range(4):
        drops[way] = 0.0
    if placement == NO_PLACEMENT:
        return
    for term in range(along.starts[placement], along.starts[placement + 1]):
        tire, line = trucks.size_of_kind[along.kinds[term]], along.lines[term]
        for wheel in range(across.starts[other], across.starts[other + 1]):
            if across.kinds[wheel] == along.kinds[term]:
                weight = sign * along.weights[term] * across.weights[wheel]
                column = across.lines[wheel]
                here = table[tire, line, column, lane]
                drops[0] += weight * (here - table[tire, max(line - 1, 0), column, lane])
                drops[1] += weight * (here - table[tire, min(line + 1, along_lines - 1), column, lane])
                drops[2] += weight * (here - table[tire, line, max(column - 1, 0), lane])
                drops[3] += weight * (here - table[tire, line, min(column + 1, across_lines - 1), lane])


@compiled
def _keep(
    table: Singles, trucks: Trucks, best: Singles, lane: int, side: int, found: Found, row: int
) -> None:
    if best[ALONG, lane] != NO_PLACEMENT:
        found.heights[row, side] = best[HEIGHT, lane]
        found.along[row, side] = trucks.along.numbers[int(best[ALONG, lane])]
        found.across[row, side] = trucks.across.numbers[int(best[ACROSS, lane])]
    if found.bounds[row, side] > 0:
        drops_around(
            table,
            1.0 - 2.0 * side,
            trucks,
            lane,
            int(best[ALONG, lane]),
            int(best[ACROSS, lane]),
            found.drops[row, side],
        )


@compiled
def find_peaks(
    tables: Singles, trucks: Trucks, scratch: Scratch, floors: Singles, everywhere: bool, found: Found
) -> None:
    """Each response's heights, and their bounds where those are above `floors`, (responses, 2).

    Unless they are wanted `everywhere`, heights far below their floors are not found.
    """
    best, floor, heights = scratch.best, scratch.floor, scratch.lattice_best
    for block in range(len(tables)):
        table = tables[block]
        first = block * WIDTH
        for side in range(2):
            sign = 1.0 - 2.0 * side
            for lane in range(WIDTH):
                floor[lane] = 0.0 if everywhere else floors[first + lane, side] / _MOST_RISE
            highest(table, sign, trucks, scratch, flag(False))
            for part in range(3):
                write(heights, part, read(best, part))
            for lane in range(WIDTH):
                could_pass = _MOST_RISE * best[HEIGHT, lane] > floors[first + lane, side]
                floor[lane] = floors[first + lane, side] if could_pass else np.inf
            if any_above(filled(np.inf), read(floor, 0)):
                raise_table(table, sign, trucks, scratch)
                highest(scratch.raised, 1.0, trucks, scratch, flag(False))
            for lane in range(WIDTH):
                if best[HEIGHT, lane] > floor[lane]:
                    found.bounds[first + lane, side] = best[HEIGHT, lane]
                _keep(table, trucks, heights, lane, side, found, first + lane)


@compiled
def each_passage(table: Singles, bounding: bool, trucks: Trucks, scratch: Scratch) -> None:
    """Leave each wheel line's tension in `scratch.tension`, and its compression in `scratch.by_across`."""
    write(scratch.floor, 0, filled(0.0))
    for side in range(2):
        sign = 1.0 - 2.0 * side
        if bounding:
            raise_table(table, sign, trucks, scratch)
            highest(scratch.raised, 1.0, trucks, scratch, flag(True))
        else:
            highest(table, sign, trucks, scratch, flag(True))
        if side == 0:
            for row in range(3 * len(scratch.tension)):
                write(scratch.tension, row, read(scratch.by_across, row))


@compiled_inline
def counted_range(tension: float, compression: float, caps: Array, row: int) -> float:
    """Once weighted, compression counts up to the cap times the tension; all of it if that is infinite."""
    cap = caps[row, 0]
    tension *= caps[row, 1]
    compression *= caps[row, 2]
    return tension + (compression if cap == np.inf else min(compression, cap * tension))


@compiled
def find_ranges(
    tables: Singles, trucks: Trucks, scratch: Scratch, floors: Singles, caps: Array, found: Found
) -> None:
    """The passage of greatest range for each response whose bound is above its floor."""
    tension, compression = scratch.tension, scratch.by_across
    for block in range(len(tables)):
        for bounding in (True, False):
            each_passage(tables[block], bounding, trucks, scratch)
            bounded = False
            for lane in range(WIDTH):
                row = block * WIDTH + lane
                most, chosen = 0.0, 0
                for line in range(len(tension)):
                    size = counted_range(
                        tension[line, HEIGHT, lane], compression[line, HEIGHT, lane], caps, row
                    )
                    if size > most:
                        most, chosen = size, line
                if bounding and most > max(floors[row, 0], 0):
                    found.bounds[row, 0] = found.bounds[row, 1] = most
                    bounded = True
                elif not bounding and found.bounds[row, 0] > 0:
                    _keep(tables[block], trucks, tension[chosen], lane, integer(0), found, row)
                    _keep(tables[block], trucks, compression[chosen], lane, integer(1), found, row)
            if not bounded:
                break

"""How high a response can rise between the lines of the lattice."""

import numpy as np

from fem_grid.analysis.search.lattice import Singles
from fem_grid.analysis.search.sums import Scratch, Trucks
from fem_grid.analysis.search.vectors import (
    any_above,
    filled,
    larger,
    plus,
    read,
    smaller,
    where_above,
    write,
)
from fem_grid.parallel import compiled, compiled_inline
from fem_grid.protocol import Array
from fem_grid.solve.blas import integer

_SLIGHT = 0.15  # of a response's greatest height under one tire


@compiled_inline
def _add_overshoot(
    table: Singles, sign: float, raised: Singles, first: int, stride: int, lines: Array
) -> None:
    """On one row of a table, add how far the height can rise above the samples near each of them.

    A kink or a crest rises by at most half the second difference; and by no more than the chords on either
    side of its cell, drawn on, allow.
    """
    zero = filled(0.0)
    last = len(lines) - 1
    if last < 2:
        return
    before = plus(zero, sign, read(table, first))
    here = plus(zero, sign, read(table, first + stride))
    slope_before = plus(zero, 1 / (lines[1] - lines[0]), plus(here, -1.0, before))
    after = plus(zero, sign, read(table, first + 2 * stride))
    slope_after = plus(zero, 1 / (lines[2] - lines[1]), plus(after, -1.0, here))
    top_before = larger(before, plus(here, lines[0] - lines[1], smaller(slope_after, zero)))
    for line in range(1, last):
        step = lines[line + 1] - lines[line]
        further = min(line + 2, last)
        beyond = plus(zero, sign, read(table, first + further * stride))
        slope_beyond = plus(zero, 1 / (lines[further] - lines[further - 1]), plus(beyond, -1.0, after))
        # The tire leaves the deck within an outer cell, so that cell's chord is flatter than the hill.
        from_before = plus(here, step, slope_before) if line > 1 else filled(np.inf)
        from_beyond = plus(after, -step, slope_beyond) if line != last - 2 else filled(np.inf)
        apex = smaller(from_before, from_beyond)
        top_after = larger(apex, larger(here, after))
        bend = plus(
            zero, 0.5 * max(step, lines[line] - lines[line - 1]), plus(slope_before, -1.0, slope_after)
        )
        rise = smaller(bend, plus(larger(top_before, top_after), -1.0, here))
        at = first + line * stride
        write(raised, at, plus(read(raised, at), 1.0, larger(rise, zero)))
        here = after
        after = beyond
        slope_before = slope_after
        slope_after = slope_beyond
        top_before = top_after


@compiled
def raise_table(table: Singles, sign: float, trucks: Trucks, scratch: Scratch) -> None:
    """Fill `scratch.raised` with heights that bound the table's between its lines.

    Far from a place its response is slight and smooth, and is taken as it is.
    """
    tires, along_lines, across_lines, _ = table.shape
    raised, tops = scratch.raised, scratch.tops
    zero = filled(0.0)
    greatest = zero
    for line in range(tires * along_lines):
        top = zero
        for at in range(line * across_lines, (line + 1) * across_lines):
            height = plus(zero, sign, read(table, at))
            write(raised, at, height)
            top = larger(top, height)
        write(tops, line, top)
        greatest = larger(greatest, top)
    slight = where_above(
        filled(np.inf), read(scratch.floor, 0), plus(zero, _SLIGHT, greatest), filled(np.inf)
    )
    for tire in range(tires):
        first, last = along_lines, 0
        for line in range(along_lines):
            if any_above(read(tops, tire * along_lines + line), slight):
                first, last = min(first, line), line
        for line in range(tire * along_lines + first, tire * along_lines + last + 1):
            _add_overshoot(table, sign, raised, line * across_lines, integer(1), trucks.across_lines)
        first = max(first - 2, 0)
        lines = trucks.along_lines[first : last + 3]
        for column in range(across_lines):
            _add_overshoot(
                table, sign, raised, (tire * along_lines + first) * across_lines + column, across_lines, lines
            )

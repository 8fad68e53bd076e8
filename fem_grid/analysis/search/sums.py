"""The compiled loops that add one tire's responses into whole trucks', for 32 responses at once.

A table is (tires, lines along traffic, lines across it, 32). A height is a response times a sign, so that
the smallest response is found as the greatest height too.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fem_grid.analysis.search.lattice import Singles, Terms
from fem_grid.analysis.search.vectors import (
    WIDTH,
    any_above,
    filled,
    larger,
    plus,
    read,
    where_above,
    write,
)
from fem_grid.parallel import compiled
from fem_grid.protocol import Array, Indices

HEIGHT, ALONG, ACROSS = range(3)  # of a best placement
NO_PLACEMENT = -1
_TIE = 2e-4  # of a height: a placement that cannot pass it by more than this is not tried


class Trucks(NamedTuple):
    """The placements on a table's lines."""

    along: Terms
    across: Terms
    size_of_kind: Indices
    along_lines: Array
    across_lines: Array


class Scratch(NamedTuple):
    """Working memory. `best` and each row of `by_along` and `by_across` are (3, 32): see HEIGHT."""

    raised: Singles
    tops: Singles
    axles: Singles
    limits: Singles
    crossed: Singles  # for each family, kind of axle and line: the greatest height as that axle alone crosses
    is_crossed: NDArray[np.bool_]
    promise: Singles
    floor: Singles
    best: Singles
    lattice_best: Singles  # `best`, kept while its bound is found
    by_along: Singles
    by_across: Singles
    tension: Singles  # `by_across` of the other sign

    @classmethod
    def of(cls, shape: tuple[int, ...], trucks: Trucks) -> "Scratch":
        tires, along_lines, across_lines = shape
        along = len(trucks.along.numbers)
        across = len(trucks.across.numbers)
        axle_lines = trucks.across.heaviest.size * along_lines

        def vectors(*counts: int) -> Singles:
            return np.empty((*counts, WIDTH), np.float32)

        return cls(
            raised=vectors(*shape),
            tops=vectors(tires * along_lines),
            axles=vectors(len(trucks.size_of_kind) * across_lines),
            limits=vectors(along),
            crossed=vectors(axle_lines),
            is_crossed=np.empty(axle_lines, bool),
            promise=np.empty(along, np.float32),
            floor=vectors(),
            best=vectors(3),
            lattice_best=vectors(3),
            by_along=vectors(along, 3),
            by_across=vectors(across, 3),
            tension=vectors(across, 3),
        )


@compiled
def felt_lines(tables: Singles, share: float, along: Indices, across: Indices, most: Singles) -> None:
    """Mark the lines on which any response is more than a share of its greatest. `most` is scratch."""
    blocks, tires, along_lines, across_lines, _ = tables.shape
    zero = filled(0.0)
    for block in range(blocks):
        table = tables[block]
        greatest = zero
        for column in range(across_lines):
            write(most, along_lines + column, zero)
        for line in range(along_lines):
            top = zero
            for tire in range(tires):
                for column in range(across_lines):
                    value = read(table, (tire * along_lines + line) * across_lines + column)
                    size = larger(value, plus(zero, -1.0, value))
                    top = larger(top, size)
                    write(most, along_lines + column, larger(size, read(most, along_lines + column)))
            write(most, line, top)
            greatest = larger(greatest, top)
        least = plus(zero, share, greatest)
        for line in range(along_lines):
            along[line] |= any_above(read(most, line), least)
        for column in range(across_lines):
            across[column] |= any_above(read(most, along_lines + column), least)


@compiled
def _limit_placements(table: Singles, sign: float, trucks: Trucks, scratch: Scratch) -> None:
    """For each placement along traffic, the height if every wheel were at the top of its line."""
    tires, along_lines, across_lines, _ = table.shape
    along = trucks.along
    tops, limits, promise = scratch.tops, scratch.limits, scratch.promise
    zero = filled(0.0)
    for line in range(tires * along_lines):
        top = zero
        for column in range(across_lines):
            top = larger(top, plus(zero, sign, read(table, line * across_lines + column)))
        write(tops, line, top)
    highest = zero
    for family in range(len(along.family_starts) - 1):
        for placement in range(along.family_starts[family], along.family_starts[family + 1]):
            limit = zero
            for term in range(along.starts[placement], along.starts[placement + 1]):
                kind = along.kinds[term]
                top = read(tops, trucks.size_of_kind[kind] * along_lines + along.lines[term])
                limit = plus(limit, along.weights[term] * trucks.across.heaviest[family, kind], top)
            write(limits, placement, limit)
            highest = larger(highest, limit)
    nearly = plus(zero, 0.999, highest)
    for placement in range(len(promise)):
        promise[placement] = any_above(read(limits, placement), nearly)
        if promise[placement]:
            nearly = where_above(read(limits, placement), nearly, filled(np.inf), nearly)


@compiled
def _closer_limit(
    table: Singles, sign: float, trucks: Trucks, scratch: Scratch, family: int, placement: int
) -> None:
    """Lower a placement's limit to the height if each axle were at its own best place across traffic."""
    _, along_lines, across_lines, _ = table.shape
    along = trucks.along
    starts, kinds, lines, weights = trucks.across[:4]
    zero = filled(0.0)
    limit = zero
    for term in range(along.starts[placement], along.starts[placement + 1]):
        kind = along.kinds[term]
        at = (family * len(trucks.size_of_kind) + kind) * along_lines + along.lines[term]
        if not scratch.is_crossed[at]:
            source = (trucks.size_of_kind[kind] * along_lines + along.lines[term]) * across_lines
            top = zero
            for other in range(trucks.across.family_starts[family], trucks.across.family_starts[family + 1]):
                height = zero
                for wheel in range(np.uintp(starts[other]), np.uintp(starts[other + 1])):
                    if kinds[wheel] == kind:
                        height = plus(height, sign * weights[wheel], read(table, source + lines[wheel]))
                top = larger(top, height)
            write(scratch.crossed, at, top)
            scratch.is_crossed[at] = True
        limit = plus(limit, along.weights[term], read(scratch.crossed, at))
    write(scratch.limits, placement, limit)


@compiled
def _try_placement(
    table: Singles,
    sign: float,
    trucks: Trucks,
    scratch: Scratch,
    family: int,
    placement: int,
    each_line: bool,
) -> None:
    """Take the truck right across the deck at one placement along traffic."""
    _, along_lines, across_lines, _ = table.shape
    along = trucks.along
    starts, kinds, lines, weights = trucks.across[:4]
    axles, best, by_along, by_across = scratch.axles, scratch.best, scratch.by_along, scratch.by_across
    zero = filled(0.0)
    for at in range(len(axles)):
        write(axles, at, zero)
    for term in range(along.starts[placement], along.starts[placement + 1]):
        source = (trucks.size_of_kind[along.kinds[term]] * along_lines + along.lines[term]) * across_lines
        target = along.kinds[term] * across_lines
        weight = sign * along.weights[term]
        for column in range(across_lines):
            write(
                axles,
                target + column,
                plus(read(axles, target + column), weight, read(table, source + column)),
            )
    top = zero
    chosen = filled(NO_PLACEMENT)
    for other in range(trucks.across.family_starts[family], trucks.across.family_starts[family + 1]):
        height = zero
        for term in range(np.uintp(starts[other]), np.uintp(starts[other + 1])):
            height = plus(height, weights[term], read(axles, kinds[term] * across_lines + lines[term]))
        chosen = where_above(height, top, filled(other), chosen)
        top = larger(height, top)
        if each_line:
            known = read(by_across, 3 * other)
            write(by_across, 3 * other, larger(height, known))
            write(
                by_across,
                3 * other + ALONG,
                where_above(height, known, filled(placement), read(by_across, 3 * other + ALONG)),
            )
    write(by_along, 3 * placement, top)
    write(by_along, 3 * placement + ACROSS, chosen)
    known = read(best, HEIGHT)
    write(best, HEIGHT, larger(top, known))
    write(best, ALONG, where_above(top, known, filled(placement), read(best, ALONG)))
    write(best, ACROSS, where_above(top, known, chosen, read(best, ACROSS)))


@compiled
def highest(table: Singles, sign: float, trucks: Trucks, scratch: Scratch, each_line: bool) -> None:
    """Find each response's greatest height, wherever that is above `scratch.floor`.

    With `each_line`, also the greatest for each placement along traffic and for each across it.
    """
    zero = filled(0.0)
    nowhere = filled(NO_PLACEMENT)
    write(scratch.best, HEIGHT, zero)
    write(scratch.best, ALONG, nowhere)
    write(scratch.best, ACROSS, nowhere)
    if each_line:
        for placement in range(len(scratch.by_along)):
            write(scratch.by_along, 3 * placement, zero)
            write(scratch.by_along, 3 * placement + ALONG, filled(placement))
        for placement in range(len(scratch.by_across)):
            write(scratch.by_across, 3 * placement, zero)
            write(scratch.by_across, 3 * placement + ALONG, nowhere)
            write(scratch.by_across, 3 * placement + ACROSS, filled(placement))
    _limit_placements(table, sign, trucks, scratch)
    family_starts = trucks.along.family_starts
    floor = larger(read(scratch.floor, 0), zero)
    limits, promise, best = scratch.limits, scratch.promise, scratch.best
    many = len(promise) > 1.5 * len(scratch.is_crossed)  # then the closer limits repay their cost
    scratch.is_crossed[:] = False
    for turn in (1, 0):  # the most promising first, so that they rule out the others
        for family in range(len(family_starts) - 1):
            for placement in range(family_starts[family], family_starts[family + 1]):
                if promise[placement] != turn:
                    continue
                needed = floor if each_line else larger(floor, plus(zero, 1 + _TIE, read(best, HEIGHT)))
                if many and any_above(read(limits, placement), needed):
                    _closer_limit(table, sign, trucks, scratch, family, placement)
                if any_above(read(limits, placement), needed):
                    _try_placement(table, sign, trucks, scratch, family, placement, each_line)

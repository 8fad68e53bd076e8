"""Find the sections of bars at places in plan. At a joint, the sections on both sides count half each."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fem_grid.models.grillage.forces import Cut
from fem_grid.models.grillage.frame import Flags
from fem_grid.models.grillage.members import Grid, main_widths, row_widths
from fem_grid.protocol import Array, Indices

SIDES = (-1e-6, 1e-6)  # inch


class Found(NamedTuple):
    """Sections, with the place that each belongs to and how much it counts there."""

    place: Indices
    weight: Array
    cut: Cut


def _found(grid: Grid, weight: Array, beam: Indices, value: Array, axis: int) -> Found:
    """The sections of these beams where x (axis 0) or y (axis 1) has this value. Beam -1 is none."""
    place = np.flatnonzero((beam >= 0) & (np.abs(weight) > 1e-12))
    beams = grid.frame.beams
    beam = beam[place]
    start, stop = beams.ends[:, 0, axis][beam], beams.ends[:, 1, axis][beam]
    along = (value[place] - start) / (stop - start)
    along = np.where(beams.is_crimp[beam], along, along.clip(0, 1))  # its forces carry on over its flats
    return Found(place, weight[place], Cut(grid.frame, beam, along))


def between(marks: Array, value: Array) -> tuple[Indices, Array]:
    """The interval of `marks` that holds each value, and the fraction of the way along it."""
    index = np.clip(np.searchsorted(marks, value, "right") - 1, 0, len(marks) - 2)
    return index, np.clip((value - marks[index]) / (marks[index + 1] - marks[index]), 0, 1)


def _neighbours(grid: Grid, lines: Indices, y: Array) -> Iterator[tuple[Indices, Array]]:
    """Which of these lines lie on either side of y in its panel, and their shares by the lever rule."""
    index, along = between(grid.lattice.lines[lines], y)
    panel = grid.lattice.panel[lines]
    along = np.where(panel[index] == panel[index + 1], along, np.round(along))
    yield index, 1 - along
    yield index + 1, along


def _on_line(grid: Grid, weight: Array, line: Indices, x: Array) -> Found:
    return _found(grid, weight, grid.lattice.segment(line, x)[0], x, 0)


def _within_ends(grid: Grid, x: Array, y: Array) -> Array:
    """The same places, measured along y = 0."""
    return np.clip(x - y * grid.plan.tan_skew, grid.plan.start + 2 * SIDES[1], grid.plan.end + 2 * SIDES[0])


def _within_panel(grid: Grid, y: Array) -> Array:
    low, high = np.array(grid.plan.panels).T
    panel = np.searchsorted([splice.y for splice in grid.plan.splices], y, "right")
    return np.clip(y, low[panel] + 2 * SIDES[1], high[panel] + 2 * SIDES[0])


def surface(grid: Grid, x: Array, y: Array) -> Iterator[Found]:
    """The two lines beside each place."""
    s = _within_ends(grid, x, y)
    lines = grid.lattice.lines
    for line, weight in _neighbours(grid, np.arange(len(lines)), y):
        yield _on_line(grid, weight, line, s + lines[line] * grid.plan.tan_skew)


def with_main(grid: Grid, main: Indices, s: Array, weight: Array) -> Iterator[Found]:
    """All that acts with each main bar on the line s: itself, and the lighter bars by the lever rule."""
    lattice = grid.lattice
    tan_skew = grid.plan.tan_skew
    reach = grid.bars.secondary_count + 1
    main_line = lattice.mains[main]
    last = len(lattice.lines) - 1
    for side in SIDES:
        for step in range(1 - reach, reach):
            line = np.clip(main_line + step, 0, last)
            there = (line == main_line + step) & (lattice.panel[line] == lattice.panel[main_line])
            x = s + side + lattice.lines[line] * tan_skew
            yield _on_line(grid, weight / 2 * there * (1 - abs(step) / reach), line, x)
        if not grid.bars.diagonal:
            continue
        for step in range(-reach, reach):
            strip = np.clip(main_line + step, 0, last - 1)
            x = s + side + (lattice.lines[strip] + lattice.lines[strip + 1]) / 2 * tan_skew
            there = (strip == main_line + step) & (lattice.panel[strip] == lattice.panel[main_line])
            there &= (lattice.rows[0] <= x) & (x <= lattice.rows[-1])
            beam = grid.diagonal[between(lattice.rows, x)[0], strip]
            facing = np.sign(grid.frame.beams.direction[beam, 0])
            yield _found(grid, weight / 2 * there * facing * (1 - abs(step + 0.5) / reach), beam, x, 0)


def across_mains(grid: Grid, x: Array, y: Array) -> Iterator[Found]:
    """A cut along the supports' direction, per unit width."""
    s = _within_ends(grid, x, y)
    widths = main_widths(grid)
    for main, weight in _neighbours(grid, grid.lattice.mains, y):
        yield from with_main(grid, main, s, weight / widths[main])


def _nearest_present(present: Flags, row: Indices, strip: Indices) -> Indices:
    first, last = present.argmax(axis=0), len(present) - 1 - present[::-1].argmax(axis=0)
    return np.clip(row, first[strip], last[strip])


def _in_strip(grid: Grid, x: Array, y: Array, strip: Indices, times: Array | float) -> Iterator[Found]:
    """A cut along x through these strips. Each row has its cross bar and half of the diagonals beside it."""
    diagonal = np.pad(grid.diagonal, ((1, 1), (0, 0)), constant_values=-1)
    present = (grid.cross >= 0) | (diagonal[1:] >= 0) | (diagonal[:-1] >= 0)
    before, along = between(grid.lattice.rows, x)
    for near, share in ((before, 1 - along), (before + 1, along)):
        row = _nearest_present(present, near, strip)
        weight = share * times / row_widths(grid, row, strip)
        yield _found(grid, weight, grid.cross[row, strip], y, 1)
        yield _found(grid, weight / 2, diagonal[row, strip], y, 1)
        yield _found(grid, weight / 2, diagonal[row + 1, strip], y, 1)


def along_mains(grid: Grid, x: Array, y: Array) -> Iterator[Found]:
    """A cut along x, per unit length."""
    for side in SIDES:
        at = _within_panel(grid, y) + side
        yield from _in_strip(grid, x, at, between(grid.lattice.lines, at)[0], 0.5)


def spread_steps(grid: Grid, x: Array, y: Array) -> Iterator[Found]:
    """What turns the moment on the cut `along_mains` of a plane grid into that of a slab.

    A cross beam's moment steps at each main beam, by the change in that beam's torque. The slab twists over
    the whole width that the beam stands for, so the step is spread over that width. Past an outer beam
    there is no moment, unless the edge is clamped.
    """
    lattice = grid.lattice
    at = _within_panel(grid, y)
    strip, along = between(lattice.lines, at)
    line = strip + (along > 0.5)
    offset = at - lattice.lines[line]
    side = np.sign(offset) * (np.abs(offset) > SIDES[1])  # on a beam, the cut is already the mean
    share = side * (lattice.bay[line] / 2 - np.abs(offset)) / main_widths(grid)[line]
    for outer, kind in zip((0, len(lattice.lines) - 1), grid.plan.edges, strict=True):
        if kind == "clamped":
            share[line == outer] = 0
    has_strip = np.pad(lattice.inside, 1)
    for beside, sign in ((line - 1, 1), (line, -1)):
        there = has_strip[beside + 1]
        yield from _in_strip(
            grid, x, lattice.lines[line], np.where(there, beside, strip), sign * share * there
        )


def nearest_bar(grid: Grid, role: str, x: Array, y: Array) -> Iterator[Found]:
    """The nearest bar of this role, at that place along it."""
    lattice = grid.lattice
    half = np.full(len(x), 0.5)
    for side in SIDES:
        if role in ("main", grid.bars.secondary_role):
            lines = np.flatnonzero(lattice.is_main == (role == "main"))
            middles = (lattice.lines[lines[1:]] + lattice.lines[lines[:-1]]) / 2
            yield _on_line(grid, half, lines[np.searchsorted(middles, y + side)], x + side)
            continue
        at = _within_panel(grid, y) + side
        strip = between(lattice.lines, at)[0]
        row, along = between(lattice.rows, x + side)
        if role == "cross":
            beam = grid.cross[_nearest_present(grid.cross >= 0, row + (along > 0.5), strip), strip]
        else:
            beam = grid.diagonal[_nearest_present(grid.diagonal >= 0, row, strip), strip]
        yield _found(grid, half, beam, at, 1)

"""Whole trucks on the lattice, for every response: how high each gets, and how high it could."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fem_grid.analysis.running_envelope import RunningEnvelope
from fem_grid.analysis.search.extremes import Found, find_peaks, find_ranges
from fem_grid.analysis.search.lattice import Lattice, Singles, tire_patches
from fem_grid.analysis.search.problem import NOT_WANTED, SIGNS, Problem, off_the_deck
from fem_grid.analysis.search.sums import NO_PLACEMENT, Scratch, Trucks, felt_lines
from fem_grid.analysis.search.vectors import WIDTH
from fem_grid.analysis.tire_tables import Reading, Tile, TireTables, cutoff_for
from fem_grid.loads.groups import LoadPositions
from fem_grid.protocol import Array, Indices
from fem_grid.solve.solver import Envelope

Windows = list[tuple[int, int]]  # the first line and the stop, along traffic and across it

_UNFELT = 5e-4  # of a response's greatest: a tire that gives less is left out of the sums
_WINDOW_STEP = 2  # lines: windows are rounded to this, so that tiles can share their placements
_FAR_BEHIND = 0.18  # of the best so far: a response whose bound is this far below it keeps no bound


@dataclass(frozen=True, eq=False)
class Estimates:
    """For each side of each row, without dead load. Position 0 of `record` is a truck off the deck."""

    record: RunningEnvelope
    bounds: Singles
    drops: Singles


def _felt_windows(corner: tuple[int, int], tables: Singles) -> Windows:
    counts = tables.shape[2:4]
    felt = [np.zeros(count, np.int8) for count in counts]
    felt_lines(tables, _UNFELT, felt[0], felt[1], np.empty((sum(counts), WIDTH), np.float32))
    windows = []
    for marks, first in zip(felt, corner, strict=True):
        lines = first + (np.flatnonzero(marks) if marks.any() else np.zeros(1, int))
        start = max(first, (lines[0] - 1) // _WINDOW_STEP * _WINDOW_STEP)
        stop = min(first + len(marks), -(-(lines[-1] + 2) // _WINDOW_STEP) * _WINDOW_STEP)
        windows.append((int(start), int(stop)))
    return windows


def _trimmed(corner: tuple[int, int], tables: Singles, trim: bool) -> tuple[Windows, Singles]:
    """The lines of these tables, and the tables. With `trim`, only the lines that they feel."""
    windows = [(first, first + count) for first, count in zip(corner, tables.shape[2:4], strict=True)]
    if trim:
        windows = _felt_windows(corner, tables)
    along, across = (
        slice(start - first, stop - first) for (start, stop), first in zip(windows, corner, strict=True)
    )
    return windows, np.ascontiguousarray(tables[:, :, along, across])


def _trucks_within(lattice: Lattice, windows: Windows) -> Trucks:
    return Trucks(
        lattice.along.within(*windows[0]),
        lattice.across.within(*windows[1]),
        lattice.size_of_kind,
        lattice.lines[0][slice(*windows[0])],
        lattice.lines[1][slice(*windows[1])],
    )


def trucks_on(lattice: Lattice, corner: tuple[int, int], tables: Singles) -> tuple[Trucks, Singles]:
    """The placements on the lines that these tables feel, and the tables on those lines."""
    windows, tables = _trimmed(corner, tables, trim=True)
    return _trucks_within(lattice, windows), tables


def _padded(values: Array, count: int, fill: float) -> Array:
    padded = np.full((count, *values.shape[1:]), fill)
    padded[: len(values)] = values
    return padded


class _Scan:
    """One problem's sums, as the tiles come."""

    def __init__(self, problem: Problem, lattice: Lattice, everywhere: bool, every_bound: bool) -> None:
        self.problem = problem
        self.lattice = lattice
        self.everywhere = everywhere
        self.every_bound = every_bound
        self.found = Found.empty(problem.rows.shape[0])
        # So far. Threads may lose an update, which only costs time.
        self.best = np.zeros(problem.contest_count + 1)

    def add(self, rows: Indices, windows: Windows, tables: Singles) -> None:
        problem = self.problem
        lattice = self.lattice
        trucks = _trucks_within(lattice, windows)
        if not len(trucks.along.numbers) or not len(trucks.across.numbers):
            return
        count = len(tables) * WIDTH
        contests = problem.contests[rows]
        dead = problem.dead_load[rows, None] * SIGNS
        floors = np.zeros(dead.shape) if self.every_bound else (1 - _FAR_BEHIND) * self.best[contests] - dead
        padded = _padded(
            np.where(contests == NOT_WANTED, np.inf, floors / lattice.unit), count, np.inf
        ).astype(np.float32)
        scratch = Scratch.of(tables.shape[1:4], trucks)
        part = Found.empty(count)
        if problem.caps is None:
            find_peaks(tables, trucks, scratch, padded, self.everywhere, part)
            scores = part.heights[: len(rows)].astype(float)
        else:
            find_ranges(tables, trucks, scratch, padded, _padded(problem.caps[rows], count, 0.0), part)
            scores = problem.scores(rows, part.heights[: len(rows)].astype(float))[:, None]
        for whole, values in zip(self.found, part, strict=True):
            whole[rows] = values[: len(rows)]
        np.maximum.at(self.best, contests.ravel(), (lattice.unit * scores + dead).ravel())

    def estimates(self) -> Estimates:
        found = self.found
        lattice = self.lattice
        first = self.problem.load_groups[0]
        position_sets = [
            LoadPositions.through(first, off_the_deck(self.problem.road, first)),
            *lattice.position_sets(),
        ]
        numbers = np.where(found.along == NO_PLACEMENT, 0, 1 + lattice.numbers(found.along, found.across))
        record = RunningEnvelope(position_sets, Envelope(found.heights * (lattice.unit * SIGNS), numbers))
        return Estimates(record, found.bounds, found.drops)


def _reading(scans: Sequence[_Scan]) -> Reading:
    """For scans of the same rows."""
    problem = scans[0].problem
    trim = not cutoff_for(problem.solver)  # a cutoff has trimmed the tables already

    def use(tile: Tile) -> None:
        windows, tables = _trimmed(tile.corner, tile.tables, trim)
        for one in scans:
            one.add(tile.rows, windows, tables)

    tile_size = int(np.clip(24 * problem.contest_count, 512, 1280))
    return Reading(problem.rows, problem.places, np.flatnonzero(~problem.far_reaching), tile_size, use)


def scan(
    problems: Sequence[Problem], lattices: Sequence[Lattice], everywhere: bool, every_bound: bool = False
) -> list[Estimates]:
    """Problems on one deck, on lattices with the same tires and lines.

    Unless they are wanted `everywhere`, responses that cannot win are left at zero.
    """
    scans = [_Scan(*pair, everywhere, every_bound) for pair in zip(problems, lattices, strict=True)]
    by_rows: dict[int, list[_Scan]] = {}
    for one in scans:
        by_rows.setdefault(id(one.problem.rows), []).append(one)
    lattice = lattices[0]
    patches = tire_patches(lattice.axis, lattice.tires, *lattice.lines)
    TireTables(problems[0].solver, patches[..., None, :]).read(*map(_reading, by_rows.values()))
    return [one.estimates() for one in scans]

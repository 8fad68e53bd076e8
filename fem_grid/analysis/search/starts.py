"""Where to start climbing an influence surface: every hill of the lattice that could be the highest."""

from typing import NamedTuple

import numpy as np

from fem_grid.analysis.search.between import raise_table
from fem_grid.analysis.search.extremes import counted_range, drops_around, each_passage
from fem_grid.analysis.search.lattice import Lattice, Singles
from fem_grid.analysis.search.problem import TOLERANCE, UNSEEN
from fem_grid.analysis.search.scan import trucks_on
from fem_grid.analysis.search.sums import ACROSS, ALONG, HEIGHT, NO_PLACEMENT, Scratch, Trucks, highest
from fem_grid.analysis.search.vectors import WIDTH
from fem_grid.parallel import compiled
from fem_grid.protocol import Array, Indices

_LOWEST = 0.5  # of the highest: no hill's bound is twice its height


class Starts(NamedTuple):
    """The hills of some responses, each response's highest first."""

    columns: Indices
    numbers: Indices  # of the lattice's positions, (starts, ends); -1 for an end with no truck
    bounds: Array


@compiled
def _hilltops(heights: Array, bounds: Array, order: Array, step: float, hills: Array) -> None:
    """Give each placement that is the highest within a step the greatest bound there, and the others zero."""
    needed = heights.max() * (1 + TOLERANCE)
    for placement in range(len(heights)):
        bound = bounds[placement] if heights[placement] > 0 else -1.0
        for way in (-1, 1):
            other = placement + way
            while (
                bound >= 0 and 0 <= other < len(heights) and abs(order[other] - order[placement]) < 1.3 * step
            ):
                higher = heights[other] > heights[placement] or (
                    way < 0 and heights[other] == heights[placement]
                )
                bound = -1.0 if higher else max(bound, bounds[other])
                other += way
        hills[placement] = (
            bound
            if bound > needed or (bound >= 0 and heights[placement] * (1 + TOLERANCE) >= needed)
            else 0.0
        )


@compiled
def hill_distance(drops: Array, others: Array) -> float:
    """How much more one hill can rise above its highest sample than another, from their drops and margins."""
    distance = abs(drops[-1] - others[-1])
    for way in range(0, len(drops) - 1, 2):
        distance += max(abs(drops[way] - others[way]), abs(drops[way + 1] - others[way + 1]))
    return 0.5 * distance


@compiled
def _unlike(heights: Array, shapes: Array, kept: Indices) -> None:
    """Of hills from the highest down, mark those that could rise higher than each marked one does."""
    for hill in range(len(heights)):
        kept[hill] = 1
        for other in range(hill):
            reach = heights[hill] + hill_distance(shapes[hill], shapes[other])
            if kept[other] and reach <= heights[other] + 0.5 * TOLERANCE * heights[0]:
                kept[hill] = 0
                break


@compiled
def _drops_of(table: Singles, trucks: Trucks, lane: int, ends: Singles, drops: Singles) -> None:
    for hill in range(ends.shape[0]):
        for end in range(ends.shape[1]):
            drops_around(
                table,
                1.0 - 2.0 * end,
                trucks,
                lane,
                int(ends[hill, end, ALONG]),
                int(ends[hill, end, ACROSS]),
                drops[hill, end],
            )


@compiled
def _ranges(tension: Singles, compression: Singles, caps: Array, ranges: Array) -> None:
    for line in range(len(tension)):
        for lane in range(WIDTH):
            ranges[lane, line] = counted_range(
                tension[line, HEIGHT, lane], compression[line, HEIGHT, lane], caps, lane
            )


class _Profile(NamedTuple):
    """The best that each placement on one axis can do."""

    ends: Singles  # (placements, ends, 3, 32)
    heights: Array  # (32, placements)
    bounds: Array
    order: Array
    step: float


def _peak_profiles(table: Singles, trucks: Trucks, scratch: Scratch, steps: Array) -> list[_Profile]:
    scratch.floor[:] = 0
    highest(table, 1.0, trucks, scratch, False)
    scratch.floor[:] = _LOWEST * scratch.best[HEIGHT]
    raise_table(table, 1.0, trucks, scratch)
    highest(scratch.raised, 1.0, trucks, scratch, True)
    bounds = [best[:, HEIGHT].T.astype(float, order="C") for best in (scratch.by_along, scratch.by_across)]
    highest(table, 1.0, trucks, scratch, True)
    return [
        _Profile(best[:, None], best[:, HEIGHT].T.astype(float, order="C"), bound, terms.order, step)
        for best, bound, terms, step in zip(
            (scratch.by_along, scratch.by_across), bounds, trucks[:2], steps, strict=True
        )
    ]


def _range_profiles(
    table: Singles, trucks: Trucks, scratch: Scratch, steps: Array, caps: Array
) -> list[_Profile]:
    bounds, heights = np.empty((2, WIDTH, len(scratch.tension)))
    for bounding, ranges in ((True, bounds), (False, heights)):
        each_passage(table, bounding, trucks, scratch)
        _ranges(scratch.tension, scratch.by_across, caps, ranges)
    ends = np.stack([scratch.tension, scratch.by_across], axis=1)
    return [_Profile(ends, heights, bounds, trucks.across.order, steps[1])]


def _hills_of(table: Singles, trucks: Trucks, profiles: list[_Profile], lane: int) -> tuple[Singles, Array]:
    """One response's hills, as their ends, (hills, ends, 3), and their bounds."""
    parts = []
    for profile in profiles:
        hills = np.empty(len(profile.order))
        _hilltops(profile.heights[lane], profile.bounds[lane], profile.order, profile.step, hills)
        tops = np.flatnonzero(hills)
        parts.append((profile.ends[tops, :, :, lane], profile.heights[lane, tops], hills[tops]))
    ends, heights, bounds = (np.concatenate(values) for values in zip(*parts, strict=True))
    if len(heights) < 2:
        return ends, bounds
    order = np.argsort(-heights, kind="stable")
    ends, heights, bounds = ends[order], heights[order], bounds[order]
    drops = np.empty((*ends.shape[:2], 4), np.float32)
    _drops_of(table, trucks, lane, ends, drops)
    kept = np.empty(len(heights), np.int8)
    _unlike(heights, np.column_stack([drops.reshape(len(drops), -1), bounds - heights]), kept)
    return ends[kept > 0], bounds[kept > 0]


def _with_rivals(
    hills: tuple[Singles, Array], across: _Profile, abreast: Indices, lane: int
) -> tuple[Singles, Array]:
    """These hills, and the highest of each other number of trucks abreast that a crest could put ahead."""
    ends, bounds = hills
    heights = across.heights[lane]
    for trucks in set(abreast.tolist()) - set(abreast[ends[:, 0, ACROSS].astype(int)].tolist()):
        top = np.where(abreast == trucks, heights, -np.inf).argmax()
        bound = max(across.bounds[lane, top], heights[top])
        if len(bounds) and bound * (1 + UNSEEN) > heights.max():
            ends = np.concatenate([ends, across.ends[None, top, :, :, lane]])
            bounds = np.append(bounds, bound)
    return ends, bounds


def starts_on(lattice: Lattice, responses: Array, caps: Array | None) -> Starts:
    """`responses` has a row to each of the lattice's tires, and up to 32 columns."""
    count = responses.shape[1]
    tables = np.zeros((1, *lattice.shape, WIDTH), np.float32)
    tables.reshape(-1, WIDTH)[:, :count] = responses
    trucks, (table,) = trucks_on(lattice, (0, 0), tables)
    if not len(trucks.along.numbers) or not len(trucks.across.numbers):
        return Starts(np.empty(0, int), np.empty((0, 1 if caps is None else 2), int), np.empty(0))
    scratch = Scratch.of(table.shape[:3], trucks)
    steps = lattice.steps[[lattice.axis, 1 - lattice.axis]]
    if caps is None:
        profiles = _peak_profiles(table, trucks, scratch, steps)
    else:
        profiles = _range_profiles(table, trucks, scratch, steps, np.pad(caps, ((0, WIDTH - count), (0, 0))))
    hills = [_hills_of(table, trucks, profiles, lane) for lane in range(count)]
    abreast = np.array([run.variant for run in lattice.across.runs])[lattice.across.run_of]
    if caps is None and np.ptp(abreast):
        abreast = abreast[trucks.across.numbers]
        hills = [_with_rivals(found, profiles[1], abreast, lane) for lane, found in enumerate(hills)]
    ends = np.concatenate([ends for ends, _ in hills]).astype(int)
    numbers = lattice.numbers(
        trucks.along.numbers[ends[..., ALONG]], trucks.across.numbers[ends[..., ACROSS]]
    )
    return Starts(
        np.repeat(np.arange(count), [len(bounds) for _, bounds in hills]),
        np.where(ends[..., ALONG] == NO_PLACEMENT, -1, numbers),
        lattice.unit * np.concatenate([bounds for _, bounds in hills]),
    )

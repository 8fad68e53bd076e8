"""The compiled loop that takes trucks over influence lines and counts their cycles."""

from math import frexp
from typing import NamedTuple

import numpy as np

from fem_grid.fatigue.counting import Cycles, closed_cycles
from fem_grid.fatigue.curves import CurveNumbers
from fem_grid.fatigue.miner import cycle_damage, tensile_range
from fem_grid.loads.fleet import Fleet
from fem_grid.parallel import compiled, compiled_sums
from fem_grid.protocol import Array, Indices

# Cycles are kept in bins: of range, each 1.6 % wide or less, and of mean, each a quarter of the range.
_OCTAVES, _TO_AN_OCTAVE, _MEANS = 40, 64, 17
_LOWEST_OCTAVE = -22
_NEGLIGIBLE = 1e-4  # of an influence line's peak


class Packed(NamedTuple):
    """Influence lines as the loop takes them.

    A history is sampled at every `stride`th point of the lines. Each line is held once for each
    phase of that stride, so that an axle is still placed to the nearest point.
    """

    values: Array  # (lines, footprints, stride, samples)
    reach: Indices  # (lines, 2): the samples outside which the line is negligible
    step: float


class Passages(NamedTuple):
    """Which truck crosses on which line, and how many times."""

    truck: Indices
    line: Indices
    count: Array


class Counted(NamedTuple):
    """For one crossing of each passage."""

    damage: Array
    highest: Array
    lowest: Array


def packed(lines: Array, step: float, stride: int = 1) -> Packed:
    """`lines` is (lines, footprints, points): the stress under a unit axle, `step` apart along traffic."""
    size = np.abs(lines).max(axis=1)
    felt = size > _NEGLIGIBLE * size.max(axis=1, keepdims=True)
    first, last = felt.argmax(axis=1), lines.shape[2] - 1 - felt[:, ::-1].argmax(axis=1)
    reach = np.column_stack([first // stride, last // stride + 1]) * felt.any(axis=1)[:, None]
    if extra := -lines.shape[2] % stride:
        lines = np.pad(lines, ((0, 0), (0, 0), (0, extra)))
    values = lines.reshape(*lines.shape[:2], -1, stride).swapaxes(2, 3)
    return Packed(np.ascontiguousarray(values), reach, float(step))


@compiled_sums
def _add(history: Array, line: Array, load: float) -> None:
    for index in range(len(line)):
        history[index] += load * line[index]


@compiled
def _turning_points(history: Array, size: int, points: Array) -> int:
    """The peaks and valleys, from rest. The history has two zeros at each end, and is left all zero."""
    points[0] = 0.0
    found, before = 1, 0.0
    for index in range(2, size - 2):
        value = history[index]
        after = history[index + 1] - value
        if before * after <= 0.0 and before != after:
            bend = after - before
            # Where the history bends evenly, its peak lies between the samples, on their parabola.
            earlier = before - history[index - 1] + history[index - 2]
            later = history[index + 2] - history[index + 1] - after
            if min(earlier * bend, later * bend) > 0.25 * bend * bend:
                value -= (after + before) ** 2 / (8.0 * bend)
            points[found] = value
            found += 1
        before = after
    history[:size] = 0.0
    return found


@compiled
def _bin(bins: Array, stress_range: float, mean: float, count: float) -> None:
    fraction, octave = frexp(stress_range)
    row = (octave - _LOWEST_OCTAVE) * _TO_AN_OCTAVE + int((2.0 * fraction - 1.0) * _TO_AN_OCTAVE)
    row = min(max(row, 0), len(bins) - 1)
    column = int(min(max(4.0 * mean / stress_range + 0.5 * _MEANS, 0.0), _MEANS - 1.0))
    bins[row, column, 0] += count
    bins[row, column, 1] += count * stress_range * stress_range * stress_range
    bins[row, column, 2] += count * mean


@compiled
def _count(
    lines: Packed,
    axles: tuple[Indices, Array, Array, Indices],
    passages: Passages,
    material: tuple[CurveNumbers, float],
    work: Array,
    results: Array,
    bins: Array,
) -> None:
    start, load, behind, footprint = axles
    curve, residual = material
    history, points, stack, ranges, means = work[0], work[1], work[2], work[3], work[4]
    values, stride = lines.values, lines.values.shape[2]
    for passage in range(len(passages.truck)):
        truck, line = passages.truck[passage], passages.line[passage]
        first, stop = lines.reach[line, 0], lines.reach[line, 1]
        width = stop - first
        at, previous = 3, 0
        for axle in range(start[truck], start[truck + 1]):
            shift = int(behind[axle] / lines.step + 0.5)
            samples = int((shift + stride - 0.5) / stride)
            at += min(samples - previous, width + 2)  # the deck's time at rest is left out
            previous = samples
            phase = samples * stride - shift
            _add(history[at : at + width], values[line, footprint[axle], phase, first:stop], load[axle])
        turns = _turning_points(history, at + width + 3, points)
        damage, highest, lowest = 0.0, 0.0, 0.0
        for turn in range(turns):
            highest, lowest = max(highest, points[turn]), min(lowest, points[turn])
        for cycle in range(closed_cycles(points[:turns], stack, ranges, means)):
            damage += cycle_damage(tensile_range(ranges[cycle], means[cycle], residual), curve)
            if len(bins):
                _bin(bins, ranges[cycle], means[cycle], passages.count[passage])
        results[0, passage], results[1, passage], results[2, passage] = damage, highest, lowest


def new_bins() -> Array:
    return np.zeros((_OCTAVES * _TO_AN_OCTAVE, _MEANS, 3))


def binned_cycles(bins: Array) -> Cycles:
    """One entry to a bin, at the root mean cube of its ranges, in rising order."""
    count, cubes, means = bins[bins[:, :, 0] > 0].T
    return (
        Cycles(np.cbrt(cubes / count), means / count, count).merged()
        if len(count)
        else Cycles(count, count, count)
    )


def count_passages(
    lines: Packed,
    fleet: Fleet,
    passages: Passages,
    curve: CurveNumbers,
    residual: float,
    bins: Array | None = None,
) -> Counted:
    """Count each passage as a history of its own, from rest to rest, and add its cycles to any `bins`."""
    stride, samples = lines.values.shape[2:]
    longest = min(fleet.behind.max() / (lines.step * stride), len(fleet.load) * (samples + 2.0))
    work = np.zeros((5, int(longest) + samples + 12))
    results = np.empty((3, len(passages.truck)))
    axles = (fleet.start, fleet.load, fleet.behind, fleet.footprint)
    _count(
        lines,
        axles,
        passages,
        (curve, residual),
        work,
        results,
        np.empty((0, 0, 0)) if bins is None else bins,
    )
    return Counted(*results)


def every_passage(fleet: Fleet, shares: Array) -> Passages:
    """Each truck on each line, line by line."""
    line, truck = np.divmod(np.arange(len(shares) * len(fleet)), len(fleet))
    return Passages(truck, line, fleet.count[truck] * shares[line])


def history_of(lines: Array, step: float, fleet: Fleet, truck: int) -> Array:
    """The stress as one truck crosses, `step` apart. `lines` is (footprints, points)."""
    axles = range(fleet.start[truck], fleet.start[truck + 1])
    shifts = [int(fleet.behind[axle] / step + 0.5) for axle in axles]
    history = np.zeros(shifts[-1] + lines.shape[1])
    for axle, shift in zip(axles, shifts, strict=True):
        history[shift : shift + lines.shape[1]] += fleet.load[axle] * lines[fleet.footprint[axle]]
    return history

"""Supports that can push but not pull.

With every bearing held down, a load gives reactions q. Raising the bearings by g adds S g. The deck
settles where g >= 0, q + S g >= 0 and no raised bearing carries force, which makes g S g / 2 + q g least.

That is found by an active-set method after Lawson and Hanson (1974). Each position starts from the contact
of the one before, and the factor of the raised bearings' stiffness is updated as they rise and land.
Bearings are taken in groups, and a group is passed over where a bound shows that none of it can lift.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csc_array

from fem_grid.lanes import LANES, add_scaled, load, store
from fem_grid.parallel import compiled, compiled_sums, side_by_side
from fem_grid.protocol import Array, Bearings, Indices
from fem_grid.solve.batches import BATCH, Packed
from fem_grid.solve.blas import integer
from fem_grid.solve.factor import LEAST_PIVOT
from fem_grid.solve.raised import Raised, add_bearing, descend
from fem_grid.solve.solver import Contact, Solve

GROUP = BATCH  # bearings, whose influence surfaces are then one solve
_TOGETHER = 32  # positions in a run, whose held reactions are found together
_SLACK = 1e-10  # of the largest held-down reaction: a smaller force counts as none
_ROUNDING = 1e-14  # of the largest term of S g
_RUNAWAY = 1e3  # times the lift at which the deck has tipped: no trial contact comes back from there


class Reactions(NamedTuple):
    """The bearings' reactions to a unit of each cause: an entry of a load vector, or a bearing's lift."""

    exact: Array  # (groups, causes, GROUP); the last group is filled up with zeros
    largest: Array  # (causes, groups), the largest size in each group

    @classmethod
    def empty(cls, causes: int, groups: int) -> "Reactions":
        return cls(np.empty((groups, causes, GROUP)), np.empty((causes, groups)))


@compiled_sums
def _largest_in_rows(matrix: Array, largest: Array) -> None:
    for row in range(len(matrix)):
        most = 0.0
        for column in range(GROUP):
            most = max(most, abs(matrix[row, column]))
        largest[row] = most


@compiled
def _add_reactions(exact: Array, group: int, causes: Indices, sizes: Array, forces: Array) -> None:
    """Add to `forces` this group's reactions to causes of these sizes."""
    for lane in range(0, GROUP, LANES):
        total = load(forces, group * GROUP + lane)
        first = group * exact.shape[1] * GROUP + lane
        for i in range(len(causes)):
            total = add_scaled(total, sizes[i], load(exact, first + causes[i] * GROUP))
        store(forces, group * GROUP + lane, total)


@compiled
def _hold_down(exact: Array, group: int, loads: Packed, first: int, rest: Array, held: Array) -> None:
    """This group's reactions with every bearing held down, from position `first` to the end of its run.

    Neighbouring positions read the same part of `exact`, which is in the cache for one group, not for all.
    """
    stop = min((first // _TOGETHER + 1) * _TOGETHER, len(loads.starts) - 1)
    for position in range(first, stop):
        reactions = held[position % _TOGETHER]
        for bearing in range(group * GROUP, (group + 1) * GROUP):
            reactions[bearing] = rest[bearing]
        start, end = loads.starts[position], loads.starts[position + 1]
        _add_reactions(exact, group, loads.entries[start:end], loads.values[start:end], reactions)


@compiled
def _use_margins(largest: Array, causes: Indices, sizes: Array, margins: Array) -> None:
    """Take from each group's margin the most that these causes could change a reaction in it."""
    for i in range(len(causes)):
        cause = np.uintp(causes[i])
        size = abs(sizes[i])
        for group in range(len(margins)):
            margins[group] -= size * largest[cause, group]


@compiled_sums
def _settle(
    to_loads: Reactions,
    to_lifts: Reactions,
    stiffness: Array,
    loads: Packed,
    rest: Array,
    rest_margins: Array,
    raised: Raised,
    tipped: float,
    lifts: Array,
) -> bool:
    """Fill in the `lifts` at each position. False if the deck tips."""
    groups = len(rest_margins)
    held = np.empty((_TOGETHER, len(rest)))
    forces = np.empty(len(rest))
    load_margins, margins = np.empty(groups), np.empty(groups)
    is_weighed = np.empty(groups, np.bool_)
    stiffest = 0.0
    for bearing in range(len(stiffness)):
        stiffest = max(stiffest, stiffness[bearing, bearing])
    count = integer(0)
    for position in range(len(lifts)):
        entries = loads.entries[loads.starts[position] : loads.starts[position + 1]]
        values = loads.values[loads.starts[position] : loads.starts[position + 1]]
        for group in range(groups):
            load_margins[group] = rest_margins[group]
            if position % _TOGETHER == 0:
                is_weighed[group] = False
        _use_margins(to_loads.largest, entries, values, load_margins)
        slack = 0.0
        for attempt in range(100 + 10 * len(stiffness)):
            for group in range(groups):
                margins[group] = load_margins[group]
            _use_margins(to_lifts.largest, raised.bearings[:count], raised.lifts, margins)
            highest = 0.0
            for i in range(count):
                margins[raised.bearings[i] // GROUP] = -1.0
                highest = max(highest, raised.lifts[i])
            if not highest < _RUNAWAY * tipped:
                return False
            slack = max(slack, _ROUNDING * stiffest * highest)

            for group in range(groups):
                members = range(group * GROUP, (group + 1) * GROUP)
                if margins[group] > 0:
                    for bearing in members:
                        forces[bearing] = 0.0  # it pushes, and how hard does not matter
                    continue
                if not is_weighed[group]:
                    is_weighed[group] = True
                    _hold_down(to_loads.exact, group, loads, position, rest, held)
                for bearing in members:
                    forces[bearing] = held[position % _TOGETHER, bearing]
                    slack = max(slack, _SLACK * abs(forces[bearing]))
                _add_reactions(to_lifts.exact, group, raised.bearings[:count], raised.lifts, forces)

            # The bearings that were raised at the last position settle first, before any joins them.
            is_first = attempt == 0 and count > 0
            is_settled = not is_first
            for i in range(count):
                raised.pulls[i] = -forces[raised.bearings[i]]
                forces[raised.bearings[i]] = 0.0
                if abs(raised.pulls[i]) > slack:
                    is_settled = False
            for bearing in range(0 if is_first else len(stiffness)):
                if forces[bearing] < -slack:
                    add_bearing(raised, count, stiffness, bearing, LEAST_PIVOT)
                    raised.pulls[count] = -forces[bearing]
                    count += 1
                    is_settled = False
            if is_settled:
                break
            count = descend(raised, count)
        else:
            return False
        for i in range(count):
            lifts[position, raised.bearings[i]] = raised.lifts[i]
    return True


class LocalContact(Contact):
    """Works on the bearings near the load, so a position takes much the same time on a deck of any length."""

    def __init__(self, bearings: Bearings, solve: Solve, tipped: float) -> None:
        super().__init__(tipped)
        size, count = bearings.lift.shape
        groups = -(-count // GROUP)
        reactions = bearings.reaction.copy()
        reactions.resize(groups * GROUP, size)
        self._to_loads = Reactions.empty(size, groups)
        stiffness = np.empty((count, groups, GROUP))

        def fill(group: int) -> None:
            surfaces = solve(reactions[group * GROUP : (group + 1) * GROUP].T)
            self._to_loads.exact[group] = surfaces
            _largest_in_rows(surfaces, self._to_loads.largest[:, group])
            stiffness[:, group] = bearings.lift.T @ surfaces

        side_by_side(fill, range(groups))
        square = stiffness.reshape(count, -1)[:, :count]
        self._stiffness = square[:] = (square + square.T) / 2
        by_group = np.ascontiguousarray(stiffness.swapaxes(0, 1))
        self._to_lifts = Reactions(by_group, np.abs(stiffness).max(axis=2))

    def held_reactions(self, loads: csc_array) -> Array:
        by_group = [loads.T @ surfaces for surfaces in self._to_loads.exact]
        return np.hstack(by_group)[:, : len(self._stiffness)]

    def _settle(self, loads: csc_array, rest: Array) -> Array | None:
        count = len(rest)
        lifts = np.zeros((loads.shape[1], count))
        is_held = _settle(
            self._to_loads,
            self._to_lifts,
            self._stiffness,
            Packed.of(loads),
            np.pad(rest, (0, -count % GROUP)),
            np.minimum.reduceat(rest, np.arange(0, count, GROUP)),
            Raised.empty(count),
            self._tipped,
            lifts,
        )
        return lifts if is_held else None

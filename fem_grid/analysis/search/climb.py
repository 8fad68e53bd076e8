"""Move trucks to the very top of their hills, on exact influence surfaces."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fem_grid.analysis.search.problem import SIGNS, Problem
from fem_grid.loads.groups import GAP, STRETCH, LoadGroup
from fem_grid.protocol import Array, Indices
from fem_grid.solve.solver import Influence

_FINEST_STEP = 0.02  # inch
_FLAT = 2e-4  # of the height: if no move loses more, the top has been reached
_SHARP = 0.03  # of the height on the lattice: what a sharp hill gains over it
_MOST_MOVES = 200
_RIDGE_STEP = 0.1  # inch: enough to cross a ridge that a climb has stopped beside
_RIDGE_STRIDES = np.array([0.15, 0.6])  # inch
_LOOKS_TO_A_STEP = 5  # of the model's resolution, in a look along a line
_MOST_LOOKS = 40  # each way
_PROMISING = 4  # looks at which contact is solved, besides the even ones


def _moves(load_group: LoadGroup, steps: Array, ends: int) -> Array:
    """One step each way in each thing that can vary, with either end of a gap held still: (moves, ends, 4).

    The two ends of a passage move across traffic together, and along it each alone.
    """
    assert load_group.truck is not None
    unit = np.eye(4)
    along = load_group.along
    across = 1 - along
    alone = [steps[along] * unit[along]]
    together = [steps[across] * unit[across]]
    if load_group.truck.stretch:
        ahead = unit[along] if load_group.forward else -unit[along]
        alone += [2 * steps[along] * move for move in (unit[STRETCH], unit[STRETCH] + ahead)]
    if load_group.trucks > 1:
        together += [2 * steps[across] * move for move in (unit[GAP], unit[GAP] - unit[across])]
    moves = [np.tile(move, (ends, 1)) for move in together]
    for end in np.eye(ends):
        moves += [np.outer(end, move) for move in alone]
    return np.concatenate([moves, np.negative(moves)])


class _Weighed(NamedTuple):
    """Responses at some positions, in their parts."""

    by_tire: Array  # (..., tires), with the bearings held down
    from_lifts: Array

    def heights(self) -> Array:
        """Of positions whose last axis is their ends."""
        return (self.by_tire.sum(axis=-1) + self.from_lifts) * SIGNS[: self.from_lifts.shape[-1]]


@dataclass(eq=False)
class Climb:
    """Trucks of one load group. Each has a column of `influence`, and a position for each of its ends.

    On the way up, a tire outside its column's `reach` keeps the effect that it had.
    """

    problem: Problem
    influence: Influence
    reach: Array  # (columns, 2, 2): the least x and y, and the greatest
    load_group: LoadGroup
    columns: Indices
    rows: Indices
    positions: Array  # (trucks, ends, 4)

    def __post_init__(self) -> None:
        self._lifts = self.problem.solver.model.bearings is not None
        self._weigh_every_tire()

    def _weigh_every_tire(self) -> None:
        shape = self.positions.shape[:2]
        columns = np.repeat(self.columns, shape[1])
        patches = self.load_group.patches(self.positions.reshape(-1, 4))
        by_tire = self.influence.held_down(np.repeat(columns, patches.shape[1]), patches.reshape(-1, 1, 5))
        from_lifts = self.influence.from_lifts(columns, patches) if self._lifts else np.zeros(shape)
        self._weighed = _Weighed(by_tire.reshape(*shape, -1), from_lifts.reshape(shape))
        self.heights = self._weighed.heights()
        self.scores = self.problem.scores(self.rows, self.heights)

    def _moved(self, trucks: Indices, moves: Array) -> Array:
        """The positions after each of these moves, (trucks, trials, ends, 4)."""
        moved = self.positions[trucks, None] + moves
        return self.problem.road.allowed(self.load_group, moved.reshape(-1, 4)).reshape(moved.shape)

    def _by_tire(self, trucks: Indices, moved: Array) -> Array:
        """Only the tires that have moved, and are felt, are weighed."""
        by_tire = np.repeat(self._weighed.by_tire[trucks, None], moved.shape[1], axis=1)
        before = self.load_group.centres(self.positions[trucks, None])
        after = self.load_group.centres(moved)
        reach = self.reach[self.columns[trucks], None, None, None]
        is_felt = np.ones(by_tire.shape, bool)
        has_moved = np.zeros(by_tire.shape, bool)
        for axis in (0, 1):
            has_moved |= np.abs(after[axis] - before[axis]) > 1e-9
            is_felt &= np.maximum(after[axis], before[axis]) >= reach[..., 0, axis]
            is_felt &= np.minimum(after[axis], before[axis]) <= reach[..., 1, axis]
        chosen = np.nonzero(is_felt & has_moved)
        patches = self.load_group.offsets[chosen[-1]]
        for axis in (0, 1):
            patches[:, axis] = after[axis][chosen]
        by_tire[chosen] = self.influence.held_down(self.columns[trucks[chosen[0]]], patches[:, None])
        return by_tire

    def _from_lifts(self, trucks: Indices, moved: Array) -> Array:
        from_lifts = np.repeat(self._weighed.from_lifts[trucks, None], moved.shape[1], axis=1)
        if self._lifts:
            chosen = np.nonzero((moved != self.positions[trucks, None]).any(axis=3))
            patches = self.load_group.patches(moved[chosen])
            from_lifts[chosen] = self.influence.from_lifts(self.columns[trucks[chosen[0]]], patches)
        return from_lifts

    def _try(self, trucks: Indices, moves: Array) -> tuple[Indices, Array]:
        """Make each truck's best move, if it gains. Returns which rose, and what each move would lose."""
        moved = self._moved(trucks, moves)
        weighed = _Weighed(self._by_tire(trucks, moved), self._from_lifts(trucks, moved))
        heights = weighed.heights()
        scores = self.problem.scores(self.rows[trucks, None], heights)
        before = self.scores[trucks]
        best = scores.argmax(axis=1)
        rose = scores.max(axis=1) > before + 1e-6 * np.abs(before)
        kept = (self.positions, self.heights, self.scores, *self._weighed)
        for known, tried in zip(kept, (moved, heights, scores, *weighed), strict=True):
            known[trucks[rose]] = tried[rose, best[rose]]
        return rose, before[:, None] - scores

    def _most_promising(self, trucks: Indices, moves: Array) -> Array:
        """A few of some even moves on a line, for each truck: (trucks, few, ends, 4).

        Contact is slow to solve, and changes gradually. So here it is solved at only some of the moves.
        """
        moved = self._moved(trucks, moves)
        solved = np.unique([*range(0, len(moves), _LOOKS_TO_A_STEP + 1), len(moves) - 1])
        shares = np.array([np.interp(np.arange(len(moves)), solved, unit) for unit in np.eye(len(solved))])
        from_lifts = np.einsum("tse,sm->tme", self._from_lifts(trucks, moved[:, solved]), shares)
        heights = _Weighed(self._by_tire(trucks, moved), from_lifts).heights()
        scores = self.problem.scores(self.rows[trucks, None], heights)
        best = np.sort(np.argsort(-scores, axis=1)[:, :_PROMISING], axis=1)
        return moves[np.column_stack([best, solved[scores[:, solved].argmax(axis=1)]])]

    def _look_around(self, trucks: Indices) -> None:
        """Jump to the best place on a line along y, and then along x, as far as a tire is long.

        As a tire's edge passes a place, a response can have a crest too narrow for the lattice to show.
        """
        ends = self.positions.shape[1]
        for axis in (1, 0):
            reach = 1.2 * self.load_group.offsets[:, 2 + axis].max()
            step = max(self.problem.solver.model.resolution[axis] / _LOOKS_TO_A_STEP, reach / _MOST_LOOKS)
            shifts = np.arange(-reach, reach, step)[:, None, None] * np.eye(4)[axis]
            movers = np.eye(ends) if axis == self.load_group.along else np.ones((1, ends))
            for mover in movers:
                moves = shifts * mover[:, None]
                self._try(trucks, self._most_promising(trucks, moves) if self._lifts else moves)

    def to_the_top(self, steps: Array, to_beat: Array, looking: bool = False) -> None:
        """Climb from a lattice with these `steps`. If `looking`, look around for a higher hill too."""
        trucks = np.arange(len(self.columns))
        at_the_start = self.scores.copy()
        if looking:
            self._look_around(trucks)
        self._ascend(trucks, steps, to_beat)
        # A hill that the lattice showed poorly may have a neighbour, which only a line through its top shows.
        is_sharp = self.scores > at_the_start + _SHARP * np.abs(at_the_start)
        if looking and is_sharp.any():
            at_the_top = self.scores.copy()
            self._look_around(trucks[is_sharp])
            self._ascend(trucks[self.scores > at_the_top], steps, to_beat)
        self._weigh_every_tire()

    def _ascend(self, climbers: Indices, steps: Array, to_beat: Array) -> None:
        """A compass search, from half a step of the lattice down.

        Between two moves that both lose, a hill rises by no more than the greater loss. A truck stops once
        that shows that it cannot reach its score `to_beat`.
        """
        moves = _moves(self.load_group, steps, self.positions.shape[1])
        scale = np.zeros(len(self.columns))
        scale[climbers] = 0.4
        for _ in range(_MOST_MOVES):
            trucks = np.flatnonzero(scale * steps.max() > _FINEST_STEP)
            if not len(trucks):
                break
            rose, losses = self._try(trucks, scale[trucks, None, None, None] * moves)
            scores = self.scores[trucks]
            flat = losses.max(axis=1) <= _FLAT * np.abs(scores)
            beaten = scores + np.maximum(*np.split(losses, 2, axis=1)).sum(axis=1) < to_beat[trucks]
            scale[trucks[~rose]] *= np.where((flat | beaten)[~rose], 0.0, 0.35)
        if self.positions.shape[1] == 1:  # a range is that of a stress, which has no sharp ridge
            self._along_ridges(np.flatnonzero(scale > 0))

    def _along_ridges(self, trucks: Indices) -> None:
        """Follow a sharp ridge that runs aslant, on which every step along x or y loses.

        Shear has one on a skewed deck. On it, what a step each way along x loses is made good by a step
        along y, so the two losses give its direction.
        """
        steps = np.concatenate([np.eye(4)[:2], -np.eye(4)[:2]])[:, None] * _RIDGE_STEP
        ways = np.array([(1, 1, 0, 0), (1, -1, 0, 0), (-1, 1, 0, 0), (-1, -1, 0, 0)])
        strides = (_RIDGE_STRIDES[:, None, None] * ways).reshape(-1, 1, 4)
        for _ in range(_MOST_MOVES):
            if not len(trucks):
                break
            before = self.scores[trucks]
            losses = self._try(trucks, steps)[1]
            sharpness = losses[:, :2] + losses[:, 2:]
            is_ridge = sharpness.min(axis=1) > _FLAT * np.abs(before)
            if is_ridge.any():
                direction = np.zeros((is_ridge.sum(), 4))
                direction[:, :2] = sharpness[is_ridge, ::-1] / sharpness[is_ridge].max(axis=1)[:, None]
                self._try(trucks[is_ridge], direction[:, None, None] * strides)
            trucks = trucks[self.scores[trucks] > before + _FLAT * np.abs(before)]

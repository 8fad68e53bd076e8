"""What a search is asked, and what it answers."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from fem_grid.loads.groups import LoadGroup
from fem_grid.loads.road import Road
from fem_grid.protocol import Array, Indices
from fem_grid.solve.solver import Solver

SIGNS = np.array([1.0, -1.0])  # of the two sides of an envelope
NOT_WANTED = -1
TOLERANCE = 2e-3  # of a peak: a response that cannot pass it by more than this is not refined
UNSEEN = 0.08  # of a height: what a crest between the lines may add, until a twin has shown that none does


@dataclass(frozen=True, eq=False)
class Problem:
    """Responses, and the contests among them. A contest is won by the greatest height of its members.

    A height is a response times the sign of its side, dead load included. With `caps`, it is the range of
    one passage instead, in which compression counts up to that many times the tension; only side 0 is used.
    """

    solver: Solver
    load_groups: Sequence[LoadGroup]
    road: Road
    rows: csr_array
    places: Array  # (rows, 2)
    contests: Indices  # (rows, 2): the contest that each side of each row is in, or NOT_WANTED
    dead_load: Array
    far_reaching: NDArray[np.bool_]  # rows that feel a tire anywhere, such as a whole reaction
    caps: Array | None = None  # (rows, 3): the cap, then weights of 1 at most on tension and compression
    name: str = ""  # of its load, for errors

    @property
    def contest_count(self) -> int:
        return int(self.contests.max()) + 1

    def scores(self, rows: Indices, heights: Array) -> Array:
        """What trucks add to these goals, from the heights of their ends, (..., ends)."""
        if self.caps is None:
            return heights[..., 0]
        tension, compression = np.moveaxis(np.maximum(heights, 0) * self.caps[rows, 1:], -1, 0)
        caps = self.caps[rows, 0]
        return tension + np.where(
            np.isinf(caps), compression, np.minimum(compression, np.nan_to_num(caps, posinf=0) * tension)
        )

    def ends(self, sides: Indices) -> Indices:
        """The sides that make up each goal, (goals, ends): one for a peak, two for a range."""
        return sides[:, None] if self.caps is None else np.tile([0, 1], (len(sides), 1))

    def unloaded(self, value: float, row: int, side: int) -> "Governing":
        """This goal with no truck on the deck."""
        ends = 1 if self.caps is None else 2
        away = np.repeat(off_the_deck(self.road, self.load_groups[0]), ends, axis=0)
        return Governing(value, row, side, self.load_groups[0], away, np.zeros(ends))


class Governing(NamedTuple):
    """The winner of a contest. `positions` and `heights` have an entry for each end, without dead load."""

    value: float
    row: int
    side: int
    load_group: LoadGroup
    positions: Array
    heights: Array


def off_the_deck(road: Road, load_group: LoadGroup) -> Array:
    """A position at which the truck has not reached the deck, (1, 4)."""
    position = road.allowed(load_group, np.zeros((1, 4)))
    axis = load_group.along
    clear = load_group.offsets[:, 2 + axis].max() / 2
    position[0, axis] = road.deck[0, axis] - clear if load_group.forward else road.deck[1, axis] + clear
    return position

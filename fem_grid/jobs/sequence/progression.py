"""One deck's cracks, in their order.

Counting every detail after every crack would be slow, and most never come near to cracking. So a detail is
only *followed*, with its stresses counted at each step, once a bound on its damage says that it might be the
next. It is then counted from the first step on, so nothing is lost.

The bound is Minkowski's inequality. On a straight S-N line of slope m, the m-th root of the rainflow damage
of a sum of histories is at most the sum of their roots. A crack adds a few known histories to each row's own.
"""

from collections.abc import Callable, Iterator
from math import inf
from typing import NamedTuple

import numpy as np

from fem_grid import limits
from fem_grid.jobs.sequence.deck import TIE, CrackingDeck
from fem_grid.models.breakable import Key
from fem_grid.protocol import Array, Indices
from fem_grid.solve.removal import Removal

# Miner's sums at which these rows crack, given the sums that they have survived. More survived is no weaker.
Strengths = Callable[[Indices, Array], Array]

_FIRST_FOLLOWED = 8


class Step(NamedTuple):
    """One crack."""

    row: int
    part: Key
    trucks: float  # from today
    stress_range: float  # the greatest, just before it
    damage_so_far: float  # from the traffic before today
    stiffness_loss: float  # just after it


def on_the_curve(rows: Indices, survived: Array) -> Array:
    return np.ones(len(rows))


def _trucks_left(strength: Array, used: Array, rate: Array) -> Array:
    """A detail that is already past its strength has a negative number, the more so the further past."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(used >= strength, 1 - used / strength, (strength - used) / rate)


class Progression:
    """Iterate over it for the steps. Once they end, `has_come_apart` says whether a piece came loose."""

    def __init__(self, deck: CrackingDeck, past: float = 0.0, strengths: Strengths = on_the_curve) -> None:
        self.deck = deck
        self.removal = Removal(deck.whole)
        self.has_come_apart = False
        self._strengths = strengths
        self._past = past
        self._intervals: list[float] = []  # the trucks before each crack, since the last
        self._standing = deck.standing.copy()
        self._slopes = np.array([kind.envelope.curve.slope for kind in deck.kinds])[deck.kind_of]
        self._sizes = deck.sizes.copy()
        # These are exact for the rows that are followed, and on the safe side for the others.
        self._rate = self._sizes**self._slopes
        self._used = past * self._rate if past else np.zeros(deck.count)
        self._strength = strengths(np.arange(deck.count), np.zeros(deck.count))
        self._so_far, self._range = np.zeros((2, deck.count))
        self._followed = np.empty(0, int)
        self._lines = np.empty((0, deck.whole.loads.shape[1]))

    def _follow(self, rows: Indices) -> None:
        """Count these rows through every step so far, and from now on."""
        size = 8 * (len(rows) + len(self._followed)) * self._lines.shape[1]
        remedy = "Model a smaller piece of the deck, or follow fewer cracks."
        limits.refuse_above(limits.FACTOR_BYTES // 4, size, "bytes of stress histories", remedy)
        lines = self.deck.whole.lines(rows)
        rate, ranges = self.deck.count_rows(rows, lines)
        used = self._so_far[rows] = self._past * rate
        self._strength[rows] = self._strengths(rows, used)
        for step, trucks in enumerate(self._intervals):
            used = used + trucks * rate
            lines += self.removal.change(rows, step)
            rate, ranges = self.deck.count_rows(rows, lines)
        self._used[rows] = used
        self._rate[rows] = rate
        self._range[rows] = ranges
        self._followed = np.concatenate([self._followed, rows])
        self._lines = np.vstack([self._lines, lines])

    def _next(self) -> tuple[int, float]:
        """The row that cracks next, and the trucks until then."""
        while True:
            left = np.where(self._standing, _trucks_left(self._strength, self._used, self._rate), inf)
            known = left[self._followed]
            soonest = known.min(initial=inf)
            rivals = np.flatnonzero(left < soonest)
            if not len(rivals) and soonest == inf:
                return -1, inf
            if not len(rivals):
                twins = self._followed[known <= soonest + TIE * abs(soonest)]
                return int(twins.min()), max(float(soonest), 0.0)
            most = max(_FIRST_FOLLOWED, len(self._followed))
            self._follow(rivals[np.argsort(left[rivals], kind="stable")[:most]])

    def _raise_bounds(self) -> None:
        terms = self.removal.terms[-1]
        openings = self.removal.openings[terms]
        # Turned to their principal axes, one or two of the histories hold nearly all, and the bound is close.
        axes = np.linalg.eigh(openings @ openings.T)[1]
        effects = np.abs(self.removal.effects[: self.deck.count, terms] @ axes)
        for kind in self.deck.kinds:
            damage = self.deck.loading.damage(axes.T @ openings, kind.envelope)[0]
            self._sizes[kind.rows] += effects[kind.rows] @ damage ** (1 / kind.envelope.curve.slope)
        self._rate = self._sizes**self._slopes

    def _break(self, part: Key, trucks: float) -> None:
        if trucks:
            self._used += trucks * self._rate
        self._intervals.append(trucks)
        self.removal.remove(self.deck.breaks.part(part))
        self._standing[self.deck.relieved_by(part)] = False
        kept = self._standing[self._followed]
        followed = self._followed = self._followed[kept]
        self._lines = self._lines[kept] + self.removal.change(followed, -1)
        self._raise_bounds()
        self._rate[followed], self._range[followed] = self.deck.count_rows(followed, self._lines)

    def __iter__(self) -> Iterator[Step]:
        broken: list[Key] = []
        while True:
            row, trucks = self._next()
            if trucks == inf:
                return
            parts = self.deck.parts_at(row, self.removal)
            part = next((part for part in parts if self.deck.breaks.holds_together([*broken, part])), None)
            stress_range, so_far = float(self._range[row]), float(self._so_far[row])
            if part is None:
                self.has_come_apart = True
                loss = self.deck.stiffness_loss(self.removal)
                yield Step(row, parts[0], sum(self._intervals) + trucks, stress_range, so_far, loss)
                return
            self._break(part, trucks)
            broken.append(part)
            loss = self.deck.stiffness_loss(self.removal)
            yield Step(row, part, sum(self._intervals), stress_range, so_far, loss)

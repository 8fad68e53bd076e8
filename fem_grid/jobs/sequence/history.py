"""One deck's cracks in years, and the milestones that they pass."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil, inf
from typing import NamedTuple

import numpy as np

from fem_grid.jobs.sequence.progression import Progression, Step
from fem_grid.loads.volume import Volume
from fem_grid.progress import Advance

MILESTONES = ("first_crack", "cracked_share", "stiffness_loss")
PERCENTILES = (10, 50, 90)


class Ends(NamedTuple):
    """What a sequence is followed to."""

    details: int  # on the whole deck
    found: int  # broken before it starts
    cracked_share: float
    stiffness_loss: float

    @property
    def cracks(self) -> int:
        """The new cracks that bring the deck to the share."""
        return max(ceil(self.cracked_share * self.details - 1e-9) - self.found, 0)


class Milestone(NamedTuple):
    """If the sequence ended before it, `cracks` is None and `years` is only the least that it can be."""

    years: float
    cracks: int | None

    @property
    def is_known(self) -> bool:
        return self.cracks is not None or self.years == inf


@dataclass(frozen=True)
class History:
    """`ended` is "reached", "most_cracks", "came_apart" or "no_more_damage"."""

    steps: tuple[Step, ...]
    years: tuple[float, ...]
    ends: Ends
    ended: str

    def _after(self, cracks: int) -> Milestone:
        if cracks <= len(self.steps):
            return Milestone((0.0, *self.years)[cracks], cracks)
        return Milestone(inf if self.ended == "no_more_damage" else self.years[-1], None)

    @property
    def milestones(self) -> dict[str, Milestone]:
        losses = np.array([*(step.stiffness_loss for step in self.steps), inf])
        softened = int(np.argmax(losses >= self.ends.stiffness_loss)) + 1
        return dict(zip(MILESTONES, map(self._after, (1, self.ends.cracks, softened)), strict=True))


def history_of(
    progression: Progression, ends: Ends, most_cracks: int, volume: Volume, advance: Advance | None = None
) -> History:
    steps: list[Step] = []
    years = []
    has_softened = False
    ended = "no_more_damage"
    for step in progression:
        if (year := volume.years_for(step.trucks)) == inf:  # the traffic dwindles away first
            break
        steps.append(step)
        years.append(year)
        if advance:
            advance(1)
        has_softened |= step.stiffness_loss >= ends.stiffness_loss
        if has_softened and len(steps) >= ends.cracks:
            ended = "reached"
            break
        if progression.has_come_apart or len(steps) == most_cracks:
            ended = "came_apart" if progression.has_come_apart else "most_cracks"
            break
    return History(tuple(steps), tuple(years), ends, ended)


def percentiles(years: Sequence[float]) -> list[float]:
    """The years by which each of `PERCENTILES` of the decks have got there. Some may be infinite."""
    return np.percentile(years, PERCENTILES, method="inverted_cdf").tolist()

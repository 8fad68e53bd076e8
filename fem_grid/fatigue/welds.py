"""Fetzer's (2013) fatigue tests of six open-grid welds, and the life of several cross bars together."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fem_grid.errors import InputError

REFERENCE_RANGE = 20.0  # ksi: the lives below are at this range
RESIDUAL_STRESS = 10.1  # ksi of tension at the top of a cross bar, section 5.3
BARS_UNDER_A_TIRE = 5

_LOWER_BOUND = 1.645  # deviations below the mean that 95 % outlast
_DRAWS = 200_000
_MOST_BARS = 100


@dataclass(frozen=True)
class Weld:
    """Cycles to the first crack in one cross bar (Table 5.17), and to a crack in all of five (Table 8.1)."""

    deck: str
    mean: float
    deviation: float
    five_mean: float
    five_deviation: float
    five_lower: float
    category: str | None  # the AASHTO category given to it, unless its lower bound is below that curve


WELDS = {
    1: Weld("7.5DIAG2.5TYP1", 24_587, 9_919, 36_189, 6_640, 24_993, None),
    2: Weld("7.5DIAG2.5TYP2", 74_006, 18_634, 95_420, 12_497, 74_864, "E'"),
    3: Weld("7.5DIAG2.5TYP3", 192_386, 49_512, 250_210, 33_051, 195_847, "E"),
    4: Weld("4.0RECT2.5TYP4", 17_100, 10_532, 29_449, 6_957, 18_006, None),
    5: Weld("4.0RECT2.5TYP5", 265_430, 172_856, 465_169, 113_734, 278_092, "E"),
    6: Weld("4.0RECT2.5TYP6", 877_167, 159_001, 1_061_814, 105_030, 889_056, "B'"),
}


class RedundantLife(NamedTuple):
    mean: float
    deviation: float
    lower_bound: float


def redundant_life(
    mean: float, deviation: float, bars: int = BARS_UNDER_A_TIRE, seed: int = 0
) -> RedundantLife:
    """The life until all of `bars` have cracked, by simulation (section 8.2).

    Each bar's life is normal and independent, and a cracked bar sheds no load onto the others.
    """
    if not (0 < mean < np.inf and 0 <= deviation < np.inf and 1 <= bars <= _MOST_BARS):
        raise InputError(f"Give a positive mean life, a deviation of 0 or more, and 1 to {_MOST_BARS} bars.")
    last = np.random.default_rng(seed).normal(mean, deviation, (_DRAWS, bars)).max(axis=1)
    centre, spread = float(last.mean()), float(last.std())
    return RedundantLife(centre, spread, max(centre - _LOWER_BOUND * spread, 0.0))

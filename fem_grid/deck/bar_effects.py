"""Two things that real bars do and a thin plate does not: main bars shear, and light bars lag behind them."""

from functools import lru_cache
from math import cos, hypot, pi, sqrt

import numpy as np

from fem_grid.deck.bars import BarLayout
from fem_grid.deck.laboratory import FourPoint
from fem_grid.deck.rigidity import STEEL_POISSON, Rigidity

_TIRES = ((20.0, 10.0), (10.0, 20.0))  # AASHTO's, either way round
_HARMONICS = np.arange(1, 40, 2)[:, None]
_WAVES = (np.arange(400) + 0.5) / 200  # per inch, across the main bars
# Under the wheel that hogs a stringer most, the moment there is 0.096 P L, and the mean shear 0.385 P.
_FALL_PER_SPAN = 4.0


def shear_stiffness(bars: BarLayout, modulus: float) -> float:
    """The main bars' G As per width."""
    shear_modulus = modulus / (2 + 2 * STEEL_POISSON)
    return shear_modulus * bars.main.shear_area * bars.calibration.main / bars.main_spacing


def share_in_bending(dx: float, stiffness_in_shear: float, test: FourPoint) -> float:
    """The share of a bending test's deflection that was not shear."""
    return 1 - 24 * dx / (stiffness_in_shear * (3 * test.span**2 - 4 * test.shear_span**2))


def _cross_moment(rigidity: Rigidity, ratio: float, span: float, tire: tuple[float, float]) -> float:
    """In proportion to my under a tire in the middle of a wide simple span, by its Fourier series.

    `ratio` is the main bars' bending stiffness over their shear stiffness.
    """
    along = _HARMONICS * pi / span
    pressure = np.sin(along * min(tire[0], span) / 2) / along * np.sin(_WAVES * tire[1] / 2) / _WAVES
    main = rigidity.dx * along**4 / (1 + ratio * along**2)
    twist = (2 * rigidity.d1 + 4 * rigidity.dxy) * (along * _WAVES) ** 2
    return float((pressure * _WAVES**2 / (main + twist + rigidity.dy * _WAVES**4)).sum())


@lru_cache(maxsize=256)
def cross_moment_gain(rigidity: Rigidity, stiffness_in_shear: float, test: FourPoint, span: float) -> float:
    """The share of my that the main bars' shear adds under a wheel. `span` lies between points of no moment.

    A bar that shears sinks further below its neighbours, and the cross bars bend more.
    """
    dx = rigidity.dx / max(share_in_bending(rigidity.dx, stiffness_in_shear, test), 0.5)
    unsheared = Rigidity(dx, rigidity.dy, rigidity.dxy, rigidity.d1)
    gains = [
        _cross_moment(unsheared, dx / stiffness_in_shear, span, tire) / _cross_moment(rigidity, 0, span, tire)
        for tire in _TIRES
    ]
    return max(max(gains) - 1, 0.0)


def lag_length(bars: BarLayout) -> float:
    """The length in which braced light bars take up a change in the main bars' moment; 0 with no such bars.

    It is that of a shear lag, with the diagonals as its springs. They meet a main bar at every second row.
    """
    if not (bars.diagonal and bars.secondary):
        return 0.0
    main = bars.main
    light = bars.secondary
    arm = (main.depth - main.centroid) - (light.depth - light.centroid)
    flexibility = 1 / light.area + bars.secondary_count * (1 / main.area + arm**2 / main.inertia)
    one_strip = bars.diagonal.area * bars.row_spacing / bars.diagonal_length**3
    tie = 2 * one_strip * (1 - cos(pi / (bars.secondary_count + 1)))
    return hypot(1 / sqrt(flexibility * tie), bars.row_spacing)


def share_over_a_stringer(bars: BarLayout, span: float) -> float:
    """The share of the light bars that keeps up with the sharp peak of moment over a stringer."""
    return max(1 - _FALL_PER_SPAN * lag_length(bars) / span, 0.0)

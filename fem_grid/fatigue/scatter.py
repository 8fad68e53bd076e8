"""How the lives of like details scatter about an S-N curve."""

from math import log, log1p, log10, sqrt
from typing import NamedTuple

import numpy as np
from scipy.special import log_ndtr, ndtri_exp

from fem_grid.fatigue.curves import CURVES, Curve
from fem_grid.fatigue.welds import REFERENCE_RANGE, WELDS
from fem_grid.protocol import Array

USUAL_DEVIATION = 0.2  # of log N, in welded steel
_BELOW_THE_MEAN = 2.0  # deviations: where a design curve lies

# Mean life over design life, from AASHTO's Manual for Bridge Evaluation (2008), section 7. Unconfirmed.
_MEAN_LIFE = {"A": 2.8, "B": 2.0, "B'": 2.4, "C": 1.3, "C'": 1.3, "D": 1.6, "E": 1.6, "E'": 2.5}
# Arthur's 32 failures: log A at a slope of 3, and the deviation about that line.
_ARTHUR = (10.02, 0.21)


class Scatter(NamedTuple):
    """Lives are lognormal. `median` is the median life over the curve's, and `deviation` that of log10 N."""

    median: float
    deviation: float
    source: str

    def strengths(self, chances: Array, survived: Array | float = 0.0) -> Array:
        """The Miner's sums that these shares of details outlast, among those that `survived` a sum."""
        if not self.deviation:
            return np.full(len(chances), self.median)
        with np.errstate(divide="ignore"):
            passed = np.log10(survived / np.float64(self.median)) / self.deviation
        return self.median * 10 ** (-self.deviation * ndtri_exp(np.log(chances) + log_ndtr(-passed)))


def below_the_mean(deviation: float, source: str) -> Scatter:
    """The scatter about a design curve, which lies two deviations below the mean of log N."""
    return Scatter(10 ** (_BELOW_THE_MEAN * deviation), deviation, source)


def scatter_of(curve: Curve) -> Scatter:
    """That of the tests behind a published curve, or else the usual one."""
    family, _, category = curve.name.partition("-") if curve == CURVES.get(curve.name) else ("", "", "")
    if family == "Fetzer":
        weld = WELDS[int(category[0])]
        variance = log1p((weld.deviation / weld.mean) ** 2)
        median = weld.mean * np.exp(-variance / 2) * REFERENCE_RANGE**3 / curve.constant
        source = "Fetzer's (2013) single cross bars, Table 5.17"
        return Scatter(float(median), sqrt(variance) / log(10), source)
    if family == "Arthur":
        return Scatter(10 ** _ARTHUR[0] / curve.constant, _ARTHUR[1], "Arthur's (2014) 32 failures")
    if family in ("AASHTO", "AREMA") and category in _MEAN_LIFE:
        source = "the mean lives of AASHTO's Manual for Bridge Evaluation, which are unconfirmed"
        return below_the_mean(log10(_MEAN_LIFE[category]) / _BELOW_THE_MEAN, source)
    return below_the_mean(USUAL_DEVIATION, "the usual scatter of welded steel, about a design curve")

"""Fit log N = intercept - slope log S to fatigue tests, some of which may have been stopped unbroken."""

from dataclasses import dataclass
from math import log, pi, sqrt

import numpy as np
from numpy.typing import NDArray

from fem_grid.errors import InputError
from fem_grid.protocol import Array

Flags = NDArray[np.bool_]

_LEAST_DEVIATION = 1e-6


@dataclass(frozen=True)
class FittedLine:
    """A fitted S-N line, in logarithms to base 10. `deviation` is that of log N about the line."""

    intercept: float
    slope: float
    deviation: float
    failures: int
    freedom: int

    def deviations_to(self, survival: float) -> float:
        """How far below the mean a new specimen falls with the chance 1 - `survival` (Student's t)."""
        from scipy.special import stdtrit

        return float(stdtrit(self.freedom, survival)) * sqrt(1 + 1 / self.failures)


def _most_likely(
    terms: Array, lives: Array, runouts: Flags, start: Array, spread: float
) -> tuple[Array, float]:
    """Find the coefficients and the deviation of greatest likelihood.

    A failure counts by the density at its life, and a run-out by the chance of lasting longer.
    In Olsen's (1978) variables, coefficients / deviation and 1 / deviation, there is a single peak.
    """
    from scipy.optimize import minimize
    from scipy.special import log_ndtr

    rows = np.column_stack([-terms, lives])
    failures = int((~runouts).sum())

    def misfit(scaled: Array) -> tuple[float, Array]:
        z = rows @ scaled
        each = np.where(runouts, -log_ndtr(-z), z**2 / 2)
        hazard = np.exp(-(z**2) / 2 - log(2 * pi) / 2 - log_ndtr(-z))
        gradient = rows.T @ np.where(runouts, hazard, z)
        gradient[-1] -= failures / scaled[-1]
        return float(each.sum() - failures * log(scaled[-1])), gradient

    bounds = [(None, None)] * len(start) + [(_LEAST_DEVIATION, 1 / _LEAST_DEVIATION)]
    first = np.append(start, 1.0) / max(spread, 0.05)
    best = minimize(misfit, first, jac=True, bounds=bounds, options={"ftol": 1e-15, "gtol": 1e-9}).x
    return best[:-1] / best[-1], 1 / best[-1]


def fit_line(ranges: Array, cycles: Array, runouts: Flags, slope: float | None = None) -> FittedLine:
    """Least squares of log N on log S; with run-outs, maximum likelihood, which is the same without them."""
    failed = ~runouts
    failures = int(failed.sum())
    unknowns = 2 if slope is None else 1
    if failures < 3:
        raise InputError(f"it has {failures} failure(s), and a fit needs at least 3. Add more tests.")
    stress, life = np.log10(ranges), np.log10(cycles)
    if slope is None and np.ptp(stress[failed]) < 1e-6:
        raise InputError("every failure is at the same range, which fixes no slope. Give --slope 3.")
    # Centred, so that the two unknowns can be found apart.
    stress_centre, life_centre = stress[failed].mean(), life[failed].mean()
    stress -= stress_centre
    lives = life - life_centre + (slope or 0.0) * stress
    terms = np.column_stack([np.ones(len(life)), -stress])[:, :unknowns]
    found = np.linalg.lstsq(terms[failed], lives[failed])[0]
    spread = float(np.std(lives[failed] - terms[failed] @ found))
    if runouts.any():
        found, spread = _most_likely(terms, lives, runouts, found, spread)
    slope = float(found[1]) if slope is None else slope
    intercept = float(life_centre + found[0] + slope * stress_centre)
    freedom = failures - unknowns
    return FittedLine(intercept, slope, float(spread) * sqrt(failures / freedom), failures, freedom)


@dataclass(frozen=True, eq=False)
class Specimens:
    """Fatigue tests. Ranges are in the table's own `unit`, of which one is `ksi`, if that is known."""

    ranges: Array
    cycles: Array
    runouts: Flags
    unit: str | None
    ksi: float | None
    source: str = ""

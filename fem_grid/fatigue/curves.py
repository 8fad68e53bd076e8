"""S-N curves and Miner's sum. Stress ranges are in ksi."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from fem_grid.errors import InputError, folded
from fem_grid.fatigue.welds import REFERENCE_RANGE, WELDS
from fem_grid.protocol import Array
from fem_grid.quantities import MEGAPASCAL


class CurveNumbers(NamedTuple):
    """A curve as a compiled loop takes it: see `miner.cycle_damage`."""

    constant: float
    slope: float
    knee: float
    lower_constant: float
    lower_slope: float
    cutoff: float


@dataclass(frozen=True)
class Curve:
    """N = constant / range^slope, and `lower_slope` below the `knee`. Zero means that there is none.

    Ranges below the `cutoff` do no damage. The `threshold` does not enter Miner's sum: it is the
    range that no cycle may pass if life is to be infinite.
    """

    name: str
    constant: float
    slope: float = 3.0
    threshold: float = 0.0
    knee: float = 0.0
    lower_slope: float = 5.0
    cutoff: float = 0.0
    source: str = ""

    @property
    def numbers(self) -> CurveNumbers:
        lower = self.constant * self.knee ** (self.lower_slope - self.slope) if self.knee else self.constant
        values = (self.constant, self.slope, self.knee, lower, self.lower_slope, self.cutoff)
        return CurveNumbers(*map(float, values))

    def damage_each(self, ranges: ArrayLike) -> Array:
        """1/N for one cycle of each range."""
        stress = np.asarray(ranges, dtype=float)
        upper = stress**self.slope / self.constant
        lower = stress**self.lower_slope / self.numbers.lower_constant
        return np.where(stress < self.cutoff, 0.0, np.where(stress < self.knee, lower, upper))

    def life(self, ranges: ArrayLike) -> Array:
        """The cycles to failure at each range; infinite below the cut-off."""
        with np.errstate(divide="ignore"):
            return 1 / self.damage_each(ranges)

    def strength(self, cycles: float) -> float:
        """The constant range that lasts this many cycles."""
        stress = (self.constant / cycles) ** (1 / self.slope)
        if stress < self.knee:
            stress = (self.numbers.lower_constant / cycles) ** (1 / self.lower_slope)
        return max(stress, self.cutoff)

    def damage(self, ranges: ArrayLike, counts: ArrayLike = 1.0) -> float:
        """Miner's sum: the detail fails at 1."""
        return float(np.sum(self.damage_each(ranges) * np.asarray(counts)))

    def infinite_life(self, largest_range: float) -> bool:
        """Whether a spectrum with this largest range stays within the constant-amplitude threshold."""
        return bool(largest_range <= self.threshold)


def effective_range(ranges: ArrayLike, counts: ArrayLike = 1.0, slope: float = 3.0) -> float:
    """The constant range that does the same damage in as many cycles: the root mean cube at slope 3."""
    stress, weights = np.broadcast_arrays(np.asarray(ranges, dtype=float), np.asarray(counts, dtype=float))
    total = weights.sum()
    return float((np.sum(weights * stress**slope) / total) ** (1 / slope)) if total else 0.0


# Detail category: the constant in ksi³ and the threshold in ksi.
_CATEGORIES = {
    "A": (250e8, 24.0),
    "B": (120e8, 16.0),
    "B'": (61e8, 12.0),
    "C": (44e8, 10.0),
    "C'": (44e8, 12.0),
    "D": (22e8, 7.0),
    "E": (11e8, 4.5),
    "E'": (3.9e8, 2.6),
}
_EUROCODE_CATEGORIES = (160, 140, 125, 112, 100, 90, 80, 71, 63, 56, 50, 45, 40, 36)


def _aashto() -> list[Curve]:
    return [
        Curve(f"AASHTO-{category}", constant, threshold=threshold, source="AASHTO LRFD 6.6.1.2.5")
        for category, (constant, threshold) in _CATEGORIES.items()
    ]


def _arema() -> list[Curve]:
    """Make AREMA's curves. For category D and better, it ignores ranges under half of the threshold."""
    return [
        Curve(
            f"AREMA-{category}",
            constant,
            threshold=threshold,
            cutoff=threshold / 2 if category <= "D" else 0.0,
            source="AREMA 2015, chapter 15, as given by Kafie Martinez (2017)",
        )
        for category, (constant, threshold) in (_CATEGORIES | {"F": (9e8, 8.0)}).items()
    ]


def _eurocode(category: int) -> Curve:
    """Make the curve of a category, which is the range in MPa at 2 million cycles.

    The knee is at 5 million cycles, and the cut-off at 100 million.
    """
    stress = category * MEGAPASCAL
    knee = stress * (2 / 5) ** (1 / 3)
    return Curve(
        f"Eurocode-{category}",
        2e6 * stress**3,
        threshold=knee,
        knee=knee,
        cutoff=knee * (5 / 100) ** (1 / 5),
        source="EN 1993-1-9, with no partial factor",
    )


def _reinforcement() -> Curve:
    """Make the curve of a straight reinforcing bar: 162.5 MPa at a million cycles, with slopes 5 and 9."""
    knee = 162.5 * MEGAPASCAL
    source = "EN 1992-1-1, Table 6.3N: straight bars, with no partial factor"
    return Curve("Eurocode-reinforcement", 1e6 * knee**5, 5.0, knee=knee, lower_slope=9.0, source=source)


def _fetzer() -> list[Curve]:
    """Make the welds' curves. Types 1 and 4 fall below every category, so they borrow no threshold."""
    curves = []
    for number, weld in WELDS.items():
        threshold = _CATEGORIES[weld.category][1] if weld.category else 0.0
        for suffix, which, cycles in (
            ("", "lower bound", weld.five_lower),
            ("-mean", "mean", weld.five_mean),
        ):
            source = f"Fetzer (2013), Table 8.1: five cross bars of {weld.deck} cracked, {which}"
            constant = cycles * REFERENCE_RANGE**3
            curves.append(Curve(f"Fetzer-{number}{suffix}", constant, threshold=threshold, source=source))
    return curves


CURVES = {
    curve.name: curve
    for curve in (
        *_aashto(),
        *_arema(),
        *map(_eurocode, _EUROCODE_CATEGORIES),
        _reinforcement(),
        Curve("Arthur", 2.6e9, threshold=12.0, source="Arthur (2014), Eq. 5-7: riveted gratings"),
        *_fetzer(),
    )
}
_FOLDED = {folded(name): curve for name, curve in CURVES.items()}


def eurocode_below(curve: Curve) -> Curve:
    """The best Eurocode category that is no stronger at 2 million cycles; the curve itself if none is."""
    strength = curve.strength(2e6) / MEGAPASCAL
    weaker = [category for category in _EUROCODE_CATEGORIES if category <= strength]
    return CURVES[f"Eurocode-{max(weaker)}"] if weaker else curve


def named_curve(name: str) -> Curve:
    """A published curve, such as "AASHTO-E", "AREMA-D", "Eurocode-71", "Arthur" or "Fetzer-3"."""
    if curve := _FOLDED.get(folded(name).replace("ec3", "eurocode")):
        return curve
    # A near miss is not guessed at: "AASHTO-F" is one letter from six quite different curves.
    family = [known for known in CURVES if folded(known)[:3] == folded(name)[:3]]
    choices = family or ["AASHTO-E", "AREMA-D", "Eurocode-71", "Arthur", "Fetzer-1"]
    listed = ", ".join(f'"{choice}"' for choice in choices)
    raise InputError(f'unknown curve "{name}". Choose from {listed}{"" if family else " and the like"}.')

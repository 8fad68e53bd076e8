"""The laboratory's three stiffness tests, and their reduction (Fetzer 2013, section 4.4)."""

from dataclasses import dataclass
from typing import NamedTuple

from fem_grid.deck.bars import BarLayout

_SPECIMEN = 45.0  # inch, about the size of the laboratory's


@dataclass(frozen=True)
class FourPoint:
    """A simple span under two line loads, each `shear_span` from a support.

    `width` is the effective width by which the specimen's stiffness is divided.
    """

    span: float
    shear_span: float
    width: float

    def rigidity(self, load_per_deflection: float) -> float:
        """The rigidity, from the midspan deflection P a (3 L² - 4 a²) / (48 E I). P is the whole load."""
        a = self.shear_span
        return load_per_deflection * a * (3 * self.span**2 - 4 * a**2) / (48 * self.width)

    def neutral_axis(self, rigidity: float, strain_per_load: float) -> float:
        """The neutral axis's height above the gauge: strain times E I over the moment P a / 2."""
        return strain_per_load * rigidity * self.width / (self.shear_span / 2)


def twisting_rigidity(load_per_deflection: float, length: float, width: float) -> float:
    """Dxy of a panel that rests on three corners and is loaded at the fourth."""
    return load_per_deflection * length * width / 4


@dataclass(frozen=True)
class SetUp:
    """The specimens of the three tests. One that is not given is sized to suit the bars."""

    strong: FourPoint | None = None
    weak: FourPoint | None = None
    twist: float | None = None  # the side of the square


def full_set_up(bars: BarLayout, given: SetUp) -> SetUp:
    """Specimens like the laboratory's, larger for deep or widely spaced bars, each bar counting in full."""
    bays = max(4, round(_SPECIMEN / bars.main_spacing))
    side = bays * bars.main_spacing
    span = max(
        96.0 if bars.riveting else 72.0, 12 * bars.pitch, 0 if bars.equivalent else 13 * bars.main.depth
    )
    across = bays - 1 + bays % 2  # an odd number, so that the loads stand on the middle two main bars
    length = bars.pitch * max(6, round(_SPECIMEN / bars.pitch))
    weak = FourPoint(across * bars.main_spacing, across // 2 * bars.main_spacing, length)
    strong = FourPoint(span, span * 4 / 9, side + bars.main_spacing)
    return SetUp(given.strong or strong, given.weak or weak, given.twist or side)


class Readings(NamedTuple):
    """What the tests give, as far as it is known. Each axis is a height above that bar's bottom."""

    dx: float | None = None
    dy: float | None = None
    dxy: float | None = None
    main_neutral_axis: float | None = None
    cross_neutral_axis: float | None = None

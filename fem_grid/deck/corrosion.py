"""Steel that has been lost, and what that leaves of a bar and of a deck.

A section shrinks in proportion: all its widths by one factor, and all its heights by another.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from math import inf, sqrt
from typing import Any, NamedTuple

from fem_grid.deck.bars import BarLayout
from fem_grid.deck.filled import FilledDeck, SignedSection
from fem_grid.deck.properties import DeckProperties, Depths
from fem_grid.deck.rigidity import Rigidity
from fem_grid.deck.sections import BarSection
from fem_grid.deck.stress import HEIGHTS, StressSection, smeared_sections

PART_OF_ROLE = {  # the entry of a `BarLayout` that each kind of bar is
    "main": "main",
    "cross": "cross",
    "supplemental": "secondary",
    "intermediate": "secondary",
    "diagonal": "diagonal",
    "crimp": "diagonal",
}
EVERYWHERE = (-inf, inf)


class Left(NamedTuple):
    """The shares of a bar's thickness and depth that are left, and so of its section. Numbers or arrays."""

    thickness: Any = 1.0
    depth: Any = 1.0

    @property
    def area(self) -> Any:
        return self.thickness * self.depth

    @property
    def section_modulus(self) -> Any:
        return self.thickness * self.depth**2

    @property
    def inertia(self) -> Any:
        return self.thickness * self.depth**3

    @property
    def torsion(self) -> Any:
        """That of a thin flat, which is also the share of its sideways inertia."""
        return self.thickness**3 * self.depth

    def of(self, whole: Any) -> dict[str, Any]:
        """What is left of the properties that a `BarSection` and a frame's beams both have."""
        return {
            "thickness": whole.thickness * self.thickness,
            "area": whole.area * self.area,
            "inertia": whole.inertia * self.inertia,
            "lateral_inertia": whole.lateral_inertia * self.torsion,
            "torsion": whole.torsion * self.torsion,
            "shear_area": whole.shear_area * self.area,
        }


@dataclass(frozen=True)
class Loss:
    """Corrosion of some parts of a `BarLayout`, within a rectangle. With skew, x is measured as on a plan."""

    name: str
    left: Left
    parts: tuple[str, ...]
    x: tuple[float, float] = EVERYWHERE
    y: tuple[float, float] = EVERYWHERE

    @property
    def is_general(self) -> bool:
        return self.x == self.y == EVERYWHERE

    def covers(self, x: Any, y: Any) -> Any:
        """Which of these places are in it or on its border."""
        return (self.x[0] <= x) & (x <= self.x[1]) & (self.y[0] <= y) & (y <= self.y[1])


def least_left(losses: Iterable[Loss]) -> dict[str, Left]:
    """For each part, what is left where all of these losses overlap."""
    left = dict.fromkeys(PART_OF_ROLE.values(), Left())
    for loss in losses:
        for part in loss.parts:
            left[part] = Left(*map(min, left[part], loss.left))
    return left


def corroded_section(bar: BarSection, left: Left) -> BarSection:
    flanges = bar.flanges and tuple(
        (low * left.depth, high * left.depth, width * left.thickness) for low, high, width in bar.flanges
    )
    slot = bar.slot
    return replace(
        bar,
        **left.of(bar),
        depth=bar.depth * left.depth,
        centroid=bar.centroid * left.depth,
        flanges=flanges,
        slot=slot and slot._replace(height=slot.height * left.depth, bottom=slot.bottom * left.depth),
    )


def corroded_bars(bars: BarLayout, left: Mapping[str, Left]) -> BarLayout:
    sections: dict[str, Any] = {
        part: corroded_section(getattr(bars, part), share)
        for part, share in left.items()
        if getattr(bars, part)
    }
    fit = bars.calibration
    axis = fit.cross_axis and fit.cross_axis * left["cross"].depth
    return replace(bars, **sections, calibration=replace(fit, cross_axis=axis))


class PlateLeft(NamedTuple):
    """The shares that are left of a plate's stiffnesses, and of its section moduli."""

    dx: float
    dy: float
    dxy: float
    main: float
    cross: float

    def of(self, whole: Rigidity) -> Rigidity:
        coupling = whole.d1 * sqrt(self.dx * self.dy)
        return Rigidity(whole.dx * self.dx, whole.dy * self.dy, whole.dxy * self.dxy, coupling)


def plate_left(bars: BarLayout | None, left: Mapping[str, Left]) -> PlateLeft:
    """The light bars count, if they are known. The section modulus is that of the fibre that loses most."""
    main = left["main"]
    weak = left["diagonal" if bars and bars.riveting else "cross"]
    twist = (main.torsion + weak.torsion) / 2
    if bars is None:
        return PlateLeft(main.inertia, weak.inertia, twist, main.section_modulus, weak.section_modulus)
    if bars.diagonal and not bars.riveting:  # welded diagonals resist twist as a truss
        twist = min(left["diagonal"].area, main.area, weak.area)
    whole, rest = (smeared_sections(each).main for each in (bars, corroded_bars(bars, left)))
    assert whole and rest
    modulus = min(whole.per_moment(fibre) / rest.per_moment(fibre) for fibre in HEIGHTS)
    return PlateLeft(rest.inertia / whole.inertia, weak.inertia, twist, modulus, weak.section_modulus)


@lru_cache(maxsize=256)
def _corroded_fill(fill: FilledDeck, shares: tuple[tuple[str, Left], ...]) -> FilledDeck:
    left = dict(shares)
    if fill.bars and fill.concrete:
        bars = corroded_bars(fill.bars, left)
        lost = fill.bars.main.depth - bars.main.depth  # heights are measured from the bottom that is left
        layers = tuple(layer._replace(height=layer.height - lost) for layer in fill.concrete.reinforcement)
        return FilledDeck.of(bars, replace(fill.concrete, reinforcement=layers))
    sections = []
    for role, both in fill.sections:  # the concrete is not known, so it is taken to lose as the steel does
        share = left[role]
        shrunk = (
            whole.scaled(share.inertia)._replace(
                above=whole.above * share.depth, below=whole.below * share.depth
            )
            for whole in both
        )
        sections.append((role, SignedSection(*shrunk)))
    return FilledDeck(tuple(sections))


def fill_left(fill: FilledDeck, left: Mapping[str, Left], is_cracked: bool) -> tuple[FilledDeck, PlateLeft]:
    """A filled section with what is left of its bars, and the shares of stiffness that go with it.

    The concrete and the reinforcement stay whole. The sections hold the loss of strength, and alpha stays.
    """
    rest = _corroded_fill(fill, tuple(left.items()))

    def stiffness(role: str, state: str) -> float:
        whole, own = fill.section(role), rest.section(role)
        if whole is None or own is None:
            return float(left[role].inertia)
        return float(getattr(own, state).inertia / getattr(whole, state).inertia)

    dx = stiffness("main", "hogging" if is_cracked else "sagging")
    dy = stiffness("cross", "sagging")
    return rest, PlateLeft(dx, dy, sqrt(dx * dy), 1.0, 1.0)


def corroded(deck: DeckProperties, losses: Iterable[Loss]) -> DeckProperties:
    """The deck, if all of these losses were everywhere. It weighs what it did."""
    left = least_left(losses)
    if all(share == Left() for share in left.values()):
        return deck
    filled, plate = (
        fill_left(deck.filled, left, False) if deck.filled else (None, plate_left(deck.bars, left))
    )
    sections = deck.plate_sections

    def depths(whole: Depths | None, role: str) -> Depths | None:
        if filled and (section := filled.section(role)):
            return Depths(section.sagging.above + section.sagging.below, section.sagging.below)
        share = left[role]
        return whole and Depths(whole.depth * share.depth, whole.neutral_axis * share.depth)

    def scaled(whole: StressSection | None, share: float) -> StressSection | None:
        return whole and whole.scaled(share)

    return replace(
        deck,
        rigidity=deck.rigidity and plate.of(deck.rigidity),
        main=depths(deck.main, "main"),
        cross=depths(deck.cross, "cross"),
        bars=deck.bars and corroded_bars(deck.bars, left),
        sections=sections._replace(
            main=scaled(sections.main, plate.main),
            cross=scaled(sections.cross, plate.cross),
            outer=scaled(sections.outer, plate.main),
        ),
        shear_area=deck.shear_area and deck.shear_area * left["main"].area,
        filled=filled,
    )

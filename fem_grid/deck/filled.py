"""A filled deck, whose section depends on the sign of the moment.

A model is linear, so its row for a stress takes whichever section gives more. `weights` then brings a
value of that row to the true stress.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from math import sqrt
from typing import NamedTuple

from fem_grid.deck.bars import BarLayout
from fem_grid.deck.concrete import Composite, Concrete, Layer, Steel, Transformed, composite
from fem_grid.deck.cracking import NO_ALLOWANCE, Allowance
from fem_grid.deck.rigidity import Rigidity
from fem_grid.deck.stress import HEIGHTS, StressSection
from fem_grid.protocol import LINEAR, Weights

STATES = ("sagging", "hogging", "uncracked")
_HALVINGS = 50


class SignedSection(NamedTuple):
    """One direction's bars on their two cracked sections."""

    sagging: StressSection
    hogging: StressSection

    def per_moment(self, fibre: str) -> tuple[float, float]:
        return self.sagging.per_moment(fibre), self.hogging.per_moment(fibre)

    @property
    def bound(self) -> StressSection:
        """A section that gives, at each fibre, the greater of the two stresses."""
        top, bottom = (max(self.per_moment(fibre), key=abs) for fibre in HEIGHTS)
        inertia = self.sagging.inertia
        return StressSection(self.sagging.area, inertia, -top * inertia, bottom * inertia)


def on_fibres(section: Transformed, bottom: float, top: float, *factors: float) -> StressSection:
    axis = section.neutral_axis
    return StressSection(section.area, section.inertia, top - axis, axis - bottom, *factors)


@dataclass(frozen=True)
class FilledDeck:
    """The sections of a unit width. A deck that was given by its stiffnesses has no bars and no concrete."""

    sections: tuple[tuple[str, SignedSection], ...]  # of the "main" bars, and of any "cross" bars
    bars: BarLayout | None = None
    concrete: Concrete | None = None

    @classmethod
    def of(cls, bars: BarLayout, concrete: Concrete) -> "FilledDeck":
        assert bars.cross
        top = bars.main.depth
        sections = []
        for role, bar in (("main", bars.main), ("cross", bars.cross)):
            whole = composite(bars, concrete, role)
            sagging, hogging = (
                on_fibres(whole.transformed(state), top - bar.depth, top, *bar.net_factors)
                for state in SignedSection._fields
            )
            sections.append((role, SignedSection(sagging, hogging)))
        return cls(tuple(sections), bars, concrete)

    def section(self, role: str) -> SignedSection | None:
        return dict(self.sections).get(role)

    def transformed(self, role: str, state: str) -> Transformed:
        assert self.bars and self.concrete
        return composite(self.bars, self.concrete, role).transformed(state)

    @cached_property
    def stresses(self) -> dict[str, tuple[float, float]]:
        """Each stress field's value over the moment: on the sagging section, and on the hogging one."""
        stresses: dict[str, tuple[float, float]] = {}
        for role, section in self.sections:
            stresses |= {f"{role}_{fibre}": section.per_moment(fibre) for fibre in HEIGHTS}
            layers = self.concrete.reinforcement if self.concrete else ()
            heights = sorted({layer.height for layer in layers if layer.along == role})
            # Stress is linear in height, so no layer between these two can govern.
            outermost = {"reinforcement": heights[-1:], "lower_reinforcement": heights[:-1][:1]}
            for name, found in outermost.items():
                for height in found:
                    sagging, hogging = (
                        on_fibres(self.transformed(role, state), height, height).per_moment("top")
                        for state in SignedSection._fields
                    )
                    stresses[f"{role}_{name}"] = sagging, hogging
        return stresses

    def bound(self, field: str) -> float:
        """The factor on the moment in a stress's row: the greater of its two, or 0 if it has none."""
        return max(self.stresses.get(field, (0.0,)), key=abs)

    def weights(self, field: str, allowance: Allowance = NO_ALLOWANCE) -> Weights:
        """Those of a field such as "main_top". Any that is no stress of this section is linear."""
        bound = self.bound(field)
        if not bound:
            return LINEAR
        sagging, hogging = (stress / bound for stress in self.stresses[field])
        if field.startswith("main"):
            sagging *= allowance.sagging
            hogging *= allowance.hogging
        return (sagging, hogging) if bound > 0 else (hogging, sagging)

    @property
    def hogging_share(self) -> float:
        """The main bars' stiffness in hogging, over that in sagging."""
        main = self.sections[0][1]
        return float(main.hogging.inertia / main.sagging.inertia)

    def cracked(self, sagging: Rigidity) -> Rigidity:
        """The rigidity where the main bars hog. It keeps Dy and alpha."""
        left = self.hogging_share
        return replace(
            sagging, dx=sagging.dx * left, dxy=sagging.dxy * sqrt(left), d1=sagging.d1 * sqrt(left)
        )

    def stress_sections(self) -> dict[str, StressSection]:
        return {
            f"{role}, {state}": section
            for role, both in self.sections
            for state, section in both._asdict().items()
        }

    def concrete_stress(self, role: str, state: str) -> float:
        """The greatest compression in the concrete under a unit moment of this sign."""
        assert self.concrete
        section = self.transformed(role, state)
        bottom, top = section.concrete
        if top <= bottom:
            return 0.0
        in_steel = on_fibres(section, bottom, top).per_moment("top" if state == "sagging" else "bottom")
        return abs(in_steel) / self.concrete.modular_ratio

    def greatest_stress(self, role: str, state: str, *, in_reinforcement: bool) -> float:
        """That in the bars of this role, or in the reinforcement along them, under a unit moment."""
        sizes = [
            abs(both[SignedSection._fields.index(state)])
            for field, both in self.stresses.items()
            if field.startswith(role) and field.endswith("reinforcement") == in_reinforcement
        ]
        return max(sizes, default=0.0)


def inferred_section(sagging: StressSection) -> SignedSection:
    """Both sections of a deck that is known only by its sagging one.

    The steel is taken as flat bars, of the area that gives this inertia with the concrete that balances
    them about this axis. In hogging they act alone.
    """
    depth = sagging.above + sagging.below
    arm = sagging.below - depth / 2
    if arm <= 0:  # no concrete has raised the axis
        return SignedSection(sagging, sagging)
    low, high = 0.0, sagging.inertia / (depth**2 / 12 + arm**2)
    for _ in range(_HALVINGS):
        area = (low + high) / 2
        steel = Steel(area, depth / 2, area * depth**2 / 12)
        compressed = sqrt(2 * Concrete.modular_ratio * area * arm)
        slab = Layer(sagging.below, sagging.below + compressed, 1 / Concrete.modular_ratio)
        too_stiff = Composite((steel,), (slab,)).transformed("uncracked").inertia > sagging.inertia
        low, high = (low, area) if too_stiff else (area, high)
    return SignedSection(sagging, StressSection(area, steel.inertia, depth / 2, depth / 2))

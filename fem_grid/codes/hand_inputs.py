"""What a hand method is given: the deck, its spans and the wheels. All is kip and inch."""

from dataclasses import dataclass, field
from typing import NamedTuple

from fem_grid.codes.beam import WheelRow
from fem_grid.codes.design import Exposure, FatigueCurve
from fem_grid.codes.factors import Factors, limit_state_factors
from fem_grid.codes.formula import Term, given, let
from fem_grid.units import (
    FORCE,
    LENGTH,
    MODULUS_PER_WIDTH,
    MOMENT_PER_WIDTH,
    PRESSURE,
    RIGIDITY,
    STRESS,
)

DESIGN_WHEEL = 16.0  # with its tire, the load that the fitted equations were made for
DESIGN_TIRE = (20.0, 10.0)
SURFACING_FACTOR = 1.5
_CONTINUITY = 0.8
STRENGTH_I = limit_state_factors("strength-I")


class BarDetail(NamedTuple):
    """A place on a main bar that a hand method checks for fatigue."""

    item: str
    fibre: str  # "top" or "bottom"
    compression_cap: float  # how many times its tension a passage's compression may count for
    curve: FatigueCurve
    exposure: Exposure


@dataclass(frozen=True)
class Bending:
    """A deck in one direction: its stiffness per width, and the reach of its bars from the neutral axis."""

    bar: str  # "main" or "cross"
    stiffness: float
    modulus: float
    above: float | None = None
    below: float | None = None

    @property
    def missing(self) -> str:
        return "" if self.above else f"give deck.{self.bar}_depth and deck.{self.bar}_neutral_axis"

    def fibre_modulus(self, fibre: str) -> Term | None:
        """Give the section modulus per unit width at the "top" or the "bottom"."""
        if (reach := self.above if fibre == "top" else self.below) is None:
            return None
        meaning = f"section modulus per width, at a {self.bar} bar's {fibre}"
        return given(f"S{fibre[0]}", meaning, self.stiffness / (self.modulus * reach), MODULUS_PER_WIDTH)

    def elastic(self) -> Term:
        return given("E", "elastic modulus", self.modulus, STRESS)

    def rigidity(self) -> Term:
        name, direction = ("Dx", "strong") if self.bar == "main" else ("Dy", "weak")
        return given(name, f"{direction}-direction stiffness", self.stiffness, RIGIDITY)

    def section_modulus(self, *, top: bool = False) -> Term | None:
        """Give the section modulus per unit width, at the top or else at the farther fibre."""
        if self.above is None or self.below is None:
            return None
        mark, fibre = ("t", "top") if top else ("", "farther fibre")
        mark = ("x" if self.bar == "main" else "y") + mark
        reach = self.above if top else max(self.above, self.below)
        meaning = f"section modulus per width, at a {self.bar} bar's {fibre}"
        return given(f"S{mark}", meaning, self.stiffness / (self.modulus * reach), MODULUS_PER_WIDTH)


@dataclass(frozen=True)
class DesignSection:
    """A deck, as the hand methods see it."""

    main: Bending
    cross: Bending
    alpha: float
    yield_strength: float
    weight: float = 0.0
    spacing: float | None = None  # of the main bars
    shear_area: float | None = None  # of one main bar
    shape_factor: Term | None = None  # the main bars' plastic moment over first yield, where it is to count
    as_tested: Bending | None = None  # the main bars by Dx and the bending test's neutral axis alone

    def ratio_term(self) -> Term:
        return let("D", "stiffness ratio", self.main.rigidity() / self.cross.rigidity())

    def spacing_term(self) -> Term | None:
        return None if self.spacing is None else given("Sb", "main bar spacing", self.spacing, LENGTH)


@dataclass(frozen=True)
class Wheels:
    """A truck's heaviest wheel, and the rows in which its wheels can stand along a main bar."""

    force: float
    tire: tuple[float, float]  # across and along traffic
    transverse: bool  # whether the main bars lie across traffic
    one_truck: WheelRow
    beside: WheelRow | None = None  # the nearest wheels of two trucks side by side

    @property
    def along_bars(self) -> float:
        return self.tire[0] if self.transverse else self.tire[1]

    @property
    def across_bars(self) -> float:
        return self.tire[1] if self.transverse else self.tire[0]

    def two_trucks(self) -> list[WheelRow]:
        """The rows that two trucks side by side can give: their nearest wheels alone, and all of them."""
        if self.beside is None:
            return []
        one = self.one_truck
        shift = one.places[-1] + self.beside.places[-1]
        return [self.beside, WheelRow((*one.places, *(at + shift for at in one.places)), one.forces * 2)]

    def force_term(self, name: str = "P", meaning: str = "wheel load") -> Term:
        return given(name, meaning, self.force, FORCE)

    def share_of_design_wheel(self, mark: str = "") -> Term:
        load = self.force_term(f"P{mark}", "fatigue wheel load" if mark else "wheel load")
        return load / given("P0", "wheel load in the equations", DESIGN_WHEEL, FORCE)


@dataclass(frozen=True)
class Duty:
    """The spans that a deck must bridge, and the factors on its loads."""

    spans: tuple[float, ...]
    strength: Factors = STRENGTH_I
    resistance_factor: float = 1.0
    surfacing: float = 0.0
    paired_presence: float = 1.0  # the multiple presence factor on two trucks
    exposure: Exposure = field(default_factory=Exposure)
    clear_spans: tuple[float, ...] = ()  # between the stringers' flanges, if those are known
    deflection_limit: float | None = None  # this and the next two replace a method's own
    allowable_stress: float | None = None
    strip_width: float | None = None

    def span_term(self) -> Term:
        return given("L", "longest span", max(self.spans), LENGTH)

    def continuity(self) -> Term:
        if len(self.spans) > 1:
            return given("C", "continuity factor, continuous spans", _CONTINUITY)
        return given("C", "continuity factor, a simple span", 1.0)

    def load_factor(self) -> Term:
        return given("γLL", "live load factor", self.strength.load_factor)

    def allowance(self) -> Term:
        return given("IM", "dynamic allowance", self.strength.dynamic_allowance)

    def presence(self) -> Term:
        return given("m", "multiple presence factor", self.strength.multiple_presence)

    def dead_load(self, grid: DesignSection) -> Term:
        load = given("γDC", "dead load factor", self.strength.dead_factor) * given(
            "w", "the deck's weight", grid.weight, PRESSURE
        )
        if self.surfacing:
            load += given("γDW", "surfacing factor", SURFACING_FACTOR) * given(
                "ws", "surfacing", self.surfacing, PRESSURE
            )
        return let("wu", "factored dead load", load, PRESSURE)

    def dead_moment(self, grid: DesignSection) -> Term:
        formula = self.dead_load(grid) * self.span_term() ** 2 / 8
        return let("MD", "factored dead load moment, as on a simple span", formula, MOMENT_PER_WIDTH)

    def rescaling(self, wheels: Wheels) -> Term:
        """The factor on an equation that has the design wheel and the Strength I factors built in."""
        live_factor = self.load_factor() * (1 + self.allowance()) * self.presence()
        built_in = given("γ0", "1.75 × 1.33 × 1.2, built into the equations", STRENGTH_I.live)
        return let(
            "r", "this load over the equations' own", wheels.share_of_design_wheel() * live_factor / built_in
        )

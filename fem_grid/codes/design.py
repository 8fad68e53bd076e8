"""A design code, and the verifications that its methods give. All is kip and inch."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from math import inf
from typing import Any, NamedTuple, Protocol

from fem_grid.codes.factors import CURRENT_EDITION, Factors
from fem_grid.codes.formula import Term, given, let
from fem_grid.units import (
    Kind,
)

LIMIT_STATES = ("strength", "shear", "deflection", "fatigue")
METHODS = ("refined", "strip", "allowable")


class FatigueCurve(Protocol):
    """An S-N curve."""

    @property
    def name(self) -> str: ...
    @property
    def constant(self) -> float: ...
    @property
    def slope(self) -> float: ...
    @property
    def threshold(self) -> float: ...
    @property
    def knee(self) -> float: ...
    @property
    def lower_slope(self) -> float: ...
    @property
    def cutoff(self) -> float: ...
    def strength(self, cycles: float) -> float: ...
    def life(self, ranges: float) -> Any: ...


@dataclass(frozen=True)
class Exposure:
    """The traffic that a fatigue detail must outlast. With no count of trucks, life is to be infinite."""

    edition: int = CURRENT_EDITION
    trucks_per_day: float | None = None
    years: float = 75.0
    cycles_per_truck: float = 1.0
    dynamic_allowance: float = 0.15
    load_factor: float | None = None  # for finite life; this and the next replace the code's own
    strength_factor: float | None = None

    def allowance_term(self) -> Term:
        return given("IMf", "dynamic allowance for fatigue", self.dynamic_allowance)

    def cycles_term(self) -> Term:
        assert self.trucks_per_day is not None
        years = given("Y", "design life in years", self.years)
        each = given("n", "cycles to a truck", self.cycles_per_truck)
        trucks = given("ADTT", "trucks a day in one lane", self.trucks_per_day)
        return let("N", "cycles", 365 * years * each * trucks)


@dataclass(frozen=True)
class FatigueLife:
    """How much traffic a detail can carry, by the same rule that gives its verdict."""

    stress_range: float  # with every factor of finite life
    curve: FatigueCurve
    exposure: Exposure
    for_infinite_life: float  # the utilisation; infinite if the curve has no limit

    @property
    def trucks(self) -> float:
        """The number in all, which may be infinite."""
        if self.for_infinite_life <= 1:
            return inf
        return float(self.curve.life(self.stress_range)) / self.exposure.cycles_per_truck

    @property
    def allowed_trucks_per_day(self) -> float:
        return self.trucks / (365 * self.exposure.years)

    def years(self, trucks_per_day: float) -> float:
        return self.trucks / (365 * trucks_per_day)

    def terms(self) -> list[Term]:
        """The same two numbers as formulas, for the calculation. There are none if life is infinite."""
        if self.trucks == inf:
            return []
        exposure = self.exposure
        meaning = f"cycles that curve {self.curve.name} allows at the range with its factors for finite life"
        cycles = given("Na", meaning, self.trucks * exposure.cycles_per_truck)
        each = given("n", "cycles to a truck", exposure.cycles_per_truck)
        years = given("Y", "design life in years", exposure.years)
        terms = [let("ADTTa", "trucks a day that it can carry", cycles / (365 * years * each))]
        if exposure.trucks_per_day is not None:
            trucks = given("ADTT", "trucks a day in one lane", exposure.trucks_per_day)
            terms.append(let("Ya", "years that it lasts", cycles / (365 * trucks * each)))
        return terms

    def utilisation(self, trucks_per_day: float) -> float:
        cycles = 365 * self.exposure.years * self.exposure.cycles_per_truck * trucks_per_day
        return min(self.for_infinite_life, self.stress_range / self.curve.strength(cycles))


class Stance(NamedTuple):
    """A hand method's wheels on its beam. Places are measured from the first stringer."""

    width: float  # of the deck that carries them
    spread: float  # of each, along the beam
    wheels: tuple[float, ...]
    section: float  # that is checked


@dataclass(frozen=True)
class Verification:
    """A demand set against a capacity. If either is not known, `missing` says what would give it."""

    limit_state: str
    item: str
    clause: str
    kind: Kind
    demand: Term | None = None
    capacity: Term | None = None
    missing: str = ""
    dead: float = 0.0  # the part of the demand that the dead load gives, with its factor
    life: FatigueLife | None = None
    stance: Stance | None = None

    @property
    def name(self) -> str:
        return f"{self.limit_state} ({self.item})"

    def with_shortest_life(self, alike: Iterable["Verification"]) -> "Verification":
        """Under several vehicles, the one with the largest range need not be the one that cracks it first."""
        lives = [verification.life for verification in alike if verification.life]
        return replace(self, life=min(lives, key=lambda life: life.trucks, default=None))

    @property
    def live(self) -> float | None:
        """The part of the demand that the wheels give, with their factors."""
        return None if self.demand is None else self.demand.value - self.dead

    @property
    def utilisation(self) -> float | None:
        if self.demand is None or self.capacity is None:
            return None
        return self.demand.value / self.capacity.value

    @property
    def verdict(self) -> str:
        if self.utilisation is None:
            return "not checked"
        return "passes" if self.utilisation <= 1 else "fails"


@dataclass(frozen=True)
class Method:
    """One method's verifications. `outside` gives each way in which the deck is beyond its range."""

    name: str
    source: str
    verifications: Sequence[Verification]
    note: str = ""
    outside: Sequence[str] = ()
    key: str = ""  # its name in METHODS, if a verdict can follow it
    leaves_out: Sequence[str] = ()
    vehicles: Sequence[str] = ()  # the one that governs each verification


@dataclass(frozen=True)
class Code:
    """A design code: its loads, its factors and its resistances."""

    name: str
    title: str
    design_vehicles: tuple[str, ...]
    fatigue_vehicle: str
    clauses: Mapping[str, str]  # of strength, shear and fatigue, and of the deflection of spans and overhangs
    design_life: float
    fatigue_allowance: float
    surfacing_factor: float | None  # None where it is that of the dead load
    limits_deflection: bool
    factors: Callable[[str, int], Factors]  # for "strength-I" or "service-I", and a number of trucks abreast
    factored_yield: Callable[[float, float], Term]
    shear_resistance: Callable[[float, float, float], Term]
    fatigue_limit: Callable[[FatigueCurve], float]  # what gives infinite life; zero if nothing does
    fatigue: Callable[[str, str, Term, FatigueCurve, Exposure], Verification]

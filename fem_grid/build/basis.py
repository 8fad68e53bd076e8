"""Everything that a design check assumes, with the defaults filled in."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass, replace
from itertools import chain

from fem_grid.build.check_loads import Crossing
from fem_grid.build.loads import LoadCase, load_case
from fem_grid.case.check import Check
from fem_grid.case.load import Load
from fem_grid.codes.design import LIMIT_STATES, Code, Exposure
from fem_grid.codes.eurocode import EUROCODE, LANE_PRESSURE
from fem_grid.codes.factors import Factors
from fem_grid.codes.hand_inputs import DesignSection
from fem_grid.deck.properties import DeckProperties
from fem_grid.fatigue.curves import Curve
from fem_grid.loads.vehicles import Truck
from fem_grid.units import PRESSURE, STRESS, Units

MAIN_TOP = "main bars, top"
MAIN_BOTTOM = "main bars, bottom"
CROSS_TOP = "cross bars, top"
REINFORCEMENT = "reinforcement"
EDGE_BEAMS = "edge beams"  # and banding bars
EDGE_TOP = f"{EDGE_BEAMS}, top"
EDGE_BOTTOM = f"{EDGE_BEAMS}, bottom"
_USUAL_TRUCKS = 1000.0  # a day, as in Fetzer's tables: for a curve that has no threshold
_METHODS = {
    "refined": "refined: finite elements, with the trucks wherever they govern",
    "strip": "strip: AASHTO's approximate analysis",
    "allowable": "allowable: the grating makers' rule",
}
_LM1 = "on the whole deck for strength and shear; a second tandem is as heavy as the first, on the safe side"
_RANGES = {
    "aashto": "the whole range wherever there is net tension",
    "limited": "compression counts only up to the size of the tension, which is milder than AASHTO",
}


@dataclass(frozen=True)
class Basis:
    table: Check
    units: Units
    deck: DeckProperties  # with a weight, assumed if need be, and its worst corrosion everywhere
    construction: str | None
    grid: DesignSection
    code: Code
    edition: int
    curves: dict[str, Curve]  # by fatigue detail
    trucks_per_day: float | None
    years: float
    surfacing: float
    warnings: tuple[str, ...]
    corrosion: str = ""  # in words

    @property
    def limit_states(self) -> list[str]:
        """Those that are asked for. A code that sets no limit on deflection checks it only on request."""
        states = [state for state in LIMIT_STATES if state in self.table.limit_states]
        if not (
            self.code.limits_deflection or self.stated("limit_states", "deflection_limit", "overhang_limit")
        ):
            states.remove("deflection")
        return states

    def stated(self, *names: str) -> bool:
        """Whether the case gives any of these keys of [check], rather than leaving them to their defaults."""
        return not self.table.model_fields_set.isdisjoint(names)

    def deflection_limit(self, item: str) -> float | None:
        """The divisor for "spans" or "overhangs"; None if neither the code nor the case has one."""
        name = "deflection_limit" if item == "spans" else "overhang_limit"
        return getattr(self.table, name) if self.code.limits_deflection or self.stated(name) else None

    @property
    def fatigue_allowance(self) -> float:
        return (
            self.table.fatigue_allowance if self.stated("fatigue_allowance") else self.code.fatigue_allowance
        )

    @property
    def allowable_stress(self) -> float | None:
        return self.units.optional(self.table.allowable_stress, STRESS)

    @property
    def has_threshold_for_reinforcement(self) -> bool:
        """Whether the code's own formula takes the place of the reinforcement's S-N curve."""
        return self.code is not EUROCODE and self.table.reinforcement_curve is None

    def factors(self, limit_state: str, trucks: int = 1) -> Factors:
        """The code's factors for "strength-I" or "service-I", with the case's own in their place."""
        names = ["dynamic_allowance", "multiple_presence"]
        if limit_state == "strength-I":
            names += ["load_factor", "dead_factor"]
        overridden = {name: getattr(self.table, name) for name in self.table.given(*names)}
        return replace(self.code.factors(limit_state, trucks), **overridden)

    def _pressure(self, load: Load, factors: Factors) -> float:
        """The surfacing and any lane load, over the dead load's factor, which every pressure takes."""
        factored = self.surfacing * (self.code.surfacing_factor or factors.dead_factor)
        if self.code is EUROCODE and load.vehicle == "LM1":
            factored += factors.live * LANE_PRESSURE
        return factored / factors.dead_factor

    def factored(self, load: Load, limit_state: str) -> LoadCase:
        """The load for strength ("strength-I"), with the dead load, or in service without it."""
        cases = []
        for trucks in load.truck_counts:
            factors = self.factors(limit_state, trucks)
            keys: dict[str, object] = {"trucks": trucks, **asdict(factors)}
            if limit_state == "strength-I":
                pressure = self.units.from_internal(self._pressure(load, factors), PRESSURE)
                keys |= {"self_weight": True, "pressure": pressure or None}
            cases.append(load_case(load.model_copy(update=keys), self.units))
        return replace(
            cases[0],
            groups=tuple(chain.from_iterable(case.groups for case in cases)),
            factors={trucks: self.factors(limit_state, trucks) for trucks in load.truck_counts},
        )

    def alike(self, crossing: Crossing, limit_state: str) -> list[list[LoadCase]]:
        """The factored design loads, in groups that share their kerbs and their dead load."""
        groups: dict[object, list[LoadCase]] = {}
        for load in (self.factored(load, limit_state) for load in crossing.design):
            groups.setdefault((load.kerbs, load.clearance, load.pressure), []).append(load)
        return list(groups.values())

    def for_fatigue(self, load: Load) -> LoadCase:
        """The load with the dynamic allowance for fatigue, and no other factor."""
        return load_case(load.model_copy(update={"dynamic_allowance": self.fatigue_allowance}), self.units)

    def exposure(self, truck: Truck, curve: Curve) -> Exposure:
        """The traffic that a detail must outlast.

        Each axle gives a cycle, and the lighter ones count by Miner's rule (Fetzer 2013, section 8.3).
        """
        table = self.table
        heaviest = max(axle.load for axle in truck.axles)
        cycles = table.cycles_per_truck or sum((axle.load / heaviest) ** curve.slope for axle in truck.axles)
        trucks = self.trucks_per_day or (None if self.code.fatigue_limit(curve) else _USUAL_TRUCKS)
        factors = (self.fatigue_allowance, table.fatigue_load_factor, table.fatigue_strength_factor)
        return Exposure(self.edition, trucks, self.years, cycles, *factors)

    def statements(self, crossings: list[Crossing]) -> Iterator[tuple[str, str]]:
        """What was assumed about the code and the traffic, in words."""
        yield "method", _METHODS[self.table.method]
        if self.code is EUROCODE:
            inferred = "" if self.table.code else ", as the vehicles are its own: see check.code"
            yield "code", f"EN 1990, EN 1991-2 and EN 1993, with their recommended values{inferred}"
            if any(load.vehicle == "LM1" for crossing in crossings for load in crossing.design):
                yield "LM1", f"{self.units.text(LANE_PRESSURE, PRESSURE)} {_LM1}"
            if not self.stated("limit_states", "deflection_limit", "overhang_limit"):
                yield "deflection", "not checked, as the Eurocode sets no limit: see check.deflection_limit"
        else:
            yield "code", f"AASHTO LRFD, {self.edition} edition"
        for crossing in crossings:
            yield f"main bars {crossing.main_bars}", self._vehicle_statement(crossing)
        if self.surfacing:
            yield "surfacing", self.units.text(self.surfacing, PRESSURE)
        if "fatigue" in self.limit_states:
            life = "infinite: see check.trucks_per_day"
            if self.trucks_per_day:
                life = self._life(self.trucks_per_day)
            yield "fatigue life", life

    def _vehicle_statement(self, crossing: Crossing) -> str:
        design = []
        for load in crossing.design:
            abreast = "1 or 2 abreast" if max(load.truck_counts) > 1 else "alone"
            design.append(f"{load.name} ({abreast})")
        kerbs = "between the kerbs" if crossing.design[0].roadway else "anywhere, the edges included"
        text = f"{', '.join(dict.fromkeys(design))}, {kerbs}"
        if "fatigue" in self.limit_states:
            fatigue = ", ".join(dict.fromkeys(load.name for load in crossing.fatigue))
            text += f"; {fatigue} for fatigue"
        return text

    def _life(self, trucks: float) -> str:
        return f"{self.years:g} years of {trucks:,g} trucks a day in one lane"

    def _curve_statement(self, detail: str, curve: Curve) -> str:
        if detail == REINFORCEMENT and self.has_threshold_for_reinforcement:
            return "the threshold of 5.5.3.2"
        if self.code.fatigue_limit(curve) or self.trucks_per_day:
            return curve.name
        return f"{curve.name}, which has no threshold, so {self._life(_USUAL_TRUCKS)}"

    def deck_statements(self) -> Iterator[tuple[str, str]]:
        yield "deck", ", ".join(filter(None, (self.deck.name, self.construction)))
        if self.corrosion:
            yield "corrosion", self.corrosion
        assumed = "" if self.table.yield_strength else ", assumed: see check.yield_strength"
        yield "yield strength", self.units.text(self.grid.yield_strength, STRESS) + assumed
        if "fatigue" in self.limit_states:
            yield (
                "fatigue curves",
                "; ".join(
                    f"{detail}: {self._curve_statement(detail, curve)}"
                    for detail, curve in self.curves.items()
                ),
            )
            if self.code is EUROCODE:
                yield "fatigue range", "whole at every detail, with no relief for compression"
            else:
                welds = "" if self.construction == "riveted" else "whole at the welds; at a bar's bottom, "
                yield "fatigue range", welds + _RANGES[self.table.compression]

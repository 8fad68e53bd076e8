"""Everything that a design check assumes, with the defaults filled in."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass, replace
from itertools import chain

from fem_grid.build.check_loads import Crossing, code_of, foreign_vehicles, left_out
from fem_grid.build.corrosion import corrosion_statement, losses_of
from fem_grid.build.curves import curve_of
from fem_grid.build.deck import TYPICAL_WEIGHT, deck_of
from fem_grid.build.design_section import construction_of, grid_of, shape_factor_of
from fem_grid.build.loads import LoadCase, load_case
from fem_grid.build.models import BuiltCase, build_case
from fem_grid.case.case import Case
from fem_grid.case.check import Check
from fem_grid.case.load import Load
from fem_grid.codes.design import LIMIT_STATES, METHODS, Code, DesignSection, Exposure
from fem_grid.codes.eurocode import EUROCODE, LANE_PRESSURE
from fem_grid.codes.factors import CURRENT_EDITION, EDITIONS, Factors
from fem_grid.deck.catalogue import CATALOGUE
from fem_grid.deck.corrosion import Left, corroded, least_left
from fem_grid.deck.properties import DeckProperties
from fem_grid.errors import InputError, choose, within
from fem_grid.fatigue.curves import Curve, eurocode_below, named_curve
from fem_grid.fatigue.welds import WELDS
from fem_grid.loads.vehicles import Truck
from fem_grid.units import AREA, MODULUS_PER_WIDTH, PRESSURE, STRESS, Units

MAIN_TOP = "main bars, top"
MAIN_BOTTOM = "main bars, bottom"
CROSS_TOP = "cross bars, top"
REINFORCEMENT = "reinforcement"
EDGE_BEAMS = "edge beams"  # and banding bars
EDGE_TOP = f"{EDGE_BEAMS}, top"
EDGE_BOTTOM = f"{EDGE_BEAMS}, bottom"
_USUAL_TRUCKS = 1000.0  # a day, as in Fetzer's tables: for a curve that has no threshold
_STEELS = (15.0, 150.0)  # ksi: a yield strength beyond these is a mistake in units
_MOST_SURFACING = 0.01  # ksi, or 1,440 psf
_FACTORS = ("load_factor", "dead_factor", "dynamic_allowance", "multiple_presence", "resistance_factor")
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


def table_of(case: Case) -> Check:
    return case.check or Check()


def in_edition(case: Case, edition: int | None) -> Case:
    """The case with this edition in place of its own."""
    if edition is None:
        return case
    if edition not in EDITIONS:
        raise InputError(f"the edition is {edition}. Choose from {', '.join(map(str, EDITIONS))}.")
    return case.model_copy(update={"check": table_of(case).model_copy(update={"edition": edition})})


def by_method(case: Case, method: str | None) -> Case:
    """The case with this method in place of its own."""
    if method is None:
        return case
    keys = table_of(case).as_keys() | {"method": choose(method, METHODS, "method")}
    with within("check"):
        return case.model_copy(update={"check": Check.from_keys(keys)})


def _curves(
    deck: DeckProperties, construction: str | None, table: Check, code: Code, units: Units
) -> dict[str, Curve]:
    """The S-N curve of each fatigue detail.

    Welds are Category E unless this very weld was tested. A bar's bottom is plain steel.
    The Eurocode takes its own next weaker category in the place of each.
    """
    main = named_curve("Arthur" if construction == "riveted" else "AASHTO-E")
    cross = next((named_curve(f"Fetzer-{n}") for n, weld in WELDS.items() if weld.deck == deck.name), main)
    plain = named_curve("AASHTO-A")
    if code is EUROCODE:
        main, cross, plain = map(eurocode_below, (main, cross, plain))
    if table.fatigue_curve is not None:
        with within("check.fatigue_curve"):
            main = cross = curve_of(table.fatigue_curve, units)
    curves = {MAIN_TOP: main, MAIN_BOTTOM: plain}
    return curves if construction == "riveted" else curves | {CROSS_TOP: cross}


def _reinforcement_curve(case: Case, deck: DeckProperties, table: Check) -> dict[str, Curve]:
    concretes = [deck.filled and deck.filled.concrete, *(region.concrete for region in case.region)]
    if not any(concrete and concrete.reinforcement for concrete in concretes):
        return {}
    with within("check.reinforcement_curve"):
        return {REINFORCEMENT: curve_of(table.reinforcement_curve or "Eurocode-reinforcement", case.system)}


def _edition(case: Case, table: Check) -> int:
    editions = {load.edition for load in case.load if "edition" in load.model_fields_set}
    if table.edition is None and len(editions) > 1:
        raise InputError("the loads name different editions. Choose one with check.edition.")
    return table.edition or min(editions, default=CURRENT_EDITION)


def _yield_strength(deck: DeckProperties, table: Check, units: Units) -> float:
    if table.yield_strength is None:  # as Fetzer and Arthur took them
        return 50.0 if deck.name in CATALOGUE and construction_of(deck) == "welded" else 36.0
    strength = units.read(table.yield_strength, STRESS)
    if not _STEELS[0] <= strength <= _STEELS[1]:
        raise InputError(
            f"check.yield_strength is {units.text(strength, STRESS)}, unlike any bridge steel. "
            'Give its unit, as in "345 MPa" or "50 ksi".'
        )
    return strength


def _surfacing(table: Check, units: Units) -> float:
    weight = units.read(table.surfacing or 0.0, PRESSURE)
    if weight > _MOST_SURFACING:
        raise InputError(
            f"check.surfacing is {units.text(weight, STRESS)}, more than any surfacing weighs. "
            'Give its unit, as in "25 psf" or "1.2 kPa".'
        )
    return weight


def _construction(deck: DeckProperties, table: Check) -> str | None:
    from_bars = construction_of(deck)
    if from_bars and table.construction not in (None, from_bars, "filled"):
        raise InputError(
            f'check.construction is "{table.construction}", but the deck is {from_bars}. Remove it.'
        )
    return table.construction or from_bars


def _grid(deck: DeckProperties, table: Check, left: Left, units: Units) -> tuple[DesignSection, list[str]]:
    """The section to check, and any warning about its resistance. `left` is that of its main bars."""
    assert deck.rigidity is not None
    strength = _yield_strength(deck, table, units)
    if units.read(table.allowable_stress or 0.0, STRESS) > strength:
        raise InputError(
            f"check.allowable_stress is above the yield strength, {units.text(strength, STRESS)}. "
            "Check its unit, or give check.yield_strength."
        )
    shear_area = units.optional(table.shear_area, AREA)
    grid = grid_of(deck, deck.rigidity, strength, shear_area and shear_area * left.area)
    if table.resistance != "plastic":
        return grid, []
    modulus = units.optional(table.plastic_modulus, MODULUS_PER_WIDTH)
    factor = shape_factor_of(deck, grid, modulus and modulus * left.section_modulus)
    if isinstance(factor, str):
        return grid, [f"Strength is first yield, and not the plastic moment: {factor}."]
    return replace(grid, shape_factor=factor), []


def _unused_by_the_method(table: Check) -> list[str]:
    if table.method != "allowable":
        return []
    return [
        f"check.{name} is not used in the verdict, as the makers' rule has only its own 30 % for impact."
        for name in _FACTORS
        if name in table.model_fields_set
    ]


def basis_of(case: Case) -> Basis:
    table = table_of(case)
    units = case.system
    traffic = case.traffic
    deck = deck_of(case)
    if deck.rigidity is None:  # the hand methods need it, though a grillage does not
        deck = deck_of(case.replace(model={"kind": "plate"}))
    code = code_of(case, table)
    warnings = [*left_out(case), *foreign_vehicles(case, table, code), *_unused_by_the_method(table)]
    if deck.weight is None:
        deck = replace(deck, weight=TYPICAL_WEIGHT)
        warnings.append(
            f"The deck's weight is taken as {units.text(TYPICAL_WEIGHT, PRESSURE)}. Give deck.weight."
        )
    construction = _construction(deck, table)
    if construction == "filled":
        if table.method == "allowable":
            raise InputError("the makers' rule is for open grids. Choose another check.method.")
        if not (deck.filled and deck.filled.concrete):
            warnings.append(
                "Only the steel of this filled grid is checked. Give [deck.concrete] for the rest."
            )
    trucks = table.trucks_per_day or (traffic and traffic.trucks_per_day) or None
    if trucks and traffic and traffic.growth and not table.trucks_per_day:
        warnings.append("The check leaves out traffic.growth. Give the life's mean as check.trucks_per_day.")
    losses = losses_of(case, deck)
    deck = corroded(deck, losses)
    corrosion = corrosion_statement(case.corrosion, units)
    if not all(loss.is_general for loss in losses):
        corrosion += ". Hand methods and the shear resistance take the worst as if it were everywhere"
    grid, about_resistance = _grid(deck, table, least_left(losses)["main"], units)
    warnings += about_resistance
    curves = _curves(deck, construction, table, code, units)
    if any(beam.section for beam in (*case.edge_beam, *case.banding)):  # welded, even to a riveted deck
        welded = _curves(deck, "welded", table, code, units)
        curves |= {EDGE_TOP: welded[MAIN_TOP], EDGE_BOTTOM: welded[MAIN_BOTTOM]}
    if code is not EUROCODE and curves[MAIN_TOP].name.startswith("Eurocode") and not table.code:
        warnings.append("The fatigue curve is the Eurocode's, and the factors are AASHTO's. Give check.code.")
    stated_life = traffic.design_life if traffic and "design_life" in traffic.model_fields_set else None
    if not trucks and all(map(code.fatigue_limit, curves.values())):
        warnings += [
            f"check.{name} is not used in the verdict, as life is to be infinite. Give check.trucks_per_day."
            for name in table.given("design_life", "cycles_per_truck")
        ]
    curves |= _reinforcement_curve(case, deck, table)
    return Basis(
        table,
        units,
        deck,
        construction,
        grid,
        code,
        _edition(case, table),
        curves,
        trucks,
        table.design_life or stated_life or code.design_life,
        _surfacing(table, units),
        tuple(warnings),
        corrosion,
    )


def require_span_is_wanted(case: Case) -> None:
    if table_of(case).span is not None and case.mesh is None:
        raise InputError("check.span is only for a [mesh]. Remove it: [layout] gives the spans.")


def build_for_check(case: Case, basis: Basis, crossing: Crossing) -> BuiltCase:
    """The case's model, meshed for the check's own vehicles and with the weight that the check assumes."""
    built = build_case(case.model_copy(update={"load": (*crossing.design, *crossing.fatigue), "point": ()}))
    return replace(built, deck=replace(built.deck, weight=basis.deck.weight))

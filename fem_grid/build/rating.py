"""Everything that a load rating assumes, with the defaults filled in."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain

from fem_grid.build.basis import Basis
from fem_grid.build.check import basis_of, require_span_is_wanted, table_of
from fem_grid.build.check_loads import Crossing, crossings, foreign_vehicles, vehicle_name
from fem_grid.build.vehicles import trucks_of
from fem_grid.case.case import Case
from fem_grid.case.rating import LevelFactors, Rating
from fem_grid.case.vehicle import Vehicle
from fem_grid.codes import naamm, rating
from fem_grid.codes.aashto import AASHTO
from fem_grid.codes.hand_inputs import Duty
from fem_grid.errors import InputError
from fem_grid.loads.vehicles import Truck
from fem_grid.units import STRESS

_RATED_STATES = ("strength", "shear")
# Of [check]: they would only bring warnings and refusals about limit states that are not rated.
_NOT_USED = ("vehicle", "fatigue_vehicle", "fatigue_strength_factor", "design_life", "cycles_per_truck")


@dataclass(frozen=True, eq=False)
class RatedVehicle:
    """A vehicle, and the levels that put it on the deck in the same way."""

    name: str
    trucks: tuple[Truck, ...]
    levels: tuple[str, ...]
    crossings: tuple[Crossing, ...]  # one to each direction of traffic


@dataclass(frozen=True)
class RatingBasis:
    table: Rating
    check: Basis
    vehicles: tuple[RatedVehicle, ...]
    reduction: float  # the condition factor times the system factor
    warnings: tuple[str, ...]

    @property
    def is_by_allowable_stress(self) -> bool:
        return self.check.table.method == "allowable"

    @property
    def levels(self) -> list[str]:
        return [level for level in rating.LEVELS if any(level in each.levels for each in self.vehicles)]

    def load_factor(self, level: str) -> float:
        given = self.table.load_factor
        if isinstance(given, LevelFactors):
            given = getattr(given, level)
        if given is None and level == "inventory":
            given = self.check.table.load_factor
        return given or rating.live_load_factor(level, self.check.trucks_per_day)

    def allowable_stress(self, level: str) -> float:
        grid = self.check.grid
        stress = naamm.allowable_stress(grid, Duty((), allowable_stress=self.check.allowable_stress)).value
        return stress if level == "inventory" else rating.operating_stress(stress, grid.yield_strength)

    def at(self, level: str) -> Basis:
        """The design check's basis, with this level's load factor or allowable stress."""
        keys = {"load_factor": self.load_factor(level)}
        if self.is_by_allowable_stress and level != "inventory":
            keys["allowable_stress"] = self.check.units.from_internal(self.allowable_stress(level), STRESS)
        return replace(self.check, table=self.check.table.model_copy(update=keys))

    def all_traffic(self) -> list[Crossing]:
        """Every vehicle, in each direction. The model is meshed for them all."""
        return [
            Crossing(alike[0].main_bars, tuple(load for each in alike for load in each.design), ())
            for alike in zip(*(vehicle.crossings for vehicle in self.vehicles), strict=True)
        ]

    def statements(self) -> Iterator[tuple[str, str]]:
        """What was assumed, in words."""
        check = self.check
        yield from check.deck_statements()
        yield "method", dict(check.statements([]))["method"]
        yield "rated for", " and ".join(["strength"] if self.is_by_allowable_stress else check.limit_states)
        for crossing in self.all_traffic():
            paired = any(max(load.truck_counts) > 1 for load in crossing.design)
            abreast = "1 or 2 abreast" if paired else "alone"
            if paired and "emergency" in self.levels:
                abreast += ", and an emergency vehicle alone"
            kerbs = "between the kerbs" if crossing.design[0].roadway else "anywhere, the edges included"
            if not self.is_by_allowable_stress:
                yield f"main bars {crossing.main_bars}", f"{abreast}; {kerbs}"
        if self.is_by_allowable_stress:
            stresses = (check.units.text(self.allowable_stress(level), STRESS) for level in self.levels)
            yield "allowable stress", ", ".join(map(" ".join, zip(self.levels, stresses, strict=True)))
        else:
            factors = (f"{level} {self.load_factor(level):.3g}" for level in self.levels)
            yield "live load factors", ", ".join(factors)
        yield "condition × system factor", f"{self.reduction:.3g}"


def _for_strength(case: Case) -> Case:
    """The case with a [check] that is AASHTO's, and has only the limit states that are rated."""
    table = table_of(case)
    if table.code == "eurocode":
        raise InputError('a load rating follows AASHTO, and check.code is "eurocode". Remove it.')
    states = [state for state in _RATED_STATES if state in table.limit_states] or _RATED_STATES
    keys = {name: getattr(table, name) for name in table.model_fields_set if name not in _NOT_USED}
    keys |= {"code": "aashto", "limit_states": tuple(states), "vehicle": rating.DESIGN_LOADS[0]}
    return case.model_copy(update={"check": type(table).from_keys(keys)})


def _rated(case: Case, vehicle: Vehicle | str, table: Rating) -> Iterator[RatedVehicle]:
    """An emergency vehicle crosses alone, so that level stands apart from any other."""
    levels = dict.fromkeys(table.levels or rating.usual_levels(vehicle if isinstance(vehicle, str) else None))
    for alone in (False, True):
        if alike := tuple(level for level in levels if (level == "emergency") == alone):
            keys = {"vehicle": vehicle} | ({"trucks": 1} if alone else {})
            traffic = crossings(case, table_of(case).model_copy(update=keys))
            yield RatedVehicle(vehicle_name(vehicle), trucks_of(vehicle, case.system), alike, tuple(traffic))


def rated_vehicles(case: Case) -> tuple[RatedVehicle, ...]:
    table = case.rating or Rating()
    case = _for_strength(case)
    return tuple(chain.from_iterable(_rated(case, vehicle, table) for vehicle in table.vehicles))


def _warnings(case: Case, basis: RatingBasis, reduction: float) -> Iterator[str]:
    table = basis.table
    if reduction < rating.LEAST_REDUCTION:
        yield (
            f"The condition factor times the system factor is {reduction:.3g}, and is taken as the code's "
            f"least, {rating.LEAST_REDUCTION}. For a greater loss, give check.resistance_factor too."
        )
    if basis.is_by_allowable_stress and table.load_factor is not None:
        yield "rating.load_factor is not used, as the makers' rule has no load factor."
    elif isinstance(table.load_factor, float) and len(basis.levels) > 1:
        yield (
            f"rating.load_factor is used at every level: {', '.join(basis.levels)}. For one level alone, "
            f"write load_factor = {{ {basis.levels[-1]} = {table.load_factor:g} }}."
        )
    for vehicle in table.vehicles:
        yield from foreign_vehicles(case, basis.check.table.model_copy(update={"vehicle": vehicle}), AASHTO)


def rating_basis(case: Case) -> RatingBasis:
    table = case.rating or Rating()
    case = _for_strength(case)
    check = basis_of(case)
    require_span_is_wanted(case)
    vehicles = rated_vehicles(case)
    reduction = (table.condition_factor or rating.CONDITIONS[table.condition or "good"]) * table.system_factor
    basis = RatingBasis(table, check, vehicles, max(reduction, rating.LEAST_REDUCTION), ())
    return replace(basis, warnings=(*check.warnings, *_warnings(case, basis, reduction)))

"""Set each of a case's loads on its deck, at a place where it can be seen."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from fem_grid.build.area import DeckArea
from fem_grid.build.check import table_of
from fem_grid.build.check_loads import crossings
from fem_grid.build.loads import LoadCase, load_case
from fem_grid.build.rating import rated_vehicles
from fem_grid.build.traffic import listed_trucks, tires_of, wheel_path_of
from fem_grid.case.case import Case
from fem_grid.case.traffic import Traffic
from fem_grid.loads.groups import LEAST_GAP, LoadGroup, line_up
from fem_grid.loads.road import Road
from fem_grid.loads.vehicles import VEHICLES, Truck
from fem_grid.protocol import FORCE, Array
from fem_grid.units import PRESSURE, Units

_MOST_POSITIONS = 20_000  # that are tried, of one load


@dataclass(frozen=True, eq=False)
class PlacedLoad:
    """One load at one of its positions, in kip and inch. A pressure has no group."""

    name: str
    table: str  # of the case, which it comes from
    placing: str  # in words
    group: LoadGroup | None = None
    position: Array = field(default_factory=lambda: np.zeros(4))
    route: Array = field(default_factory=lambda: np.empty((0, 2)))  # the positions that the case gives
    kerbs: tuple[float, float] | None = None
    trucks: Sequence[Truck] = ()
    fault: str = ""

    @property
    def patches(self) -> Array:
        return np.empty((0, 5)) if self.group is None else self.group.patches(self.position[None])[0]

    @property
    def main_bars(self) -> str | None:
        return ("parallel", "transverse")[self.group.along] if self.group and self.group.truck else None


def _best_seen(group: LoadGroup, positions: Array, area: DeckArea) -> Array:
    """The position with the most load on the deck and, among equals, with that load nearest the middle."""
    patches = group.patches(positions)
    forces = abs(group.offsets[:, FORCE])
    forces = forces / (forces.max() or 1.0) + 0.001  # a patch with no force is still to be seen
    on_deck = area.touches(patches) * forces
    distances = np.square(patches[..., :2] - area.box.mean(axis=0)).sum(axis=-1)
    weights = np.where(on_deck.any(axis=1, keepdims=True), on_deck, forces)
    ranks = np.lexsort(((weights * distances).sum(axis=1), -on_deck.sum(axis=1).round(6)))
    return positions[ranks[0]]


def _across_the_deck(group: LoadGroup, area: DeckArea) -> Array:
    """Positions that put a tire, or the middle of an axle, at the middle of the deck."""
    offsets = group.offsets[:, :2]
    middles = offsets.copy()
    middles[:, 1 - group.along] = offsets[:, 1 - group.along].mean()
    return np.pad(area.box.mean(axis=0) - np.vstack([middles, offsets]), ((0, 0), (0, 2)))


def _searched(placed: PlacedLoad, load: LoadCase, area: DeckArea) -> PlacedLoad:
    road = Road(area.box, load.kerbs, load.clearance)
    fitting = [group for group in load.groups if road.fits(group)]
    group = max(fitting or load.groups[:1], key=lambda group: group.trucks)
    position = _best_seen(group, road.allowed(group, _across_the_deck(group, area)), area)
    placed = replace(placed, group=group, position=position)
    if not fitting:
        return replace(placed, fault="does not fit between its kerbs. Check roadway and its unit")
    if not area.touches(placed.patches).any():
        return replace(placed, fault="is kept off the deck by its kerbs. Check roadway and main_bars")
    return placed


def _given(placed: PlacedLoad, load: LoadCase, area: DeckArea) -> PlacedLoad:
    given = load.position_sets[0]
    group = given.load_group
    if not len(group.offsets):
        return placed
    numbers = np.linspace(0, given.count - 1, min(given.count, _MOST_POSITIONS)).round().astype(int)
    positions = given.positions(numbers)
    placed = replace(placed, group=group, position=_best_seen(group, positions, area))
    on_deck = area.touches(placed.patches)
    if given.count > 1:
        placed = replace(placed, route=positions[:, :2])
    if not on_deck.any():
        keys = "move or path, and main_bars" if group.truck else "its places and their units"
        return replace(placed, fault=f"is off the deck. Check {keys}")
    if given.count == 1 and not group.truck and not on_deck.all():
        return replace(placed, fault="has a patch that is off the deck. Check its x and y, and their units")
    return placed


def _placing(load: LoadCase, units: Units) -> str:
    words = []
    if load.is_searched:
        words.append("anywhere" if load.kerbs is None else "anywhere between the kerbs")
    elif len(load.groups[0].offsets):
        count = load.position_sets[0].count
        words.append(f"at {count:,} positions" if count > 1 else "standing")
    if load.pressure is not None:
        words.append(f"{units.text(load.pressure, PRESSURE)} on the whole deck")
    if load.self_weight:
        words.append("self-weight")
    return ", ".join(words)


def _placed(load: LoadCase, table: str, area: DeckArea, units: Units) -> PlacedLoad:
    placed = PlacedLoad(load.name, table, _placing(load, units), kerbs=load.kerbs, trucks=load.trucks)
    return (_searched if load.is_searched else _given)(placed, load, area)


def _in_its_lane(traffic: Traffic, area: DeckArea | None, units: Units) -> PlacedLoad:
    """The heaviest truck on the wheel line. A file is not read, and the fatigue truck stands for it."""
    tires = tires_of(traffic, units)
    trucks = [] if traffic.file else listed_trucks(traffic, units).trucks
    if traffic.train is not None:
        return PlacedLoad(trucks[0].name, "traffic", "on its girder", trucks=trucks)
    trucks = [tires.on(truck) for truck in trucks]
    stand_in = tires.on(VEHICLES["fatigue-truck"][0])
    truck = max(trucks, key=lambda truck: sum(axle.load for axle in truck.axles), default=stand_in)
    path = wheel_path_of(traffic, units)
    placing = f"on the wheel line {'yx'[path.along]} = {units.text(path.wheel_line)}"
    name = truck.name if trucks else "a truck in place of the file's"
    placed = PlacedLoad(name, "traffic", placing, trucks=trucks if traffic.axle_spectrum is None else [truck])
    if area is None:
        return placed
    group = line_up(truck, str(traffic.main_bars), not path.backward, 1, 1.0, LEAST_GAP)
    positions = _across_the_deck(group, area)
    positions[:, 1 - path.along] = path.wheel_line + truck.gauge / 2
    placed = replace(placed, group=group, position=_best_seen(group, positions, area))
    if area.touches(placed.patches).any():
        return placed
    return replace(placed, fault="is off the deck on its wheel line. Check traffic.wheel_line and main_bars")


def _of_design(case: Case) -> Iterator[tuple[str, LoadCase]]:
    """The vehicles that a rating or a check brings, each with its table's name."""
    if case.rating is not None:
        for vehicle in rated_vehicles(case):
            for crossing in vehicle.crossings:
                yield from (("rating", load_case(load, case.system)) for load in crossing.design)
    elif case.check is not None or case.select is not None:
        table = table_of(case)
        for crossing in crossings(case, table):
            loads = (*crossing.design, *(crossing.fatigue if "fatigue" in table.limit_states else ()))
            yield from (("check", load_case(load, case.system)) for load in loads)


def placed_loads(case: Case, area: DeckArea | None) -> list[PlacedLoad]:
    units = case.system
    placed: dict[object, PlacedLoad] = {}
    if area is not None:
        for table, load in (*(("load", load_case(load, units)) for load in case.load), *_of_design(case)):
            key = (table, load.name, load.main_bars, load.kerbs)
            if key not in placed:
                placed[key] = _placed(load, table, area, units)
    if case.traffic is not None:
        placed["traffic"] = _in_its_lane(case.traffic, area, units)
    return list(placed.values())

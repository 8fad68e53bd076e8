"""A case's traffic as a stream of fleets, and a census of what has passed."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from itertools import chain

import numpy as np

from fem_grid.case.traffic import Traffic
from fem_grid.case.vehicle import trucks_of
from fem_grid.errors import InputError
from fem_grid.loads.fleet import Fleet
from fem_grid.loads.traffic import (
    AXLE_SPECTRA,
    EUROCODE_WANDER,
    MIXES,
    Tires,
    Wander,
    banded_wander,
    normal_wander,
)
from fem_grid.loads.vehicles import FLM4, Axle, Truck
from fem_grid.loads.weighed import GOOD, OTHER_LANE, REASONS, Records, Screening, group_name
from fem_grid.parallel import cores
from fem_grid.progress import track
from fem_grid.protocol import Array
from fem_grid.studies.life.tally import added
from fem_grid.units import FORCE, LENGTH, Units

Reader = Callable[[], Iterator[Records]]

_GROSS_TOLERANCE = 0.1
_SAMPLE = 1000  # trucks kept of a file, for maps
_MANY_REJECTED = 0.05
_USUAL_AXLE = (1.5, 50.0)  # kip: a file's mean axle outside this is in the wrong unit
_USUAL_WHEELBASE = 72.0
_WIDEST_WANDER = 72.0
_HEAVIEST_AXLE, _LONGEST_TRUCK = 2000.0, 12_000.0  # kip and inch: beyond any crane or transporter
_UNITS_REMEDY = (
    'Head the columns like "axle 1 (kg)" and "spacing 1 (ft)", or give weight_unit and spacing_unit.'
)


def tires_of(traffic: Traffic, units: Units) -> Tires:
    sizes = (traffic.gauge, traffic.tire_width, traffic.tire_length, traffic.surfacing)
    gauge, width, length, surfacing = (units.optional(size, LENGTH) for size in sizes)
    return Tires(gauge, width, length, traffic.tire_growth, surfacing or 0.0)


def wander_of(traffic: Traffic, units: Units) -> Wander:
    if isinstance(bands := traffic.wander_bands, str):
        return EUROCODE_WANDER
    if bands is not None:
        return banded_wander([units.length(offset) for offset in bands.offsets], bands.shares)
    deviation = units.length(traffic.wander or 0.0)
    if deviation > _WIDEST_WANDER:
        raise InputError(f"traffic.wander is {units.text(deviation)}, over half a lane. Check its unit.")
    return normal_wander(deviation)


def _one_truck(vehicle: object, trucks: tuple[Truck, ...]) -> Truck:
    if len(trucks) > 1:
        raise InputError(
            f'traffic: "{vehicle}" is five lorries. Give mix = "FLM4-long", or name one, as "FLM4-3".'
        )
    return trucks[0]


def _described(traffic: Traffic, units: Units) -> tuple[list[Truck], Array]:
    """The vehicles that the case itself lists, and how many of each there are to a truck."""
    each = 1.0
    if traffic.train is not None:
        trucks, shares = [traffic.train.vehicle(units)], np.ones(1)
    elif traffic.vehicle is not None:
        trucks, shares = [_one_truck(traffic.vehicle, trucks_of(traffic.vehicle, units))], np.ones(1)
    elif isinstance(traffic.mix, str):
        trucks, shares = list(FLM4), np.array(MIXES[traffic.mix], float)
    elif traffic.mix is not None:
        trucks = [_one_truck(part.vehicle, trucks_of(part.vehicle, units)) for part in traffic.mix]
        shares = np.array([part.share for part in traffic.mix])
    else:
        spectrum = traffic.axle_spectrum
        assert spectrum is not None
        if isinstance(spectrum, str):
            loads, percent = AXLE_SPECTRA[spectrum]
        else:
            loads = tuple(units.read(load, FORCE) for load in spectrum.loads)
            percent, each = spectrum.shares, spectrum.axles_per_truck
        trucks = [Truck(f"axle of {units.text(load, FORCE)}", (Axle(0.0, load),)) for load in loads]
        shares = np.array(percent)
    axles = [axle for truck in trucks for axle in truck.axles]
    if (heaviest := max(axle.load for axle in axles)) > _HEAVIEST_AXLE:
        raise InputError(f"traffic: an axle weighs {units.text(heaviest, FORCE)}. Check its unit.")
    if (longest := max(axle.behind for axle in axles)) > _LONGEST_TRUCK and traffic.train is None:
        raise InputError(f"traffic: a vehicle is {units.text(longest)} long. Check the unit of its spacings.")
    kept = [truck for truck, share in zip(trucks, shares, strict=True) if share]
    return kept, each * shares[shares > 0] / shares.sum()


def _read_ahead(fleets: Iterator[Fleet]) -> Iterator[Fleet]:
    """Read the next fleet while the last is being counted."""
    if cores() == 1:
        yield from fleets
        return
    with ThreadPoolExecutor(1) as reader:
        coming = reader.submit(next, fleets, None)
        while (fleet := coming.result()) is not None:
            coming = reader.submit(next, fleets, None)
            yield fleet


@dataclass
class Census:
    """The trucks by group, and a sample that stands for all of them."""

    count: Array = field(default_factory=lambda: np.zeros(0))
    gross: Array = field(default_factory=lambda: np.zeros(0))  # summed
    heaviest: Array = field(default_factory=lambda: np.zeros(0))
    by_weight: Array = field(default_factory=lambda: np.zeros(0))
    samples: list[Fleet] = field(default_factory=list)
    axles: int = 0
    longest: float = 0.0

    def add(self, fleet: Fleet, weight_band: float) -> None:
        self.count = added(self.count, fleet.group, fleet.count)
        self.gross = added(self.gross, fleet.group, fleet.count * fleet.gross)
        self.heaviest = np.pad(self.heaviest, (0, len(self.count) - len(self.heaviest)))
        np.maximum.at(self.heaviest, fleet.group, fleet.gross)
        self.by_weight = added(
            self.by_weight, (fleet.gross / weight_band + 1e-9).astype(np.int64), fleet.count
        )
        self.axles += len(fleet.load)
        self.longest = max(self.longest, float(fleet.behind.max()))
        self.samples.append(fleet.thinned(_SAMPLE))
        if len(self.samples) == 8:
            self.samples = [self.sample(4 * _SAMPLE)]

    def sample(self, most: int) -> Fleet:
        joined = self.samples[0]
        for fleet in self.samples[1:]:
            joined = joined.followed_by(fleet)
        return joined.sorted().thinned(most)


class Stream:
    """Iterating gives the traffic a fleet at a time. The first time through fills in the `census`."""

    def __init__(self, traffic: Traffic, units: Units, reader: Reader | None) -> None:
        self.tires = tires_of(traffic, units)
        self.weight_band = 10.0 if units.force_name == "kip" else units.read("50 kN", FORCE)
        self.census = Census()
        self.vehicles: list[Truck] = []
        self.screening: Screening | None = None
        self._reader = reader
        if reader is None:
            trucks, counts = _described(traffic, units)
            self.vehicles = [self.tires.on(truck) for truck in trucks]
            self._listed = Fleet.of(self.vehicles, counts.tolist())
        else:
            self.screening = Screening(self.tires, traffic.gross_tolerance or _GROSS_TOLERANCE, traffic.lane)
        rest = self._fleets(self.screening)
        first = next(rest)  # a bad file is refused before the deck is solved
        self.footprints = first.footprints
        self._unread: Iterator[Fleet] | None = chain([first], rest)

    def _fleets(self, screening: Screening | None) -> Iterator[Fleet]:
        if self._reader is None or screening is None:
            yield self._listed
            return
        for records in self._reader():
            if len(fleet := screening.trucks(records)):
                yield fleet
        if not screening.faults[GOOD]:
            raise InputError(f"traffic.file holds no usable truck. {_why_empty(screening)}")

    def _noted(self, fleets: Iterator[Fleet]) -> Iterator[Fleet]:
        for fleet in fleets:
            self.census.add(fleet, self.weight_band)
            yield fleet

    def __iter__(self) -> Iterator[Fleet]:
        unread, self._unread = self._unread, None
        fresh = self.screening and Screening(self.tires, self.screening.gross_tolerance, self.screening.lane)
        with track("Trucks", None) as advance:
            for fleet in _read_ahead(self._noted(unread) if unread else self._fleets(fresh)):
                yield fleet
                advance(len(fleet))

    def read_through(self) -> None:
        """Make sure that the census is whole."""
        for _ in self if self._unread else ():
            pass

    @property
    def trucks(self) -> int:
        """The file's trucks that were used, or the number of vehicles that the case lists."""
        return self.screening.faults[GOOD] if self.screening else len(self.vehicles)

    @property
    def per_truck(self) -> float:
        """Turns a sum over the stream into a mean for one truck."""
        return 1 / self.trucks if self.screening else 1.0

    def sample(self, most: int) -> Fleet:
        """About this many trucks that do the damage of one mean truck."""
        fleet = self.census.sample(most)
        return replace(fleet, count=fleet.count * self.per_truck)

    def group_name(self, group: int) -> str:
        return group_name(group) if self.screening else self.vehicles[group].name

    def warnings(self, units: Units) -> list[str]:
        if (screening := self.screening) is None:
            stretchy = dict.fromkeys(truck.name for truck in self.vehicles if truck.stretch)
            return [f'"{name}" has a spacing that varies; it is taken at its shortest.' for name in stretchy]
        found = []
        rejected = sum(screening.rejected.values())
        if rejected > _MANY_REJECTED * (rejected + self.trucks):
            found.append(
                f"{rejected:,} of the file's {rejected + self.trucks:,} records are rejected, so the rest "
                f"may not stand for its traffic. Most often, {_commonest(screening)}."
            )
        mean_axle = self.census.gross.sum() / self.census.axles
        if not _USUAL_AXLE[0] <= mean_axle <= _USUAL_AXLE[1]:
            found.append(
                f"The file's mean axle weighs {units.text(mean_axle, FORCE)}. Check its unit of weight."
            )
        if 0 < self.census.longest < _USUAL_WHEELBASE:
            longest = units.text(self.census.longest)
            found.append(f"The file's longest truck is only {longest}. Check its unit of spacing.")
        if screening.lane is None and len(screening.lanes) > 1:
            found.append(
                f"The file has lanes {_listed(screening.lanes)}, and all of their trucks stand for this one. "
                "Give traffic.lane to use only one."
            )
        return found


def _listed(lanes: set[int]) -> str:
    return ", ".join(map(str, sorted(lanes)))


def _commonest(screening: Screening) -> str:
    fault = max(screening.rejected, key=screening.rejected.__getitem__)
    return f"{REASONS[fault]} (first on line {screening.first_lines[fault]})"


def _why_empty(screening: Screening) -> str:
    if screening.rejected:
        return f"Most often, {_commonest(screening)}. If it is a table, check its units. {_UNITS_REMEDY}"
    if screening.faults[OTHER_LANE]:
        known = (
            f"Choose from {_listed(screening.lanes)}."
            if screening.lanes
            else "It names no lanes: remove lane."
        )
        return f"None is in lane {screening.lane}. {known}"
    return "Give a file with one vehicle to a line."

"""Records from a weigh-in-motion station: which can be believed, and what they add up to."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fem_grid.loads.fleet import Fleet, axles_of, footprint_of
from fem_grid.loads.traffic import SHORTEST_CONTACT, Tires, contact_length
from fem_grid.loads.vehicles import Axle
from fem_grid.parallel import compiled
from fem_grid.protocol import Array, Indices
from fem_grid.quantities import KILOGRAM

MOST_AXLES = 30
HEAVIEST_AXLE = 100.0  # kip: three times any legal axle
LIGHTEST_VEHICLE = 0.2
LIGHTEST_TRUCK = 3500 * KILOGRAM  # where Europe's heavy goods vehicles begin
HEAVIEST_CAR_AXLE = 10.0  # kip: beyond any pickup
LAST_CAR_CLASS = 3  # FHWA's classes 1 to 3 are motorcycles, cars and pickups
SPACINGS = (12.0, 1200.0)
CLASSES = 100  # groups below this are classes, and those above it are numbers of axles
_ROUNDING = 1e-6  # kip
_LENGTH_STEP = 0.5  # inch, between the sizes of tires that grow

GOOD, BLANK, HOUR_MARK, OTHER_STATION, OTHER_DIRECTION, OTHER_LANE, CAR = range(7)
UNREADABLE, AXLE_COUNT, AXLE_LOAD, SPACING, GROSS = range(7, 12)
ELSEWHERE = (OTHER_STATION, OTHER_DIRECTION, OTHER_LANE)
LEFT_OUT = {
    HOUR_MARK: "marks of an hour, with no vehicle",
    OTHER_STATION: "at other stations",
    OTHER_DIRECTION: "in other directions",
    OTHER_LANE: "in other lanes",
    CAR: "cars and other light vehicles",
}
REASONS = {
    UNREADABLE: "a field is missing or is not a number",
    AXLE_COUNT: "the number of axles is impossible",
    AXLE_LOAD: "an axle load is impossible",
    SPACING: "an axle spacing is impossible",
    GROSS: "the axles do not add up to the gross weight",
}


class StationLane(NamedTuple):
    """A lane as a file calls it. A part that the file does not give is empty."""

    direction: str
    lane: str
    station: str = ""  # a W record's has its state's code in front, as in "41/123"

    def __str__(self) -> str:
        parts = {"lane": self.lane, "direction": self.direction, "station": self.station}
        return " of ".join(f"{word} {name}" for word, name in parts.items() if name) or "no stated lane"


def station_label(text: str) -> str:
    """A station's name without its padding: "41/000123" is "41/123"."""
    parts = [part.strip().upper() for part in text.split("/")]
    return "/".join(part.lstrip("0") or part[:1] for part in parts if part)[:40]


class RecordFilter(NamedTuple):
    """Which of a file's vehicles are the trucks that are wanted."""

    direction: str | None = None
    lane: str | None = None
    lightest_truck: float | None = None  # if it is given, classes are not looked at
    station: str | None = None

    def fault_of(self, lane: StationLane) -> int:
        if self.station not in (None, lane.station, lane.station.rpartition("/")[2]):
            return OTHER_STATION
        if self.direction is not None and self.direction != lane.direction:
            return OTHER_DIRECTION
        if self.lane is not None and self.lane != lane.lane:
            return OTHER_LANE
        return GOOD


@dataclass(frozen=True, eq=False)
class Records:
    """A piece of a file, in kip and inch. Record i has the axles from start[i] up to start[i + 1]."""

    start: Indices
    load: Array
    gap: Array  # to the axle in front; 0 for the first
    gross: Array  # NaN where it is not given
    kind: Indices  # the vehicle class; 0 or less where it is not given
    lane: Indices  # a place in `lanes`
    fault: Indices
    line: Indices  # in the file
    lanes: Sequence[StationLane]


@compiled
def _screen(
    start: Indices, load: Array, gap: Array, gross: Array, tolerance: float, fault: Indices, behind: Array
) -> None:
    """Give each record its first fault, and each axle its distance behind the front one."""
    for record in range(len(fault)):
        if fault[record] != GOOD:
            continue
        found = GOOD
        total = 0.0
        place = 0.0
        for axle in range(start[record], start[record + 1]):
            if axle > start[record] and not SPACINGS[0] <= gap[axle] <= SPACINGS[1] and found == GOOD:
                found = SPACING
            if not 0 <= load[axle] <= HEAVIEST_AXLE:  # a lifted axle weighs nothing
                found = AXLE_LOAD
            total += load[axle]
            place += gap[axle]
            behind[axle] = place
        if not 1 <= start[record + 1] - start[record] <= MOST_AXLES:
            found = AXLE_COUNT
        elif total < LIGHTEST_VEHICLE:
            found = AXLE_LOAD
        elif found == GOOD and abs(total - gross[record]) > tolerance * gross[record]:
            found = GROSS
        fault[record] = found


@compiled
def _weigh(start: Indices, load: Array, weights: Array) -> None:
    """Fill a column for each record: the sum of its axle loads, the greatest, and the sum of their cubes."""
    for record in range(len(start) - 1):
        for axle in range(start[record], start[record + 1]):
            weights[0, record] += load[axle]
            weights[1, record] = max(weights[1, record], load[axle])
            weights[2, record] += load[axle] ** 3


def _in_a_class_of_cars(records: Records) -> NDArray[np.bool_]:
    return (records.kind >= 1) & (records.kind <= LAST_CAR_CLASS)


def group_name(group: int) -> str:
    if group < CLASSES:
        return f"class {group}"
    return "1 axle" if group == CLASSES + 1 else f"{group - CLASSES} axles"


@dataclass
class Screening:
    """Turns a file's records into trucks, and keeps count of those that it leaves out."""

    tires: Tires
    gross_tolerance: float
    wanted: RecordFilter = field(default_factory=RecordFilter)
    faults: Counter[int] = field(default_factory=Counter)
    first_lines: dict[int, int] = field(default_factory=dict)
    lanes: Counter[StationLane] = field(default_factory=Counter)  # the trucks in each, wanted or not
    cubes: dict[StationLane, float] = field(default_factory=dict)  # of their axle loads, summed
    heavy_cars: int = 0  # trucks that the file puts in a class of cars

    def afresh(self) -> "Screening":
        return Screening(self.tires, self.gross_tolerance, self.wanted)

    def _cars(self, records: Records, fault: Indices, total: Array, heaviest: Array) -> NDArray[np.bool_]:
        lightest = self.wanted.lightest_truck
        if lightest is not None:
            return (fault == GOOD) & (total < lightest - _ROUNDING)
        light = np.fmax(total, records.gross) < LIGHTEST_TRUCK - _ROUNDING
        # Stations often leave a car's axles unweighed, so its class counts even in a faulty record.
        by_class = _in_a_class_of_cars(records) & (heaviest <= HEAVIEST_CAR_AXLE) & (fault != HOUR_MARK)
        return by_class | (light & (fault == GOOD))

    def _count_lanes(self, records: Records, is_truck: NDArray[np.bool_], cubes: Array) -> None:
        counts = np.bincount(records.lane[is_truck])
        sums = np.bincount(records.lane[is_truck], cubes[is_truck])
        for index in np.flatnonzero(counts).tolist():
            lane = records.lanes[index]
            self.lanes[lane] += int(counts[index])
            self.cubes[lane] = self.cubes.get(lane, 0.0) + float(sums[index])

    def trucks(self, records: Records) -> Fleet:
        fault = records.fault.copy()
        behind = np.zeros(len(records.load))
        _screen(records.start, records.load, records.gap, records.gross, self.gross_tolerance, fault, behind)
        weights = np.zeros((3, len(fault)))
        _weigh(records.start, records.load, weights)
        total, heaviest, cubes = weights
        fault[self._cars(records, fault, total, heaviest)] = CAR
        self._count_lanes(records, fault == GOOD, cubes)
        elsewhere = np.array([self.wanted.fault_of(lane) for lane in records.lanes], int)[records.lane]
        fault = np.where((elsewhere != GOOD) & ((records.fault == GOOD) | (fault == CAR)), elsewhere, fault)
        if self.wanted.lightest_truck is None:
            self.heavy_cars += int(np.count_nonzero(_in_a_class_of_cars(records) & (fault == GOOD)))
        for found, count in enumerate(np.bincount(fault).tolist()):
            if count:
                self.faults[found] += count
                self.first_lines.setdefault(found, int(records.line[np.argmax(fault == found)]))
        start = records.start
        load = records.load
        kind = records.kind
        if fault.any():
            good = np.flatnonzero(fault == GOOD)
            start, axles = axles_of(start, good)
            load = load[axles]
            behind = behind[axles]
            kind = kind[good]
        group = np.where((kind > 0) & (kind < CLASSES), kind, CLASSES + np.diff(start))
        return self._on_tires(start, load, behind, group)

    def _on_tires(self, start: Indices, load: Array, behind: Array, group: Indices) -> Fleet:
        axle = self.tires.on_axle(Axle(0.0, 1.0))
        prints = [footprint_of(axle, axle.gauge)]
        which = np.zeros(len(load), np.int64)
        if self.tires.grows:
            lengths = np.arange(
                SHORTEST_CONTACT, float(contact_length(HEAVIEST_AXLE)) + _LENGTH_STEP, _LENGTH_STEP
            )
            prints = [
                prints[0]._replace(length=length + 2 * self.tires.surfacing) for length in lengths.tolist()
            ]
            which = np.rint((contact_length(load) - SHORTEST_CONTACT) / _LENGTH_STEP).astype(np.int64)
        return Fleet(start, load, behind, which, tuple(prints), np.ones(len(group)), group)

    @property
    def rejected(self) -> dict[int, int]:
        return {fault: self.faults[fault] for fault in REASONS if self.faults[fault]}

    @property
    def dropped(self) -> dict[int, int]:
        """How many records are not used, for each reason."""
        return {fault: self.faults[fault] for fault in LEFT_OUT if self.faults[fault]} | self.rejected

    @property
    def read(self) -> int:
        return self.faults[GOOD] + sum(self.dropped.values())

    @property
    def used_lanes(self) -> list[StationLane]:
        return [lane for lane in sorted(self.lanes) if self.wanted.fault_of(lane) == GOOD]

    def mean_cubes(self, lanes: Sequence[StationLane]) -> float:
        """The sum of the cubes of a mean truck's axle loads, which is a measure of its damage."""
        return sum(self.cubes[lane] for lane in lanes) / sum(self.lanes[lane] for lane in lanes)

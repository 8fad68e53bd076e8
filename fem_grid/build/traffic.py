"""From [traffic] to a stream of trucks and the lane that they keep to, in kip and inch."""

from functools import partial
from itertools import chain
from typing import NamedTuple

import numpy as np

from fem_grid.build.details import FatigueDetail
from fem_grid.build.vehicles import added_impact, train_of, trucks_of
from fem_grid.case.traffic import Traffic
from fem_grid.case.train import Train
from fem_grid.errors import InputError
from fem_grid.loads.stream import ListedTrucks, Reader, Stream, WeighedTrucks
from fem_grid.loads.traffic import (
    AXLE_SPECTRA,
    EUROCODE_WANDER,
    MIXES,
    SPECTRUM_AXLE,
    Tires,
    Wander,
    banded_wander,
    normal_wander,
)
from fem_grid.loads.trains import LONG_SPAN
from fem_grid.loads.vehicles import FLM4, Axle, Truck
from fem_grid.loads.weighed import RecordFilter, Screening, station_label
from fem_grid.quantities import KILONEWTON, parse_unit
from fem_grid.units import FORCE, LENGTH, Units

_GROSS_TOLERANCE = 0.1
_WIDEST_WANDER = 72.0
_HEAVIEST_AXLE = 2000.0  # kip: beyond any crane or transporter
_LONGEST_TRUCK = 12_000.0  # inch: likewise


def tires_of(traffic: Traffic, units: Units) -> Tires:
    sizes = (traffic.gauge, traffic.tire_width, traffic.tire_length, traffic.surfacing)
    gauge, width, length, surfacing = (units.optional(size, LENGTH) for size in sizes)
    return Tires(gauge, width, length, traffic.tire_growth, surfacing or 0.0)


def wander_of(traffic: Traffic, units: Units) -> Wander:
    bands = traffic.wander_bands
    if isinstance(bands, str):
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


def listed_trucks(traffic: Traffic, units: Units) -> ListedTrucks:
    """The vehicles that the case itself lists, and how many of each there are to a truck."""
    each = 1.0
    if traffic.train is not None:
        trucks = [train_of(traffic.train, units)]
        shares = np.ones(1)
    elif traffic.vehicle is not None:
        trucks = [_one_truck(traffic.vehicle, trucks_of(traffic.vehicle, units))]
        shares = np.ones(1)
    elif isinstance(traffic.mix, str):
        trucks = list(FLM4)
        shares = np.array(MIXES[traffic.mix], float)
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
            percent = spectrum.shares
            each = spectrum.axles_per_truck
        trucks = [Truck(f"axle of {units.text(load, FORCE)}", (Axle(0.0, load),)) for load in loads]
        shares = np.array(percent)
    axles = list(chain.from_iterable(truck.axles for truck in trucks))
    heaviest = max(axle.load for axle in axles)
    longest = max(axle.behind for axle in axles)
    if heaviest > _HEAVIEST_AXLE:
        raise InputError(f"traffic: an axle weighs {units.text(heaviest, FORCE)}. Check its unit.")
    if longest > _LONGEST_TRUCK and traffic.train is None:
        raise InputError(f"traffic: a vehicle is {units.text(longest)} long. Check the unit of its spacings.")
    kept = [truck for truck, share in zip(trucks, shares, strict=True) if share]
    return ListedTrucks(kept, each * shares[shares > 0] / shares.sum())


def _file_reader(traffic: Traffic, file: str, units: Units) -> Reader:
    from fem_grid.io.wim import read_records
    from fem_grid.io.wim_table import TableUnits

    sizes = TableUnits(
        parse_unit(traffic.weight_unit).size if traffic.weight_unit else units.size(FORCE),
        parse_unit(traffic.spacing_unit).size if traffic.spacing_unit else units.size(LENGTH),
    )
    units_given = bool(traffic.given("weight_unit", "spacing_unit"))
    return partial(read_records, file, traffic.file_format, sizes, units_given)


def _selection(traffic: Traffic, units: Units) -> RecordFilter:
    from fem_grid.io.wim_table import label_of

    given = (traffic.file_direction, traffic.lane)
    direction, lane = (None if name is None else label_of(str(name)) for name in given)
    station = None if traffic.station is None else station_label(str(traffic.station))
    return RecordFilter(direction, lane, units.optional(traffic.lightest_truck, FORCE), station)


def stream_of(traffic: Traffic, units: Units) -> Stream:
    tires = tires_of(traffic, units)
    weight_band = 10.0 if units.force_name == "kip" else 50 * KILONEWTON
    if traffic.file is None:
        return Stream(tires, weight_band, listed_trucks(traffic, units))
    screening = Screening(tires, traffic.gross_tolerance or _GROSS_TOLERANCE, _selection(traffic, units))
    return Stream(tires, weight_band, WeighedTrucks(_file_reader(traffic, traffic.file, units), screening))


class WheelPath(NamedTuple):
    """Where trucks run on a deck."""

    along: int  # 0 for x, 1 for y
    backward: bool
    wheel_line: float
    wander: Wander


def wheel_path_of(traffic: Traffic, units: Units) -> WheelPath:
    along = int(traffic.main_bars == "transverse")
    wheel_line = units.length(traffic.wheel_line or 0.0)
    return WheelPath(along, traffic.direction == "backward", wheel_line, wander_of(traffic, units))


def reference_load(traffic: Traffic, detail: FatigueDetail, units: Units) -> float | None:
    """The axle load in which equivalent cycles are stated, if there is one."""
    usual = SPECTRUM_AXLE if detail.hole or isinstance(traffic.axle_spectrum, str) else None
    return units.optional(traffic.reference_axle, FORCE) or usual


class Girder(NamedTuple):
    """The simple span that a train crosses."""

    span: float
    share: float  # of each axle
    impact: float
    impact_is_unconfirmed: bool


def girder_of(train: Train, units: Units) -> Girder:
    span = units.length(train.span)
    if not 12 <= span <= 12_000:
        raise InputError(f"traffic.train.span is {units.text(span)}, which is no girder. Check its unit.")
    return Girder(span, train.share, added_impact(train, units), train.impact is None and span >= LONG_SPAN)

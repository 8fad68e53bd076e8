"""Freight trains on a simply supported girder, with the impact of AREMA chapter 15."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fem_grid.loads.vehicles import Axle, Truck
from fem_grid.protocol import Array

GIRDER_MEAN_IMPACT = 0.35  # the share of design impact that counts for fatigue (article 1.3.13)
LONG_SPAN = 80 * 12.0


@dataclass(frozen=True)
class Car:
    """A locomotive or a railcar. Its axles are centred between its couplers."""

    loads: tuple[float, ...]
    spacings: tuple[float, ...]
    length: float


def _freight(kips: float) -> Car:
    return Car((kips / 4,) * 4, (72.0, 414.0, 72.0), 53 * 12.0)


# As Kafie Martinez (2017, section 7.2) spaces them: 11 ft between the axles of coupled locomotives.
CARS = {
    "SD70": Car((69.2,) * 6, (84.0, 84.0, 372.0, 84.0, 84.0), 70 * 12.0),
    **{f"freight-{kips}": _freight(kips) for kips in (263, 286, 315)},
}


def coupled(cars: Sequence[Car]) -> Truck:
    """These cars in a row, as one long vehicle."""
    axles: list[tuple[float, float]] = []
    coupler = 0.0
    for car in cars:
        places = coupler + (car.length - sum(car.spacings)) / 2 + np.cumsum([0.0, *car.spacings])
        axles += zip(places.tolist(), car.loads, strict=True)
        coupler += car.length
    return Truck("train", tuple(Axle(at - axles[0][0], load, gauge=0.0) for at, load in axles))


def design_impact(span: float, speed_mph: float | None = None) -> float:
    """The vertical effect with no hammer blow (article 1.3.5), lessened below 60 mph (article 7.3.2.3)."""
    feet = span / 12
    percent = 40 - 3 * feet**2 / 1600 if span < LONG_SPAN else 16 + 600 / (feet - 30)
    slower = 0.0 if speed_mph is None else max(60 - speed_mph, 0.0)
    return percent / 100 * max(1 - 0.8 / 2500 * slower**2, 0.2)


def girder_moment(span: float, section: float, load_at: Array) -> Array:
    """The moment at a section of a simple span, under a unit load at each place."""
    return np.maximum(np.minimum(load_at * (span - section), section * (span - load_at)), 0.0) / span

"""A vehicle of the user's own."""

from itertools import accumulate
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from fem_grid.case.spec import Distance, Name, OneOf, Size, Spec, Weight, key
from fem_grid.errors import InputError
from fem_grid.loads.vehicles import VEHICLES, Axle, Truck, Wheel
from fem_grid.units import FORCE, Units


class Vehicle(Spec):
    """A vehicle, from its front axle back. A size is one length, or a list with one for each axle."""

    name: Name = key("A name for the report.", "user-defined")
    axles: Annotated[tuple[Weight, ...], Field(min_length=1, max_length=100)] = key("The load on each axle.")
    spacings: tuple[Size | tuple[Size, Size], ...] = key(
        "The distance from each axle to the next. One of them may be a range, [least, most].", ()
    )
    gauge: Distance | tuple[Distance, ...] = key(
        "The distance between an axle's two wheels; 0 for a single wheel that takes the whole load.", "72 in"
    )
    tire_width: Size | tuple[Size, ...] = key("A tire's size across traffic.", "20 in")
    tire_length: Size | tuple[Size, ...] = key("A tire's size along traffic.", "10 in")

    @model_validator(mode="after")
    def _one_for_each_axle(self) -> Self:
        count = len(self.axles)
        if len(self.spacings) != count - 1:
            raise InputError(f"{count} axles need {count - 1} spacings, not {len(self.spacings)}.")
        if sum(isinstance(spacing, tuple) for spacing in self.spacings) > 1:
            raise InputError("only one of the spacings can be a range. Fix the others.")
        for name in ("gauge", "tire_width", "tire_length"):
            if isinstance(sizes := getattr(self, name), tuple) and len(sizes) != count:
                raise InputError(f"{name} lists {len(sizes)} sizes. Give one, or {count}: one for each axle.")
        return self

    def truck(self, units: Units) -> Truck:
        def each(sizes: Any) -> list[float]:
            return [
                units.length(size)
                for size in (sizes if isinstance(sizes, tuple) else [sizes] * len(self.axles))
            ]

        ranges = [
            sorted(map(units.length, gap if isinstance(gap, tuple) else (gap,))) for gap in self.spacings
        ]
        places = accumulate((gap[0] for gap in ranges), initial=0.0)
        wheels = map(Wheel, each(self.tire_width), each(self.tire_length))
        loads = [units.read(load, FORCE) for load in self.axles]
        stretch, first = max(
            ((gap[-1] - gap[0], index) for index, gap in enumerate(ranges, 1)), default=(0.0, 0)
        )
        axles = tuple(map(Axle, places, loads, wheels, each(self.gauge)))
        return Truck(self.name, axles, stretch_from=first, stretch=stretch)


AnyVehicle = Vehicle | Annotated[str, OneOf(VEHICLES)]


def trucks_of(vehicle: Vehicle | str, units: Units) -> tuple[Truck, ...]:
    """The trucks that a name or a description stands for."""
    return VEHICLES[vehicle] if isinstance(vehicle, str) else (vehicle.truck(units),)

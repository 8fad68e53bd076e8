"""The table of a job's vehicles."""

from collections.abc import Iterable
from itertools import pairwise

from fem_grid.loads.vehicles import Truck
from fem_grid.table import Table, figure
from fem_grid.units import FORCE, LENGTH, Units


def truck_table(trucks: Iterable[Truck], units: Units) -> Table:
    rows = []
    for truck in trucks:
        length = units.from_internal(1.0, LENGTH)
        spacings = [figure(length * (rear.behind - front.behind)) for front, rear in pairwise(truck.axles)]
        if truck.stretch:
            front, rear = truck.axles[truck.stretch_from - 1 : truck.stretch_from + 1]
            spacings[truck.stretch_from - 1] += (
                f" to {figure(length * (rear.behind - front.behind + truck.stretch))}"
            )
        wheels = dict.fromkeys(axle.wheel for axle in truck.axles)
        tires = (
            "two of " * (wheel.dual_gap is not None)
            + f"{figure(length * wheel.width)} × {figure(length * wheel.length)}"
            for wheel in wheels
        )
        axles = ", ".join(figure(units.from_internal(axle.load, FORCE)) for axle in truck.axles)
        rows.append(
            (truck.name, axles, ", ".join(spacings), length * truck.gauge, "; ".join(tires), truck.source)
        )
    sizes = (f"{name} ({units.label(LENGTH)})" for name in ("spacings", "gauge", "tires, across × along"))
    return Table("Vehicles", ("", f"axles ({units.label(FORCE)})", *sizes, "source"), rows)

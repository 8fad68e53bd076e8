"""Patches that move together, and the positions that they take.

A position is four numbers: x and y, how far a truck is stretched, and how much wider than
the least the gap between two trucks is.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import product

import numpy as np

from fem_grid.loads.vehicles import Truck
from fem_grid.protocol import Array, Indices

STRETCH, GAP = 2, 3
LEAST_GAP = 48.0  # between the nearest wheels of trucks in neighbouring lanes
GAP_PLAY = 48.0  # two 12 ft lanes, with the wheels 2 ft inside them


@dataclass(frozen=True)
class LoadGroup:
    offsets: Array  # (patches, 5), from the position
    shifts: Array | None = None  # (patches, 2, 2): the change in x and y with stretch and with gap
    truck: Truck | None = None
    along: int = 0  # the axis that traffic runs along
    forward: bool = True
    trucks: int = 1
    gap: float = LEAST_GAP
    factor: float = 1.0  # on the truck's own weight, and already in `offsets`

    def centres(self, positions: Array) -> list[Array]:
        """Each patch's x, and its y: (..., patches) at positions of the shape (..., 4)."""
        centres = [positions[..., axis, None] + self.offsets[:, axis] for axis in (0, 1)]
        for play, axis in product((STRETCH, GAP), (0, 1)):
            if self.shifts is not None and self.shifts[:, play - STRETCH, axis].any():
                centres[axis] += positions[..., play, None] * self.shifts[:, play - STRETCH, axis]
        return centres

    def patches(self, positions: Array) -> Array:
        patches = np.repeat(self.offsets[None], len(positions), axis=0)
        patches[..., 0], patches[..., 1] = self.centres(positions)
        return patches


def line_up(truck: Truck, main_bars: str, forward: bool, trucks: int, factor: float, gap: float) -> LoadGroup:
    """Trucks side by side, placed by the middle of the first one's front axle."""
    behind, beside, length, width, force, trails = np.tile(truck.tires(), (trucks, 1)).T
    lane = np.repeat(np.arange(trucks), len(force) // trucks)
    along, back = int(main_bars == "transverse"), -1.0 if forward else 1.0
    offsets, shifts = np.empty((len(force), 5)), np.zeros((len(force), 2, 2))
    offsets[:, along], offsets[:, 1 - along] = back * behind, beside + lane * (truck.gauge + gap)
    offsets[:, 2 + along], offsets[:, 3 - along], offsets[:, 4] = length, width, factor * force
    shifts[:, 0, along], shifts[:, 1, 1 - along] = back * trails, lane
    return LoadGroup(offsets, shifts, truck, along, forward, trucks, gap, factor)


@dataclass(frozen=True)
class LoadPositions:
    """A load group's positions, made as they are needed: `positions(numbers)` is (numbers, 4)."""

    load_group: LoadGroup
    count: int
    positions: Callable[[Indices], Array]

    @classmethod
    def through(cls, load_group: LoadGroup, positions: Array) -> "LoadPositions":
        return cls(load_group, len(positions), positions.__getitem__)

    @classmethod
    def over(cls, load_group: LoadGroup, slow: Array, fast: Array) -> "LoadPositions":
        """Every sum of one position of `slow` and one of `fast`."""
        return cls(load_group, len(slow) * len(fast), lambda n: slow[n // len(fast)] + fast[n % len(fast)])

    def patches(self, numbers: Indices) -> Array:
        return self.load_group.patches(self.positions(numbers))


def positions_along(axis: int, places: Array) -> Array:
    positions = np.zeros((len(places), 4))
    positions[:, axis] = places
    return positions


def pressure_patch(x: Array, y: Array, pressure: float) -> Array:
    """A pressure between two x and two y, (1, 5)."""
    size_x, size_y = x[1] - x[0], y[1] - y[0]
    return np.array([[x.mean(), y.mean(), size_x, size_y, pressure * size_x * size_y]])

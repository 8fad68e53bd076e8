"""What the solver and the studies know about a structural model.

A model is three linear things: a stiffness matrix, a load vector for any group of patches, and
sparse rows that turn a state into responses.

A load vector and a state both have `size` entries. The first `n` belong to the stiffness matrix,
and solving turns their forces into displacements. The rest pass through the solver unchanged. They
hold whatever else a response depends on, such as the load that goes straight into a support. The
last one is the force that landed on the deck.
"""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csc_array, csr_array

from fem_grid import units

Array = NDArray[np.float64]
Indices = NDArray[np.integer[Any]]

# A patch is five numbers. An array of patches has the shape (positions, patches, 5).
X, Y, SIZE_X, SIZE_Y, FORCE = range(5)

# A filled deck's stress is a row's value times one weight if that is positive, and another if negative.
Weights = tuple[float, float]
LINEAR = (1.0, 1.0)


def weighted(values: Array, weights: Weights | Array | None) -> Array:
    if weights is None:
        return values
    return values * np.where(values > 0, weights[0], weights[1])


class Quantity(NamedTuple):
    """What a response field measures."""

    kind: units.Kind
    meaning: str


STATION_FIELDS = {
    "w": Quantity(units.LENGTH, "deflection"),
    "mx": Quantity(units.MOMENT_PER_WIDTH, "strong-direction moment"),
    "my": Quantity(units.MOMENT_PER_WIDTH, "weak-direction moment"),
    "mxy": Quantity(units.MOMENT_PER_WIDTH, "twisting moment"),
    "vx": Quantity(units.FORCE_PER_LENGTH, "strong-direction shear"),
    "vy": Quantity(units.FORCE_PER_LENGTH, "weak-direction shear"),
    "my_local": Quantity(units.MOMENT_PER_WIDTH, "cross bars' moment beyond my"),
    "main_top": Quantity(units.STRESS, "stress at the top of a main bar"),
    "main_bottom": Quantity(units.STRESS, "stress at the bottom of a main bar"),
    "cross_top": Quantity(units.STRESS, "stress at the top of a cross bar"),
    "cross_bottom": Quantity(units.STRESS, "stress at the bottom of a cross bar"),
    "main_reinforcement": Quantity(units.STRESS, "stress in the highest reinforcement along the main bars"),
    "main_lower_reinforcement": Quantity(units.STRESS, "stress in the lowest reinforcement along them"),
    "cross_reinforcement": Quantity(units.STRESS, "stress in the highest reinforcement along the cross bars"),
    "cross_lower_reinforcement": Quantity(units.STRESS, "stress in the lowest reinforcement along those"),
}
FACE_MOMENT = Quantity(units.MOMENT_PER_WIDTH, "strong-direction moment at a flange's edge")
MAIN_SHEAR = Quantity(units.FORCE, "shear in a main bar beside a stringer")


@dataclass(frozen=True)
class Sites:
    """Places of one kind where a model reports: "station", "support", "bar", "connector" and so on.

    Each field is a matrix with one row to a place. No two kinds share a field's name.
    """

    kind: str
    x: Array
    y: Array
    fields: Mapping[str, csr_array]
    quantities: Mapping[str, Quantity]
    labels: Mapping[str, NDArray[np.str_]] = field(default_factory=dict)  # such as each bar's "name"
    lengths: Mapping[str, Array] = field(default_factory=dict)  # for drawing, such as a bar's "top"
    cells: Indices | None = None  # the places that make up each line, triangle or quadrilateral


@dataclass(frozen=True)
class Bearings:
    """Points of support that can push but not pull."""

    x: Array
    y: Array
    reaction: csr_array  # (bearings, size), positive when the support pushes
    lift: csc_array  # (size, bearings), the load vector that raises each by one inch


class Part(NamedTuple):
    """Something that can be taken out of a model, in terms of its members' basic forces and movements."""

    key: Hashable
    forces: csr_array  # (ways, basics): what it carries, in each way that a gap in it could open
    opening: csr_array  # (basics, ways): what a unit gap does, with every node held still


class SupportedModel(Protocol):
    """A supported deck, ready to solve."""

    stiffness: csr_array  # (n, n), symmetric and positive definite
    coordinates: Array  # (n, 2), where each unknown lies in plan
    in_plane: Indices  # the unknowns that slide or turn in plan
    size: int
    outline: Array  # (corners, 2), the edge of the area that takes load
    resolution: tuple[float, float]  # along x and y, the distance over which a response can change much
    bearings: Bearings | None

    def loads(self, patches: Array) -> csc_array:
        """Load vectors, (size, positions). An index may repeat within a column."""

    def sites(self) -> Sequence[Sites]:
        """Everywhere that the model reports, the stations first."""

    def probe(self, x: Array, y: Array) -> Mapping[str, csr_array]:
        """The station fields at any points on the deck."""

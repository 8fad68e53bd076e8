"""A frame as plain data. Axes are right-handed, with z up from the bottom of the main bars."""

from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from fem_grid.protocol import Array, Indices

Texts = NDArray[np.str_]
Flags = NDArray[np.bool_]


@dataclass(frozen=True)
class Beams:
    """Level Timoshenko beams, one to a row. Rigid arms join each end's node to the centroid there.

    Section properties are the effective ones, with calibration, regions and concrete in them.
    """

    nodes: Indices  # (n, 2)
    ends: Array  # (n, 2, 3), the centroid at each end
    name: Texts  # of the bar that it is a segment of
    role: Texts
    area: Array
    inertia: Array  # for vertical load
    lateral_inertia: Array
    torsion: Array
    shear_area: Array  # for vertical load
    lateral_shear_area: Array
    top: Array  # the z of the top fibre
    bottom: Array
    thickness: Array
    intact: Flags  # a broken segment carries nothing

    @cached_property
    def length(self) -> Array:
        return np.linalg.norm(self.ends[:, 1] - self.ends[:, 0], axis=1)

    @cached_property
    def is_crimp(self) -> Flags:
        return self.role == "crimp"

    @cached_property
    def direction(self) -> Array:
        return (self.ends[:, 1] - self.ends[:, 0]) / self.length[:, None]


@dataclass(frozen=True)
class Connectors:
    """Six springs at a point, along and about x, y and z, on rigid arms from two nodes.

    An infinite stiffness is a rigid tie. Both nodes of such a connector lie at its point, and its
    second node has no other connector. A failed connector has no stiffness.
    """

    nodes: Indices  # (n, 2), the first on a bar that runs along x
    point: Array  # (n, 3)
    stiffness: Array  # (n, 6)
    name: Texts
    role: Texts

    @property
    def holding(self) -> Flags:
        """Which could hold a piece of steel by themselves. A bolt cannot."""
        return self.stiffness.min(axis=1) > 0


@dataclass(frozen=True)
class Frame:
    nodes: Array  # (n, 3)
    beams: Beams
    connectors: Connectors
    modulus: float
    shear_modulus: float


Part = TypeVar("Part", Beams, Connectors)


def joined(parts: list[Part]) -> Part:
    columns: dict[str, Any] = {}
    for field in fields(parts[0]):
        columns[field.name] = np.concatenate([getattr(part, field.name) for part in parts])
    return type(parts[0])(**columns)

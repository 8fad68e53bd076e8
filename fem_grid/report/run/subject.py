"""What the report's pictures are drawn from: a result's deck, and one load on it."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from fem_grid.case.load import Load
from fem_grid.protocol import Array, Indices
from fem_grid.studies.places import places_of, support_lines
from fem_grid.studies.respond import SIDES
from fem_grid.studies.result import Result
from fem_grid.table import figure

_NOISE = 1e-9  # of a field's peak
_SLIGHT = 0.01


class Deck:
    def __init__(self, result: Result) -> None:
        self.result, self.summary = result, result.summary()
        self.places = places_of(result.variables)
        self.stations = self.places["station"]
        self.length = result.case.system.length_name
        self.box = np.array([self.stations.points.min(axis=0), self.stations.points.max(axis=0)])
        self.supports = support_lines(result.case, self.places["bearing"])
        self.fields = {name: own for places in self.places.values() for name, own in places.fields.items()}

    @cached_property
    def triangles(self) -> Indices:
        cells = self.stations.cells
        assert cells is not None
        return cells if cells.shape[1] == 3 else np.vstack([cells[:, :3], cells[:, [0, 2, 3]]])

    @cached_property
    def borders(self) -> Array:
        """The edges of the deck, of its openings, and of its panels and regions: (lines, 2, 2)."""
        corners, count = self.triangles.astype(np.int64), len(self.stations.x)
        following = np.roll(corners, 1, axis=1)
        sides = np.minimum(corners, following) * count + np.maximum(corners, following)
        sides, uses = np.unique(sides, return_counts=True)
        return self.stations.points[np.column_stack(np.divmod(sides[uses == 1], count))]

    def loaded(self) -> list["Loaded"]:
        loads = enumerate(self.result.case.load)
        return [Loaded(self, load, index, self.summary["loads"][load.name]) for index, load in loads]


@dataclass(frozen=True)
class Loaded:
    deck: Deck
    load: Load
    index: int
    figures: Mapping[str, Any]

    @property
    def moves(self) -> bool:
        return self.figures["positions"] > 1

    def peak(self, field: str, side: str) -> Mapping[str, Any]:
        return self.figures["envelope"][field][side]

    def size(self, field: str) -> float:
        return max(abs(self.peak(field, side)["value"]) for side in SIDES)

    def tidy(self, field: str, value: float) -> float:
        """Rounding noise as the zero that it is."""
        return value if abs(value) > _NOISE * self.size(field) else 0.0

    def value(self, field: str, side: str) -> float:
        return self.tidy(field, self.peak(field, side)["value"])

    def greater_side(self, field: str) -> str:
        return max(SIDES, key=lambda side: round(abs(self.value(field, side)) / (self.size(field) or 1), 6))

    def matters(self, field: str, side: str) -> bool:
        """Whether this peak is more than a trace beside the one of the other sign."""
        return (1 if side == "max" else -1) * self.value(field, side) > _SLIGHT * self.size(field)

    def envelope(self, field: str, side: str) -> Array:
        return self.deck.fields[field].values[self.index, SIDES.index(side)]

    def coincident(self, field: str, side: str) -> Array | None:
        """The field at every station, with the load where it gives this peak."""
        if not self.moves:
            return self.envelope(field, side)
        variables = self.deck.result.variables
        goals = list(variables["governing"][1])
        if f"{field}.{side}" not in goals:
            return None
        return variables[f"{field}_coincident"][1][self.index, goals.index(f"{field}.{side}")]

    def heading(self, field: str, side: str) -> str:
        return f"{field} {side} = {figure(self.value(field, side))} {self.deck.fields[field].unit}"

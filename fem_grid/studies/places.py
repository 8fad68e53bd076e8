"""A result's variables, gathered by the kind of place, for its files and pictures. In the case's units."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from fem_grid.case.case import Case
from fem_grid.case.load import Load
from fem_grid.errors import choose
from fem_grid.loads.formation import GAP, STRETCH, Formation
from fem_grid.protocol import Array, Indices
from fem_grid.studies.placing import formations
from fem_grid.units import LENGTH, Units

Variables = Mapping[str, tuple[tuple[str, ...], Any, dict[str, str]]]


class Envelopes(NamedTuple):
    """One field under every load."""

    values: Array  # (load, extreme, place), the largest first
    unit: str
    meaning: str


@dataclass(frozen=True)
class Places:
    kind: str
    x: Array
    y: Array
    labels: dict[str, Any]  # "name" and "role", where it has them
    shape: dict[str, Array]  # such as a bar's "top"
    cells: Indices | None
    fields: dict[str, Envelopes]

    @property
    def points(self) -> Array:
        return np.column_stack([self.x, self.y])


def _gathered(kind: str, variables: Variables) -> Places:
    prefix = "" if kind == "station" else f"{kind}_"
    cells = variables[f"{kind}_cells"][1] if f"{kind}_cells" in variables else None
    labels = {
        label: variables[prefix + label][1] for label in ("name", "role") if prefix + label in variables
    }
    shape = {
        name.removeprefix(f"{kind}_shape_"): values
        for name, (_, values, _) in variables.items()
        if name.startswith(f"{kind}_shape_")
    }
    fields = {
        name: Envelopes(values, attributes["units"], attributes["long_name"])
        for name, (dimensions, values, attributes) in variables.items()
        if dimensions == ("load", "extreme", kind) and "_position_" not in name
    }
    if kind == "point":
        labels = {"name": variables["point"][1]}
    x, y = (variables[prefix + axis][1] for axis in "xy")
    return Places(kind, x, y, labels, shape, cells, fields)


def places_of(variables: Variables) -> dict[str, Places]:
    """The stations, then whichever there are of faces, bars, connectors, supports, bearings and points."""
    kinds = (
        dimensions[0] for name, (dimensions, _, _) in variables.items() if name in ("x", f"{dimensions[0]}_x")
    )
    return {kind: _gathered(kind, variables) for kind in sorted(kinds, key=lambda kind: kind != "station")}


def support_lines(case: Case, bearings: Places) -> Array:
    """Every support as short lines, (lines, 2, 2). A point of support is a line of no length."""
    if case.mesh is None:
        names = bearings.labels["name"]
        first = np.flatnonzero(names[1:] == names[:-1])
        lines = bearings.points[first[:, None] + np.arange(2)]
        return lines[(lines[:, 0] != lines[:, 1]).any(axis=1)]
    groups, pairs = case.mesh.groups or {}, []
    for support in case.mesh.support:
        group = groups[support.group if support.group in groups else choose(support.group, groups, "group")]
        pairs += [*group.lines, *((node, node) for node in (*group.points, *group.nodes))]
    nodes = np.array(case.mesh.nodes) * case.system.show(case.mesh.scale(case.system), LENGTH)
    return nodes[np.array(pairs)]


def posed(load: Load, position: Mapping[str, Any], units: Units) -> tuple[Formation, Array]:
    """The formation and the pose, in kip and inch, that a summary's `position` describes."""
    pose = np.array([units.length(position["x"]), units.length(position["y"]), 0, 0])
    formation = next(
        own
        for own in formations(load, units)
        if own.truck is None
        or (own.truck.name, own.forward, own.trucks)
        == (position["vehicle"], position["direction"] == "forward", position["trucks"])
    )
    if (truck := formation.truck) is not None and truck.stretch:
        least = truck.axles[truck.stretch_from].behind - truck.axles[truck.stretch_from - 1].behind
        pose[STRETCH] = units.length(position["axle_spacing"]) - least
    if formation.trucks > 1:
        pose[GAP] = units.length(position["truck_gap"]) - formation.gap
    return formation, pose

"""What a case states, as numbers, for the tables and pictures of a result that may have been stored."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fem_grid.build.loads import LoadCase
from fem_grid.case.case import Case
from fem_grid.case.mesh import Mesh
from fem_grid.errors import choose
from fem_grid.loads.groups import GAP, STRETCH, LoadGroup
from fem_grid.protocol import Array
from fem_grid.quantities import parse_unit
from fem_grid.units import FORCE_PER_LENGTH, LENGTH, LINE_SPRING, Units


def mesh_scale(mesh: Mesh, units: Units) -> float:
    """The mesh's unit of length, in inches."""
    return units.length_size if mesh.unit is None else parse_unit(mesh.unit).size


def support_lines(case: Case, bearings: Array, names: NDArray[np.str_]) -> Array:
    """Every support as short lines, (lines, 2, 2). A point of support is a line of no length."""
    if case.mesh is None:
        first = np.flatnonzero(names[1:] == names[:-1])
        lines = bearings[first[:, None] + np.arange(2)]
        return lines[(lines[:, 0] != lines[:, 1]).any(axis=1)]
    return case.system.from_internal(np.concatenate(mesh_support_lines(case.mesh, case.system)), LENGTH)


def mesh_support_lines(table: Mesh, units: Units) -> list[Array]:
    """The lines of each of a mesh's supports, in inches."""
    # These load scipy.spatial, which would slow the start of every command.
    from fem_grid.models.meshed.holds import edges_through
    from fem_grid.models.meshed.triangulation import Triangulation

    groups = table.groups or {}
    nodes = np.array(table.nodes) * mesh_scale(table, units)
    mesh = None
    found = []
    for support in table.support:
        group = groups[support.group if support.group in groups else choose(support.group, groups, "group")]
        pairs = [*group.lines, *((node, node) for node in group.points)]
        lines = nodes[np.array(pairs, int).reshape(-1, 2)]
        if group.nodes:  # they are drawn as they are held: as lines where they follow one another
            mesh = mesh or Triangulation(nodes, np.array(table.triangles), units)
            held = mesh.number[list(group.nodes)]
            sides = mesh.edges[edges_through(mesh, held)]
            posts = np.setdiff1d(held, sides)
            lines = np.concatenate([lines, mesh.points[np.vstack([sides, np.column_stack([posts, posts])])]])
        found.append(lines)
    return found


def _is_stated(group: LoadGroup, stated: Mapping[str, Any]) -> bool:
    if group.truck is None:
        return True
    return (
        group.truck.name == stated["vehicle"]
        and group.forward == (stated["direction"] == "forward")
        and group.trucks == stated["trucks"]
    )


def stated_position(load: LoadCase, stated: Mapping[str, Any], units: Units) -> tuple[LoadGroup, Array]:
    """The load group and the position, in kip and inch, that a summary's `stated` describes."""
    position = np.array([units.length(stated["x"]), units.length(stated["y"]), 0, 0])
    load_group = next(group for group in load.groups if _is_stated(group, stated))
    truck = load_group.truck
    if truck is not None and truck.stretch:
        least = truck.axles[truck.stretch_from].behind - truck.axles[truck.stretch_from - 1].behind
        position[STRETCH] = units.length(stated["axle_spacing"]) - least
    if load_group.trucks > 1:
        position[GAP] = units.length(stated["truck_gap"]) - load_group.gap
    return load_group, position


def has_straight_supports(case: Case) -> bool:
    """Whether each support's points lie in order on a line, and the deck's outline is one loop."""
    return case.mesh is None


def has_regions(case: Case) -> bool:
    return bool(case.region or (case.mesh is not None and case.mesh.region))


def width_and_skew(case: Case) -> tuple[float, float] | None:
    """The deck's width in inches and its skew in degrees, if the case gives them."""
    return None if case.layout is None else (case.system.length(case.layout.width), case.layout.skew)


def stated_supports(case: Case, model: Mapping[str, Any]) -> list[dict[str, Any]]:
    """Every support and edge, in the case's units. `model` is that part of a result's summary."""
    units = case.system
    if case.mesh is None:
        assert case.layout is not None
        edges = case.layout.edges
        first, last = edges if isinstance(edges, tuple) else (edges, edges)
        return [
            *model["supports"],
            {"name": "edge y = 0", "kind": first},
            {"name": "edge y = width", "kind": last},
        ]
    supports = []
    for support in case.mesh.support:
        stated: dict[str, Any] = {"name": support.group, "kind": support.kind}
        for key, kind in (("spring", LINE_SPRING), ("point_spring", FORCE_PER_LENGTH)):
            if support.given(key):
                stated[key] = units.from_internal(units.read(getattr(support, key), kind), kind)
        supports.append(stated)
    return supports

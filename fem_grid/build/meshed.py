"""From a case with a [mesh] table to a plate on its supports."""

from collections import Counter
from collections.abc import Sequence
from itertools import chain
from typing import Any, cast

import numpy as np

from fem_grid import limits
from fem_grid.build.corrosion import losses_of
from fem_grid.build.damage import refuse_damage
from fem_grid.build.deck import rigidity_of
from fem_grid.build.loads import LoadCase, is_searched, standing_and_moving
from fem_grid.build.stated import mesh_scale
from fem_grid.case.case import Case
from fem_grid.case.layout import Region
from fem_grid.case.mesh import GMSH_ARRAY, Group, Mesh, MeshRegion, MeshSupport
from fem_grid.deck.properties import DeckProperties
from fem_grid.errors import InputError, choose, within
from fem_grid.models.meshed.holds import Hold, HoldKind, edges_through
from fem_grid.models.meshed.plate import MeshedPlate
from fem_grid.models.meshed.triangulation import Mask, Triangulation
from fem_grid.models.meshed.warnings import assumptions, mesh_warnings
from fem_grid.protocol import Array, Indices
from fem_grid.units import FORCE_PER_LENGTH, LENGTH, LINE_SPRING, PRESSURE, Units

_SAME_PLACE = 0.02  # inch


def meshed_structure(
    case: Case, deck: DeckProperties, loads: Sequence[LoadCase], tires: Array | None
) -> MeshedPlate:
    """The plate on a case's mesh, which must have been read in already. `tires` move, as its loads may."""
    table = case.mesh
    units = case.system
    assert table is not None and table.file is None
    _refuse_other_tables(case)
    if deck.rigidity is None:
        raise InputError("deck: a plate needs its stiffnesses. Give dx, dy and dxy.")
    mesh = _triangulation(table, units)
    holds = _holds(table, mesh)
    rigidities = [deck.rigidity]
    zones = np.zeros(len(mesh.cells), int)
    weights = np.full(len(mesh.cells), np.nan)
    warnings = _hidden_curves(table)
    for place, region in _regions(case, table):
        with within(place):
            inside = _covered(region, table, mesh)
            rigidity = rigidity_of(region, units, deck.rigidity) or deck.rigidity
        zones[inside] = len(rigidities)
        rigidities.append(rigidity)
        weights[inside] = np.nan if region.weight is None else units.read(region.weight, PRESSURE)
        if isinstance(region, Region) and _cuts_triangles(region, mesh):
            warnings.append(
                f"The border of {place} cuts through triangles, and each goes by its centroid. Moments near "
                "that border are rough: put mesh lines on it."
            )
    span = units.optional(case.check.span, LENGTH) if case.check else None
    losses = losses_of(case, deck)
    with within(table.name or "mesh"):
        plate = MeshedPlate(
            mesh, holds, deck, rigidities, zones, weights, _station_spacing(case), span, losses
        )
    plate.notes = assumptions(plate)
    standing, moving = standing_and_moving(loads)
    moving = moving if tires is None else np.concatenate([moving, tires])
    plate.warnings = [*warnings, *mesh_warnings(plate, standing, moving)]
    return plate


def _triangulation(table: Mesh, units: Units) -> Triangulation:
    with within(table.name or "mesh"):
        limits.refuse_above(limits.UNKNOWNS, 4.5 * len(table.triangles), "unknowns", "Use a coarser mesh.")
        nodes = np.array(table.nodes) * mesh_scale(table, units)
        return Triangulation(nodes, np.array(table.triangles), units)


def mesh_and_regions(case: Case, table: Mesh) -> tuple[Triangulation, list[Mask]]:
    """The case's triangles, and those of each region, checked as they are for its plate."""
    _refuse_other_tables(case)
    mesh = _triangulation(table, case.system)
    _holds(table, mesh)
    covered = []
    for place, region in _regions(case, table):
        with within(place):
            covered.append(_covered(region, table, mesh))
    return mesh, covered


def lifting_size(case: Case) -> tuple[int, int]:
    """The nodes that can lift, and no more unknowns than the plate will have, from its table alone.

    A node that no support holds has six unknowns. There are 1.5 sides to a triangle at the least, with
    one each, and supports hold no more than three sides for each of their nodes.
    """
    table = case.mesh
    assert table is not None
    held: set[int] = set()
    lifting: set[int] = set()
    for support in table.support:
        with within(f'mesh.support "{support.group}"'):
            group = _group(table, support.group)
        nodes = {*group.nodes, *group.points, *chain.from_iterable(group.lines)}
        held |= nodes
        if support.kind == "lifting":
            lifting |= nodes
    if not lifting:
        return 0, 0
    corners = len(set(chain.from_iterable(table.triangles)))
    return len(lifting), 6 * (corners - len(held)) + 3 * len(table.triangles) // 2 - 3 * len(held)


def _station_spacing(case: Case) -> float:
    """The distance between stations, in inches.

    Stations must catch the peak under a given tire. A truck whose position is searched for comes to them.
    """
    return 2.5 if all(is_searched(load) for load in case.load if load.given("patches", "vehicle")) else 1.5


def _refuse_other_tables(case: Case) -> None:
    remedies = {
        "layout": "The mesh is the deck's plan: keep one of the two.",
        "support": "Name a group of the mesh in [[mesh.support]].",
        "edge_beam": "Mesh the beam as a narrow region with its stiffness.",
        "banding": "Mesh the bar as a narrow region with its stiffness.",
        "joint": "Leave a slit in the mesh for an unbolted joint.",
    }
    refuse_damage(case, "does not apply with [mesh]. It needs a grillage, on a [layout].")
    for name in case.given(*remedies):
        raise InputError(f"{name} does not apply with [mesh]. {remedies[name]}")
    if case.model.kind != "plate":
        raise InputError(
            'model.kind: a mesh makes a plate. Use "plate", or give a [layout] for the grillage.'
        )
    if case.model.mesh_size is not None:
        raise InputError("model.mesh_size does not apply with [mesh]. Set the size in the mesher.")
    if case.system.length(case.model.edge_strip or 0.0):
        raise InputError("model.edge_strip does not apply with [mesh]. Draw the strip as part of the mesh.")


def _group(table: Mesh, name: str) -> Group:
    groups = table.groups or {}
    if not groups:
        raise InputError(
            f'there is no group "{name}", as the mesh has none. Name its supports and regions in the mesher: '
            "physical groups in Gmsh, sets in Abaqus, arrays of 0 and 1 in VTU."
        )
    return groups[name if name in groups else choose(name, groups, "group")]


def _hidden_curves(table: Mesh) -> list[str]:
    """Warn where a curve of a support may have been filed under another of its groups."""
    held = [_group(table, support.group) for support in table.support]
    from_gmsh = {name: group for name, group in (table.groups or {}).items() if name.startswith(GMSH_ARRAY)}
    free = [f'"{name}"' for name, group in from_gmsh.items() if group.lines and group not in held]
    if not free or not any(group in held for group in from_gmsh.values()):
        return []
    return [
        f"Gmsh's VTK files keep only one group for each curve, so the lines of {', '.join(free)} may belong "
        "to a support too. Check the supports that were found, or save the mesh as .msh."
    ]


def _holds(table: Mesh, mesh: Triangulation) -> list[Hold]:
    if not table.support:
        usable = [
            f'"{name}"'
            for name, group in (table.groups or {}).items()
            if group.given("lines", "points", "nodes")
        ]
        groups = f"Its groups are {', '.join(usable)}." if usable else "First name its edges in the mesher."
        raise InputError(f'mesh: it has no supports. Give [[mesh.support]] with group = "NAME". {groups}')
    holds = []
    for support in table.support:
        with within(f'mesh.support "{support.group}"'):
            holds.append(_hold(support, _group(table, support.group), mesh))
    for group, count in Counter(id(_group(table, hold.name)) for hold in holds).items():
        if count > 1:
            name = next(hold.name for hold in holds if id(_group(table, hold.name)) == group)
            raise InputError(f'mesh.support "{name}" is given {count} times. Keep one of them.')
    return holds


def _hold(support: MeshSupport, group: Group, mesh: Triangulation) -> Hold:
    def numbered(given: Sequence[Any]) -> Indices:
        nodes = mesh.number[np.array(given, int)]
        if (nodes < 0).any():
            raise InputError(
                "it has nodes that belong to no triangle. Embed it in the surface and mesh again."
            )
        return nodes

    lines = mesh.edges_between(numbered(group.lines).reshape(-1, 2))
    if (lines < 0).any():
        raise InputError(
            f"it has lines that are not sides of triangles: {np.count_nonzero(lines < 0):,} of "
            f"{len(lines):,}. Embed it in the surface and mesh again."
        )
    nodes = numbered(group.nodes)
    edges = np.union1d(lines, edges_through(mesh, nodes))
    points = np.setdiff1d(np.union1d(nodes, numbered(group.points)), mesh.edges[edges])
    if not len(edges) and not len(points):
        raise InputError("this group has no lines, points or nodes. Name one that has.")
    if len(points) and support.kind == "clamped":
        where = mesh.place(mesh.points[points[0]])
        raise InputError(
            f"a plate cannot be clamped at a single point ({where}). Clamp a line or an opening."
        )
    for part, name, members in (("lines", "spring", edges), ("points", "point_spring", points)):
        if support.given(name) and not len(members):
            raise InputError(f"{name} acts on {part}, and this group has none. Use the other kind of spring.")
        if support.given("spring", "point_spring") and len(members) and not support.given(name):
            raise InputError(f"this group also has {part}, which would be rigid. Give {name} too.")
    spring = mesh.units.optional(support.spring, LINE_SPRING)
    point_spring = mesh.units.optional(support.point_spring, FORCE_PER_LENGTH)
    return Hold(support.group, edges, points, cast(HoldKind, support.kind), spring, point_spring)


def _regions(case: Case, table: Mesh) -> list[tuple[str, Region | MeshRegion]]:
    """Each region with its name for messages, those that lie on top last."""
    groups = [(f'mesh.region "{region.group}"', region) for region in table.region]
    boxes = [
        (f'region "{region.name}"' if region.name else f"region (item {number})", region)
        for number, region in enumerate(case.region, start=1)
    ]
    return [*groups, *boxes]


def _box(region: Region, mesh: Triangulation) -> Array:
    """The least x and y, and the greatest."""
    ranges = (region.x, region.y)
    return np.array(
        [sorted(map(mesh.units.length, ends)) if ends else (-np.inf, np.inf) for ends in ranges]
    ).T


def _covered(region: Region | MeshRegion, table: Mesh, mesh: Triangulation) -> Mask:
    if isinstance(region, MeshRegion):
        inside = np.isin(np.arange(len(mesh.cells)), _group(table, region.group).triangles)
        cause = "this group has no triangles. Name a group of surface cells."
    else:
        low, high = _box(region, mesh)
        inside = ((low <= mesh.triangles.centres) & (mesh.triangles.centres < high)).all(axis=1)
        cause = "it holds the centroid of no triangle. Check x and y, or refine the mesh."
    if not inside.any():
        raise InputError(cause)
    return inside


def _cuts_triangles(region: Region, mesh: Triangulation) -> bool:
    low, high = _box(region, mesh)
    boxes = mesh.triangles.boxes
    inside = (boxes[:, :2] > low - _SAME_PLACE) & (boxes[:, 2:] < high + _SAME_PLACE)
    shrunk = np.clip([low + _SAME_PLACE, high - _SAME_PLACE], boxes[:, :2].min(0), boxes[:, 2:].max(0))
    centres = mesh.triangles.centres
    corners = mesh.points[mesh.cells]
    taken = ((low <= centres) & (centres < high)).all(axis=1)
    reaching = ((shrunk[0] < corners) & (corners < shrunk[1])).all(axis=2).any(axis=1)
    return bool(((taken | reaching) & ~inside.all(axis=1)).any())

"""An orthotropic Kirchhoff plate on a triangle mesh, as a structure that is ready for its supports."""

from collections.abc import Mapping, Sequence
from dataclasses import astuple
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import block_diag, csc_array, csr_array
from scipy.spatial import KDTree

from fem_grid.deck.corrosion import Loss
from fem_grid.deck.properties import DeckProperties
from fem_grid.deck.rigidity import Rigidity
from fem_grid.deck.stress import StressSection
from fem_grid.errors import InputError
from fem_grid.models.corroded import corroded_zones, require_covering
from fem_grid.models.fills import Fills
from fem_grid.models.meshed.argyris import as_rows, bending_stiffness, bulge_stiffness, fields, line_stiffness
from fem_grid.models.meshed.bar_ends import bar_ends
from fem_grid.models.meshed.coarseness import coarseness
from fem_grid.models.meshed.holds import Hold, edges_of, require_standing
from fem_grid.models.meshed.stations import StationGrid, lattice
from fem_grid.models.meshed.triangulation import Triangulation
from fem_grid.models.meshed.unknowns import Unknowns
from fem_grid.models.smeared import TO_NO_MOMENT, BarEnds, SmearedBars, Surroundings, bar_shear_sites
from fem_grid.models.structure import EDGE_SHARE, WEB_REACH, FieldChoice, Restraint, Structure
from fem_grid.protocol import STATION_FIELDS, Array, Indices, Sites
from fem_grid.units import Units

_ON_THE_EDGE = 0.02  # inch: a point typed in other units may miss the border by this much
_MANY_STATIONS = 100_000


class MeshedPlate(Structure):
    """A plate of any outline.

    `zones` gives each triangle's place in `rigidities`, and `weights` its own weight per area, or NaN.

    A mesh has no stringers of its own, so its span is known only if it is stated.
    """

    def __init__(
        self,
        mesh: Triangulation,
        holds: Sequence[Hold],
        deck: DeckProperties,
        rigidities: Sequence[Rigidity],
        zones: Indices,
        weights: Array,
        station_spacing: float,
        stated_span: float | None = None,
        losses: Sequence[Loss] = (),
    ) -> None:
        self._has_regions = len(rigidities) > 1
        self.deck = deck
        self._web_left = np.array([self.softening(rigidity.dx) for rigidity in rigidities])[zones]
        x, y = mesh.triangles.centres.T
        require_covering(losses, x, y)
        corroded = corroded_zones(deck, losses, rigidities, zones, x, y)
        rigidities, zones = corroded.rigidities, corroded.zone
        self.mesh = mesh
        self.holds = holds
        self.weights = weights
        self._station_spacing = station_spacing
        self._zones = zones
        self.stated_span = stated_span
        clamping = edges_of(mesh, [hold for hold in holds if hold.kind == "clamped"])
        self._continuous = np.flatnonzero(clamping | (edges_of(mesh, holds) & ~mesh.border))
        hogged_span = (stated_span or self.span) if len(self._continuous) else None
        self.bars = SmearedBars(deck, corroded, mesh.outline, hogged_span)
        self.extras = self.bars.extras
        self.rigidities = np.array([astuple(rigidity) for rigidity in rigidities])[zones]
        require_standing(mesh, holds, self.rigidities[:, 2] == 0)
        one, other = mesh.sides.T // 3
        steps = (self.rigidities[one] != self.rigidities[other]).any(axis=1)
        self._cut = steps | edges_of(mesh, holds)
        firm = [hold for hold in holds if hold.spring is None]
        simple = edges_of(mesh, [hold for hold in firm if hold.kind == "simple"])
        clamped = edges_of(mesh, [hold for hold in firm if hold.kind == "clamped"])
        unknowns = Unknowns(mesh, simple, clamped, steps)
        self._shapes = unknowns.shapes
        self._expand = unknowns.expand
        self.curved = np.abs(unknowns.bulges) > 1e-4 * mesh.lengths  # by more than rounded coordinates
        self._gather = csc_array(block_diag([unknowns.expand.T, [[1.0]]]))
        bulges = bulge_stiffness(self._shapes, self.rigidities, mesh, unknowns.bulges)
        self.stiffness = self._reduced(bending_stiffness(self._shapes, self.rigidities) + bulges)
        self.coordinates = unknowns.coordinates
        self.outline = mesh.outline
        self.restraints = [self._restraint(hold) for hold in holds]
        self.held: Indices = np.empty(0, int)
        self._typical_side = float(
            np.sqrt(2 * np.average(mesh.triangles.areas, weights=mesh.triangles.areas))
        )
        self.resolution = (self._typical_side / 2, self._typical_side / 2)

    @cached_property
    def span(self) -> float:
        """Twice the greatest distance from a support."""
        held = np.concatenate([hold.nodes(self.mesh) for hold in self.holds])
        return float(2 * KDTree(self.mesh.points[held]).query(self.mesh.triangles.centres)[0].max())

    def _reduced(self, matrix: csr_array) -> csr_array:
        reduced = self._expand.T @ matrix @ self._expand
        return csr_array((reduced + reduced.T) / 2)

    def _restraint(self, hold: Hold) -> Restraint:
        mesh = self.mesh
        nodes = hold.nodes(self.mesh)
        springs = []
        held = [np.empty(0, int)]
        if hold.spring is None:
            held.append(mesh.edges[hold.edges].ravel())
        else:
            springs.append(hold.spring * self._reduced(line_stiffness(self._shapes, mesh, hold.edges)))
        if hold.point_spring is None:
            held.append(hold.points)
        else:
            each = np.full(len(hold.points), hold.point_spring)
            springs.append(csr_array((each, (hold.points, hold.points)), self.stiffness.shape))
        share = hold.shares(mesh)[nodes]
        share[share == 0] = np.inf  # a point has a reaction, but none per length
        giving = sum(springs[1:], springs[0]) if springs else None
        return Restraint(
            hold.name, nodes, share, np.unique(np.concatenate(held)), giving, hold.kind == "lifting"
        )

    def loads(self, patches: Array) -> csc_array:
        return self.bars.with_pressures(csc_array(self._gather @ self._shapes.loads(patches)), patches)

    def region_weights(self, deck_weight: float) -> Array:
        """What regions weigh beyond the deck's own weight, as three small patches in each triangle."""
        mesh = self.mesh
        which = np.flatnonzero(np.isfinite(self.weights))
        areas = mesh.triangles.areas[which]
        centres = mesh.triangles.centres[which, None] + mesh.triangles.offsets[which] / 2  # Gauss's points
        sides = 0.4 * areas / mesh.longest_sides[which]  # they fit inside
        rest = np.column_stack([sides, sides, (self.weights[which] - deck_weight) * areas / 3])
        return np.hstack([centres.reshape(-1, 2), np.repeat(rest, 3, axis=0)])

    def _zone_of(self, which: Indices, place: Indices, count: int) -> Indices:
        zone = np.zeros(count, int)
        zone[place] = self._zones[which, None]  # a place lies in one zone, as their borders are cut
        return zone

    def _averaged(self, which: Indices, local: Array, place: Indices, points: Array) -> dict[str, csr_array]:
        """The fields at these points, each the mean over the triangles that meet there."""
        count = len(points)
        share = 1 / np.bincount(place.ravel(), minlength=count)[place][..., None]
        found = {
            name: as_rows(self._shapes, which, share * values, place, count) @ self._expand
            for name, values in fields(self._shapes, which, local, self.rigidities).items()
        }
        zone = self._zone_of(which, place, count)
        whole = (count, self._expand.shape[1] + 1)  # the last entry is the force that landed
        found = {
            name: csr_array((rows.data, rows.indices, rows.indptr), whole) for name, rows in found.items()
        }
        return self.bars.with_stresses(found, points[:, 0], points[:, 1], zone, self._surroundings(points))

    def _surroundings(self, points: Array) -> Surroundings:
        """A mesh has one span. With any continuous support, it is taken as an end span."""
        spans = np.full(len(points), self.stated_span or self.span)
        if not len(self._continuous):
            return Surroundings(spans, np.full(len(points), np.inf))
        stringers = self.mesh.along(self._continuous, np.linspace(-1, 1, 17)).reshape(-1, 2)
        return Surroundings(spans * (1 - TO_NO_MOMENT), KDTree(stringers).query(points)[0])

    def stress_sections(self) -> dict[str, StressSection]:
        return self.bars.named(with_outer=False)

    def _station_grid(self) -> StationGrid:
        count = len(self.mesh.cells)
        wanted = min(np.ceil(self._typical_side / self._station_spacing), np.sqrt(2 * _MANY_STATIONS / count))
        return lattice(self.mesh, int(np.clip(wanted, 2, 8)), self._cut)

    @cached_property
    def station_fills(self) -> Fills:
        grid = self._station_grid()
        return self.bars.fills(self._zone_of(np.arange(len(self.mesh.cells)), grid.station, len(grid.places)))

    def fills_at(self, x: Array, y: Array) -> Fills:
        point, which = self._holding(np.column_stack([x, y]).astype(float))
        return self.bars.fills(self._zone_of(which, point[:, None], len(x)))

    def sites(self) -> Sequence[Sites]:
        count = len(self.mesh.cells)
        grid = self._station_grid()
        found = self._averaged(np.arange(count), grid.local, grid.station, grid.places)
        quantities = {name: STATION_FIELDS[name] for name in found}
        x, y = grid.places.T
        sites = [Sites("station", x, y, found, quantities, cells=grid.cells)]
        if self._bar_ends:
            sites.append(bar_shear_sites(self.probe, self._bar_ends, self.deck.main_spacing or 0.0))
        return sites

    @cached_property
    def _bar_ends(self) -> BarEnds | None:
        if not self.deck.main_spacing:
            return None
        one, other = self._web_left[self.mesh.sides.T // 3]
        steps = np.flatnonzero((one != other) & ~edges_of(self.mesh, self.holds))
        borders = [Hold("region", steps, np.empty(0, int))]
        return bar_ends(self.mesh, self.holds, borders, self.deck.main_spacing)

    def shear_field(self) -> FieldChoice:
        return FieldChoice("end", ("main_shear",)) if self._bar_ends else super().shear_field()

    def web_left(self, x: Array, y: Array) -> Array:
        left = np.ones(len(x))
        for offset in (-WEB_REACH, 0.0, WEB_REACH) if self._has_regions else ():
            point, which, _ = self.mesh.triangles.holding(np.column_stack([x + offset, y]), _ON_THE_EDGE)
            np.minimum.at(left, point, self._web_left[which])
        return left

    def probe(self, x: Array, y: Array) -> Mapping[str, csr_array]:
        """The fields at these points.

        On the border of a region, the values are those of the side that is stiffer along x.
        """
        points = np.column_stack([x, y]).astype(float)
        point, which = self._holding(points)
        local = self.mesh.triangles.local(which, points[point, None])
        return self._averaged(which, local, point[:, None], points)

    def _holding(self, points: Array) -> tuple[Indices, Indices]:
        """Pairs of a point and a triangle that it is read in."""
        point, which, outside = self.mesh.triangles.holding(points, _ON_THE_EDGE)
        nearest = np.full(len(points), np.inf)
        np.minimum.at(nearest, point, outside)
        if np.isinf(nearest).any():
            where = self.mesh.place(points[np.isinf(nearest)][0])
            raise InputError(f"{where} is off the mesh, or in an opening. Give a point on the deck.")
        closest = outside <= nearest[point] + 1e-9
        point = point[closest]
        which = which[closest]
        stiffest = np.empty(len(points), int)
        order = np.lexsort(self.rigidities[which].T[::-1])
        stiffest[point[order]] = which[order]
        alike = (self.rigidities[which] == self.rigidities[stiffest[point]]).all(axis=1)
        return point[alike], which[alike]

    def unknown_names(self) -> NDArray[np.str_]:
        """What each unknown is: "w" or "shape".

        A support or a region's border mixes the slopes and curvatures, so those share one name.
        """
        return np.where(np.arange(len(self.coordinates)) < len(self.mesh.points), "w", "shape")

    @property
    def spans(self) -> list[float]:
        return [] if self.stated_span is None else [self.stated_span]

    def span_lengths(self, x: Array, y: Array) -> dict[str, Array]:
        return {} if self.stated_span is None else {"spans": np.full(len(x), self.stated_span)}

    def near_free_edge(self, x: Array, y: Array) -> NDArray[np.bool_]:
        from scipy.spatial import KDTree

        mesh = self.mesh
        free = np.flatnonzero(mesh.border & ~edges_of(mesh, self.holds))
        if not len(free):
            return np.zeros(len(x), bool)
        assert self.deck.rigidity is not None
        length, width = np.ptp(mesh.points, axis=0)
        reach = min(self.deck.rigidity.edge_reach(self.stated_span or length), EDGE_SHARE * width)
        border = mesh.along(free, np.linspace(-1, 1, 9)).reshape(-1, 2)
        return KDTree(border).query(np.column_stack([x, y]))[0] < reach

    @property
    def stringer_lines(self) -> Array:
        return self.mesh.points[self.mesh.edges[edges_of(self.mesh, self.holds)]]

    def layout_summary(self, units: Units) -> dict[str, Any]:
        return {"supports": [hold.summary(self.mesh) for hold in self.holds]}

    @property
    def has_regions(self) -> bool:
        return self._has_regions

    @property
    def irregularities(self) -> list[str]:
        return ["an outline from a mesh"]

    def coarse_mesh_warnings(self, patches: Array, units: Units) -> list[str]:
        return coarseness(self.mesh, self.rigidities, self.span, patches, np.empty((0, 5)))

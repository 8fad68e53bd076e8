"""The plate on its plan: stiffness, supports, loads and responses."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csc_array, csr_array

from fem_grid.deck.plan import BOLT_STIFFNESS, AddedBeam, Plan
from fem_grid.deck.properties import DeckProperties
from fem_grid.deck.stress import StressSection
from fem_grid.errors import InputError
from fem_grid.models.added_beams import BeamOnNodes, beam_sites, with_beams
from fem_grid.models.corroded import require_covering
from fem_grid.models.fills import Fills
from fem_grid.models.laid_out import LaidOutStructure
from fem_grid.models.plate.bar_lines import among_stringers, bar_ends, hogged_span, on_outer_bar, on_steel
from fem_grid.models.plate.fields import Samples, field_rows
from fem_grid.models.plate.meshing import COARSE, make_axes, sizes_under
from fem_grid.models.plate.patches import patch_loads
from fem_grid.models.plate.shear import Shearing
from fem_grid.models.plate.stiffness import assemble, bar_term, bending_terms
from fem_grid.models.smeared import SmearedBars, Surroundings, bar_shear_sites
from fem_grid.models.stringers import line_restraint
from fem_grid.models.structure import FieldChoice, Restraint
from fem_grid.models.supported import picking, scaled_rows
from fem_grid.models.zones import zones_at
from fem_grid.parallel import cached_property
from fem_grid.protocol import (
    FACE_MOMENT,
    SIZE_X,
    SIZE_Y,
    STATION_FIELDS,
    Array,
    Indices,
    Sites,
    X,
    Y,
)
from fem_grid.table import figure
from fem_grid.units import LENGTH, Units

W, W_Y, W_S, W_SY = range(4)


class Plate(LaidOutStructure):
    """A deck as an orthotropic plate.

    `sizes` are the largest elements along x and y. The mesh is finer under `standing` patches.
    """

    held: Indices = np.empty(0, int)

    def __init__(
        self,
        deck: DeckProperties,
        plan: Plan,
        sizes: tuple[float, float],
        standing: Array | None = None,
        shearing: Shearing = Shearing(),  # noqa: B008  # a tuple
    ) -> None:
        if deck.rigidity is None:
            raise InputError("deck: a plate needs its stiffnesses. Give dx, dy and dxy.")
        self.deck = deck
        self.plan = plan
        self.s, self.y = make_axes(plan, deck.rigidity, sizes, standing)
        s, y = np.meshgrid(self.s.middles, self.y.middles, indexing="ij")
        require_covering(plan.losses, s, y)
        zones = zones_at(deck, plan, plan.losses, s, y)
        self.zone = zones.zone
        self._bars = SmearedBars(deck, zones, plan.outline, hogged_span(plan), plan.fills)
        self.shearing = shearing
        self.rigidities = [replace(zone, dx=zone.dx * shearing.stiffer) for zone in zones.rigidities]
        self._strains = shearing.strains(self.s.lengths) if shearing.ratio else np.empty((0, 4))
        self.extras = self._bars.extras
        self.outline = plan.outline
        self.resolution = (float(self.s.lengths.max()), float(self.y.lengths.max()))
        self.unknowns = np.arange(4 * len(self.s.nodes) * len(self.y.nodes)).reshape(-1, len(self.y.nodes), 4)
        self.coordinates = np.repeat(
            np.column_stack(self.plan.crossings(self.s.nodes, self.y.nodes)), 4, axis=0
        )
        self.restraints = [*self._stringers(), *self._edges()]
        self.added_beams = [joined for beam in plan.beams for joined in self._joined(beam)]
        self.notes = self._notes()

    @cached_property
    def stiffness(self) -> csr_array:
        """Assembled on first use, so that a deck too large to lift is refused before that."""
        rigidity = self.rigidities[0]
        terms = bending_terms(self.s, self.y, self.plan.tan_skew, self.rigidities, self.zone, self.shearing)
        bolts = []
        for splice in self.plan.splices:
            # Each panel ends at the joint's centre line. A beam there makes up the rest of its edge strip.
            node = self.y.node_at(splice.y)
            missing = max(0.0, self.plan.edge_strip - splice.gap / 2)
            terms += [
                bar_term(self.s, self.y, side, rigidity.dx * missing, self.shearing)
                for side in (node, node + 1)
            ]
            if splice.bolt_spacing is not None:
                places = self.plan.bolts(splice.bolt_spacing)
                after = self.y.stretch_at(np.full(len(places), splice.y))
                low, high = (
                    self._fields(places, np.full(len(places), splice.y), side)["w"]
                    for side in (after - 1, after)
                )
                slip = (high - low)[:, : self.unknowns.size]
                bolts.append(BOLT_STIFFNESS * (slip.T @ slip))
        return with_beams(csr_array(sum(bolts, assemble(terms))), self.added_beams)

    def _joined(self, beam: AddedBeam) -> Iterator[BeamOnNodes]:
        """An edge beam on its mesh line, or a banding bar on each panel's end."""
        if beam.is_along_bars:
            splice = self.plan.joint_at(beam.place)
            line = (
                self.y.node_at(splice.y) + (beam.place > splice.y) if splice else self.y.node_at(beam.place)
            )
            chains = [self.unknowns[:, line]]
            slope, length = W_S, 1.0
        else:
            panel_starts = np.flatnonzero(self.y.lengths == 0) + 1
            chains = np.split(self.unknowns[self.s.node_at(beam.place)], panel_starts)
            slope, length = W_Y, np.hypot(1, self.plan.tan_skew)
        for chain in chains:
            deflections, slopes = (picking(chain[:, k], self.unknowns.size) for k in (W, slope))
            yield BeamOnNodes(beam, self.coordinates[chain[:, W]], deflections, slopes / length)

    def _stringers(self) -> list[Restraint]:
        restraints = []
        for line in self.plan.holding:
            unknowns = self.unknowns[self.s.node_at(line.x)]
            slope = picking(unknowns[:, W_Y], self.unknowns.size)
            restraints.append(
                line_restraint(
                    line,
                    self.y.nodes,
                    unknowns[:, W],
                    slope,
                    also_held=unknowns[:, W_Y],
                    clamping=unknowns[:, W_S:].ravel(),
                    tan_skew=self.plan.tan_skew,
                )
            )
        return restraints

    def _edges(self) -> list[Restraint]:
        nodes = self.s.nodes
        share = np.diff(np.concatenate([nodes[:1], self.s.middles, nodes[-1:]]))
        restraints = []
        for kind, node, name in zip(self.plan.edges, (0, -1), ("edge y = 0", "edge y = width"), strict=True):
            if kind != "free":
                unknowns = self.unknowns[:, node]
                held = unknowns if kind == "clamped" else unknowns[:, [W, W_S]]
                restraints.append(Restraint(name, unknowns[:, W], share, held.ravel()))
        return restraints

    def _notes(self) -> list[str]:
        theory, shear = (
            ("plate", "shear in the main bars")
            if self.shearing.ratio
            else ("Kirchhoff plate", "no shear deformation")
        )
        notes = [
            f"A linear elastic, orthotropic {theory} of {len(self.s.lengths)} × "
            f"{np.count_nonzero(self.y.lengths)} bicubic Hermite elements, with {shear}."
        ]
        if self.deck.stress_factors():
            notes.append(
                "Beyond an outer main bar there is no steel: maps show no stress, and a point reads that bar."
            )
        notes += self._bars.notes
        if any(splice.bolt_spacing for splice in self.plan.splices):
            notes.append("A splice bolt passes shear from panel to panel, and no moment.")
        return notes

    def _zone_of(self, along: Samples, across: Samples) -> Indices:
        return self.zone[along.element[along.of_point], across.element[across.of_point]]

    def _rows(self, along: Samples, across: Samples, s: Array, y: Array) -> dict[str, csr_array]:
        nodes = (len(self.s.nodes), len(self.y.nodes))
        zone = self._zone_of(along, across)
        fields = field_rows(along, across, nodes, self.plan.tan_skew, self.rigidities, zone)
        outer = on_outer_bar(self.plan, self.deck.main_spacing or 0.0, y)[across.of_point]
        y = y[across.of_point]
        spans, distances = among_stringers(self.plan, s)
        if self.shearing.ratio:
            spans = np.full(len(s), np.inf)
        around = Surroundings(spans[along.of_point], distances[along.of_point], outer)
        return self._bars.with_stresses(fields, s[along.of_point] + y * self.plan.tan_skew, y, zone, around)

    def _samples(self, s: Array, y: Array, y_stretch: Indices) -> tuple[Samples, Samples]:
        points = np.arange(len(s))
        along = Samples(points, *self.shearing.weights(self.s, s, self.s.stretch_at(s)))
        return along, Samples(points, *self.y.weights(y, y_stretch))

    def _fields(self, s: Array, y: Array, y_stretch: Indices) -> dict[str, csr_array]:
        return self._rows(*self._samples(s, y, y_stretch), s, y)

    def fills_at(self, x: Array, y: Array) -> Fills:
        nearest = on_steel(self.plan, y)
        samples = self._samples(x - y * self.plan.tan_skew, nearest, self.y.stretch_at(nearest))
        return self._bars.fills(self._zone_of(*samples))

    @cached_property
    def station_fills(self) -> Fills:
        return self._bars.fills(self._zone_of(*self._station_samples(*self._station_lines())))

    def loads(self, patches: Array) -> csc_array:
        loads = patch_loads(self.s.nodes, self.y.nodes, self.plan.tan_skew, patches, self._strains)
        return self._bars.with_pressures(loads, patches)

    def probe(self, x: Array, y: Array) -> dict[str, csr_array]:
        y = np.asarray(y, float)
        s = np.asarray(x, float) - y * self.plan.tan_skew
        fields = self._fields(s, y, self.y.stretch_at(y))
        stresses = self._bars.stresses
        nearest = on_steel(self.plan, y)
        if stresses and (nearest != y).any():
            on_bars = self._fields(s, nearest, self.y.stretch_at(nearest))
            fields |= {name: on_bars[name] for name in (*stresses, "my_local") if name in fields}
        return fields

    def stress_sections(self) -> dict[str, StressSection]:
        spacing = self.deck.main_spacing or 0.0
        return self._bars.named(bool(on_outer_bar(self.plan, spacing, np.ravel(self.plan.panels)).any()))

    def _station_lines(self) -> tuple[tuple[Array, Indices], tuple[Array, Indices]]:
        """Along s and along y: the stations' places, and the stretch of the axis that each is read in."""
        return self.s.stations(), self.y.stations(np.ravel(self.plan.panels) if self._bars.stresses else ())

    def _station_samples(self, s: tuple[Array, Indices], y: tuple[Array, Indices]) -> tuple[Samples, Samples]:
        row, column = np.divmod(np.arange(len(s[0]) * len(y[0])), len(y[0]))
        return Samples(row, *self.shearing.weights(self.s, *s)), Samples(column, *self.y.weights(*y))

    def sites(self) -> list[Sites]:
        stresses = self._bars.stresses
        (s, s_stretch), (y, y_stretch) = lines = self._station_lines()
        along, across = self._station_samples(*lines)
        fields = self._rows(along, across, s, y)
        has_steel = (np.abs(on_steel(self.plan, y) - y) < 1e-6).astype(float)[across.of_point]
        for name in stresses:
            fields[name] = scaled_rows(fields[name], has_steel)
            fields[name].eliminate_zeros()
        corner = (
            np.flatnonzero(np.diff(s_stretch) == 0)[:, None] * len(y)
            + np.flatnonzero(np.diff(y_stretch) == 0)
        ).ravel()
        cells = corner[:, None] + np.array([0, len(y), len(y) + 1, 1])
        stations = Sites(
            "station",
            *self.plan.crossings(s, y),
            fields,
            {name: STATION_FIELDS[name] for name in fields},
            cells=cells,
        )
        return [
            stations,
            *beam_sites(self.added_beams, self.unknowns.size + self.extras),
            *self._faces(),
            *self._bar_ends(),
        ]

    @property
    def _knows_bar_shears(self) -> bool:
        return bool(self.deck.main_spacing and self.plan.holding)

    def _bar_ends(self) -> list[Sites]:
        """The shear in each main bar, on each side of each stringer."""
        if not self._knows_bar_shears:
            return []
        spacing = self.deck.main_spacing or 0.0
        softened = [zone.x for zone in self.plan.zones if self.softening(zone.rigidity.dx) < 1]
        return [bar_shear_sites(self._moments, bar_ends(self.plan, spacing, softened), spacing)]

    def _moments(self, x: Array, y: Array) -> dict[str, csr_array]:
        return self._fields(x - y * self.plan.tan_skew, y, self.y.stretch_at(y))

    def shear_field(self) -> FieldChoice:
        return FieldChoice("end", ("main_shear",)) if self._knows_bar_shears else super().shear_field()

    def _faces(self) -> list[Sites]:
        """The moment at each edge of a stringer's flange."""
        if not self.plan.faces:
            return []
        names, places = zip(*self.plan.faces, strict=True)
        x, y = self.plan.crossings(np.array(places), self.y.nodes)
        labels = {"name": np.repeat(names, len(self.y.nodes))}
        return [Sites("face", x, y, {"face_mx": self.probe(x, y)["mx"]}, {"face_mx": FACE_MOMENT}, labels)]

    def unknown_names(self) -> NDArray[np.str_]:
        return np.tile(("w", "w,y", "w,s", "w,sy"), self.unknowns.size // 4)

    def coarse_mesh_warnings(self, patches: Array, units: Units) -> list[str]:
        for patch in patches:
            centre = (patch[X] - patch[Y] * self.plan.tan_skew, patch[Y])
            sizes = patch[[SIZE_X, SIZE_Y]]
            under = zip((self.s, self.y), centre, sizes, strict=True)
            elements = [axis.longest_near(place, size / 2) for axis, place, size in under]
            if (elements > COARSE * sizes_under(patch[None], self.rigidities[0])[0]).any():
                along, across = (figure(units.from_internal(size, LENGTH)) for size in sizes)
                return [
                    f"The mesh is coarse for a patch of {units.text(sizes[0])} × {units.text(sizes[1])}, so "
                    f"moments under it may be several percent out. Give Analysis tire=({along}, {across}), "
                    "or set a smaller model.mesh_size."
                ]
        return []

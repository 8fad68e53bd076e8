"""The grillage on its plan: stiffness, supports, loads and responses."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csc_array, csr_array

from fem_grid.deck.bars import BarLayout, Break
from fem_grid.deck.plan import Plan
from fem_grid.deck.properties import DeckProperties
from fem_grid.deck.stress import StressSection
from fem_grid.errors import choose
from fem_grid.models.added_beams import beam_sites, with_beams
from fem_grid.models.breakable import Breakable
from fem_grid.models.fills import Fills
from fem_grid.models.grillage import sites, supports
from fem_grid.models.grillage.added_beams import beams_on
from fem_grid.models.grillage.assembly import Assembly
from fem_grid.models.grillage.breaks import Breaks
from fem_grid.models.grillage.contact import TireContact
from fem_grid.models.grillage.corrosion import with_corrosion
from fem_grid.models.grillage.damage import damaged
from fem_grid.models.grillage.edge_shear import slope_ties
from fem_grid.models.grillage.fields import Fibre, Fields
from fem_grid.models.grillage.filled import FilledStresses
from fem_grid.models.grillage.lattice import lay_out
from fem_grid.models.grillage.members import build, main_widths
from fem_grid.models.grillage.zones import with_zones
from fem_grid.models.laid_out import LaidOutStructure
from fem_grid.models.structure import BarMoments, FieldChoice
from fem_grid.protocol import Array, Sites
from fem_grid.units import KIP_IN, Units

_LIGHT_BARS = ("supplemental", "diagonal", "intermediate")


class Grillage(LaidOutStructure):
    """A deck as a frame of its bars.

    `units` are only for messages. Regions and concrete need the deck's rigidity.
    """

    def __init__(
        self,
        deck: DeckProperties,
        bars: BarLayout,
        plan: Plan,
        damage: Sequence[Break] = (),
        units: Units = KIP_IN,
    ) -> None:
        self.deck = deck
        self.plan = plan
        self.sections_are_per_width = bool(self.fills)
        undamaged = build(bars, plan, lay_out(bars, plan), deck.modulus)
        grid, self.damage_notes, self.damage_warnings = damaged(
            undamaged if self.fills else with_corrosion(undamaged), damage, units
        )
        self._bare = grid.frame.beams
        self.grid = with_zones(grid, deck) if self.has_regions or self.fills else grid
        self.frame = self.grid.frame
        self.assembly = assembly = Assembly(self.frame)
        self.coordinates = assembly.coordinates
        self._filled = FilledStresses(self.grid, deck) if self.fills else None
        self.extras = assembly.extras + (self._filled.pressures.extras - 1 if self._filled else 0)
        self.in_plane = assembly.unknown[:, [0, 1, 5]].ravel()
        self.outline = plan.outline
        self.resolution = (min(bars.pitch, 4.0), min(bars.main_spacing / 2, 2.5))
        self.added_beams = list(beams_on(self.grid, assembly))
        is_a_slab = self.fills or bars.equivalent
        self.slope_ties = slope_ties(self.grid, assembly) if is_a_slab and plan.holding else None
        self.restraints = supports.restraints(self.grid, assembly)
        self.held = supports.held_in_plan(self.grid, assembly, list(self.restraints))

    @cached_property
    def stiffness(self) -> csr_array:
        stiffness = with_beams(self.assembly.stiffness, self.added_beams)
        return stiffness + self.slope_ties.stiffness if self.slope_ties else stiffness

    @cached_property
    def fields(self) -> Fields:
        """The builder of its responses.

        Stresses take no help from concrete or a stiffer region, but do suffer in a softer one.
        """
        beams = self.frame.beams
        area = np.minimum(beams.area, self._bare.area)
        inertia = np.minimum(beams.inertia, self._bare.inertia)
        bare = replace(beams, area=area, inertia=inertia)
        stressed = tuple(np.unique(beams.role))
        if self._filled:
            basics = self.assembly.basics.copy()
            basics.resize((basics.shape[0], self.assembly.count + self.extras))
            return Fields(self.grid, basics, bare, (), self._filled)
        if self.grid.bars.equivalent:
            stressed = tuple(role for role in stressed if getattr(self.deck, role))
        return Fields(self.grid, self.assembly.basics, bare, stressed)

    @cached_property
    def _contact(self) -> TireContact:
        return TireContact(self.grid, self.assembly.spreading)

    def loads(self, patches: Array) -> csc_array:
        loads = self._contact.loads(patches)
        return self._filled.pressures.with_pressures(loads, patches) if self._filled else loads

    def probe(self, x: Array, y: Array) -> Mapping[str, csr_array]:
        return self.fields.stations(np.asarray(x, float), np.asarray(y, float))

    def fills_at(self, x: Array, y: Array) -> Fills:
        if self._filled is None:
            return Fills([None], np.zeros(len(x), int))
        zones = self._filled.zones(x, y)
        return Fills(zones.fills, zones.zone)

    @cached_property
    def station_fills(self) -> Fills:
        stations = sites.stations(self.fields)
        return self.fills_at(stations.x, stations.y)

    def strain(self, role: str, x: Array, y: Array, fibre: Fibre = "bottom") -> csr_array:
        """What a gauge on the nearest bar of this role would read at each place; tension is positive.

        `fibre` is "top", "bottom", or one height above the main bars' bottom.
        """
        role = choose(role, self.fields.stressed, "kind of bar")
        x, y = np.asarray(x, float), np.asarray(y, float)
        return self.fields.nearest_stress(role, x, y, fibre, self.frame.beams) / self.frame.modulus

    def sites(self) -> list[Sites]:
        return [
            sites.stations(self.fields),
            *beam_sites(self.added_beams, self.assembly.count + self.extras),
            *sites.faces(self.fields),
            sites.bars(self.fields),
            *sites.connectors(self.fields, self.assembly),
        ]

    def unknown_names(self) -> NDArray[np.str_]:
        names = np.empty(self.assembly.count, "U2")
        names[self.assembly.unknown] = ("ux", "uy", "w", "rx", "ry", "rz")
        return names

    @property
    def irregularities(self) -> list[str]:
        return super().irregularities + (["damage"] if self.damage_notes else [])

    def stress_sections(self) -> dict[str, StressSection]:
        if self._filled:
            stations = sites.stations(self.fields)
            zones = self._filled.zones(stations.x, stations.y)
            return self._filled.sections(zones).named(with_outer=True)
        stressed = self.fields.stressed
        return {
            name: section
            for name, section in self.fields.named_sections[0].items()
            if name.split()[0] in stressed
        }

    @property
    def validated_as(self) -> str:
        return "plate" if self.grid.bars.equivalent else "grillage"

    @property
    def calibrated_bars(self) -> BarLayout | None:
        return super().calibrated_bars if self.fills else self.grid.bars

    @property
    def bare_bar_warnings(self) -> list[str]:
        """None: its notes say what a region does to its bars."""
        return []

    def bending_fields(self) -> dict[str, FieldChoice]:
        roles = set(self.frame.beams.role.tolist())
        if not roles <= set(self.fields.stressed):
            return super().bending_fields()
        checked = [role for role in ("main", "cross", *_LIGHT_BARS) if role in roles]
        return {role: FieldChoice("bar", ("bar_top", "bar_bottom"), role) for role in checked}

    def _governing_fibres(self, role: str, section: StressSection) -> tuple[str, ...]:
        return f"{role}_top", f"{role}_bottom"

    def shear_field(self) -> FieldChoice:
        if self.deck.main_spacing is None:  # its beams stand for no real bars
            return super().shear_field()
        return FieldChoice("bar", ("bar_shear",), "main")

    @property
    def joint_stress_fields(self) -> dict[str, str]:
        if self.grid.bars.equivalent:
            return super().joint_stress_fields
        main = "connector_main_top" if self.grid.bars.riveting else "connector_main_stress"
        return {"main": main, "cross": "connector_cross_stress"}

    def breaks(self) -> Breakable:
        return super().breaks() if self.grid.bars.equivalent else Breaks(self.fields, self.assembly)

    def main_bar_moments(self, x: float, y: float) -> BarMoments:
        lattice = self.grid.lattice
        plan = self.plan
        mains = lattice.mains
        s = np.full(len(mains), x - y * plan.tan_skew).clip(plan.start + 1e-5, plan.end - 1e-5)
        names = self.frame.beams.name[lattice.first[mains] - mains].tolist()
        rows = self.fields.main_moments(np.arange(len(mains)), s)
        return BarMoments(rows, names, lattice.lines[mains], main_widths(self.grid))

    def gauge_strain(self, role: str, x: Array, y: Array, fibre: str) -> csr_array | None:
        return self.strain(role, x, y, fibre) if role in self.fields.stressed else None

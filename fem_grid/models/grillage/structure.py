"""The grillage on its plan: stiffness, supports, loads and responses."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy.sparse import csc_array, csr_array

from fem_grid.deck.bars import BarLayout, Break
from fem_grid.deck.plan import Plan
from fem_grid.deck.properties import DeckProperties
from fem_grid.errors import choose
from fem_grid.models.grillage import sites, supports
from fem_grid.models.grillage.assembly import Assembly
from fem_grid.models.grillage.contact import Contact
from fem_grid.models.grillage.damage import damaged
from fem_grid.models.grillage.fields import Fibre, Fields
from fem_grid.models.grillage.lattice import lay_out
from fem_grid.models.grillage.members import build
from fem_grid.models.grillage.zones import has_zones, with_zones
from fem_grid.protocol import Array, Sites
from fem_grid.units import KIP_IN, Units


class Grillage:
    """`units` are only for messages. Regions and concrete need the deck's rigidity."""

    def __init__(
        self,
        deck: DeckProperties,
        bars: BarLayout,
        plan: Plan,
        damage: Sequence[Break] = (),
        units: Units = KIP_IN,
    ) -> None:
        self.deck, self.plan = deck, plan
        grid, self.damage_notes = damaged(build(bars, plan, lay_out(bars, plan), deck.modulus), damage, units)
        self._bare = grid.frame.beams
        self.grid = with_zones(grid, deck) if has_zones(plan) else grid
        self.frame = self.grid.frame
        self.assembly = assembly = Assembly(self.frame)
        self.stiffness, self.coordinates = assembly.stiffness, assembly.coordinates
        self.extras, self.outline = assembly.extras, plan.outline
        self.resolution = (min(bars.pitch, 4.0), min(bars.main_spacing / 2, 2.5))
        self.restraints: Sequence[supports.Restraint] = supports.restraints(self.grid, assembly)
        self.held = supports.held_in_plan(self.grid, assembly, list(self.restraints))
        self.notes: Sequence[str] = ()
        self.warnings: Sequence[str] = ()

    @cached_property
    def fields(self) -> Fields:
        """Stresses take no help from concrete or a stiffer region, but do suffer in a softer one."""
        own, bare = self.frame.beams, self._bare
        bare = replace(
            own, area=np.minimum(own.area, bare.area), inertia=np.minimum(own.inertia, bare.inertia)
        )
        stressed = tuple(np.unique(own.role))
        if self.grid.bars.equivalent:
            stressed = tuple(role for role in stressed if getattr(self.deck, role))
        return Fields(self.grid, self.assembly.basics, bare, stressed)

    @cached_property
    def _contact(self) -> Contact:
        return Contact(self.grid)

    def loads(self, patches: Array) -> csc_array:
        return self.assembly.spreading @ self._contact.beam_loads(patches)

    def probe(self, x: Array, y: Array) -> Mapping[str, csr_array]:
        return self.fields.stations(np.asarray(x, float), np.asarray(y, float))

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
            *sites.faces(self.fields),
            sites.bars(self.fields),
            *sites.connectors(self.fields, self.assembly),
        ]

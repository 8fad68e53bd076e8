"""Stresses in the plane grid of a deck that has concrete in it: from moments per width, as in a plate."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from fem_grid.deck.properties import DeckProperties
from fem_grid.models.corroded import CorrodedZones
from fem_grid.models.grillage.members import Grid
from fem_grid.models.grillage.places import Found
from fem_grid.models.grillage.zones import ASIDE
from fem_grid.models.plate.bar_lines import among_stringers, hogged_span, on_outer_bar, on_steel
from fem_grid.models.smeared import SmearedBars, Surroundings
from fem_grid.models.supported import scaled_rows
from fem_grid.models.zones import zones_at
from fem_grid.protocol import Array

Moment = Callable[[Iterable[Found]], csr_array]


@dataclass(frozen=True)
class FilledStresses:
    """The stresses of a plane grid, each on the section of the zone that its place is in."""

    grid: Grid
    deck: DeckProperties

    def _zones(self, s: Array, y: Array) -> CorrodedZones:
        plan = self.grid.plan
        return zones_at(self.deck, plan, plan.losses, *np.broadcast_arrays(s, y))

    def zones(self, x: Array, y: Array) -> CorrodedZones:
        plan = self.grid.plan
        return self._zones(x - y * plan.tan_skew, on_steel(plan, y))

    def sections(self, zones: CorrodedZones) -> SmearedBars:
        plan = self.grid.plan
        return SmearedBars(self.deck, zones, plan.outline, hogged_span(plan), plan.fills)

    @cached_property
    def pressures(self) -> SmearedBars:
        """What adds the tires' pressures to a load vector, for the sag of any cross bars that are bare."""
        return self.sections(self.zones(np.zeros(1), np.zeros(1)))

    @property
    def borders(self) -> tuple[Array, Array]:
        """The s and the y at which a section changes. Stress peaks on their weaker side."""
        plan = self.grid.plan
        regions = [zone for zone in plan.zones if not zone.is_cracked]
        along = [zone.x for zone in regions] + [loss.x for loss in plan.losses]
        across = [zone.y for zone in regions] + [loss.y for loss in plan.losses]
        return np.unique(along), np.unique(across)

    def _for_the_place(self, role: str, found: Iterable[Found], x: Array, y: Array) -> Iterator[Found]:
        """A beam's moment is that of all the zones in its width. Each takes its share by its stiffness."""
        bars = self.grid.bars
        plan = self.grid.plan
        which = "dx" if role == "main" else "dy"

        def stiffness(zones: CorrodedZones) -> Array:
            return np.array([getattr(rigidity, which) for rigidity in zones.rigidities])[zones.zone]

        own = stiffness(self.zones(x, y))
        for place, weight, cut in found:
            beam_x, beam_y, _ = self.grid.frame.beams.ends[cut.beam, 0].T[..., None]
            at_x, at_y = x[place, None], y[place, None]
            if role == "main":
                width = self._zones(at_x - at_y * plan.tan_skew, beam_y + bars.line_spacing * ASIDE)
            else:
                width = self.zones(beam_x + bars.row_spacing * ASIDE, at_y)
            yield Found(place, weight * own[place] / stiffness(width).mean(axis=1), cut)

    def makers(
        self, x: Array, y: Array, moments: dict[str, tuple[Callable[[], list[Found]], Moment]]
    ) -> dict[str, Callable[[], csr_array]]:
        """Each stress at these places. `moments` has each role's cuts there, and what sums them."""
        zones = self.zones(x, y)
        plan = self.grid.plan
        outer = on_outer_bar(plan, self.grid.bars.main_spacing, y)
        around = Surroundings(*among_stringers(plan, x - y * plan.tan_skew), outer)
        sections = self.sections(zones)

        def moment_of(role: str) -> csr_array:
            found, moment = moments[role]
            return moment(self._for_the_place(role, found(), x, y))

        def local(weak: csr_array) -> csr_array | None:
            return sections.local_moment(weak, x, y, zones.zone, around)

        def stress(role: str, factors: Array) -> csr_array:
            rows = moment_of(role)
            if role == "cross" and (added := local(rows)) is not None:
                rows = rows + added
            return scaled_rows(rows, factors)

        makers: dict[str, Any] = (
            {"my_local": lambda: local(moment_of("cross"))} if sections.extras > 1 else {}
        )
        for name, factors in sections.per_moment(zones.zone, around).items():
            makers[name] = partial(stress, name.partition("_")[0], factors)
        return makers

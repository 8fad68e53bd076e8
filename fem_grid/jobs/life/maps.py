"""The maps of a life job, each made only when it is asked for."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from fem_grid.analysis.engine import Analysis
from fem_grid.build.details import FatigueDetail
from fem_grid.jobs.life.mapper import DamageMap, DamageMapper
from fem_grid.jobs.life.places import DetailPlaces, everywhere
from fem_grid.protocol import Array


@dataclass(eq=False)
class DamageMaps:
    analysis: Analysis
    mapper: DamageMapper
    details: Sequence[FatigueDetail]
    places: dict[str, DetailPlaces] = field(default_factory=dict)  # each detail's candidates
    _made: dict[str, DamageMap] = field(default_factory=dict)

    def map_of(self, detail: FatigueDetail) -> DamageMap:
        """A detail like this one at every place on the deck."""
        if detail.kind not in self._made:
            self._made[detail.kind] = self.mapper.map(everywhere(detail, self.analysis), detail.material)
        return self._made[detail.kind]

    @cached_property
    def maps(self) -> dict[str, DamageMap]:
        """One for each kind of detail, under the name of the first of that kind."""
        firsts: dict[str, FatigueDetail] = {}
        for detail in sorted(self.details, key=lambda detail: detail.has_no_place, reverse=True):
            firsts.setdefault(detail.kind, detail)
        return {detail.name: self.map_of(detail) for detail in firsts.values()}

    @property
    def wheel_paths(self) -> list[tuple[float, float]]:
        return self.mapper.wheel_paths

    @cached_property
    def wheel_lines(self) -> dict[str, tuple[Array, Array]]:
        """For each detail, wheel lines and the damage of a truck on each.

        The worst place moves with the wheels, so a detail with no place is sought abreast of its worst one.
        """
        found = {}
        for detail in self.details:
            places = self.places[detail.name]
            rows = np.arange(places.rows.shape[0])
            if detail.has_no_place:
                rows = self.mapper.abreast(self.map_of(detail))
            damages = []
            for weights in set(map(places.weights_of, rows)):
                alike = [row for row in rows if places.weights_of(row) == weights]
                material = replace(detail.material, weights=weights)
                lines, damage = self.mapper.against_wheel_line(places.rows[alike], material)
                damages.append(damage)
            found[detail.name] = lines, np.max(damages, axis=0)
        return found

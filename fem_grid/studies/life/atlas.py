"""The maps of a life job, each made only when it is asked for."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from fem_grid.case.detail import Detail
from fem_grid.protocol import Array
from fem_grid.studies.analysis import Analysis
from fem_grid.studies.life.maps import DamageMap, Surveyor
from fem_grid.studies.life.places import everywhere
from fem_grid.studies.life.tally import Material


def _kind(detail: Detail) -> str:
    """What two details share if they differ only in name and place."""
    return repr(detail.model_dump(exclude={"name", "x", "y", "at"}, warnings=False))


def has_no_place(detail: Detail) -> bool:
    return not detail.given("x", "at")


@dataclass(eq=False)
class Atlas:
    analysis: Analysis
    surveyor: Surveyor
    materials: dict[str, Material]
    rows: dict[str, csr_array] = field(default_factory=dict)  # each detail's candidates
    _made: dict[str, DamageMap] = field(default_factory=dict)

    def map_of(self, detail: Detail) -> DamageMap:
        """A detail like this one at every place on the deck."""
        if (kind := _kind(detail)) not in self._made:
            self._made[kind] = self.surveyor.map(
                everywhere(detail, self.analysis), self.materials[detail.name]
            )
        return self._made[kind]

    @cached_property
    def maps(self) -> dict[str, DamageMap]:
        """One for each kind of detail, under the name of the first of that kind."""
        firsts: dict[str, Detail] = {}
        for detail in sorted(self.analysis.case.detail, key=has_no_place, reverse=True):
            firsts.setdefault(_kind(detail), detail)
        return {detail.name: self.map_of(detail) for detail in firsts.values()}

    @property
    def wheel_paths(self) -> list[tuple[float, float]]:
        """Across traffic, the two sides of each tire of the commonest axle, on the wheel line."""
        fleet = self.surveyor.stream.sample(100)
        kind = fleet.footprints[np.bincount(fleet.footprint).argmax()]
        centres = self.surveyor.road.tires_on_deck(kind, self.surveyor.wheel_line).tolist()
        return [(centre - kind.width / 2, centre + kind.width / 2) for centre in centres]

    @cached_property
    def wheel_lines(self) -> dict[str, tuple[Array, Array]]:
        """For each detail, wheel lines and the damage of a truck on each.

        The worst place moves with the wheels, so a detail with no place is sought abreast of its worst one.
        """
        found = {}
        for detail in self.analysis.case.detail:
            rows = self.rows[detail.name]
            if has_no_place(detail):
                rows = self.surveyor.abreast(self.map_of(detail))
            found[detail.name] = self.surveyor.against_wheel_line(rows, self.materials[detail.name])
        return found

"""Responses of a grillage at any places, as rows over the frame's vector."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache, cached_property, partial

import numpy as np
from scipy.sparse import csr_array

from fem_grid.deck.stress import HEIGHTS, StressSection, fibre_factors
from fem_grid.models.grillage import places
from fem_grid.models.grillage.filled import FilledStresses
from fem_grid.models.grillage.forces import Cut, summed
from fem_grid.models.grillage.frame import Beams, Texts
from fem_grid.models.grillage.members import Grid
from fem_grid.models.grillage.places import Found
from fem_grid.models.lazy import Lazy
from fem_grid.protocol import Array, Indices

Fibre = str | float | Array  # "top", "bottom", or heights above the main bars' bottom


@dataclass(frozen=True)
class Fields:
    """Builds the rows that give a grillage's responses.

    `bare` holds the sections that stresses are taken on; `stressed` the roles whose depth is known.
    A filled deck has none of those: its stresses come from `filled`, as a plate's do.
    """

    grid: Grid
    basics: csr_array
    bare: Beams
    stressed: tuple[str, ...]
    filled: FilledStresses | None = None

    def _sections_of(self, beams: Beams) -> StressSection:
        factors = np.tile(fibre_factors(self.grid.bars, "light"), (len(beams.role), 1))
        for role in ("main", "cross"):
            factors[beams.role == role] = fibre_factors(self.grid.bars, role)
        centroid = beams.ends[:, 0, 2]
        return StressSection(
            beams.area, beams.inertia, beams.top - centroid, centroid - beams.bottom, *factors.T
        )

    @cached_property
    def sections(self) -> StressSection:
        """The section that each beam's stress is taken on."""
        return self._sections_of(self.bare)

    @cached_property
    def named_sections(self) -> tuple[dict[str, StressSection], Texts]:
        """The sections that differ, the commonest of each role first; and the name of each beam's."""
        table = np.column_stack(self.sections)
        named = {}
        names = np.zeros(len(table), "U24")
        for role in dict.fromkeys(self.bare.role.tolist()):
            beams = np.flatnonzero(self.bare.role == role)
            sizes = np.log(table[beams, :2]).round(6) @ [1, 1j]
            _, first, which, counts = np.unique(sizes, True, True, True)
            for number, kind in enumerate(np.argsort(-counts, kind="stable"), start=1):
                name = role if number == 1 else f"{role} {number}"
                named[name] = StressSection(*table[beams[first[kind]]].tolist())
                names[beams[which == kind]] = name
        return named, names.astype(f"U{max(map(len, named))}")

    def rows(self, found: Iterable[Found], count: int, weights: Callable[[Cut], Array]) -> csr_array:
        terms = []
        for place, share, cut in found:
            weighted = weights(cut)
            weighted *= share
            terms.append((place, cut.beam, weighted))
        return summed(terms, count, self.basics)

    def stress(self, cut: Cut, fibre: Fibre, beams: Beams | None = None) -> Array:
        """The weights that give the stress at this fibre: on `beams`, or else on the bare ones."""
        every = self.sections if beams is None else self._sections_of(beams)
        section = StressSection(*(values[cut.beam] for values in every))
        if isinstance(fibre, str):
            return cut.stress(section, HEIGHTS[fibre])
        return cut.stress(section, (fibre - self.bare.bottom[cut.beam]) / (section.above + section.below))

    def nearest_stress(
        self, role: str, x: Array, y: Array, fibre: Fibre, sections: Beams | None = None
    ) -> csr_array:
        found = places.nearest_bar(self.grid, role, x, y)
        return self.rows(found, len(x), lambda cut: self.stress(cut, fibre, sections))

    def _axis(self, roles: tuple[str, ...]) -> float:
        """The height of the common centroid of these bars, about which their moments are added."""
        beams = self.bare
        chosen = np.isin(beams.role, roles)
        return float(np.average(beams.ends[chosen, 0, 2], weights=(beams.area * beams.length)[chosen]))

    def main_moments(self, main: Indices, s: Array) -> csr_array:
        """The moment on the line s in each of these main bars, with the lighter bars beside it."""
        found = places.with_main(self.grid, main, s, np.ones(len(s)))
        z = self._axis(("main", self.grid.bars.secondary_role))
        return self.rows(found, len(s), lambda cut: cut.about(z, "-y"))

    def stations(self, x: Array, y: Array) -> Lazy:
        grid = self.grid
        count = len(x)
        strong = cache(lambda: list(places.across_mains(grid, x, y)))
        weak = cache(lambda: list(places.along_mains(grid, x, y)))

        @cache
        def weak_bending() -> list[Found]:
            return (
                [*weak(), *places.spread_steps(grid, x, y)] if self.filled or grid.bars.equivalent else weak()
            )

        def moment(found: Iterable[Found], roles: tuple[str, ...], axis: str) -> csr_array:
            z = self._axis(roles)
            return self.rows(found, count, lambda cut: cut.about(z, axis))

        # Twist is taken about the level that carries shear in plan, so that this shear adds none.
        level = (grid.bars.diagonal_role if grid.bars.diagonal else "cross",)
        makers: dict[str, Callable[[], csr_array]] = {
            "w": lambda: self.rows(places.surface(grid, x, y), count, Cut.deflection),
            "mx": lambda: moment(strong(), ("main", grid.bars.secondary_role), "-y"),
            "my": lambda: moment(weak_bending(), ("cross", "crimp"), "x"),
            "mxy": lambda: (moment(strong(), level, "x") + moment(weak(), level, "-y")) / 2,
            "vx": lambda: self.rows(strong(), count, Cut.shear),
            "vy": lambda: self.rows(weak(), count, Cut.shear),
        }
        for role in ("main", "cross"):
            if role in self.stressed:
                for fibre in ("top", "bottom"):
                    makers[f"{role}_{fibre}"] = partial(self.nearest_stress, role, x, y, fibre)
        if self.filled:
            main = partial(moment, roles=("main",), axis="-y")
            cross = partial(moment, roles=("cross",), axis="x")
            makers |= self.filled.makers(x, y, {"main": (strong, main), "cross": (weak_bending, cross)})
        return Lazy(makers)

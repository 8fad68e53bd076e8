"""How long a crack has left."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import inf, nan
from typing import Any

import numpy as np

from fem_grid.build.crack import LiveStress, coefficient_size
from fem_grid.build.cracked_bar import CrackedBar
from fem_grid.case.case import Case
from fem_grid.case.crack import Crack
from fem_grid.fatigue.cracks.geometries import GEOMETRIES
from fem_grid.fatigue.cracks.growth import Problem
from fem_grid.fatigue.cracks.integrators import GrowthPath
from fem_grid.fatigue.cracks.intensity import Pair
from fem_grid.fatigue.cracks.loading import Loading
from fem_grid.fatigue.curves import effective_range
from fem_grid.jobs.notes import AGAINST_TESTS
from fem_grid.outcome import Outcome
from fem_grid.protocol import Array
from fem_grid.table import Cell, Table, figure
from fem_grid.units import LENGTH, STRESS, STRESS_INTENSITY

PERCENTILES = (5, 50, 95)

_ENDINGS = {
    "final size": "reaches the final size",
    "fracture": "fractures",
    "cut through": "cuts through",
    "stops": "stops for good",
}


@dataclass(frozen=True, repr=False, eq=False)
class CrackLife(Outcome):
    """A crack's life. `summary()` and `curve()` are in the case's units, and the fields in kip and inch."""

    case: Case
    crack: Crack
    geometry: str
    origins: Mapping[str, float]  # the cycles of each geometry that was tried, if the case names none
    problem: Problem
    loading: Loading
    service: LiveStress
    path: GrowthPath
    intensities: Array  # the highest K at each point of the path
    ending: str
    critical_size: Pair | None
    threshold_size: Pair | None
    lives: Array | None  # of the Monte Carlo run
    warnings: tuple[str, ...]
    part: CrackedBar | None = None  # the bar of the case's [hole], if the crack is in that

    @property
    def tips(self) -> tuple[str, ...]:
        return GEOMETRIES[self.geometry].tips

    def years(self, cycles: float) -> float:
        """How long these cycles take to pass; NaN if the case gives no rate."""
        volume = self.service.volume
        return nan if volume is None else volume.years_for(cycles / self.loading.counts.sum())

    def curve(self) -> dict[str, Array]:
        """Give the growth curve: the columns of growth.csv.

        Returns:
            Arrays in the case's units: "cycles", "years" if they are known, whichever of "depth" and
            "length" grow, and "peak_intensity", which is the highest K.

        Example:
            >>> curve = fem_grid.crack(fem_grid.example("crack")).curve()
            >>> float(curve["cycles"][0]), float(curve["depth"][0])
            (0.0, 0.125)
        """
        path = self.path
        units = self.case.system
        columns = {"cycles": path.cycles}
        if self.service.volume:
            columns["years"] = np.array([self.years(cycles) for cycles in path.cycles])
        sizes = {"depth": path.depths, "length": path.lengths}
        columns |= {tip: units.from_internal(sizes[tip], LENGTH) for tip in self.tips}
        return columns | {"peak_intensity": units.from_internal(self.intensities, STRESS_INTENSITY)}

    def _size(self, size: Pair) -> dict[str, float | None]:
        depth, length = (self.case.system.from_internal(value, LENGTH) for value in size)
        if "depth" not in self.tips:  # a through crack is as deep as the plate, if that is given
            depth = self.case.system.from_internal(self.problem.shape.section, LENGTH)
        return {"depth": depth, "length": length if "length" in self.tips else None}

    def _time(self, cycles: float) -> dict[str, float]:
        return {"cycles": cycles, "years": self.years(cycles)}

    @property
    def inspection(self) -> dict[str, Any] | None:
        """When to come back, and the size to expect then; None if the crack does not fail."""
        path = self.path
        if path.life == inf:
            return None
        cycles = path.life / self.crack.inspection_factor
        depth, length = (float(np.interp(cycles, path.cycles, size)) for size in (path.depths, path.lengths))
        return self._time(cycles) | self._size((depth, length))

    @property
    def _ligament_cut(self) -> dict[str, float] | None:
        """When the steel between the edge and the hole is cut; None if that is past, or does not come."""
        shape = self.problem.shape
        depths = self.path.depths
        cut = depths >= shape.hole_centre - shape.radius
        if not shape.hole_centre or cut[0] or not cut.any():
            return None
        return self._time(float(self.path.cycles[cut.argmax()]))

    def _scatter(self) -> dict[str, Any] | None:
        if self.lives is None:
            return None
        lives = np.percentile(self.lives, PERCENTILES, method="inverted_cdf")
        return {
            "samples": len(self.lives),
            "share_failing": float(np.isfinite(self.lives).mean()),
            "percentiles": {str(p): self._time(float(n)) for p, n in zip(PERCENTILES, lives, strict=True)},
        }

    def _job_summary(self) -> Mapping[str, Any]:
        return {
            "units": self.case.units,
            **self._time(self.path.life),
            **self._size(self.path.end),
            "ending": self.ending,
            "geometry": self.geometry,
            "origins": {name: self._time(cycles) for name, cycles in self.origins.items()} or None,
            "ligament_cut": self._ligament_cut,
            "critical_size": self.critical_size and self._size(self.critical_size),
            "threshold_size": self.threshold_size and self._size(self.threshold_size),
            "inspection": self.inspection,
            "scatter": self._scatter(),
        }

    @property
    def verdict(self) -> str:
        if self.ending == "never grows":
            return "The crack does not grow under this loading."
        if self.ending == "stops":
            return "The crack grows, and then stops for good."
        return f"The crack {_ENDINGS[self.ending]} after {self._time_text(self.path.life)}."

    def _time_text(self, cycles: float) -> str:
        years = f", or {figure(self.years(cycles), 3)} years" if self.service.volume else ""
        return f"{cycles:,.0f} cycles{years}"

    @property
    def _early_life(self) -> float:
        """The cycles by which 5 % have failed; infinite if fewer ever do, or with no scatter."""
        scatter = self._scatter()
        return float(scatter["percentiles"]["5"]["cycles"]) if scatter else inf

    @property
    def _is_inspected_late(self) -> bool:
        return self._early_life < self.path.life / self.crack.inspection_factor

    def scatter_warnings(self) -> list[str]:
        """Warn if going by the case's own values would miss the cracks that fail early."""
        if not self._is_inspected_late:
            return []
        early = f"5 % of the cracks have failed by {self._time_text(self._early_life)}"
        if self.inspection is None:
            return [f"The typical crack does not fail, but {early}. Inspect or mend it well before then."]
        return [
            f"The next inspection, at {self._time_text(self.inspection['cycles'])}, comes too late: {early}. "
            "Inspect or mend it well before then."
        ]

    def conclusions(self) -> list[str]:
        lines = [self.verdict]
        if self._early_life < inf:
            lines.append(
                "That is the typical crack. With the scatter, 5 % have failed by "
                f"{self._time_text(self._early_life)}."
            )
        if self._is_inspected_late:
            lines.append("Inspect or mend it well before that 5 % life.")
        elif (inspection := self.inspection) and inspection["cycles"] > 0:
            lines.append(f"Inspect it again within {self._time_text(inspection['cycles'])}.")
        lines += self._origin_notes()
        if self.problem.law.toughness == inf:
            lines.append("No toughness is given, so fracture is not checked.")
        return lines

    def _time_columns(self) -> tuple[str, ...]:
        return ("cycles", "years") if self.service.volume else ("cycles",)

    def _origin_notes(self) -> list[str]:
        notes = []
        for name, cycles in self.origins.items():
            if name != self.geometry:
                other = "does not fail" if cycles == inf else f"lasts {cycles:,.0f} cycles"
                notes.append(f'These are for the worse origin, "{self.geometry}"; "{name}" {other}.')
        if self.geometry == "hole-to-edge":
            notes.append("The depth is from the rim until the ligament is cut, and then from the edge.")
        # The hole's stress concentration drives a crack from its rim only for about a radius.
        is_short = self.path.depths[0] < self.problem.shape.radius
        if self.crack.geometry == "edge-to-hole" and self._ligament_cut and is_short:
            notes.append(
                "A crack this short can be quicker if it starts at the hole: leave out crack.geometry to "
                "grow it from both origins."
            )
        return notes

    def _growth_table(self) -> Table:
        path = self.path
        unit = self.case.system.label(LENGTH)
        stages: dict[str, Any] = {"now": self._time(0.0) | self._size((path.depths[0], path.lengths[0]))}
        if path.life > 0 and self.ending != "never grows":
            events = {"next inspection": self.inspection, "cuts the ligament": self._ligament_cut}
            timed = {name: event for name, event in events.items() if event}
            stages |= sorted(timed.items(), key=lambda stage: stage[1]["cycles"])
            stages[_ENDINGS[self.ending]] = self._time(path.life) | self._size(path.end)
        stages["critical size"] = self.critical_size and self._size(self.critical_size)
        if self.threshold_size and any(self.threshold_size):
            stages["largest that does not grow"] = self._size(self.threshold_size)
        names = (*self._time_columns(), *self.tips)
        return Table(
            "Crack growth",
            ("", *self._time_columns(), *(f"{tip} ({unit})" for tip in self.tips)),
            [(stage, *map(values.get, names)) for stage, values in stages.items() if values],
            AGAINST_TESTS if self.service.word == "truck" else "",
        )

    def _scatter_table(self, scatter: Mapping[str, Any]) -> Table:
        return Table(
            f"Scatter, over {scatter['samples']:,} cracks",
            ("share failed", *self._time_columns()),
            [(f"{p} %", *map(time.get, self._time_columns())) for p, time in scatter["percentiles"].items()],
            f"In the end, {100 * scatter['share_failing']:.1f} % of them fail.",
        )

    def basis(self) -> Table:
        """The loading and the steel as they were used, with every default filled in."""
        units = self.case.system
        law = self.problem.law
        loading = self.loading
        threshold = units.text(law.threshold, STRESS_INTENSITY) if law.threshold else "none"
        effective = effective_range(loading.ranges, loading.counts, law.exponent)
        coefficient = law.coefficient / coefficient_size(units, law.exponent)
        rows: list[tuple[Cell, Cell]] = [
            ("geometry", GEOMETRIES[self.geometry].description),
            (f"cycles per {self.service.word}", figure(loading.counts.sum())),
            ("largest range", units.text(loading.ranges.max(), STRESS)),
            ("effective range", units.text(effective, STRESS)),
            ("highest stress", units.text(loading.peak, STRESS)),
            (
                "Klesnil-Lukas law" if law.klesnil_lukas else "Paris law",
                f"C = {coefficient:.4g} in {units.name}, m = {law.exponent:g}",
            ),
            ("threshold", threshold + (", less at high stress ratios" if law.threshold_by_ratio else "")),
        ]
        if law.toughness < inf:
            rows.append(("toughness", units.text(law.toughness, STRESS_INTENSITY)))
        if part := self.part:
            loaded = "tension" if part.in_tension else "bending"
            rows.append(("bar", f"that of [hole], in {loaded}, cracked at its {self.crack.edge or 'bottom'}"))
            rows.append(("crack's line, from the opening's centre", units.text(part.offset)))
            rows.append(("opening on that line", f"{units.text(part.near)} to {units.text(part.far)} deep"))
        if self.crack.is_modelled:
            rows.append(("crack beyond the hole, at first", units.text(self.problem.shape.restart)))
        if self.case.crack and self.case.crack.rivet_stress:
            at_bore = units.text(units.read(self.crack.residual_stress[0][1], STRESS), STRESS)
            rows.append((f"the rivet's stress ({self.case.crack.rivet_stress})", f"{at_bore} at the bore"))
        if self.service.residual_stress and not self.crack.residual_stress:
            rows.append(("the detail's residual stress", units.text(self.service.residual_stress, STRESS)))
        return Table("Basis", ("", ""), rows)

    def results(self) -> list[Table]:
        scatter = self._scatter()
        return [self._growth_table(), *([self._scatter_table(scatter)] if scatter else [])]

    def tables(self) -> Sequence[Table]:
        return [self.basis(), *self.results()]

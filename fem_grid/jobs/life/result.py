"""What a life job gives back."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import inf
from typing import Any

import numpy as np

from fem_grid.case.case import Case
from fem_grid.errors import choose
from fem_grid.fatigue.counting import Cycles
from fem_grid.fatigue.web_holes import DIAGRAM_CYCLES
from fem_grid.jobs.life.detail import DetailLife, Service
from fem_grid.jobs.life.maps import DamageMaps
from fem_grid.jobs.notes import AGAINST_TESTS, ERROR_BOUND
from fem_grid.loads.stream import Stream
from fem_grid.loads.volume import Volume
from fem_grid.loads.weighed import ELSEWHERE, LEFT_OUT, REASONS
from fem_grid.outcome import Outcome
from fem_grid.protocol import Array
from fem_grid.table import Cell, Table, figure
from fem_grid.units import FORCE, LENGTH, MOMENT, STRESS, Kind, Units

_MOST_LANES = 20


@dataclass(frozen=True, eq=False, repr=False)
class Life(Outcome):
    """The fatigue life of each detail. `summary()` is in the case's units, and attributes in kip and inch."""

    case: Case
    details: Mapping[str, DetailLife]
    stream: Stream
    service: Service
    damage_maps: DamageMaps | None  # a girder has none
    notes: tuple[str, ...]
    warnings: tuple[str, ...]

    @property
    def units(self) -> Units:
        return self.case.system

    @property
    def volume(self) -> Volume:
        return self.service.volume

    @property
    def vehicle_word(self) -> str:
        return "truck" if self.damage_maps else "train"

    def spectrum(self, detail: str) -> Cycles:
        """Give the stress cycles that the mean truck causes at a detail.

        Args:
            detail: The detail's name.

        Returns:
            Whole `ranges` and their `means`, in ksi whatever the case's units, and `counts` for each truck.

        Example:
            >>> life = fem_grid.life(fem_grid.example("life"))
            >>> cycles = life.spectrum("weld")
            >>> damage = cycles.counts @ cycles.ranges**3 / 11e8  # on AASHTO's curve E
            >>> round(float(damage) / life.summary()["details"]["weld"]["damage_per_truck"], 1)
            1.0
        """
        name = detail if detail in self.details else choose(detail, self.details, "detail")
        return self.details[name].spectrum

    def years(self, damage_per_truck: Array) -> Array:
        """The life of a new detail, for each of these damages."""
        return np.array([self.service.years(damage) for damage in damage_per_truck.tolist()])

    def _shown(self, value: float | None, kind: Kind = STRESS) -> float | None:
        return None if value is None else self.units.from_internal(value, kind)

    def _web_hole(self, life: DetailLife) -> dict[str, float | None]:
        assert life.hole
        moment, shear = life.hole.limits(life.curve.strength(DIAGRAM_CYCLES))
        limits = {"moment": self._shown(moment, MOMENT), "shear": self._shown(shear, FORCE)}
        return {"alpha": life.hole.alpha, "beta": life.hole.beta, **limits}

    def _detail_summary(self, life: DetailLife) -> dict[str, Any]:
        return {
            "x": self._shown(life.location.x, LENGTH),
            "y": self._shown(life.location.y, LENGTH),
            "at": life.location.at,
            "stress": life.location.stress,
            "curve": life.curve.name,
            "max_stress": self._shown(life.max_stress),
            "min_stress": self._shown(life.min_stress),
            "max_stress_range": self._shown(life.max_stress_range),
            "effective_stress_range": self._shown(life.effective_range),
            "cycles_per_truck": life.cycles_per_truck,
            "damage_per_truck": life.damage_per_truck,
            "years": life.years,
            "error_bound": life.error_bound,
            "years_without_bound": life.years_with(bound=False),
            "years_with_bound": life.years_with(bound=True),
            "damage_so_far": life.damage_so_far,
            "remaining_years": life.remaining_years,
            "peak_stress_range": self._shown(life.peak_range),
            "threshold": self._shown(life.curve.threshold or None),
            "infinite_life": life.infinite_life,
            "safety_factor": life.safety_factor,
            "reference_stress_range": self._shown(life.reference_range),
            "equivalent_cycles": life.equivalent_cycles,
            **({"web_hole": self._web_hole(life)} if life.hole else {}),
        }

    def _damage_shares(self, group: int) -> dict[str, float]:
        return {
            name: life.damage_by_group[group] / (life.damage_per_truck or 1.0)
            for name, life in self.details.items()
        }

    def groups(self) -> list[dict[str, Any]]:
        """Each class, number of axles or listed vehicle, with its share of each detail's damage."""
        census = self.stream.census
        return [
            {
                "name": self.stream.group_name(group),
                "trucks": round(census.count[group]) if self.stream.screening else None,
                "share": census.count[group] / census.count.sum(),
                "mean_gross": self._shown(census.gross[group] / census.count[group], FORCE),
                "max_gross": self._shown(census.heaviest[group], FORCE),
                "damage_share": self._damage_shares(group),
            }
            for group in np.flatnonzero(census.count).tolist()
        ]

    def _records(self) -> dict[str, Any] | None:
        """What became of a file's records, and the trucks in each of its lanes."""
        if (screening := self.stream.screening) is None:
            return None
        used = screening.used_lanes
        lanes = [
            {
                "station": lane.station or None,
                "direction": lane.direction or None,
                "lane": lane.lane or None,
                "trucks": count,
                "used": lane in used,
            }
            for lane, count in sorted(screening.lanes.items())
        ]
        why = LEFT_OUT | REASONS
        return {
            "read": screening.read,
            "kept": self.stream.trucks,
            "dropped": sum(screening.dropped.values()),
            "dropped_by_reason": {why[fault]: count for fault, count in screening.dropped.items()},
            "lanes": lanes,
        }

    def _job_summary(self) -> Mapping[str, Any]:
        screening = self.stream.screening
        rejected = screening.rejected if screening else {}
        return {
            "units": self.units.name,
            "details": {name: self._detail_summary(life) for name, life in self.details.items()},
            "trucks": self.stream.trucks,
            "rejected": sum(rejected.values()),
            "rejected_by_reason": {REASONS[fault]: count for fault, count in rejected.items()},
            "in_other_lanes": sum(screening.faults[fault] for fault in ELSEWHERE) if screening else 0,
            "records": self._records(),
            "groups": self.groups(),
        }

    def _table(self, title: str, columns: Mapping[str, str], note: str) -> Table:
        """These values of each detail, leaving out any that no detail has."""
        summaries = {name: self._detail_summary(life) for name, life in self.details.items()}
        kept = []
        for key in columns:
            if any(summary[key] is not None for summary in summaries.values()):
                kept.append(key)
        rows = []
        for name, summary in summaries.items():
            rows.append([name, *(summary[key] for key in kept)])
        return Table(title, ["detail", *(columns[key] for key in kept)], rows, note)

    def _detail_tables(self) -> list[Table]:
        stress = self.units.label(STRESS)
        length = self.units.label(LENGTH)
        word = self.vehicle_word
        life = {
            "curve": "curve",
            "max_stress_range": f"greatest range ({stress})",
            "damage_per_truck": f"damage per {word}",
            "years": "years",
            "damage_so_far": "damage so far",
            "remaining_years": "years left",
        }
        places = {
            "x": f"x ({length})",
            "y": f"y ({length})",
            "at": "at",
            "stress": "stress",
            "effective_stress_range": f"effective range ({stress})",
            "cycles_per_truck": f"cycles per {word}",
        }
        checks = {
            "peak_stress_range": f"peak range ({stress})",
            "threshold": f"threshold ({stress})",
            "infinite_life": "infinite life",
            "safety_factor": "safety factor",
            "reference_stress_range": f"reference range ({stress})",
            "equivalent_cycles": "equivalent cycles",
        }
        bounds = {
            "error_bound": "bound",
            "years_without_bound": "years",
            "years_with_bound": "with the bound",
        }
        assert self.case.traffic is not None
        factor, peak_factor = self.case.traffic.factors
        basis = (
            f"The peak range has a factor of {peak_factor:.4g} on the loads. "
            f"The safety factor is on stress, for {self.service.design_life:g} years."
        )
        if any(detail.infinite_life and detail.safety_factor < 1 for detail in self.details.values()):
            basis += (
                " Like the years, it takes no credit for infinite life, so it can be below 1 beside a yes."
            )
        years = f"Years are those of a new detail, by Miner's sum, with a factor of {factor:.4g} on the loads"
        years += f" and no other impact. {AGAINST_TESTS}" if self.damage_maps else ", besides impact."
        return [
            self._table("Fatigue life", life, years),
            self._table("Places and cycles", places, ""),
            self._table("Checks", checks, basis),
            *([self._table("With the model's error", bounds, ERROR_BOUND)] if self.damage_maps else []),
        ]

    def _traffic_table(self) -> Table:
        force = self.units.label(FORCE)
        weighed = self.stream.screening is not None
        keys = (
            ("name", "trucks", "share", "mean_gross", "max_gross")
            if weighed
            else ("name", "share", "mean_gross")
        )
        rows: list[list[Cell]] = []
        for group in self.groups():
            cells = group | {"share": round(100 * group["share"], 3)}
            damage = [round(100 * share, 1) for share in group["damage_share"].values()]
            rows.append([cells[key] for key in keys] + damage)
        columns = ["vehicle", "share (%)", f"weight ({force})"]
        if weighed:
            columns = ["group", "trucks", "share (%)", f"mean weight ({force})", f"heaviest ({force})"]
        return Table(
            "Which trucks do the damage", [*columns, *(f"damage (%): {n}" for n in self.details)], rows
        )

    def _records_table(self) -> list[Table]:
        if (screening := self.stream.screening) is None:
            return []
        why = LEFT_OUT | {fault: f"rejected, as {reason}" for fault, reason in REASONS.items()}
        rows: list[list[Cell]] = [
            ["read", screening.read, None],
            ["kept as trucks", self.stream.trucks, None],
        ]
        for fault, count in screening.dropped.items():
            rows.append([f"dropped: {why[fault]}", count, screening.first_lines[fault]])
        note = "trucks_per_day counts only vehicles like those that are kept."
        tables = [Table("Records", ("", "records", "first on line"), rows, note)]
        if not screening.dropped:
            tables = [Table("Records", ("", "records"), [rows[0][:2], rows[1][:2], ["dropped", 0]])]
        if len(screening.lanes) > 1:
            used = screening.used_lanes
            rows = [
                [str(lane), count, lane in used] for lane, count in screening.lanes.most_common(_MOST_LANES)
            ]
            tables.append(Table("Lanes in the file", ("", "trucks", "used"), rows))
        return tables

    def conclusions(self) -> list[str]:
        """A detail that is within its threshold governs only if all are, but the shortest life is named."""
        name, life = min(self.details.items(), key=lambda item: (bool(item[1].infinite_life), item[1].years))
        shortest = min(self.details, key=lambda other: self.details[other].years)
        lines = []
        if self.details[shortest].years < life.years:
            lines = [
                f'Detail "{shortest}" is within its threshold for infinite life.',
                f"By Miner's sum with no credit for that, it lasts {figure(self.details[shortest].years, 3)} "
                "years, the shortest life of any detail.",
            ]
        if life.years == inf:
            return [*lines, f'The {self.vehicle_word}s do no damage to "{name}".']
        years = f"{figure(life.years, 3)} years"
        if life.infinite_life:
            return [
                "Every detail is within its threshold for infinite life.",
                f'By Miner\'s sum with no credit for that, "{name}" lasts {years}.',
            ]
        place = f"x = {self.units.text(life.location.x)}"
        if life.location.y is not None:
            place += f", y = {self.units.text(life.location.y)}"
        if lines:
            reason = "has no threshold" if life.infinite_life is None else "is over its threshold"
            lines.append(f'Detail "{name}" {reason}, and lasts {years} from new, at {place}.')
        else:
            first = " cracks first, and" if len(self.details) > 1 else ""
            lines.append(f'Detail "{name}"{first} lasts {years} from new, at {place}.')
        if life.remaining_years is not None:
            left = life.remaining_years
            lines.append(f"It has {figure(left, 3)} years left." if left > 0 else "That life is USED UP.")
        return lines

    def tables(self) -> list[Table]:
        several = self.stream.screening is not None or self.stream.trucks > 1
        return [*self._detail_tables(), *([self._traffic_table()] if several else []), *self._records_table()]

"""The cycles of a measured record, and the damage that they do."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import inf
from typing import Any

import numpy as np

from fem_grid.fatigue.counting import Cycles
from fem_grid.fatigue.curves import Curve, effective_range
from fem_grid.fatigue.records import MeasuredRecord
from fem_grid.io.column_units import strain_of
from fem_grid.outcome import Outcome
from fem_grid.protocol import Array
from fem_grid.table import Cell, Table, counted, figure

_MOST_ROWS = 20


@dataclass(frozen=True, repr=False, eq=False)
class CountedRecord(Outcome):
    """The cycles of a record. Ranges and means are in the column's own unit."""

    record: MeasuredRecord
    curve: Curve | None = None
    warnings: tuple[str, ...] = ()

    @property
    def cycles(self) -> Cycles:
        return self.record.cycles

    def labelled(self, name: str) -> str:
        return f"{name} ({self.record.unit})" if self.record.unit else name

    def damage_each(self) -> Array | None:
        """The part of Miner's sum that comes from each entry of `cycles`."""
        if self.curve is None:
            return None
        return self.cycles.counts * self.curve.damage_each(self.record.stress_cycles().ranges)

    def _totals(self) -> dict[str, Any]:
        ranges = self.cycles.ranges
        counts = self.cycles.counts
        totals = {
            "samples": self.record.samples,
            "total_count": float(counts.sum()),
            "max_range": float(ranges.max(initial=0)),
            "effective_range": effective_range(ranges, counts, self.curve.slope if self.curve else 3.0),
        }
        if self.curve is None:
            return totals
        stress = self.record.stress_cycles().ranges
        damage = self.curve.damage(stress, counts)
        within = self.curve.infinite_life(stress.max(initial=0))
        return totals | {
            "curve": self.curve.name,
            "damage": damage,
            "repeats_to_failure": 1 / damage if damage else inf,
            "infinite_life": within if self.curve.threshold else None,
        }

    def _job_summary(self) -> Mapping[str, Any]:
        cycles = [{"range": size, "mean": mean, "count": count} for size, mean, count in self.cycles]
        return {"unit": self.record.unit, **self._totals(), "cycles": cycles}

    def _counts_table(self) -> Table:
        """Each range if there are few, or else equal bands."""
        ranges = self.cycles.ranges
        largest = ranges.max(initial=0) or 1.0
        distinct, band = np.unique(np.round(ranges / largest, 12), return_inverse=True)
        names: list[Cell] = (distinct * largest).tolist()
        if len(names) > _MOST_ROWS:
            edges = np.histogram_bin_edges([0, largest], _MOST_ROWS)
            band = np.clip(np.searchsorted(edges, ranges) - 1, 0, _MOST_ROWS - 1)
            names = [f"{figure(edges[i], 3)} to {figure(edges[i + 1], 3)}" for i in range(_MOST_ROWS)]
        counts = np.bincount(band, self.cycles.counts, len(names))
        columns = {self.labelled("range"): names, "cycles": counts.tolist()}
        damage = self.damage_each()
        if damage is not None and damage.any():
            columns["damage (%)"] = (
                (100 * np.bincount(band, damage, len(names)) / damage.sum()).round(1).tolist()
            )
        rows = [row for row in zip(*columns.values(), strict=True) if row[1]]
        note = (
            "The record repeats." if self.record.repeating else "What does not close counts as half cycles."
        )
        return Table(f"Cycles of {self.record.column}", list(columns), rows, note)

    def conclusions(self) -> list[str]:
        totals = self._totals()
        largest = f"{figure(totals['max_range'])} {self.record.unit or ''}".strip()
        lines = [f"The record has {counted(totals['total_count'], 'cycle')}, with ranges up to {largest}."]
        if self.curve is not None:
            lines.append(f"On {self.curve.name}, Miner's sum is {figure(totals['damage'], 3)}.")
        return lines

    def printed_tables(self) -> Sequence[Table]:
        counts, totals = self.tables()
        return [totals, counts]

    def tables(self) -> Sequence[Table]:
        names = {
            "total_count": "cycles",
            "max_range": self.labelled("largest range"),
            "effective_range": self.labelled("effective range"),
            "damage": "Miner's sum",
            "repeats_to_failure": "such records to failure",
            "infinite_life": "within the threshold for infinite life",
        }
        totals = [(names.get(key, key), value) for key, value in self._totals().items() if value is not None]
        if self.curve is not None and strain_of(self.record.unit or ""):  # show what the curve was given
            largest = float(self.record.stress_cycles().ranges.max(initial=0))
            totals.insert(3, ("largest stress range (ksi)", largest))
        return [self._counts_table(), Table("In all", ("", ""), totals)]

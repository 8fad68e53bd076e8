"""What can this deck carry, and must it be posted?"""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from math import floor
from typing import Any

from fem_grid.build.rating import RatingBasis
from fem_grid.case.case import Case
from fem_grid.codes.rating import LEAST_TO_POST, POSTED_LEVELS, TON, posting_weight
from fem_grid.jobs.rate.factors import ItemRating
from fem_grid.outcome import Outcome
from fem_grid.protocol import Array
from fem_grid.quantities import parse_unit
from fem_grid.table import Cell, Table, listed
from fem_grid.units import FORCE, KIP_IN, LENGTH

SCOPE = (
    "Only the deck's bars are rated. Not covered: fatigue, deflection, the fixings, the stringers, "
    "the strength of welds and rivets, crimp bars and buckling."
)
_TONNE = parse_unit("tonne").size


def rounded_down(value: float, decimals: int) -> float:
    """A rating never reads as more than it is."""
    return floor(value * 10**decimals + 1e-9) / 10**decimals


def least_of_each(items: Iterable[ItemRating], key: Callable[[ItemRating], Hashable]) -> list[ItemRating]:
    alike: dict[Hashable, list[ItemRating]] = {}
    for item in items:
        alike.setdefault(key(item), []).append(item)
    return [min(group, key=lambda item: item.factor) for group in alike.values()]


def _posting(item: ItemRating) -> float | None:
    return posting_weight(item.factor, item.weight) if item.level in POSTED_LEVELS else None


@dataclass(frozen=True, repr=False)
class LoadRating(Outcome):
    """A load rating. `items` has each vehicle in each direction of traffic, for one item or for each."""

    case: Case
    assumed: RatingBasis
    items: tuple[ItemRating, ...]
    unrated: tuple[str, ...]
    leaves_out: tuple[str, ...]
    spans: tuple[float, ...]
    outline: Array
    stringer_lines: Array
    notes: tuple[str, ...]
    warnings: tuple[str, ...]

    @property
    def governing(self) -> list[ItemRating]:
        """The least of each vehicle at each of its levels."""
        return least_of_each(self.items, lambda item: (item.vehicle, item.level))

    @property
    def must_be_posted(self) -> bool | None:
        """None if no legal truck or emergency vehicle was rated."""
        factors = [item.factor for item in self.items if item.level in POSTED_LEVELS]
        return min(factors) < 1 if factors else None

    def _record(self, item: ItemRating) -> dict[str, Any]:
        units = self.case.system
        finding = item.finding
        verification = finding.verification
        assert verification.capacity is not None and verification.live is not None
        posting = _posting(item)

        def place(prefix: str, at: Iterable[float] | None) -> dict[str, float | None]:
            x, y = (None, None) if at is None else (units.from_internal(float(c), LENGTH) for c in at)
            return {f"{prefix}x": x, f"{prefix}y": y}

        return {
            "vehicle": item.vehicle,
            "level": item.level,
            "factor": item.factor,
            "tons": item.factor * item.weight / TON,
            "tonnes": item.factor * item.weight / _TONNE,
            "posting_tons": None if posting is None else posting / TON,
            "posting_tonnes": None if posting is None else posting / _TONNE,
            "weight": units.from_internal(item.weight, FORCE),
            "load_factor": None
            if self.assumed.is_by_allowable_stress
            else self.assumed.load_factor(item.level),
            "main_bars": finding.main_bars,
            "limit_state": verification.limit_state,
            "item": verification.item,
            "bar": item.bar,
            "zone": finding.zone,
            **place("", finding.place),
            **place("truck_", item.front_axle),
            "capacity": units.from_internal(
                self.assumed.reduction * verification.capacity.value, verification.kind
            ),
            "dead": units.from_internal(float(verification.dead), verification.kind),
            "live": units.from_internal(float(verification.live), verification.kind),
            "unit": units.label(verification.kind),
        }

    def records(self) -> list[dict[str, Any]]:
        """Give the rows of ratings.csv: one for each vehicle at each of its levels.

        Returns:
            A dictionary for each. Its "tons" are of 2,000 lb in any units, and its "tonnes" of 1,000 kg.

        Example:
            >>> keys = {"deck": {"type": "37-R-5x1/4"}, "rating": {"vehicles": ["Type 3"]}}
            >>> (rating,) = fem_grid.rate(panel.replace(**keys), method="strip").records()
            >>> rating["level"], round(rating["tons"] / rating["factor"], 6)
            ('legal', 25.0)
        """
        return [self._record(item) for item in self.governing]

    def _tires(self, item: ItemRating) -> list[dict[str, float]]:
        """The governing tires, with their factors."""
        units = self.case.system
        kinds = {"x": LENGTH, "y": LENGTH, "size_x": LENGTH, "size_y": LENGTH, "force": FORCE}
        low, high = self.outline.min(axis=0), self.outline.max(axis=0)
        tires = []
        for patch in () if item.finding.patches is None else item.finding.patches:
            if ((patch[:2] + patch[2:4] / 2 > low) & (patch[:2] - patch[2:4] / 2 < high)).all():
                pairs = zip(kinds.items(), patch, strict=True)
                tires.append({name: units.from_internal(value, kind) for (name, kind), value in pairs})
        return tires

    def _job_summary(self) -> dict[str, Any]:
        return {
            "units": self.case.system.name,
            "method": self.assumed.check.table.method,
            "ratings": [self._record(item) | {"tires": self._tires(item)} for item in self.governing],
            "must_be_posted": self.must_be_posted,
            "conclusion": " ".join(self.conclusions()),
            "not_rated": self.unrated,
            "leaves_out": self.leaves_out,
            "items": [self._record(item) for item in self.items],
            "basis": dict(self.assumed.statements()),
        }

    @property
    def _ton(self) -> tuple[str, float]:
        return ("tons", TON) if self.case.system == KIP_IN else ("tonnes", _TONNE)

    def _posting_sentences(self) -> list[str]:
        if self.must_be_posted is None:
            return ["No legal truck was rated, so this does not say whether the deck must be posted."]
        if not self.must_be_posted:
            by = "What was rated" if self.unrated else "The deck"
            return [f"{by} needs no posting for these vehicles."]
        name, size = self._ton
        postings = {item.vehicle: _posting(item) for item in self.governing if _posting(item) is not None}
        limits = [
            f"{vehicle} at {rounded_down(at / size, 1):g} {name}" for vehicle, at in postings.items() if at
        ]
        lines = [f"The deck MUST BE POSTED{': ' + listed(limits) if limits else ''}."]
        if barred := [vehicle for vehicle, at in postings.items() if not at]:
            lines.append(f"With a factor under {LEAST_TO_POST}, {listed(barred)} must be kept off it.")
        return lines

    def conclusions(self) -> list[str]:
        least = min(self.items, key=lambda item: item.factor)
        lines = [
            *self._posting_sentences(),
            f"The least factor is {rounded_down(least.factor, 3):g}: {least.vehicle} at the {least.level} "
            f"level, in {least.finding.verification.name}, with the main bars {least.finding.main_bars}.",
        ]
        if self.unrated:
            lines.append(f"The rating is INCOMPLETE: it lacks {listed(self.unrated)}.")
        if self.leaves_out:
            lines.append(f"This method leaves out {listed(self.leaves_out)}.")
        return lines

    def rating_table(self) -> Table:
        name, size = self._ton
        length = self.case.system.label(LENGTH)
        columns = ["vehicle", "level", "factor", name, f"post at ({name})", "governed by", "main bars"]
        has_places = any(item.finding.place for item in self.items)
        columns += [f"at x, y ({length})", f"front axle at ({length})"] * has_places
        rows = []
        for item, record in zip(self.governing, self.records(), strict=True):
            posting = _posting(item)
            row: list[Cell] = [
                item.vehicle,
                item.level,
                rounded_down(item.factor, 3),
                rounded_down(item.factor * item.weight / size, 1),
                None if posting is None else rounded_down(posting / size, 1),
                item.finding.verification.name + (f", {item.bar}" if item.bar else ""),
                item.finding.main_bars,
            ]
            if has_places:
                row += [f"{record[f'{of}x']:.4g}, {record[f'{of}y']:.4g}" for of in ("", "truck_")]
            rows.append(row)
        flagged = [index for index, item in enumerate(self.governing) if item.factor < 1]
        return Table("Ratings", columns, rows, flagged=flagged)

    def item_table(self) -> Table:
        """Each item's own factor, which shows what would govern next. No rows, unless it is asked for."""
        least = least_of_each(
            self.items, lambda item: (item.vehicle, item.level, item.finding.verification.name)
        )
        factors = {(item.vehicle, item.level, item.finding.verification.name): item.factor for item in least}
        names = list(dict.fromkeys(name for *_, name in factors))
        rows = []
        for item in self.governing if self.assumed.table.each_item else ():
            by_item = (factors.get((item.vehicle, item.level, name)) for name in names)
            rows.append(
                [item.vehicle, item.level, *(factor and rounded_down(factor, 3) for factor in by_item)]
            )
        return Table("The factor of each item", ("vehicle", "level", *names), rows)

    def basis_table(self) -> Table:
        return Table("Basis", ("", ""), list(self.assumed.statements()), SCOPE)

    def tables(self) -> list[Table]:
        tables = (self.rating_table(), self.item_table(), self.basis_table())
        return [table for table in tables if table.rows]

"""What `fem-grid stiffness` gives back."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from math import isinf
from typing import Any

from fem_grid.case.case import Case
from fem_grid.deck.bars import BarLayout
from fem_grid.deck.filled import FilledDeck
from fem_grid.deck.laboratory import Readings, SetUp
from fem_grid.deck.rigidity import Rigidity
from fem_grid.jobs.stiffness.filled import filled_summary, filled_table
from fem_grid.outcome import Outcome
from fem_grid.table import Cell, Table, listed
from fem_grid.units import AREA, INERTIA, LENGTH, MOMENT, NUMBER, PRESSURE, RIGIDITY

KINDS = dict(zip(Readings._fields, (RIGIDITY, RIGIDITY, RIGIDITY, LENGTH, LENGTH), strict=True))
_FACTORS = {
    "main": (NUMBER, "area and inertia of the bars along x"),
    "cross": (NUMBER, "area and inertia of the cross or crimp bars"),
    "torsion": (NUMBER, "torsion constant of every bar"),
    "prying": (MOMENT, "rivet spring about x, per radian"),
    "turning": (MOMENT, "rivet spring about its own axis, per radian"),
    "main_bottom": (NUMBER, "stress at the bottom of a main bar"),
    "cross_bottom": (NUMBER, "stress at the bottom of a cross bar"),
    "cross_axis": (LENGTH, "height at which a cross bar's stress is zero"),
}


@dataclass(frozen=True, repr=False)
class Stiffness(Outcome):
    """A deck's stiffnesses, in kip and inch. Without bars, `model` holds only the reduced readings."""

    case: Case
    name: str
    model: Readings
    measured: Readings
    uncalibrated: Readings | None  # where the bars have been calibrated
    bars: BarLayout | None
    set_up: SetUp
    weight: float | None
    warnings: tuple[str, ...]
    filled: FilledDeck | None = None

    def _shown(self, readings: Readings) -> dict[str, float | None]:
        from_internal = self.case.system.from_internal
        return {
            name: value and from_internal(value, KINDS[name]) for name, value in readings._asdict().items()
        }

    def _calibration(self) -> dict[str, float]:
        if self.bars is None or self.uncalibrated is None:
            return {}
        factors = asdict(self.bars.calibration).items()
        from_internal = self.case.system.from_internal
        return {
            name: from_internal(value, _FACTORS[name][0]) for name, value in factors if value not in (None, 1)
        }

    def _shape(self) -> dict[str, float | None]:
        """The two ratios by which design tables are entered."""
        dx, dy, dxy, *_ = self.model
        rigidity = Rigidity(dx, dy, dxy) if dx and dy and dxy else None
        return {"ratio": rigidity.ratio if rigidity else None, "alpha": rigidity.alpha if rigidity else None}

    def _job_summary(self) -> Mapping[str, Any]:
        units = self.case.system
        return {
            "units": units.name,
            "deck": self.name,
            **self._shown(self.model),
            **self._shape(),
            "weight": self.weight and units.from_internal(self.weight, PRESSURE),
            "measured": self._shown(self.measured),
            "uncalibrated": self.uncalibrated and self._shown(self.uncalibrated),
            "calibration": self._calibration(),
            **(filled_summary(self.filled, units) if self.filled else {}),
        }

    def results(self) -> Table:
        units = self.case.system
        source = "sagging" if self.filled else "from the readings"
        columns = {"virtual test" if self.bars else source: self.model}
        if self.bars and self.measured != Readings():
            columns["given" if self.bars.equivalent else "measured"] = self.measured
        if self.uncalibrated:
            columns["uncalibrated"] = self.uncalibrated
        shown = [self._shown(readings) for readings in columns.values()]
        rows: list[list[Cell]] = []
        for name, kind in KINDS.items():
            if shown[0][name] is not None:
                rows.append([name, *(column[name] for column in shown), units.label(kind)])
        blank = [None] * (len(shown) - 1)
        rows += [[name, value, *blank, ""] for name, value in self._shape().items() if value]
        note = ""
        if self.weight is not None:
            weight, unit = units.quoted_pressure(self.weight)
            rows.append(["weight", weight, *blank, unit])
            what = "and the concrete" if self.filled else "in steel"
            note = f"The weight is that of the bars {what}. Neutral axes are from each bar's bottom."
        return Table(f"Stiffness of the deck {self.name}", ("quantity", *columns, "unit"), rows, note)

    def sections(self) -> Table:
        units = self.case.system
        bars = self.filled.bars if self.filled else self.bars
        assert bars
        roles = {
            "main": bars.main,
            "cross": bars.cross,
            bars.secondary_role: bars.secondary,
            bars.diagonal_role: bars.diagonal,
        }
        kinds = {"depth": LENGTH, "thickness": LENGTH, "area": AREA, "centroid": LENGTH}
        kinds |= {"inertia": INERTIA, "torsion": INERTIA, "shear_area": AREA}
        rows = []
        for role, section in roles.items():
            if section:
                values = [units.from_internal(getattr(section, name), kind) for name, kind in kinds.items()]
                rows.append([role, *values])
        note = f"Main bars are at {units.text(bars.main_spacing)}, and joints at {units.text(bars.pitch)}."
        return Table(
            "Bars", ("bar", *(f"{name} ({units.label(kind)})" for name, kind in kinds.items())), rows, note
        )

    def specimens(self) -> Table:
        units = self.case.system
        set_up = self.set_up
        bending = (("along the main bars", set_up.strong), ("across the main bars", set_up.weak))
        sizes = [(name, test.span, test.shear_span, test.width) for name, test in bending if test]
        twist = [("corner twist", set_up.twist, None, set_up.twist)] if set_up.twist else []
        rows = []
        for name, *lengths in (*sizes, *twist):
            rows.append([name, *(size and units.from_internal(size, LENGTH) for size in lengths)])
        columns = (f"{name} ({units.label(LENGTH)})" for name in ("span", "shear span", "effective width"))
        return Table("Specimens", ("test", *columns), rows)

    def conclusions(self) -> list[str]:
        units = self.case.system
        named = zip(("Dx", "Dy", "Dxy"), self.model, strict=False)
        found = [f"{name} = {units.text(value, RIGIDITY)}" for name, value in named if value is not None]
        if self.filled:
            source = "With its concrete cracked in sagging"
        else:
            source = "By virtual tests on its bars" if self.bars else "By the readings"
        return [f"{source}, the deck has {listed(found)}."]

    def tables(self) -> list[Table]:
        if self.filled:
            return [self.results(), filled_table(self.filled, self.case.system)]
        label = self.case.system.label
        factors: list[list[Cell]] = [
            [name, "rigid" if isinf(value) else value, label(_FACTORS[name][0]), _FACTORS[name][1]]
            for name, value in self._calibration().items()
        ]
        calibration = (
            [Table("Calibration", ("factor", "value", "unit", "acts on"), factors)] if factors else []
        )
        return [self.results(), *calibration, self.specimens()]

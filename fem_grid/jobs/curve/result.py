"""An S-N curve from fatigue tests."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import log10
from typing import Any

from fem_grid.errors import InputError
from fem_grid.fatigue.curves import CURVES, Curve
from fem_grid.fatigue.fitting import FittedLine, Specimens
from fem_grid.fatigue.welds import redundant_life
from fem_grid.outcome import Outcome
from fem_grid.table import Table, figure

_REFERENCE_CYCLES = 2e6
_FIVE_BARS = (
    "For tests of single cross bars of a welded grid: the life until all five under a tire have cracked, "
    "by Fetzer's simulation. It leaves out the run-outs."
)


@dataclass(frozen=True, repr=False, eq=False)
class CurveFit(Outcome):
    """The mean line and a lower bound parallel to it, in the table's own unit."""

    specimens: Specimens
    line: FittedLine
    survival: float
    warnings: tuple[str, ...]

    @property
    def intercepts(self) -> dict[str, float]:
        line = self.line
        drop = line.deviations_to(self.survival) * line.deviation
        return {"mean": line.intercept, "lower_bound": line.intercept - drop}

    def _strength(self, intercept: float) -> float:
        return (10**intercept / _REFERENCE_CYCLES) ** (1 / self.line.slope)

    @property
    def curve(self) -> Curve:
        """The lower bound, in ksi."""
        if self.specimens.ksi is None:
            raise InputError("the tests have no unit of stress. Give one, such as ksi or MPa.")
        constant = 10 ** self.intercepts["lower_bound"] * self.specimens.ksi**self.line.slope
        return Curve("fitted", constant, self.line.slope, source=f"{self.line.failures} failures in tests")

    @property
    def category(self) -> str | None:
        """The best AASHTO curve that the lower bound clears over the ranges at which specimens failed."""
        tests = self.specimens
        if tests.ksi is None:
            return None
        stress = tests.ksi * tests.ranges[~tests.runouts]
        codes = (curve for name, curve in CURVES.items() if name.startswith("AASHTO"))
        return next(
            (code.name for code in codes if (self.curve.life(stress) >= code.life(stress)).all()), None
        )

    def _five_bars(self) -> dict[str, float]:
        """The intercepts for five bars together. Each failure is moved along the slope to a range of 1."""
        tests = self.specimens
        failed = ~self.specimens.runouts
        lives = tests.cycles[failed] * tests.ranges[failed] ** self.line.slope
        life = redundant_life(float(lives.mean()), float(lives.std(ddof=1)))
        return {"mean": log10(life.mean), "lower_bound": log10(life.lower_bound)}

    def _lines(self, intercepts: Mapping[str, float]) -> dict[str, dict[str, float]]:
        return {
            name: {"intercept": intercept, "constant": 10**intercept, "strength": self._strength(intercept)}
            for name, intercept in intercepts.items()
        }

    def _job_summary(self) -> Mapping[str, Any]:
        return {
            "unit": self.specimens.unit,
            "failures": self.line.failures,
            "runouts": int(self.specimens.runouts.sum()),
            "slope": self.line.slope,
            "deviation": self.line.deviation,
            "survival": self.survival,
            **self._lines(self.intercepts),
            "category": self.category,
            "five_bars": self._lines(self._five_bars()),
        }

    def _for_a_case(self) -> str:
        if self.specimens.ksi is None:
            return "Give the unit of the ranges to get the curve as a case file takes it."
        strength = self._strength(self.intercepts["lower_bound"])
        text = f"{strength:.4g} {self.specimens.unit}"
        if self.specimens.unit and not self.specimens.unit.lower().endswith(("si", "pa")):
            text = f"{strength * self.specimens.ksi:.4g} ksi"
        return f'In a case file: curve = {{ strength = "{text}", slope = {self.line.slope:.4g} }}'

    def _lines_table(self, title: str, intercepts: Mapping[str, float], survival: float, note: str) -> Table:
        unit = f" ({self.specimens.unit})" if self.specimens.unit else ""
        names = {"mean": "mean", "lower_bound": f"{figure(100 * survival)} % survive"}
        rows = [
            (names[name], f"{intercept:.3f}", self.line.slope, 10**intercept, self._strength(intercept))
            for name, intercept in intercepts.items()
        ]
        return Table(title, ("line", "log A", "m", "A", f"range at 2 million cycles{unit}"), rows, note)

    def conclusions(self) -> list[str]:
        strength = f"{figure(self._strength(self.intercepts['lower_bound']))} {self.specimens.unit or ''}"
        lines = [
            f"At 2 million cycles, {figure(100 * self.survival)} % survive a range of {strength.strip()}. "
            f"The slope is {figure(self.line.slope, 3)}."
        ]
        if self.category:
            lines.append(f"The best AASHTO curve below that lower bound is {self.category}.")
        return lines

    def tables(self) -> Sequence[Table]:
        line = self.line
        tests: list[Any] = [
            ("failures", line.failures),
            ("run-outs", int(self.specimens.runouts.sum())),
            ("deviation of log N", line.deviation),
            ("deviations down to the lower bound", line.deviations_to(self.survival)),
        ]
        if self.specimens.ksi:
            tests.append(("best AASHTO curve below it", self.category or "none"))
        return [
            Table("Tests", ("", ""), tests),
            self._lines_table("N = A / range^m", self.intercepts, self.survival, self._for_a_case()),
            self._lines_table("Five bars together", self._five_bars(), 0.95, _FIVE_BARS),
        ]

"""Fit a power law to the columns of a table."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from fem_grid.outcome import Outcome
from fem_grid.protocol import Array, Indices
from fem_grid.table import Table, figure

Interval = tuple[float, float]


@dataclass(frozen=True, eq=False)
class Observations:
    """The columns to fit, with NaN where a cell is empty. `lines` says where each row came from."""

    name: str
    y: Array
    x: Mapping[str, Array]
    lines: Indices
    source: str = ""  # the file, if there was one
    units: Mapping[str, str | None] = field(default_factory=dict)

    def only(self, kept: Any) -> "Observations":
        columns = {name: values[kept] for name, values in self.x.items()}
        return replace(self, y=self.y[kept], x=columns, lines=self.lines[kept])


@dataclass(frozen=True, repr=False, eq=False)
class Fit(Outcome):
    """y = coefficient × the product of each x raised to its exponent, in the table's own units."""

    data: Observations
    logs: bool
    confidence: float
    coefficient: float
    exponents: Mapping[str, float]
    coefficient_interval: Interval
    exponent_intervals: Mapping[str, Interval]
    fitted: Array
    warnings: tuple[str, ...]

    @property
    def errors(self) -> Array:
        """Fitted over given, less one: negative where the law is too small in size."""
        return self.fitted / self.data.y - 1

    @property
    def r_squared(self) -> float:
        """The share of the variance that the law explains, on the scale that was fitted."""
        given, fitted = (np.log(abs(v)) if self.logs else v for v in (self.data.y, self.fitted))
        return float(1 - np.mean((given - fitted) ** 2) / given.var()) if np.ptp(given) else float("nan")

    @property
    def formula(self) -> str:
        powers = (f"{name}^{exponent:.4g}" for name, exponent in self.exponents.items())
        return f"{self.data.name} = " + " × ".join([figure(self.coefficient), *powers])

    def _worst(self) -> dict[str, dict[str, Any]]:
        return {
            side: {
                "error": self.errors[row],
                "line": int(self.data.lines[row]),
                "given": self.data.y[row],
                "fitted": self.fitted[row],
                "at": {name: values[row] for name, values in self.data.x.items()},
            }
            for side, row in (("under", self.errors.argmin()), ("over", self.errors.argmax()))
        }

    def _job_summary(self) -> Mapping[str, Any]:
        return {
            "y": self.data.name,
            "fitted_on": "logarithms" if self.logs else "values",
            "column_units": self.data.units,
            "rows": len(self.fitted),
            "coefficient": self.coefficient,
            "exponents": self.exponents,
            "confidence": self.confidence,
            "coefficient_interval": self.coefficient_interval,
            "exponent_intervals": self.exponent_intervals,
            "r_squared": self.r_squared,
            "worst": self._worst(),
        }

    def conclusions(self) -> list[str]:
        under, over = (round(100 * error, 1) + 0.0 for error in (self.errors.min(), self.errors.max()))
        return [
            f"The law is {self.formula}.",
            f"Over the {len(self.fitted):,} rows its error runs from {under:+g} % to {over:+g} %.",
        ]

    def tables(self) -> Sequence[Table]:
        level = f"{100 * self.confidence:g} %"
        terms = [("coefficient", self.coefficient, *self.coefficient_interval)]
        terms += [(f"exponent of {n}", e, *self.exponent_intervals[n]) for n, e in self.exponents.items()]
        note = (
            f"Least squares on the {'logarithms' if self.logs else 'values'} of {len(self.fitted):,} rows; "
            f"R² = {figure(self.r_squared, 5)}."
        )
        if units := [f"{name} in {unit}" for name, unit in self.data.units.items() if unit]:
            note += f" The law has {', '.join(units)}."
        worst = [
            (side, round(100 * w["error"], 2), w["given"], w["fitted"], w["line"], *w["at"].values())
            for side, w in self._worst().items()
        ]
        return [
            Table(self.formula, ("term", "estimate", f"{level} from", "to"), terms, note),
            Table("Worst errors", ("side", "error (%)", "given", "fitted", "line", *self.data.x), worst),
        ]

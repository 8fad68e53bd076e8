"""Fit a power law to the columns of a table."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from fem_grid.errors import InputError
from fem_grid.outcome import Outcome
from fem_grid.protocol import Array, Indices
from fem_grid.studies.regression import power_law, tied_column
from fem_grid.table import Table, figure

Interval = tuple[float, float]
_POOR = 0.25  # a law that misses a row by more than this share earns a warning


@dataclass(frozen=True, eq=False)
class Observations:
    """The columns to fit, with NaN where a cell is empty. `lines` says where each row came from."""

    name: str
    y: Array
    x: Mapping[str, Array]
    lines: Indices
    source: str = ""  # the file, if there was one

    def only(self, kept: Any) -> "Observations":
        return Observations(
            self.name, self.y[kept], {n: v[kept] for n, v in self.x.items()}, self.lines[kept], self.source
        )


@dataclass(frozen=True, repr=False, eq=False)
class Fit(Outcome):
    """y = coefficient × the product of each x raised to its exponent, in the table's own units."""

    job: ClassVar[str] = "fit"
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

    def _figures(self) -> Mapping[str, Any]:
        return {
            "y": self.data.name,
            "fitted_on": "logarithms" if self.logs else "values",
            "rows": len(self.fitted),
            "coefficient": self.coefficient,
            "exponents": self.exponents,
            "confidence": self.confidence,
            "coefficient_interval": self.coefficient_interval,
            "exponent_intervals": self.exponent_intervals,
            "r_squared": self.r_squared,
            "worst": self._worst(),
        }

    def tables(self) -> Sequence[Table]:
        level = f"{100 * self.confidence:g} %"
        terms = [("coefficient", self.coefficient, *self.coefficient_interval)]
        terms += [(f"exponent of {n}", e, *self.exponent_intervals[n]) for n, e in self.exponents.items()]
        note = (
            f"Least squares on the {'logarithms' if self.logs else 'values'} of {len(self.fitted):,} rows; "
            f"R² = {figure(self.r_squared, 5)}."
        )
        worst = [
            (side, round(100 * w["error"], 2), w["given"], w["fitted"], w["line"], *w["at"].values())
            for side, w in self._worst().items()
        ]
        return [
            Table(self.formula, ("term", "estimate", f"{level} from", "to"), terms, note),
            Table("Worst errors", ("side", "error (%)", "given", "fitted", "line", *self.data.x), worst),
        ]


def _require_fittable(data: Observations) -> None:
    if len(data.y) < len(data.x) + 2:
        raise InputError(
            f"{len(data.y)} complete rows are too few for {len(data.x) + 1} terms and their scatter. "
            f"Give at least {len(data.x) + 2}."
        )
    sign = np.sign(np.median(data.y))
    rules = [(data.name, data.y, sign, "all of one sign, and none zero")]
    for name, values, side, rule in rules + [(n, v, 1, "above zero") for n, v in data.x.items()]:
        if len(wrong := np.flatnonzero(~((side * values > 0) & np.isfinite(values)))):
            raise InputError(
                f'line {data.lines[wrong[0]]}: "{name}" is {values[wrong[0]]:g}, but a power law needs '
                f"finite values {rule}. Remove the row."
            )
    if (tied := tied_column(np.column_stack(list(data.x.values())))) is not None:
        raise InputError(
            f'"{list(data.x)[tied]}" is constant or follows from the other columns, so that its exponent '
            "cannot be found. Leave it out."
        )


def fit_power_law(table: Observations, logs: bool, confidence: float) -> Fit:
    if not 0 < confidence < 1:
        raise InputError(f"the confidence is {confidence:g}. Give a share between 0 and 1, such as 0.95.")
    complete = ~np.isnan([table.y, *table.x.values()]).any(axis=0)
    data = table.only(complete)
    _require_fittable(data)
    sign = float(np.sign(data.y[0]))
    law = power_law(np.column_stack(list(data.x.values())), sign * data.y, logs=logs)
    if abs(law.parameters[0]) > 600:
        raise InputError("the coefficient is beyond the range of numbers. Divide each x by a typical value.")
    margins = law.margins(confidence)
    low, high = law.parameters - margins, law.parameters + margins
    with np.errstate(over="ignore"):
        ends = sorted((sign * np.exp([low[0], high[0]])).tolist())
    warnings = []
    if not complete.all():
        warnings.append(
            f"{np.sum(~complete):,} of the {len(table.y):,} rows have an empty cell and are left out, "
            f"the first on line {table.lines[~complete][0]}."
        )
    if (miss := np.abs(law.fitted / abs(data.y) - 1).max()) > _POOR:
        warnings.append(f"The law misses one row by {100 * miss:.0f} %. See the residuals before you use it.")
    return Fit(
        data,
        logs,
        confidence,
        sign * float(np.exp(law.parameters[0])),
        dict(zip(data.x, law.parameters[1:].tolist(), strict=True)),
        (ends[0], ends[1]),
        {name: (float(low[i]), float(high[i])) for i, name in enumerate(data.x, 1)},
        sign * law.fitted,
        tuple(warnings),
    )

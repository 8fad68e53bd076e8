"""The whole study: published, regenerated and safe equations, and the design table."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, astuple, dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fem_grid.build.arguments import length_of
from fem_grid.codes.fetzer import PowerLaw
from fem_grid.errors import InputError, choose
from fem_grid.jobs.equations.laws import MARGIN, Accuracy
from fem_grid.jobs.equations.moments import EFFECTS, ParameterGrid
from fem_grid.outcome import Outcome
from fem_grid.protocol import Array
from fem_grid.table import Table
from fem_grid.units import KIP_IN

VERSIONS = ("published", "regenerated", "safe")

# Fetzer's own grid is too coarse in ratio and span to interpolate within 2 %.
TABLE_GRID = ParameterGrid(
    np.array([2.0, 3, 5, 7, 10, 14, 20, 30, 50, 70, 100, 140, 190, 250, 350, 500]),
    np.arange(36.0, 85, 6),
    np.array([1, 2, 3, 5, 7, 10, 15, 20, 30, 40, 50, 70, 100]) / 100,
)


def interpolated(moments: Array, cases: Array) -> Array:
    """Interpolate the design table, linearly in the logarithms of the moment and of all three arguments."""
    from scipy.interpolate import interpn

    axes = [np.log(axis) for axis in TABLE_GRID]
    return np.exp(interpn(axes, np.log(moments), np.log(cases), bounds_error=False, fill_value=None))


@dataclass(frozen=True, repr=False, eq=False)
class Equations(Outcome):
    """The design-moment equations and the design table.

    `laws` are by version and number. `moments` lie on Fetzer's grid and `table` on the design table's.
    """

    moments: Mapping[str, Array]
    table: Mapping[str, Array]
    laws: Mapping[str, Mapping[str, PowerLaw]]
    accuracy: Mapping[str, Mapping[str, Accuracy]]
    checked: int  # cases on and between the grid's points
    interpolation: Mapping[str, tuple[float, float]]  # the table's errors between them, least and greatest
    warnings: tuple[str, ...] = ()

    def moment(self, equation: str, ratio: ArrayLike, span: ArrayLike | str, alpha: ArrayLike) -> Any:
        """Interpolate a moment in the design table. Each of ratio, span and alpha may be an array.

        Args:
            equation: The number of the equation that the table replaces: "7.5" to "7.8", or "8.1" to "8.3".
            ratio: Dx/Dy, from 2 to 500.
            span: From 36 to 84 in: a number of inches, or a text such as "5 ft".
            alpha: 2 Dxy/√(Dx Dy), from 0.01 to 1.

        Returns:
            The factored moment, in kip-in/in.

        Example:
            >>> study = fem_grid.equations()
            >>> strength = study.moment("7.6", 10, "5 ft", 0.03)
            >>> fatigue = study.moment("8.2", 10, "5 ft", 0.03)
            >>> round(float(strength / fatigue), 3)  # the factored wheels: 44.688 kip over 13.8 kip
            3.238
        """
        moments = self.table[choose(str(equation), self.table, "equation")]
        given = np.broadcast_arrays(ratio, length_of(span, KIP_IN) if isinstance(span, str) else span, alpha)
        for name, values, axis in zip(("ratio", "span", "alpha"), given, TABLE_GRID, strict=True):
            if not np.all((axis[0] * (1 - 1e-9) <= values) & (values <= axis[-1] * (1 + 1e-9))):
                raise InputError(
                    f"{name} is outside the table's range of {axis[0]:g} to {axis[-1]:g}. "
                    "Analyse the deck itself, with fem-grid run."
                )
        return interpolated(moments, np.stack(given, axis=-1)).reshape(given[0].shape)[()]

    def table_rows(self) -> Iterator[list[float]]:
        """The design table: ratio, span, alpha and then each equation's moment."""
        columns = [TABLE_GRID.cases().reshape(-1, 3), *(moments.ravel() for moments in self.table.values())]
        return iter(np.column_stack(columns).tolist())

    def _job_summary(self) -> Mapping[str, Any]:
        def by_number(items: Mapping[str, Any]) -> dict[str, Any]:
            return {number: asdict(item) for number, item in items.items()}

        return {
            "units": KIP_IN.name,
            "cases": self.moments["7.5"].size,
            "cases_checked": self.checked,
            "equations": by_number(self.laws["regenerated"]),
            "published": by_number(self.laws["published"]),
            "safe": by_number(self.laws["safe"]),
            "accuracy": {version: by_number(self.accuracy[version]) for version in VERSIONS},
            "interpolation_error": {n: {"min": e[0], "max": e[1]} for n, e in self.interpolation.items()},
        }

    def _laws_table(self) -> Table:
        rows: list[tuple[Any, ...]] = []
        for number in EFFECTS:
            for version in VERSIONS:
                found = self.accuracy[version][number]
                label = number if version == VERSIONS[0] else ""
                k, *exponents = astuple(self.laws[version][number])
                numbers = (round(value, 3) for value in (*exponents, found.lowest, found.highest, found.mean))
                rows.append((label, version, k, *numbers))
        return Table(
            "M = k D^a L^b alpha^c, in kip-in/in, with D = Dx/Dy and the span L in inches",
            ("equation", "version", "k", "a", "b", "c", "least M/FE", "most M/FE", "mean M/FE"),
            rows,
            "M/FE is over Fetzer's 760 cases. "
            f"The safe laws are at least {100 * MARGIN:g} % above FE in {self.checked:,} cases: "
            "D 2 to 500, L 36 to 84 in, alpha 0.01 to 1.",
        )

    def _unsafe_table(self) -> Table:
        rows: list[tuple[Any, ...]] = []
        for number, found in self.accuracy["published"].items():
            shortfall = round(100 * max(0.0, 1 - found.lowest), 1)
            share = round(100 * found.unsafe_share)
            place = (value if shortfall else None for value in found.lowest_at.values())
            rows.append((number, EFFECTS[number].meaning, share, shortfall, *place))
        columns = ("equation", "moment", "unsafe in % of cases", "by up to %", "at D", "L", "alpha")
        return Table("Where the published equations are unsafe", columns, rows)

    def _interpolation_table(self) -> Table:
        rows: list[tuple[Any, ...]] = [
            (number, *(round(100 * e, 2) for e in errors)) for number, errors in self.interpolation.items()
        ]
        columns = ("equation", "least error (%)", "greatest error (%)")
        return Table("The design table, interpolated in logarithms between its points", columns, rows)

    def conclusions(self) -> list[str]:
        number, worst = min(self.accuracy["published"].items(), key=lambda item: item[1].lowest)
        return [
            f"The published equations are up to {100 * (1 - worst.lowest):.0f} % below the plate's moment, "
            f"in Eq. {number}.",
            f"The safe versions are above it in all {self.checked:,} cases.",
        ]

    def tables(self) -> Sequence[Table]:
        return [self._laws_table(), self._unsafe_table(), self._interpolation_table()]

"""A finished sweep. Its rows stay on disk and are read as they are needed."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import TYPE_CHECKING, Any, NamedTuple

from fem_grid.errors import InputError
from fem_grid.jobs.notes import AGAINST_TESTS
from fem_grid.jobs.sweep.cases import Cases
from fem_grid.jobs.sweep.rows import ERROR, WARNINGS, Results
from fem_grid.outcome import Outcome
from fem_grid.table import Table, counted, figure, listed
from fem_grid.units import LENGTH, MOMENT_PER_WIDTH, NUMBER, STRESS

if TYPE_CHECKING:
    import pandas

MAIN_RESULTS = ("mx.max", "mx.min", "my.max", "my.min", "w.max")
KEY_RESULTS = (
    ".utilisation",
    ".years",
    ".safety_factor",
    ".cycles",
    ".concentration",
    ".clamping",
    ".hoop_stress",
)
_SUBJECTS = {
    "check": "design check",
    "life": "fatigue life",
    "crack": "crack growth",
    "hole": "stress at the hole",
    "rivet": "rivet's stresses",
}
_MOST_IN_SUMMARY = 1000
_MOST_PRINTED = 40
_MOST_CONCLUDED = 3
_LIVES = (".years", ".cycles")  # of which the least is the worst
_KINDS = {"max": MOMENT_PER_WIDTH, "clamping": STRESS, "hoop_stress": STRESS}  # by a key result's last word


class RowValue(NamedTuple):
    value: float
    row: int


@dataclass(frozen=True, repr=False, eq=False)
class SweepResult(Outcome):
    """A row for each combination, in the case's units. `resumed` rows were found already done."""

    cases: Cases
    _results: Iterable[Results]
    result_columns: Sequence[str]
    failed: int
    resumed: int
    warnings: tuple[str, ...]
    extremes: Mapping[str, tuple[RowValue, RowValue]]  # the least and the most of the key results

    @property
    def keys(self) -> list[str]:
        return [axis.key for axis in self.cases.axes]

    @property
    def columns(self) -> list[str]:
        return [*self.keys, *self.result_columns, ERROR, WARNINGS]

    @property
    def loads(self) -> list[str]:
        names = (c.removesuffix(".reaction.max") for c in self.result_columns if c.endswith(".reaction.max"))
        return list(names)

    @property
    def verdict_columns(self) -> list[str]:
        """Those of the check, the life, the crack, the hole and the rivet. A load's all end in max or min."""
        return [name for name in self.result_columns if not name.endswith((".max", ".min"))]

    @property
    def verdict_title(self) -> str:
        return listed([_SUBJECTS[job] for job in self.cases.jobs if job in _SUBJECTS]).capitalize()

    def rows(self) -> Iterator[dict[str, Any]]:
        """Give the rows one at a time, without holding the whole table in memory.

        Returns:
            For each row, a dictionary by column, in the case's units, with None where it has no value.

        Example:
            >>> case = panel.replace(load=[{"name": "tire", "patches": [tire]}])
            >>> row = next(fem_grid.sweep(case.replace(sweep={"layout.span": [120]})).rows())
            >>> round(row["tire.reaction.max"], 6), row["error"]
            (12.0, None)
        """
        empty = dict.fromkeys(self.columns)
        for row, results in enumerate(self._results):
            yield empty | {axis.key: axis.cells[index] for axis, index in self.cases.choices(row)} | results

    @cached_property
    def frame(self) -> "pandas.DataFrame":
        """The whole table, in memory."""
        import pandas

        return pandas.DataFrame(self.rows())

    def _job_summary(self) -> Mapping[str, Any]:
        return {
            "units": self.cases.base.units,
            "cases": self.cases.count,
            "failed": self.failed,
            "resumed": self.resumed,
            "keys": self.keys,
            "rows": list(self.rows()) if self.cases.count <= _MOST_IN_SUMMARY else None,
        }

    def conclusions(self) -> list[str]:
        count = self.cases.count
        lines = []
        for column, (least, most) in self.extremes.items():
            kind = _KINDS.get(column.rpartition(".")[2], NUMBER)
            unit = f" {self.cases.base.system.label(kind)}".rstrip()
            if least.value == most.value:
                lines.append(f"{column} is {figure(most.value)}{unit} throughout.")
            else:
                side, worst = ("least", least) if column.endswith(_LIVES) else ("greatest", most)
                lines.append(
                    f"{column} runs from {figure(least.value)} to {figure(most.value)}{unit}. "
                    f"It is {side} with {_named(self.cases, worst.row)}."
                )
        cases = counted(count, "case")
        if self.failed:
            cases = f"{count - self.failed:,} of {cases}"
        return [f"Over {cases}, {lines[0]}", *lines[1:]] if lines else [f"The sweep ran {cases}."]

    def tables(self, most: int = _MOST_PRINTED) -> Sequence[Table]:
        rows = list(islice(self.rows(), most))
        units = self.cases.base.system
        count = self.cases.count
        keys = [f"{axis.key} ({axis.unit})" if axis.unit else axis.key for axis in self.cases.axes]
        failing = [index for index, row in enumerate(rows) if row[ERROR]]
        rest = "With --out, sweep.csv has everything."
        if count > most:
            rest = f"These are the first {most} rows. {rest}"
        errors = [ERROR] if failing else []

        def table(title: str, prefix: str, results: Sequence[str], note: str) -> Table:
            names = [*self.keys, *(prefix + result for result in results), *errors]
            cells = [[row[name] for name in names] for row in rows]
            title += f": {counted(count, 'case')}"
            return Table(title, [*keys, *results, *errors], cells, f"{note} {rest}".lstrip(), failing)

        note = f"Moments ({units.label(MOMENT_PER_WIDTH)}) and deflection ({units.label(LENGTH)})."
        tables = [table(f'Load "{load}"', f"{load}.", MAIN_RESULTS, note) for load in self.loads]
        if self.verdict_columns:
            notes = []
            if "life" in self.cases.jobs:
                notes.append(f"Stress ranges ({units.label(STRESS)}).")
            if "hole" in self.cases.jobs:
                notes.append(f"The hole's peak stress ({units.label(STRESS)}).")
            if "rivet" in self.cases.jobs:
                notes.append(f"The rivet's stresses ({units.label(STRESS)}).")
            if self.cases.base.deck is not None:
                notes.append(AGAINST_TESTS)
            tables.append(table(self.verdict_title, "", self.verdict_columns, " ".join(notes)))
        return tables


def _named(cases: Cases, row: int) -> str:
    return ", ".join(f"{axis.key} = {axis.cells[index]}" for axis, index in cases.choices(row))


def gathered(cases: Cases, results: Iterable[Results], resumed: int, notes: Sequence[str]) -> SweepResult:
    """Read through the rows once, for their columns, extremes, failures and warnings."""
    columns: dict[str, Any] = {}
    counts: Counter[str] = Counter()
    first: dict[str, str] = {}
    extremes: dict[str, tuple[RowValue, RowValue]] = {}
    key_columns: list[str] = []
    for row, cells in enumerate(results):
        known = len(columns)
        columns |= cells
        if len(columns) > known:
            key_columns = [name for name in columns if name.endswith(KEY_RESULTS)]
            key_columns += [name for name in columns if name.endswith(".mx.max")]
        for name in key_columns[:_MOST_CONCLUDED]:
            if isinstance(value := cells.get(name), float):
                here = RowValue(value, row)
                least, most = extremes.get(name, (here, here))
                extremes[name] = (min(least, here), max(most, here))
        for kind in cells.keys() & {ERROR, WARNINGS}:
            counts[kind] += 1
            if kind not in first:
                first[kind] = f"The first is {_named(cases, row)}: {cells[kind]}"
    if counts[ERROR] == cases.count:
        raise InputError(f"every case of the sweep failed. {first[ERROR]}")
    warnings = [
        f'{counts[kind]:,} of the {cases.count:,} cases {what}: see the column "{kind}". {first[kind]}'
        for kind, what in ((ERROR, "failed"), (WARNINGS, "gave warnings"))
        if counts[kind]
    ]
    names = [name for name in columns if name not in (ERROR, WARNINGS)]
    return SweepResult(cases, results, names, counts[ERROR], resumed, (*notes, *warnings), extremes)

"""A span table, as tables for people and as records for programs."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from fem_grid.case.case import Case
from fem_grid.jobs.check.result import SCOPE
from fem_grid.jobs.notes import AGAINST_TESTS
from fem_grid.outcome import Outcome
from fem_grid.table import Cell, Table, figure, listed
from fem_grid.units import LENGTH

_MARKS = {
    "<": "<: it fails at the shortest span tried.",
    "+": "+: it passes at the longest span tried.",
    " *": "*: some items were not checked, so the span may be shorter.",
}


def _explained(cells: Iterable[Cell]) -> list[str]:
    printed = "|".join(map(str, cells))
    return [note for mark, note in _MARKS.items() if mark in printed]


@dataclass(frozen=True)
class Limit:
    """One limit state's longest span, in inches.

    `status` is "found", "none", "at least", "not checked", or "left out" by the method.
    """

    span: float | None
    status: str
    item: str | None  # what sets it
    missing: tuple[str, ...]  # what would allow the items that were not checked
    tried: dict[float, float]  # the utilisation at each span that was analysed


@dataclass(frozen=True)
class SpanRow:
    deck: str
    main_bars: str
    limits: dict[str, Limit]
    by_traffic: dict[float, Limit]  # fatigue alone, by the trucks a day
    leaves_out: tuple[str, ...] = ()

    @property
    def governs(self) -> str | None:
        """The limit state with the shortest span. Among equals, the worst at the next span tried."""
        made = {state: limit for state, limit in self.limits.items() if limit.tried}

        def shortness(state: str) -> tuple[float, float]:
            tried = made[state].tried
            span = made[state].span or 0.0
            next_tried = min((longer for longer in tried if longer > span), default=max(tried))
            return span, -tried[next_tried]

        return min(made, key=shortness, default=None)

    @property
    def longest(self) -> Limit:
        return self.limits[self.governs or next(iter(self.limits))]

    @property
    def complete(self) -> bool:
        return not any(limit.missing for limit in self.limits.values())


@dataclass(frozen=True, repr=False)
class SpanTable(Outcome):
    case: Case
    method: str
    basis: tuple[tuple[str, str], ...]
    decks: Table  # what was assumed of each
    rows: tuple[SpanRow, ...]
    warnings: tuple[str, ...]

    def _limit(self, limit: Limit) -> dict[str, Any]:
        span = limit.span and float(f"{self.case.system.from_internal(limit.span, LENGTH):.10g}")
        return {"span": span, "status": limit.status, "item": limit.item, "missing": limit.missing}

    def _row(self, row: SpanRow) -> dict[str, Any]:
        return {
            "deck": row.deck,
            "main_bars": row.main_bars,
            "span": self._limit(row.longest)["span"],
            "status": row.longest.status,
            "governs": row.governs,
            "complete": row.complete,
            "limit_states": {state: self._limit(limit) for state, limit in row.limits.items()},
            "fatigue_by_traffic": [
                {"trucks_per_day": trucks, **self._limit(limit)} for trucks, limit in row.by_traffic.items()
            ],
            "leaves_out": row.leaves_out,
        }

    def _job_summary(self) -> dict[str, Any]:
        rows = [self._row(row) for row in self.rows]
        return {"units": self.case.units, "method": self.method, "spans": rows, "basis": dict(self.basis)}

    def records(self) -> list[dict[str, Cell]]:
        """Give the rows of spans.csv.

        Returns:
            A dictionary for each deck, direction and limit state. Its "span" is in its "unit".

        Example:
            >>> keys = {"limit_states": ["deflection"], "deflection_limit": 400, "main_bars": "transverse"}
            >>> first = fem_grid.spans(panel.replace(check=keys)).records()[0]
            >>> first["main_bars"], first["limit_state"], first["unit"]
            ('transverse', 'deflection', 'in')
        """
        return [
            {"deck": row.deck, "main_bars": row.main_bars, "limit_state": state}
            | self._limit(limit)
            | {"missing": "; ".join(limit.missing), "unit": self.case.system.label(LENGTH)}
            | {"governs": "yes" if state == row.governs else "no"}
            for row in self.rows
            for state, limit in row.limits.items()
        ]

    def traffic_records(self) -> list[dict[str, Any]]:
        """The rows of fatigue-spans.csv: one for each deck, direction and level of traffic."""
        return [
            {"deck": row.deck, "main_bars": row.main_bars, "trucks_per_day": trucks}
            | self._limit(limit)
            | {"missing": "; ".join(limit.missing), "unit": self.case.system.label(LENGTH)}
            for row in self.rows
            for trucks, limit in row.by_traffic.items()
        ]

    def _cell(self, limit: Limit, whole: bool) -> str:
        span = figure(self.case.system.from_internal(limit.span or min(limit.tried, default=0.0), LENGTH), 6)
        text = {"found": span, "at least": f"{span}+", "none": f"<{span}"}.get(limit.status, limit.status)
        return f"{text} *" if not whole and limit.span is not None else text

    def span_table(self) -> Table:
        rows = []
        for row in self.rows:
            spans = [self._cell(limit, not limit.missing) for limit in row.limits.values()]
            cause = None
            if row.governs and row.longest.status != "at least":
                cause = f"{row.governs}: {row.longest.item}"
            rows.append([row.deck, row.main_bars, *spans, self._cell(row.longest, row.complete), cause])
        notes = _explained(cell for row in rows for cell in row[2:-1])
        if self.method == "refined":
            notes.append(AGAINST_TESTS)
        else:
            notes.append(f"This method leaves out {listed(self.rows[0].leaves_out)}.")
        return Table(
            f"Longest spans ({self.case.system.label(LENGTH)})",
            ("deck", "main bars", *self.rows[0].limits, "longest", "governed by"),
            rows,
            " ".join(notes),
        )

    def traffic_table(self) -> Table:
        checked = [row for row in self.rows if row.by_traffic]
        rows = [
            [
                row.deck,
                row.main_bars,
                *(self._cell(limit, not limit.missing) for limit in row.by_traffic.values()),
            ]
            for row in checked
        ]
        levels = [f"{trucks:,g} a day" for trucks in checked[0].by_traffic] if checked else []
        return Table(
            f"Longest spans for fatigue alone ({self.case.system.label(LENGTH)}), by the trucks in one lane",
            ("deck", "main bars", *levels),
            rows,
            " ".join(_explained(cell for row in rows for cell in row[2:])),
        )

    def conclusions(self) -> list[str]:
        """The best deck in each direction of traffic."""
        text = self.case.system.text
        several = len({row.deck for row in self.rows}) > 1
        lines = []
        for main_bars in dict.fromkeys(row.main_bars for row in self.rows):
            rows = [row for row in self.rows if row.main_bars == main_bars]
            best = max(rows, key=lambda row: (row.longest.span or 0.0, bool(row.governs)))
            span = best.longest.span
            if best.governs is None:
                found = "no limit state could be checked"
            elif span is None:
                found = f"NO span passes: {best.deck} fails in {best.governs} at the shortest that was tried"
            else:
                at_least = best.longest.status == "at least"
                length = f"at least {text(span)}" if at_least else f"{text(span)}, limited by {best.governs}"
                found = f"{best.deck} spans {'farthest: ' * several}{length}"
                if not best.complete:
                    found += ". Some items were not checked, so it may be shorter"
            lines.append(f"With the main bars {main_bars} to traffic, {found}.")
        if leaves_out := self.rows[0].leaves_out:
            lines.append(f"This method leaves out {listed(leaves_out)}.")
        return lines

    def printed_tables(self) -> list[Table]:
        basis, decks, *spans = self.tables()
        return [*spans, decks, basis]

    def tables(self) -> list[Table]:
        tables = [
            Table("Basis", ("", ""), self.basis, SCOPE),
            self.decks,
            self.span_table(),
            self.traffic_table(),
        ]
        return [table for table in tables if table.rows]

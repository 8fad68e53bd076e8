"""Span tables."""

from collections.abc import Sequence
from pathlib import Path

from fem_grid.api.job import perform
from fem_grid.case.case import Case
from fem_grid.io.output import write_csv
from fem_grid.io.text import AnyPath
from fem_grid.studies.design.basis import in_edition
from fem_grid.studies.design.span_table import SpanTable
from fem_grid.studies.design.spans import longest_spans


def spans(
    case: Case | AnyPath, *, decks: Sequence[str] | str | None = None, edition: int | None = None
) -> SpanTable:
    """The longest span for each deck, direction and limit state. `decks` are catalogue names, or "all"."""
    return perform(lambda case: longest_spans(in_edition(case, edition), decks), case)


def write_files(outcome: SpanTable, folder: Path) -> None:
    records = outcome.records()
    write_csv(folder / "spans.csv", list(records[0]), [list(record.values()) for record in records])


def report_page(outcome: SpanTable) -> str:
    from fem_grid.report.spans import spans_page

    return spans_page(outcome)

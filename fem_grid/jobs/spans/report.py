"""The report of a span table."""

from dataclasses import replace

from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter

from fem_grid.jobs.spans.result import SpanRow, SpanTable
from fem_grid.plotting.figures import Picture, literal, panels, picture
from fem_grid.plotting.page import ReportSection, page
from fem_grid.units import LENGTH, Units


def _plain_ticks(panel: Axes) -> None:
    """A logarithmic axis would label its minor ticks in powers of ten."""
    low, high = panel.get_ylim()
    if high < 5 * low:
        panel.yaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
    else:
        panel.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 1000 * low else (1,)))
    panel.yaxis.set_major_formatter("{x:g}")
    panel.yaxis.set_minor_formatter(NullFormatter())


def _curves(rows: list[SpanRow], units: Units) -> Picture:
    figure, axes = panels(1, len(rows), height=3.0, sharey=True)
    for panel, row in zip(axes, rows, strict=True):
        for state, limit in row.limits.items():
            spans = [units.from_internal(span, LENGTH) for span in limit.tried]
            panel.plot(spans, list(limit.tried.values()), "o-", markersize=4, label=state)
        panel.axhline(1, color="black", linewidth=1)
        panel.set_xlabel(f"span ({units.label(LENGTH)})")
        panel.set_title(literal(f"{row.deck}, main bars {row.main_bars}"), fontsize=10)
    axes[0].set(ylabel="utilisation", yscale="log")
    _plain_ticks(axes[0])
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside right upper", frameon=False)
    return picture(figure, f"{rows[0].deck}: each point is one analysis.")


def report_page(table: SpanTable) -> str:
    basis, decks, *spans = table.tables()
    curves = []
    for deck in dict.fromkeys(row.deck for row in table.rows):
        rows = [row for row in table.rows if row.deck == deck]
        if any(row.governs for row in rows):
            curves.append(_curves(rows, table.case.system))
    note = "Each span listed passes, and one step more fails. The design check shows the calculation."
    sections = [
        ReportSection("Results", [*spans, note]),
        ReportSection("Basis", [replace(basis, title=""), decks]),
        ReportSection("Utilisation", curves),
    ]
    return page("Span table", [section for section in sections if section.blocks], table, table.case)

"""The report of a power-law fit."""

from math import ceil

from fem_grid.jobs.fit.result import Fit
from fem_grid.plotting.figures import BLUE, GREY, Picture, literal, panels, picture, scale_to
from fem_grid.plotting.page import ReportSection, page

_MOST_POINTS = 20_000


def _residuals(fit: Fit) -> Picture:
    data = fit.data
    shown = slice(None, None, 1 + len(data.y) // _MOST_POINTS)
    against = [(f"fitted {data.name}", fit.fitted), *data.x.items()]
    columns = 3 if len(against) in (2, 5) or len(against) > 6 else 2
    figure, (first, *others) = panels(ceil((len(against) + 1) / columns), columns, 3.1)
    ends = [data.y.min(), data.y.max()]
    first.plot(ends, ends, color=GREY, linewidth=0.8)
    first.plot(data.y[shown], fit.fitted[shown], ".", color=BLUE)
    first.set(xlabel=literal(f"given {data.name}"), ylabel="fitted")
    for panel, (name, values) in zip(others, against, strict=False):
        panel.axhline(0, color=GREY, linewidth=0.8)
        panel.plot(values[shown], 100 * fit.errors[shown], ".", color=BLUE)
        panel.set(xlabel=literal(name), ylabel="error (%)")
        scale_to(panel, values)
    for panel in others[len(against) :]:
        panel.set_visible(False)
    return picture(figure, "The law against the table. A curve in the errors means that no power law fits.")


def report_page(fit: Fit) -> str:
    law, worst = fit.tables()
    meaning = (
        "The error is the fitted value over the given one, less one. The intervals take the errors to be "
        "independent and of one spread. Where they follow a pattern, as computed results do, judge the law "
        "by its worst errors, and use it only within the range of the table."
    )
    sections = [
        ReportSection("Results", [law, worst, meaning]),
        ReportSection("Residuals", [_residuals(fit)]),
    ]
    return page("Power-law fit", sections, fit, source=fit.data.source)

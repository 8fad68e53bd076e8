"""The report of a counted record."""

from fem_grid.jobs.rainflow.result import CountedRecord
from fem_grid.plotting.figures import BLUE, ORANGE, Picture, literal, panels, picture
from fem_grid.plotting.page import ReportSection, page

_BANDS = 30
_MANY = 300  # cycles, beyond which the rare large ones show only on a logarithmic scale


def _plot(counted: CountedRecord) -> Picture:
    cycles = counted.cycles
    damage = counted.damage_each()
    drawing, (left, right) = panels(columns=2)
    span = (0, cycles.ranges.max())
    label = literal(counted.labelled("range"))
    many = bool(cycles.counts.sum() > _MANY)
    left.hist(cycles.ranges, _BANDS, range=span, weights=cycles.counts, log=many, color=BLUE, rwidth=0.9)
    left.set(xlabel=label, ylabel="cycles")
    if damage is not None and damage.any():
        right.hist(
            cycles.ranges, _BANDS, range=span, weights=100 * damage / damage.sum(), color=ORANGE, rwidth=0.9
        )
        right.set(xlabel=label, ylabel="damage (%)")
        return picture(drawing, "The cycles by range, and the damage that they do.")
    scale = "log" if many else "linear"
    cells = right.hist2d(
        cycles.ranges, cycles.means, bins=_BANDS, weights=cycles.counts, cmin=0.5, norm=scale
    )[3]
    drawing.colorbar(cells, label="cycles")
    right.set(xlabel=label, ylabel=literal(counted.labelled("mean")))
    return picture(drawing, "The cycles by range, and by range and mean.")


def report_page(counted: CountedRecord) -> str:
    counts, totals = counted.tables()
    method = "Cycles are counted by the rainflow method of ASTM E1049. A range is from peak to valley."
    if counted.curve is not None:
        method += (
            f" The curve is {counted.curve.name} ({counted.curve.source}), with no allowance for the mean."
        )
    plots = [_plot(counted)] if len(counted.cycles) else []
    sections = [ReportSection("Results", [totals, *plots, counts]), ReportSection("Method", [method])]
    return page("Rainflow count", sections, counted, source=counted.record.source)

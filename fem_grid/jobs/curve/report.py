"""The report of an S-N fit."""

import numpy as np

from fem_grid.jobs.curve.result import CurveFit
from fem_grid.plotting.figures import BLUE, GREY, RED, Picture, literal, panels, picture
from fem_grid.plotting.page import Bullets, ReportSection, page
from fem_grid.table import figure

_METHOD = (
    "log N is taken as normal about a straight line in log range, with the same deviation at every range.",
    "The fit is by least squares on log N. With run-outs it is by maximum likelihood, and a run-out counts "
    "as a life of at least its cycles.",
    "The lower bound is the prediction limit for one new specimen at the middle of the tests, drawn parallel "
    "to the mean. The fit finds no threshold.",
)


def _plot(fit: CurveFit) -> Picture:
    tests = fit.specimens
    drawing, (axes,) = panels(height=4.8)
    axes.loglog(tests.cycles[~tests.runouts], tests.ranges[~tests.runouts], "o", color=BLUE, label="failure")
    if tests.runouts.any():
        runouts = tests.cycles[tests.runouts], tests.ranges[tests.runouts]
        axes.loglog(*runouts, ">", color=BLUE, markerfacecolor="none", label="run-out")
    ends = np.array([0.85 * tests.ranges.min(), 1.15 * tests.ranges.max()])
    styles = {"mean": ("mean", GREY), "lower_bound": (f"{figure(100 * fit.survival)} % survive", RED)}
    for name, intercept in fit.intercepts.items():
        label, colour = styles[name]
        axes.loglog(10**intercept / ends**fit.line.slope, ends, color=colour, label=label)
    axes.yaxis.set_major_formatter("{x:g}")
    axes.yaxis.set_minor_formatter("{x:g}")
    axes.set(
        xlabel="cycles", ylabel=literal(f"stress range ({tests.unit})" if tests.unit else "stress range")
    )
    axes.legend()
    return picture(drawing, "The tests, the mean line and its lower bound.")


def report_page(fit: CurveFit) -> str:
    sections = [
        ReportSection("Results", [*fit.tables(), _plot(fit)]),
        ReportSection("Method", [Bullets(_METHOD)]),
    ]
    return page("S-N curve from tests", sections, fit, source=fit.specimens.source)

"""The report of a deck's stiffness tests."""

import numpy as np

from fem_grid.deck.bars import BarLayout
from fem_grid.jobs.stiffness.filled_drawing import METHOD, section_drawing
from fem_grid.jobs.stiffness.result import Stiffness
from fem_grid.plotting.figures import BLUE, GREEN, GREY, ORANGE, Picture, panels, picture
from fem_grid.plotting.page import Bullets, ReportSection, page
from fem_grid.units import LENGTH, Units

_REDUCTION = (
    "Bending: D = P a (3 L² − 4 a²) / (48 Δ b), with P the whole load, L the span, a the shear span, Δ the "
    "midspan deflection and b the effective width. D therefore includes the specimen's shear deflection.",
    "Twist: Dxy = P L² / (4 Δ), for a square of side L on three corners, loaded at the fourth.",
    "A neutral axis is the bottom fibre's strain times D b over the moment.",
)
_MODEL = (
    "The bars are shear-flexible beams at their true heights. A stiff spreader pushes them down alike.",
    "Punch-outs, serrations and rivet holes count only through the given sections and the calibration.",
)


def _drawing(bars: BarLayout, units: Units) -> Picture:
    size = units.size(LENGTH)
    drawing, (plan, section) = panels(columns=2, height=3.4)
    y = bars.line_spacing / size * np.arange(2 * bars.secondary_count + 3)
    x = bars.row_spacing / size * np.arange(9 if bars.riveting else 5)
    mains = np.arange(len(y)) % (bars.secondary_count + 1) == 0
    lines = (
        ("main", bars.main, y[mains], BLUE, 3.0),
        (bars.secondary_role, bars.secondary, y[~mains], GREEN, 1.5),
    )
    for role, bar, places, colour, weight in lines:
        if bar:
            plan.hlines(places, x[0], x[-1], colour, linewidth=weight, label=role, zorder=3)
            bottom = (bars.main.depth - bar.depth) / size
            section.bar(places, bar.depth / size, bar.thickness / size, bottom, color=colour, zorder=3)
    if bars.cross:
        plan.vlines(x, y[0], y[-1], ORANGE, linewidth=2, label="cross")
    for strip in range(len(y) - 1 if bars.diagonal else 0):
        diagonal = y[strip + (np.arange(len(x)) + strip) % 2]
        plan.plot(x, diagonal, color=GREY, linewidth=1, label=None if strip else bars.diagonal_role)
    if across := bars.cross or bars.diagonal:
        bottom = (bars.main.depth - across.depth) / size
        colour = ORANGE if bars.cross else GREY
        section.bar(y.mean(), across.depth / size, y[-1], bottom, color=colour, alpha=0.4)
    label = units.label(LENGTH)
    plan.set(aspect="equal", xlabel=f"x ({label})", ylabel=f"y ({label})")
    section.set(aspect="equal", xlabel=f"y ({label})", ylabel=f"z ({label})")
    drawing.legend(loc="outside upper center", ncols=4, frameon=False)
    return picture(drawing, "Two bays in plan and in section. Only each bar's web is drawn.")


def report_page(outcome: Stiffness) -> str:
    bars = outcome.bars
    sections = [ReportSection("Results", outcome.tables())]
    if outcome.filled:
        drawing = section_drawing(outcome.filled, outcome.case.system)
        sections += [
            ReportSection("The deck", [drawing, outcome.sections()]),
            ReportSection("Method", [Bullets(METHOD)]),
        ]
        return page("Deck stiffness", sections, outcome, outcome.case)
    real = bars is not None and not bars.equivalent
    if bars is not None and real:
        sections.append(ReportSection("The deck", [_drawing(bars, outcome.case.system), outcome.sections()]))
    sections.append(ReportSection("Method", [Bullets([*_REDUCTION, *(_MODEL if real else ())])]))
    return page("Deck stiffness", sections, outcome, outcome.case)

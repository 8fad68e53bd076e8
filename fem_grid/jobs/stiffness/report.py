"""The report of a deck's stiffness tests."""

from fem_grid.jobs.stiffness.result import Stiffness
from fem_grid.plotting.page import Bullets, ReportSection, page
from fem_grid.plotting.sections import bays_in_plan, filled_section, open_section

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

_FILLED = (
    "Plane sections stay plane: the concrete does not slip. Cracked, it carries no tension.",
    "The bars are as drawn, with no calibration. Diagonals and the sacrificial layer add only weight.",
    "Dx and Dy are those of the sagging sections, and alpha is 1, unless [deck] gives them.",
)


def report_page(outcome: Stiffness) -> str:
    bars = outcome.bars
    units = outcome.case.system
    sections = [ReportSection("Results", outcome.tables())]
    if outcome.filled:
        drawing = filled_section(outcome.filled, units)
        sections += [
            ReportSection("The deck", [drawing, outcome.sections()]),
            ReportSection("Method", [Bullets(_FILLED)]),
        ]
        return page("Deck stiffness", sections, outcome, outcome.case)
    real = bars is not None and not bars.equivalent
    if bars is not None and real:
        drawings = [open_section(bars.main, bars.main_spacing, bars, units), bays_in_plan(bars, units)]
        sections.append(ReportSection("The deck", [*drawings, outcome.sections()]))
    sections.append(ReportSection("Method", [Bullets([*_REDUCTION, *(_MODEL if real else ())])]))
    return page("Deck stiffness", sections, outcome, outcome.case)

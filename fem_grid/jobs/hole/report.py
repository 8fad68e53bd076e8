"""The report of the stress at a hole."""

import numpy as np

from fem_grid.jobs.hole.result import HoleStress, unit_forces
from fem_grid.plotting.figures import Picture, panels, picture
from fem_grid.plotting.page import Bullets, ReportSection, page

_ASSUMPTIONS = (
    "The steel is elastic and in plane stress. A flange is a thicker band, with one stress across its width.",
    "The opening is empty: no rivet, cross bar, weld or concrete bears on it.",
    "The bar carries only its moment, axial force and shear. A tire or a support right above or below the "
    "opening, twist and sideways bending are left out.",
    "These are notch stresses. The S-N curves of the codes and of the tests are for nominal stress, and "
    "already hold the notch.",
)


def _field(outcome: HoleStress) -> Picture:
    drawing, (whole, close) = panels(columns=2, height=4.2)
    drawing.set_layout_engine("constrained", wspace=0.1)  # the colour bar's label lies between them
    outcome.plot(ax=whole)
    outcome.plot(ax=close, close=True)
    return picture(drawing, "The principal stress of larger size, and the mesh. The ring marks the peak.")


def _rim(outcome: HoleStress) -> Picture:
    places, stresses = outcome.solved.rims[0]
    x, y = (places - outcome.bar.openings[0].bounds.mean(axis=0)).T
    angles = np.degrees(np.arctan2(x, -y)) % 360
    drawing, (axes,) = panels(height=3.2)
    for name, forces in unit_forces(outcome.bar).items():
        axes.plot(angles, stresses @ forces, ".", markersize=3, label=name)
    axes.set(xlabel="degrees round the centre, anticlockwise from the bottom", ylabel="over the gross stress")
    axes.set(xlim=(0, 360), xticks=range(0, 361, 45))
    axes.legend(markerscale=3)
    return picture(drawing, "The stress along the rim, for each load alone.")


def report_page(outcome: HoleStress) -> str:
    peak, factors, *loads = outcome.tables()
    sections = [
        ReportSection("Results", [peak, *loads, _field(outcome)]),
        ReportSection("Concentration factors", [factors, _rim(outcome)]),
        ReportSection("Assumptions", [Bullets(_ASSUMPTIONS)]),
    ]
    return page("Stress at a hole", sections, outcome, outcome.case)

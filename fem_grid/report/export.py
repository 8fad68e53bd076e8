"""What was exported, and what to compare."""

from dataclasses import replace

from fem_grid.report.page import Bullets, Section, page
from fem_grid.studies.export.job import Export

_HOW = (
    'Solve model.inp with "ccx model" or "abaqus job=model". The displacements go to model.dat.',
    "Compare U3 with the column w of deflections.csv, by step and node. z points up, so U3 is -w.",
    "Expect the two to agree within 3 % of the step's largest deflection.",
)
_PLATE = (
    "The plate is made of eight-node shells (S8R) whose orthotropic material gives the deck's stiffnesses.",
    "Their thickness is arbitrary, so compare deflections and moments, never the shells' stresses.",
)
_GRILLAGE = (
    "Each piece of bar is six springs on rigid arms, which are exactly a Timoshenko beam.",
    "members.csv lists the sections behind those springs. The comparison checks how the frame is assembled, "
    "supported and solved, and takes the sections and the tires' shares of load from fem-grid.",
)
_LOADS = (
    "Tires, pressure and weight are nodal forces, with their factors applied. "
    "A moving load has a step for each governing position."
)


def export_page(outcome: Export) -> str:
    model = _PLATE if outcome.frame is None else _GRILLAGE
    sections = [
        Section("What to compare", [*(replace(own, note="") for own in outcome.tables()), Bullets(_HOW)]),
        Section("What was exported", [Bullets([*model, _LOADS])]),
    ]
    return page("Export to Abaqus or CalculiX", sections, outcome.warnings, outcome.case)

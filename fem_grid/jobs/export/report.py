"""What was exported, and what to compare."""

from dataclasses import replace

from fem_grid.jobs.export.result import Export
from fem_grid.plotting.page import Bullets, ReportSection, page

_HOW = (
    'Solve model.inp with "ccx model" or "abaqus job=model". The displacements go to model.dat.',
    "Compare U3 with the column w of deflections.csv, by step and node. z points up, so U3 is -w.",
    "Expect the two to agree within 3 % of the step's largest deflection.",
)
_LOADS = (
    "Tires, pressure and weight are nodal forces, with their factors applied. "
    "A moving load has a step for each governing position."
)


def report_page(outcome: Export) -> str:
    sections = [
        ReportSection(
            "What to compare", [*(replace(table, note="") for table in outcome.tables()), Bullets(_HOW)]
        ),
        ReportSection("What was exported", [Bullets([*outcome.notes, _LOADS])]),
    ]
    return page("Export to Abaqus or CalculiX", sections, outcome, outcome.case)

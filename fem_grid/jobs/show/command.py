import fem_grid
from fem_grid.jobs.options import CaseFile, Example, Json, NoReport, Out, Request, chosen_case


def command(
    case: CaseFile = None,
    example: Example = None,
    out: Out = None,
    as_json: Json = False,
    no_report: NoReport = False,
) -> Request:
    """Draw a case before it is solved: its section, plan, supports and trucks."""
    undrawn = ("Add --out DIR to get the drawings.",) if out is None else ()
    return Request(lambda: fem_grid.show(chosen_case(case, example)), as_json, out, no_report, undrawn)

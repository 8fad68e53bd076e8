import fem_grid
from fem_grid.jobs.options import CaseFile, Example, Json, NoReport, Out, Request, chosen_case


def command(
    case: CaseFile = None,
    example: Example = None,
    out: Out = None,
    as_json: Json = False,
    no_report: NoReport = False,
) -> Request:
    """Follow the cracks through a deck under traffic, one after another, and give their years."""
    return Request(lambda: fem_grid.sequence(chosen_case(case, example)), as_json, out, no_report)

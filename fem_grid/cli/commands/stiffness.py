import fem_grid
from fem_grid.cli.options import CaseFile, Example, Json, NoReport, Out, chosen_case
from fem_grid.cli.terminal import deliver


def command(
    case: CaseFile = None,
    example: Example = None,
    out: Out = None,
    as_json: Json = False,
    no_report: NoReport = False,
) -> None:
    """Find a deck's stiffnesses from its bars, or from laboratory readings."""
    deliver(lambda: fem_grid.stiffness(chosen_case(case, example)), as_json, out, no_report)

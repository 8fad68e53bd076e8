import fem_grid
from fem_grid.cli.options import CaseFile, Example, Json, NoReport, Out, chosen_case
from fem_grid.cli.terminal import deliver, tell


def command(
    case: CaseFile = None,
    example: Example = None,
    out: Out = None,
    as_json: Json = False,
    no_report: NoReport = False,
) -> None:
    """Write the model as an Abaqus or CalculiX input deck, with deflections to compare."""
    deliver(lambda: fem_grid.export(chosen_case(case, example)), as_json, out, no_report)
    if out is None:
        tell("Nothing was written. Add --out DIR to get model.inp.")

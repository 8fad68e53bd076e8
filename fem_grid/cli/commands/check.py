from typing import Annotated

import typer

import fem_grid
from fem_grid.cli.options import CaseFile, Example, Json, NoReport, Out, chosen_case
from fem_grid.cli.terminal import deliver

Edition = Annotated[
    int | None,
    typer.Option("--edition", metavar="YEAR", help="The AASHTO LRFD edition: 2017, 2012 or 2007."),
]
CHECK_FAILS = 1


def command(
    case: CaseFile = None,
    example: Example = None,
    edition: Edition = None,
    out: Out = None,
    as_json: Json = False,
    no_report: NoReport = False,
) -> None:
    """Check a deck for strength, shear, deflection and fatigue. The exit status is 1 if it fails."""
    outcome = deliver(
        lambda: fem_grid.check(chosen_case(case, example), edition=edition), as_json, out, no_report
    )
    if outcome.verdict == "fails":
        raise typer.Exit(CHECK_FAILS)

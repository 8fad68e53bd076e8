import fem_grid
from fem_grid.cli.options import Json, NoReport, Out
from fem_grid.cli.terminal import deliver


def command(out: Out = None, as_json: Json = False, no_report: NoReport = False) -> None:
    """Regenerate the design-moment equations, with safe versions and a design table."""
    deliver(fem_grid.equations, as_json, out, no_report)

"""The table of commands. A new command is a folder, and one line here."""

from typing import NamedTuple


class Command(NamedTuple):
    """`package` holds `command.py`, and a `job.py` with the `functions` that fem_grid makes public."""

    package: str
    functions: tuple[str, ...] = ()


COMMANDS = {
    "example": Command("jobs.example"),
    "run": Command("jobs.run", ("run", "influence")),
    "view": Command("jobs.view", ("view",)),
    "stiffness": Command("jobs.stiffness", ("stiffness",)),
    "check": Command("jobs.check", ("check",)),
    "spans": Command("jobs.spans", ("spans",)),
    "rate": Command("jobs.rate", ("rate",)),
    "select": Command("jobs.select", ("select",)),
    "life": Command("jobs.life", ("life",)),
    "sequence": Command("jobs.sequence", ("sequence",)),
    "rainflow": Command("jobs.rainflow", ("count_cycles",)),
    "curve": Command("jobs.curve", ("fit_curve",)),
    "hole": Command("jobs.hole", ("hole",)),
    "crack": Command("jobs.crack", ("crack",)),
    "rivet": Command("jobs.rivet", ("rivet",)),
    "sweep": Command("jobs.sweep", ("sweep",)),
    "fit": Command("jobs.fit", ("fit",)),
    "equations": Command("jobs.equations", ("equations",)),
    "validate": Command("validation", ("validate",)),
    "export": Command("jobs.export", ("export",)),
    "schema": Command("jobs.schema"),
}

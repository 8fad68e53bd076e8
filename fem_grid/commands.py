"""The commands, by the task that they serve. A new command is a folder, and one line here."""

from typing import NamedTuple


class Command(NamedTuple):
    """`package` holds `command.py`, and a `job.py` with the `functions` that fem_grid makes public."""

    package: str
    functions: tuple[str, ...] = ()


TASKS = {
    "Start a case": {
        "example": Command("jobs.example"),
        "show": Command("jobs.show", ("show",)),
        "schema": Command("jobs.schema"),
    },
    "Analyse a deck": {
        "run": Command("jobs.run", ("run", "influence")),
        "view": Command("jobs.view", ("view",)),
        "stiffness": Command("jobs.stiffness", ("stiffness",)),
        "export": Command("jobs.export", ("export",)),
    },
    "Design or rate a deck": {
        "check": Command("jobs.check", ("check",)),
        "spans": Command("jobs.spans", ("spans",)),
        "select": Command("jobs.select", ("select",)),
        "rate": Command("jobs.rate", ("rate",)),
    },
    "Find a fatigue life": {
        "life": Command("jobs.life", ("life",)),
        "sequence": Command("jobs.sequence", ("sequence",)),
        "crack": Command("jobs.crack", ("crack",)),
        "rainflow": Command("jobs.rainflow", ("count_cycles",)),
        "curve": Command("jobs.curve", ("fit_curve",)),
    },
    "Look at one detail": {
        "hole": Command("jobs.hole", ("hole",)),
        "rivet": Command("jobs.rivet", ("rivet",)),
    },
    "Run a study": {
        "sweep": Command("jobs.sweep", ("sweep",)),
        "fit": Command("jobs.fit", ("fit",)),
        "equations": Command("jobs.equations", ("equations",)),
        "validate": Command("validation", ("validate",)),
    },
}
COMMANDS = {name: command for commands in TASKS.values() for name, command in commands.items()}

"""The `fem-grid` command."""

import atexit
import gc
import os
import sys
import warnings
from importlib import import_module
from importlib.util import find_spec
from typing import Annotated

import typer

from fem_grid import __version__
from fem_grid.errors import InputError, ResultWarning

COMMANDS = (
    *("example", "run", "view", "stiffness", "check", "spans", "life", "rainflow", "curve", "crack"),
    *("sweep", "fit", "equations", "validate", "export", "schema"),
)
BAD_INPUT = 2
FAULT = 3

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
for _name in COMMANDS:
    if find_spec(f"fem_grid.cli.commands.{_name}"):
        app.command(_name)(import_module(f"fem_grid.cli.commands.{_name}").command)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"fem-grid {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Analysis, design checks and fatigue life of steel grid bridge decks.

    To start: fem-grid run --example h20 --out results
    """


def main(arguments: list[str] | None = None) -> None:
    atexit.register(
        gc.freeze
    )  # a last collection of numba's and SciPy's objects takes 0.4 s and frees nothing
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")  # a Windows code page lacks some of the symbols
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", ResultWarning)  # the commands print these themselves
            app(arguments, prog_name="fem-grid")
    except InputError as error:
        print(error, file=sys.stderr)
        sys.exit(BAD_INPUT)
    except MemoryError:
        print(
            "The job needs more memory than there is. Use a coarser mesh or a smaller deck.", file=sys.stderr
        )
        sys.exit(BAD_INPUT)
    except Exception as error:
        if os.environ.get("FEM_GRID_TRACEBACK"):
            raise
        # Python's own status, 1, would read as a failed design check.
        print(f"fem-grid has a fault: {error!r}. Set FEM_GRID_TRACEBACK=1 to see where.", file=sys.stderr)
        sys.exit(FAULT)

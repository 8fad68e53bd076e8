"""The `fem-grid` command."""

import atexit
import errno
import gc
import logging
import os
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from importlib import import_module
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from fem_grid import __version__
from fem_grid.cli.streams import guarded_streams
from fem_grid.cli.terminal import deliver, tell
from fem_grid.commands import COMMANDS, TASKS
from fem_grid.errors import InputError, ResultWarning, SlipWarning
from fem_grid.jobs.options import Request

DECK_FAILS = 1
BAD_INPUT = 2
FAULT = 3
INTERRUPTED = 130
_OBJECTS_BETWEEN_COLLECTIONS = 50_000  # at Python's 700, a tenth of a short command goes to collecting
_READER_LEFT = (errno.EPIPE, errno.EINVAL)  # as in `| head`; Windows gives the second


class _ByTask(TyperGroup):
    """Lists the commands under the tasks that they serve."""

    def format_commands(self, ctx: Any, formatter: Any) -> None:
        width = max(map(len, COMMANDS))
        for task, names in TASKS.items():
            with formatter.section(task):
                formatter.write_dl([(name.ljust(width), self.commands[name].short_help) for name in names])


app = typer.Typer(
    cls=_ByTask,
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)


def _register(name: str, command: Callable[..., Request | None]) -> None:
    """Add a command to the program. One that returns no request has printed its own answer."""

    @wraps(command)
    def run(**arguments: Any) -> None:
        request = command(**arguments)
        if request is not None and deliver(request).fails:
            raise typer.Exit(DECK_FAILS)

    summary = (command.__doc__ or "").partition("\n")[0]  # left to itself, typer cuts it short
    app.command(name, short_help=summary)(run)


for _name, _command in COMMANDS.items():
    _register(_name, import_module(f"fem_grid.{_command.package}.command").command)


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

    To start: fem-grid check --example bridge --out results
    """


@contextmanager
def _news_shown() -> Iterator[None]:
    """Tell a person who is waiting what the library logs, such as that a first run compiles."""
    logger = logging.getLogger("fem_grid")
    handler = logging.StreamHandler(sys.stderr)
    if sys.stderr.isatty():
        logger.setLevel(logging.INFO)
        logger.addHandler(handler)
    try:
        yield
    finally:
        logger.removeHandler(handler)


@contextmanager
def _slips_shown() -> Iterator[None]:
    """Print a slip at once. A command prints every warning of its result again, under the answer."""
    with warnings.catch_warnings():
        show_others = warnings.showwarning

        def show(message: Warning | str, category: type[Warning], *place: Any, **keys: Any) -> None:
            if isinstance(message, SlipWarning):
                tell(f"{message.source}: Warning: {message}".removeprefix(": "))
            else:
                show_others(message, category, *place, **keys)

        warnings.showwarning = show
        warnings.simplefilter("ignore", ResultWarning)
        warnings.simplefilter("always", SlipWarning)
        yield


def _status_of(arguments: list[str] | None) -> int | str | None:
    try:
        with _slips_shown(), _news_shown():
            app(arguments, prog_name="fem-grid")
    except SystemExit as stop:
        return stop.code
    except InputError as error:
        tell(str(error))
        return BAD_INPUT
    except MemoryError:
        tell("The job needs more memory than there is. Use a coarser mesh or a smaller deck.")
        return BAD_INPUT
    except Exception as error:
        if os.environ.get("FEM_GRID_TRACEBACK"):
            raise
        # Python's own status, 1, would read as a failed design check.
        tell(f"fem-grid has a fault: {error!r}. Set FEM_GRID_TRACEBACK=1 to see where.")
        return FAULT
    return 0


def main(arguments: list[str] | None = None) -> None:
    # A last collection of numba's and SciPy's objects takes 0.4 s and frees nothing.
    atexit.register(gc.freeze)
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    with guarded_streams() as output:
        status = _status_of(arguments)
        output.flush()
        if status == INTERRUPTED:
            tell("Stopped.")
        elif (failure := output.failure) and failure.errno not in _READER_LEFT:
            tell(f"The output cannot be written ({failure.strerror}). Free some space, or send it elsewhere.")
            status = BAD_INPUT
    sys.exit(status)

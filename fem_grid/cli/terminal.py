"""Tables and JSON on standard output; progress and warnings on standard error."""

import json
import re
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from typer import echo  # it drops the colours where they cannot be shown

from fem_grid.jobs.options import Request
from fem_grid.outcome import Outcome
from fem_grid.progress import Advance, shown_by
from fem_grid.table import Table

_PATIENCE = 1.0  # seconds before a loop is worth a progress bar
_LOG_EVERY = 5.0  # seconds between lines when standard error is a file
_BOLD = "\x1b[1m"
_RED = "\x1b[31m"
_PLAIN = "\x1b[0m"


def _harmless(text: str) -> str:
    """A control code out of a user's file must not reach the terminal."""
    return re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", lambda code: repr(code[0])[1:-1], text)


def tell(message: str) -> None:
    """Print a line on standard error."""
    print(_harmless(message), file=sys.stderr, flush=True)


@contextmanager
def _progress(label: str, total: int | None) -> Iterator[Advance]:
    done = 0
    due = time.monotonic() + (_PATIENCE if sys.stderr.isatty() else _LOG_EVERY)
    bar: Any = None

    def advance(steps: int) -> None:
        nonlocal done, due, bar
        done += steps
        if time.monotonic() < due or (done == total and bar is None):
            return
        if not sys.stderr.isatty():
            tell(f"{label}: {done:,}" + (f" of {total:,}" if total else ""))
            due = time.monotonic() + _LOG_EVERY
            return
        if bar is None:
            from rich.console import Console
            from rich.markup import escape
            from rich.progress import Progress

            bar = stack.enter_context(Progress(console=Console(stderr=True), transient=True))
            bar.add_task(escape(label), total=total)
        bar.update(bar.task_ids[0], completed=done)

    with ExitStack() as stack:
        yield advance


def print_conclusions(outcome: Outcome) -> None:
    answer, *further = map(_harmless, outcome.conclusions())
    colour = _RED if outcome.fails else ""
    echo("\n".join([f"{_BOLD}{colour}{answer}{_PLAIN}", *further]))


def print_tables(tables: Sequence[Table]) -> None:
    """Print tables, never wrapped or cut to the window's width: a number must not lose digits."""
    for table in tables:
        header, *rows = table.lines()
        lines = [""]
        if table.title:
            lines.append(f"{_BOLD}{table.title}{_PLAIN}")
        if header:
            lines += [header, "-" * max(map(len, [header, *rows]))]
        lines += [f"{_RED}{row}{_PLAIN}" if index in table.flagged else row for index, row in enumerate(rows)]
        if table.note:
            lines.append(table.note)
        echo("\n".join(lines))


def deliver(request: Request) -> Outcome:
    """Run a job with progress and write any files. Print its answer, then its warnings, then its tables."""
    import fem_grid
    from fem_grid.io.locks import locked, one_run
    from fem_grid.io.output import require_writable

    out = request.out
    if out is not None:
        require_writable(out)
    # A folder that is in use is refused now, and not after the work.
    with shown_by(_progress), locked(out) if out is not None and out.is_dir() else one_run():
        outcome = request.job()
        if out is not None:
            fem_grid.save(outcome, out, report=not request.no_report)
    if request.as_json:
        print(json.dumps(outcome.summary(), allow_nan=False))
    else:
        print_conclusions(outcome)
    for text in outcome.warnings:
        tell(f"Warning: {text}")
    if not request.as_json:
        print_tables(outcome.printed_tables())
    if out is not None:
        tell(
            f"Results are in {out.absolute() if out == Path() else out}"
            + ("" if request.no_report else f": open {out / 'report.html'}")
        )
    for line in request.closing_lines:
        tell(line)
    return outcome

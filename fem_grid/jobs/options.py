"""Arguments that several commands share. Nothing here may be slow to import."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import fem_grid
from fem_grid.errors import InputError
from fem_grid.io.examples import example_files
from fem_grid.outcome import Outcome

if TYPE_CHECKING:
    from fem_grid.case.case import Case

CaseFile = Annotated[
    Path | None, typer.Argument(metavar="CASE", help="A case file (TOML).", show_default=False)
]
Example = Annotated[str | None, typer.Option("--example", metavar="NAME", help="Use a starter case as CASE.")]
Out = Annotated[Path | None, typer.Option("--out", metavar="DIR", help="Write the results into this folder.")]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON object in place of the tables.")]
NoReport = Annotated[bool, typer.Option("--no-report", help="Leave report.html out of --out.")]


def chosen_case(file: Path | None, example: str | None) -> "Case":
    if example is not None:
        if file is not None:
            raise InputError(f"Give the file {file} or --example {example}, not both.")
        return fem_grid.example(example)
    if file is None:
        raise InputError("Give a case file, or --example NAME. `fem-grid example` lists the names.")
    if str(file) in example_files() and not file.is_file() and not file.with_suffix(".toml").is_file():
        raise InputError(f"{file}: this is not a case file. For the starter case, write --example {file}.")
    return fem_grid.read_case(file)


@dataclass(frozen=True)
class Request:
    """What a command returns: the job to run, and how its outcome is to be delivered."""

    job: Callable[[], Outcome]
    as_json: bool
    out: Path | None = None
    no_report: bool = False
    closing_lines: tuple[str, ...] = ()  # for standard error, once the job is done


Edition = Annotated[
    int | None,
    typer.Option("--edition", metavar="YEAR", help="The AASHTO LRFD edition: 2017, 2012 or 2007."),
]
DesignMethod = Annotated[
    str | None,
    typer.Option("--method", metavar="NAME", help="What the verdict follows: refined, strip or allowable."),
]


def case_command(job: str, summary: str, *, without_out: str = "") -> Callable[..., Request]:
    """The command of a job that takes a case and nothing else. `without_out` is said with no --out."""

    def command(
        case: CaseFile = None,
        example: Example = None,
        out: Out = None,
        as_json: Json = False,
        no_report: NoReport = False,
    ) -> Request:
        closing = (without_out,) if without_out and out is None else ()
        return Request(
            lambda: getattr(fem_grid, job)(chosen_case(case, example)), as_json, out, no_report, closing
        )

    command.__doc__ = summary
    return command

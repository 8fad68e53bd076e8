"""Arguments that several commands share. Nothing here may be slow to import."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from fem_grid.errors import InputError
from fem_grid.io.examples import example_files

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
    import fem_grid

    if example is not None:
        if file is not None:
            raise InputError(f"Give the file {file} or --example {example}, not both.")
        return fem_grid.example(example)
    if file is None:
        raise InputError("Give a case file, or --example NAME. `fem-grid example` lists the names.")
    if str(file) in example_files() and not file.is_file() and not file.with_suffix(".toml").is_file():
        raise InputError(f"{file}: this is not a case file. For the starter case, write --example {file}.")
    return fem_grid.read_case(file)

"""The starter cases, and the data that comes with the package."""

import tomllib
from pathlib import Path
from typing import TYPE_CHECKING

from fem_grid.errors import choose

if TYPE_CHECKING:
    from fem_grid.case.case import Case

_PACKAGE = Path(__file__).parent.parent


def bundled(name: str, in_checkout: str) -> Path:
    """A folder that a wheel holds inside the package, and a checkout beside it."""
    installed = _PACKAGE / "data" / name
    return installed if installed.is_dir() else _PACKAGE.parent / in_checkout


def example_files() -> dict[str, Path]:
    return {file.stem: file for file in sorted(bundled("examples", "examples").glob("*.toml"))}


def example_file(name: str) -> Path:
    files = example_files()
    return files[choose(name.removesuffix(".toml"), files, "example")]


def example_summaries() -> dict[str, str]:
    """Each starter case with the first line of its opening comment."""
    lines = {name: file.read_text("utf-8").partition("\n")[0] for name, file in example_files().items()}
    return {name: line.lstrip("# ") for name, line in lines.items()}


def example_command(name: str) -> str:
    """The command that a starter case is written for."""
    keys = tomllib.loads(example_file(name).read_text("utf-8"))
    if "rating" in keys:
        return "rate"
    if "select" in keys:
        return "select"
    if "check" in keys:
        return "spans" if "decks" in keys["check"] else "check"
    commands = {
        "sweep": "sweep",
        "sequence": "sequence",
        "crack": "crack",
        "hole": "hole",
        "traffic": "life",
        "load": "run",
        "rivet": "rivet",
    }
    return next((command for table, command in commands.items() if table in keys), "stiffness")


def example(name: str) -> "Case":
    """Give one of the starter cases that come with the package.

    Args:
        name: Its name, as `fem-grid example` lists it.

    Returns:
        The case, ready to run or to change with `replace`.

    Example:
        >>> case = fem_grid.example("h20")
        >>> case.units, case.load[0].vehicle
        ('kip-in', 'H20')
    """
    from fem_grid.io.cases import read_case

    file = example_file(name)
    return read_case(file).from_source(file.name)

"""One self-contained HTML page for every report. All text is escaped."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cache
from pathlib import Path, PurePath
from typing import Any

from jinja2 import Environment, StrictUndefined, Template

from fem_grid import __version__
from fem_grid.case.case import Case
from fem_grid.outcome import Outcome
from fem_grid.plotting.figures import Picture
from fem_grid.table import Table


@dataclass(frozen=True)
class Bullets:
    items: Sequence[str]


@dataclass(frozen=True)
class ReportSection:
    """A heading and what follows it. A text is a paragraph. A folded section opens with a click."""

    title: str
    blocks: Sequence["str | Bullets | Table | Picture | ReportSection"]
    folded: bool = False


@dataclass(frozen=True)
class SignOff:
    """What makes a report a calculation to sign: a title block, and a verdict on every printed page."""

    fields: Mapping[str, str | None]  # None is left blank
    signatories: Mapping[str, str | None]
    verdict: str  # "passes", "fails" or "incomplete"
    stamp: str


def _css_text(text: str) -> str:
    """A text as the inside of a CSS string, in which nothing of it can act."""
    return "".join(letter if letter.isalnum() else f"\\{ord(letter):06x}" for letter in text)


@cache
def _template() -> Template:
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters["kind"] = lambda block: type(block).__name__
    environment.filters["css"] = _css_text
    return environment.from_string(Path(__file__).with_name("page.html").read_text("utf-8"))


def page(
    title: str,
    sections: Sequence[ReportSection],
    outcome: Outcome,
    case: Case | None = None,
    *,
    source: str = "",
    sign_off: SignOff | None = None,
) -> str:
    """A report, named after its case or its `source` file.

    The answer and the warnings come first, and a case's keys last, as they were given.
    """
    subject = PurePath(source).name
    if case is not None:
        subject = case.title or PurePath(case.source).name
        keys = Table("", ("key", "value"), list(_flattened(case.as_keys())))
        sections = [*sections, ReportSection("The case as given", [keys])]
    return _template().render(
        title=title,
        subject=subject,
        sections=sections,
        conclusions=outcome.conclusions(),
        fails=outcome.fails,
        warnings=outcome.warnings,
        sign_off=sign_off,
        version=__version__,
        date=date.today(),
    )


def _flattened(keys: Mapping[str, Any], path: str = "") -> Iterator[tuple[str, str]]:
    for name, value in keys.items():
        if path + name == "mesh.groups":
            yield path + name, ", ".join(value)
        elif isinstance(value, Mapping):
            yield from _flattened(value, f"{path}{name}.")
        elif isinstance(value, list) and value and isinstance(value[0], Mapping):
            for number, item in enumerate(value):
                yield from _flattened(item, f"{path}{name}.{number}.")
        else:
            yield path + name, _as_typed(PurePath(value).name if name == "file" else value)


def _as_typed(value: Any) -> str:
    if isinstance(value, list):
        return f"{len(value):,} entries" if len(value) > 40 else f"[{', '.join(map(_as_typed, value))}]"
    return f"{value:.12g}" if isinstance(value, float) else str(value)

"""One table, for the terminal, the reports and Jupyter alike."""

from collections.abc import Sequence
from dataclasses import dataclass
from html import escape
from math import isinf, isnan
from numbers import Integral, Real
from unicodedata import combining, east_asian_width

Cell = str | float | int | None


def figure(value: float, digits: int = 4) -> str:
    """A number to a few significant figures, with an exponent only where it is very large or small."""
    if isnan(value):
        return "–"
    if isinf(value):
        return "infinite" if value > 0 else "-infinite"
    if 10**digits - 0.5 <= abs(value) < 1e9:
        return f"{value:.0f}"
    return f"{value + 0.0:.{digits}g}"


def written(cell: object) -> str:
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    if isinstance(cell, Integral):
        return str(cell)
    if isinstance(cell, Real):
        return figure(float(cell))
    return "–" if cell is None else str(cell)


def counted(number: float, noun: str) -> str:
    """Such as "1 span" or "1,200 cases"."""
    return f"{number:,.10g} {noun}{'' if number == 1 else 's'}"


def listed(words: Sequence[str]) -> str:
    """Such as "a, b and c"."""
    return " and ".join(filter(None, (", ".join(words[:-1]), *words[-1:])))


def _width(text: str) -> int:
    """The width in a terminal's columns, of which a Chinese character takes two and an accent none."""
    return sum(2 if east_asian_width(letter) in "WF" else 1 for letter in text if not combining(letter))


@dataclass(frozen=True)
class Table:
    """Rows of text and numbers, already in the reader's units. `flagged` rows are marked as failing."""

    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    note: str = ""
    flagged: Sequence[int] = ()

    def numeric(self, column: int) -> bool:
        return any(isinstance(row[column], Real) for row in self.rows)

    def html(self) -> str:
        sides = ["right" if self.numeric(column) else "left" for column in range(len(self.columns))]

        def line(tag: str, cells: Sequence[Cell], flagged: bool = False) -> str:
            pairs = zip(sides, cells, strict=True)
            inner = "".join(f'<{tag} style="text-align:{s}">{escape(written(c))}</{tag}>' for s, c in pairs)
            return f'<tr class="flagged">{inner}</tr>' if flagged else f"<tr>{inner}</tr>"

        caption = f"<caption>{escape(self.title)}</caption>" if self.title else ""
        head = f"<thead>{line('th', self.columns)}</thead>" if any(self.columns) else ""
        body = "\n".join(line("td", row, index in self.flagged) for index, row in enumerate(self.rows))
        note = f'<p class="note">{escape(self.note)}</p>' if self.note else ""
        return f"<table>{caption}{head}<tbody>{body}</tbody></table>{note}"

    def lines(self) -> list[str]:
        """The header and the rows as aligned text, one string each."""
        cells = [list(self.columns)]
        cells += [list(map(written, row)) for row in self.rows]
        widths = [0] * len(self.columns)
        for row in cells:
            widths = [max(width, _width(row[index])) for index, width in enumerate(widths)]
        right = [self.numeric(index) for index in range(len(widths))]

        def padded(index: int, cell: str) -> str:
            space = " " * (widths[index] - _width(cell))
            return space + cell if right[index] else cell + space

        def aligned(row: Sequence[str]) -> str:
            return "  ".join(padded(index, cell) for index, cell in enumerate(row)).rstrip()

        return [aligned(row) for row in cells]

    def __str__(self) -> str:
        return "\n".join(line for line in (self.title, *self.lines(), self.note) if line)

    _repr_html_ = html

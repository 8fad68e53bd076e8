"""What every job gives back."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from html import escape
from math import isfinite
from typing import Any

from fem_grid.table import Table

FORMAT = 1  # stamped on every summary and stored file


def plain(value: Any) -> Any:
    """The same data in JSON's own types. A number that is not finite becomes None."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(name): plain(item) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, float):
        return value + 0.0 if isfinite(value) else None
    return value


class Outcome(ABC):
    """A job's answer, as a dictionary for programs and as tables for people.

    Subclasses are frozen dataclasses with `repr=False` and a `warnings` field.
    """

    warnings: tuple[str, ...]

    @property
    def fails(self) -> bool:
        """Whether the deck fails, which the command reports in its exit status."""
        return False

    @abstractmethod
    def _job_summary(self) -> Mapping[str, Any]:
        """The job's own part of the summary, in the case's units."""

    @abstractmethod
    def conclusions(self) -> Sequence[str]:
        """Give the answer in a few sentences, with which the command and the report start.

        Returns:
            The verdict or the governing value, in the case's units, and then what must be read with it.

        Example:
            >>> fem_grid.fit({"side": [1, 2, 3], "area": [2, 8, 18]}, "area", "side").conclusions()[0]
            'The law is area = 2 × side^2.'
        """

    @abstractmethod
    def tables(self) -> Sequence[Table]:
        """Give the tables that the command prints.

        Returns:
            Tables in the case's units, each with its `title`, `columns` and `rows`.

        Example:
            >>> law = fem_grid.fit({"side": [1, 2, 3], "area": [2, 8, 18]}, "area", "side").tables()[0]
            >>> [(term, round(estimate, 6)) for term, estimate, *_ in law.rows]
            [('coefficient', 2.0), ('exponent of side', 2.0)]
        """

    def printed_tables(self) -> Sequence[Table]:
        """The tables as they follow the conclusions. Programs count on the order of `tables`, which stays."""
        return sorted(self.tables(), key=lambda table: table.title == "Basis")

    def summary(self) -> dict[str, Any]:
        """Give what the command prints with `--json`.

        Returns:
            Plain numbers, texts, lists and dictionaries, in the case's units, with "format" and "warnings".

        Example:
            >>> summary = fem_grid.run(panel.replace(load=[{"name": "tire", "patches": [tire]}])).summary()
            >>> summary["units"], round(summary["loads"]["tire"]["equilibrium"]["reactions"], 6)
            ('kip-in', 16.0)
        """
        return plain({"format": FORMAT, **self._job_summary(), "warnings": self.warnings})

    def __repr__(self) -> str:
        warnings = [f"Warning: {text}" for text in self.warnings]
        return "\n\n".join(["\n".join(self.conclusions()), *warnings, *map(str, self.printed_tables())])

    def _repr_html_(self) -> str:
        answer, *further = map(escape, self.conclusions())
        parts = [f"<p><b>{answer}</b> {' '.join(further)}</p>"]
        parts += [f"<p><b>Warning:</b> {escape(text)}</p>" for text in self.warnings]
        return "\n".join([*parts, *(table.html() for table in self.printed_tables())])

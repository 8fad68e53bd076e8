"""The one way in for every table: delimited text in any dialect, or an Excel workbook."""

from collections.abc import Iterable, Iterator

from fem_grid import limits
from fem_grid.errors import InputError
from fem_grid.io.delimited import delimited_sheets
from fem_grid.io.sheet import Sheet
from fem_grid.io.text import HEAD_BYTES, AnyPath, reading, text_lines
from fem_grid.io.workbook import workbook_sheets

__all__ = ["Sheet", "read_chunks", "read_table"]

_ZIP = b"PK\x03\x04"
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"


def _sheets(path: AnyPath, wanted: Iterable[str], rows: int | None, limit: int) -> Iterator[Sheet]:
    with reading(path, limit) as file, file.open("rb", buffering=HEAD_BYTES) as stream:
        head = stream.peek()
        if head.startswith(_OLD_OFFICE):
            raise InputError("it is an old or password-protected workbook. Save it as plain .xlsx or as CSV.")
        if head.startswith(_ZIP):
            yield from workbook_sheets(str(file), stream, list(wanted), rows)
        else:
            with text_lines(stream) as lines:
                yield from delimited_sheets(str(file), lines, list(wanted), rows)


def read_table(path: AnyPath, wanted: Iterable[str] = ()) -> Sheet:
    """A whole table. `wanted` names columns that mark the header row; none of them has to be there."""
    (sheet,) = _sheets(path, wanted, None, limits.TABLE_BYTES)
    return sheet


def read_chunks(path: AnyPath, wanted: Iterable[str] = (), rows: int = 100_000) -> Iterator[Sheet]:
    """A table of any length, at most `rows` rows at a time. There is at least one chunk, maybe empty."""
    return _sheets(path, wanted, rows, limits.TRAFFIC_BYTES)

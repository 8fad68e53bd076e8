"""Stream a weigh-in-motion file of any length, whatever its layout."""

import re
from collections.abc import Iterator
from io import BufferedReader
from typing import cast

import numpy as np

from fem_grid import limits
from fem_grid.errors import InputError
from fem_grid.io.text import HEAD_BYTES, AnyPath, encoding_of, reading
from fem_grid.io.wim_columns import LAYOUTS, blocks, parse_barred_lines, parse_lines
from fem_grid.io.wim_table import TableUnits, table_records
from fem_grid.loads.traffic import Tires
from fem_grid.loads.weighed import GOOD, RecordFilter, Records, Screening

_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_FIXED_LINE = re.compile(r"^(?:W[^,;|\t\n]{19,}|[ \d]{55,})$", re.MULTILINE)
_BARRED_LINE = re.compile(r"^W ?\| ?\d", re.MULTILINE)


def _first_lines(head: bytes) -> str:
    return re.sub("\r\n?", "\n", head.decode(encoding_of(head), "replace")).lstrip("\ufeff")


def _recognised(head: bytes) -> str:
    """The layout in which most of the first lines are believable vehicles."""
    if head.startswith(_WORKBOOKS):
        return "table"
    text = _first_lines(head)
    if _BARRED_LINE.search(text):
        return "FHWA-2016"  # the guide of 2001 has no bars
    if not _FIXED_LINE.search(text):
        return "table"

    def fit(name: str) -> tuple[int, int]:
        records = parse_lines(text.encode("ascii", "replace") + b"\n", LAYOUTS[name])
        believable = len(Screening(Tires(), 0.1, RecordFilter(lightest_truck=0.0)).trucks(records))
        return believable, int(np.count_nonzero(records.fault == GOOD))

    best = max(LAYOUTS, key=fit)
    believable, readable = fit(best)
    has_header = re.search("[A-Za-z]{3}|[A-Za-z]1 ", text.lstrip().partition("\n")[0])
    return best if believable or (readable and not has_header) else "table"


def read_records(
    path: AnyPath, file_format: str | None, units: TableUnits, units_given: bool
) -> Iterator[Records]:
    """The file's records, a piece at a time."""
    with reading(path, limits.TRAFFIC_BYTES) as file:
        if not file.is_file():
            raise InputError("it is not an ordinary file, and it may have to be read twice. Save it to one.")
        with file.open("rb", buffering=HEAD_BYTES) as opened:
            stream = cast(BufferedReader, opened)
            name = file_format or _recognised(stream.peek())
            if name in LAYOUTS:
                if units_given:
                    raise InputError(f"{name} records have fixed units. Remove weight_unit and spacing_unit.")
                has_bars = name != "MON" and _BARRED_LINE.search(_first_lines(stream.peek()))
                parse = parse_barred_lines if has_bars else parse_lines
                line = 1
                for block in blocks(stream):
                    records = parse(block, LAYOUTS[name], line)
                    line += len(records.line)
                    yield records
                return
    yield from table_records(path, units)

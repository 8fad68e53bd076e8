"""The rows round a table's header that describe its columns: units, and a logger's account of them."""

import re
from collections.abc import Sequence

from fem_grid.errors import folded
from fem_grid.io.column_units import is_unit, is_value
from fem_grid.io.numerals import BLANKS

Row = Sequence[str]

_UNITS_LABEL = re.compile(r"#?(?:units?|einheit(?:en)?|unités?):?")
_TIME = re.compile("time|date|zeit", re.IGNORECASE)
_FACT = re.compile(
    r"rate|freq|factor|offset|gain|serial|zero|tare|scal|calib|excit|channel|sensor|ga[u]?ge|filter|"
    r"^(?:min|max|mean)(?:imum)?\b",
    re.IGNORECASE,
)
_CATMAN = re.compile(r"HBM_CATMAN|(?:T0|dt) ?=")
_SURELY_SAMPLES = 5  # so many rows of numbers on end are no part of a description


def filled(row: Row) -> list[str]:
    return [cell.strip() for cell in row if cell.strip()]


def _first(row: Row) -> str:
    return row[0].strip() if row else ""


def _is_word(cell: str) -> bool:
    return cell.strip().casefold() not in BLANKS and not _starts_as_number(cell)


def _starts_as_number(cell: str) -> bool:
    return bool(re.match(r"\s*[-+−–>]?[.,]?\d", cell))


def is_units_label(cell: str) -> bool:
    return bool(_UNITS_LABEL.fullmatch(folded(cell)))


def is_units_row(row: Row, *, strictly: bool = False) -> bool:
    """Whether the row gives units. A logger's are typed by its user, so some may be unknown."""
    cells = filled(row)
    if not cells or any(map(is_value, cells)):
        return False
    if is_units_label(cells[0]):
        return len(cells) > 1
    known = [cell for cell in cells if is_unit(cell) or re.fullmatch(r"-|\(\D.*\)|\[\D.*\]", cell)]
    if len(known) == len(cells) or strictly:
        return len(known) == len(cells)
    # One letter is as likely to be a name: N for cycles, or t for time.
    telling = [cell for cell in known if len(cell) > 1 and folded(cell) not in ("cycles", "strain", "min")]
    return bool(telling) and not any(_starts_as_number(cell) or folded(cell) == "nan" for cell in cells)


def campbell_rows(rows: Sequence[Row]) -> tuple[int, Row, int] | None:
    """For a TOA5 file: the index of its names, its units, and the index of its first record."""
    written = [i for i, row in enumerate(rows) if len(row) > 1 or filled(row)]
    mark = next((at for at, i in enumerate(written[:-1]) if _first(rows[i]) == "TOA5"), None)
    if mark is None:
        return None
    names = next((i for i in written[mark + 1 :] if filled(rows[i])), None)
    if names is None:
        return None
    described = []  # the units, then the processing
    for i in [i for i in written if i > names][:2]:
        if any(map(_starts_as_number, rows[i])) and not is_units_row(rows[i]):
            break
        described.append(i)
    return names, rows[described[0]] if described else (), max([names, *described]) + 1


def _catman_body(rows: Sequence[Row], names: int) -> int:
    """catman describes its channels in dozens of rows, some of them numbers. An empty line may follow."""
    body = names + 1
    samples = 0
    for i in range(names + 1, len(rows)):
        cells = filled(rows[i])
        if cells and all(map(_starts_as_number, cells)) and any(map(is_value, cells)):
            if not rows[i - 1] and i > names + 2:
                return i
            samples += 1
            if samples == _SURELY_SAMPLES:
                break
        elif cells:
            body = i + 1
            samples = 0
    return body


def _states_a_fact(row: Row, names: Row, last: Row) -> bool:
    """Whether a row with numbers is such as "Gauge factor, 2.1, 2.1", above a first column of numbers."""
    label = _first(row)
    is_labelled = _is_word(label) and _starts_as_number(_first(last))
    is_no_time = _TIME.match(_first(names)) and not re.search(r"\d", label)
    return is_labelled and bool(_FACT.search(label) or is_no_time)


def body_below(rows: Sequence[Row], names: int) -> int:
    """The index of the first row of data, past those that describe the columns."""
    below = [i for i in range(names + 1, len(rows)) if filled(rows[i])]
    if any(_CATMAN.match(_first(row)) for row in rows[: names + 10]):
        return _catman_body(rows, names)
    with_values = [rows[i] for i in below if any(map(is_value, rows[i]))]
    body = names + 1
    for i in below if with_values else ():
        last = with_values[-1]
        if any(map(is_value, rows[i])):
            describes = _states_a_fact(rows[i], rows[names], last)
        else:
            over_numbers = [
                cell for cell, number in zip(rows[i], last, strict=False) if _starts_as_number(number)
            ]
            is_stamped = _starts_as_number(_first(rows[i]))  # a record, though it has no reading
            # In a lone column with no unit, a word is as likely to be a lost reading.
            is_alone = len(filled(rows[names])) == 1 and not any(map(is_units_row, rows[names + 1 : i + 2]))
            # A word in a column of words, such as a finding, marks a record whose number was mistyped.
            is_named = any(
                _is_word(cell) and _is_word(other) for cell, other in zip(rows[i], last, strict=False)
            )
            is_worded = any(map(_is_word, over_numbers)) and not (is_stamped or is_alone or is_named)
            describes = is_worded or is_units_row(rows[i])
        if not describes:
            break
        body = i + 1
    return body


def units_beside(rows: Sequence[Row], names: int, body: int) -> Row:
    """The row of units: the first below the names, or else one above that lines up with them."""
    for row in rows[names + 1 : body]:
        if is_units_row(row):
            return row
    above = [row for row in reversed(rows[:names]) if filled(row)]
    for distance, row in enumerate(above):
        is_in_line = len(filled(row)) == len(filled(rows[names]))
        has_gaps = distance == 0 and len(row) == len(rows[names]) and not is_units_label(filled(row)[0])
        if is_units_row(row, strictly=True) and (is_in_line or has_gaps):
            return row
    return ()

"""An inspector's table of losses, broken welds and cracked bars."""

import re
from math import isnan
from pathlib import Path
from typing import Any

import numpy as np

from fem_grid.case.case import Case
from fem_grid.case.corrosion import Corrosion
from fem_grid.case.damage import Damage
from fem_grid.errors import InputError, choose, folded, within
from fem_grid.io.numerals import BLANKS
from fem_grid.io.sheet import Sheet
from fem_grid.io.tables import read_table
from fem_grid.protocol import Array
from fem_grid.units import LENGTH, Units

_LOSSES = ("loss", "section loss", "corrosion")
_BARS = ("cracked bar", "broken bar")
_CONNECTORS = tuple(
    f"{state} {part}" for state in ("broken", "cracked", "missing") for part in ("weld", "rivet", "bolt")
)
_PLACES = {
    "x": ("x", "x from", "from x"),
    "to x": ("to x", "x to"),
    "y": ("y", "y from", "from y"),
    "to y": ("to y", "y to"),
}
_SHARES = {"loss": ("loss", "thickness loss", "section loss"), "depth_loss": ("depth loss",)}
_BAR_COLUMNS = ("bar", "bars")
_LIKE_A_COLUMN = re.compile(r"(?:.* )?(?:[xy]\d?|loss|bars?)(?: .*)?", re.IGNORECASE)


def _column(sheet: Sheet, names: tuple[str, ...]) -> str | None:
    found = [name for name in names if sheet.has(name)]
    if len(found) > 1:
        raise InputError(f'the columns "{found[0]}" and "{found[1]}" mean the same. Remove one.')
    return found[0] if found else None


def _refuse_near_misses(sheet: Sheet) -> None:
    """Other columns are the inspector's own. One that looks like ours must not be passed over."""
    known = {folded(name) for names in (*_PLACES.values(), *_SHARES.values(), _BAR_COLUMNS) for name in names}
    for name in sheet.names:
        if folded(name) not in known and _LIKE_A_COLUMN.fullmatch(name.replace("_", " ")):
            raise InputError(
                f'the column "{name}" would not be read. Rename it: the columns are finding, bar, x, to x, '
                "y, to y, loss and depth loss."
            )


def _shares(sheet: Sheet, name: str) -> Array:
    values, unit = sheet.in_one_unit(name, blank=True)
    if unit in (None, "-"):
        return values
    if unit not in ("%", "percent"):
        raise InputError(f'"{name}" is in {unit}. Give it as a share, such as 0.15, or in %.')
    if 0 < np.nanmax(values, initial=0) < 1:  # a spreadsheet shows 0.15 as 15 %
        raise InputError(
            f'"{name}" is in %, and all under 1. If these are shares, take % out of its heading.'
        )
    return values / 100


def _numbers(sheet: Sheet, units: Units) -> dict[str, Array]:
    """Each numeric column that is there, in the case's units."""
    numbers = {}
    for key, names in _PLACES.items():
        if name := _column(sheet, names):
            numbers[key] = units.from_internal(sheet.numbers(name, LENGTH, units, blank=True), LENGTH)
    for key, names in _SHARES.items():
        if name := _column(sheet, names):
            numbers[key] = _shares(sheet, name)
    return numbers


def _corrosion(name: str, bar: str | None, cells: dict[str, float]) -> Corrosion:
    keys: dict[str, Any] = {key: cells[key] for key in _SHARES if key in cells}
    for key, share in keys.items():
        if share == 1:
            raise InputError(
                f"{key.replace('_', ' ')} is 100 %, which leaves no steel. Give a bar that is gone as a "
                '"cracked bar" row, with its bar, x and y.'
            )
    for axis in "xy":
        if axis in cells:
            keys[axis] = (cells[axis], cells[f"to {axis}"]) if f"to {axis}" in cells else cells[axis]
        elif f"to {axis}" in cells:
            raise InputError(f'"to {axis}" needs "{axis}" too. Give where the loss starts.')
    if bar and folded(bar) != "all":
        keys["bars"] = bar
    return Corrosion.from_keys({"name": name, **keys})


def _damage(name: str, finding: str, bar: str | None, cells: dict[str, float]) -> Damage:
    if set(cells) != {"x", "y"}:
        raise InputError(f"a {finding} is at one place. Give its x and y, and no other number.")
    if finding in _CONNECTORS:
        return Damage.from_keys({"name": name, "connector": finding.split()[1], **cells})
    if not bar:
        raise InputError(f'a {finding} needs its kind. Give "main" or "cross", say, under "bar".')
    return Damage.from_keys({"name": name, "bar": bar, **cells})


def with_findings(case: Case) -> Case:
    """The case with its inspection's findings in place of their file, so that a result does not need that."""
    if case.inspection is None:
        return case
    file = Path(case.inspection.file)
    corrosion = list(case.corrosion)
    damage = list(case.damage)
    with within("inspection.file"):
        sheet = read_table(file, ["finding", "loss", "x", "y"])
        with within(file):
            if not len(sheet):
                raise InputError("it lists no finding. If nothing was found, remove [inspection].")
            _refuse_near_misses(sheet)
            numbers = _numbers(sheet, case.system)
            bar_column = _column(sheet, _BAR_COLUMNS)
            bars = sheet.text(bar_column) if bar_column else [""] * len(sheet)
            for row, (line, text) in enumerate(zip(sheet.lines, sheet.text("finding"), strict=True)):
                name = f"{file.name[:150]}, line {line}"
                bar = None if bars[row].casefold() in BLANKS else bars[row]
                cells = {key: float(column[row]) for key, column in numbers.items() if not isnan(column[row])}
                with within(f"line {line}"):
                    finding = choose(text, (*_LOSSES, *_BARS, *_CONNECTORS), "finding")
                    if finding in _LOSSES:
                        corrosion.append(_corrosion(name, bar, cells))
                    else:
                        damage.append(_damage(name, finding, bar, cells))
    return case.model_copy(
        update={"inspection": None, "corrosion": tuple(corrosion), "damage": tuple(damage)}
    )

"""The marks by which a table of fatigue tests says that a specimen had not broken when its test stopped."""

import re

import numpy as np

from fem_grid.errors import InputError, folded
from fem_grid.fatigue.fitting import Flags
from fem_grid.io.numerals import BLANKS
from fem_grid.io.sheet import Sheet

_RUNOUT_HEADING = re.compile(r"(?:is)?(?:runouts?|censored|suspended|survived|durchläufer)(?:flag|yn|yesno)?")
_FAILURE_HEADING = re.compile(r"(?:is|has)?(?:failed|failure|broken|fractured)(?:flag|yn|yesno)?")
_STATUS_HEADING = re.compile(r".*(?:status|result|outcome|state|event|censor|runout).*")
_REMARK_HEADING = re.compile(r".*(?:comment|remark|note|observation|fail|mode|crack).*")
_YES = ("yes", "y", "true", "1", "1.0", "x")
_NO = ("no", "n", "false", "0", "0.0", "")

_BREAK = r"(?:fail(?:ed|ure|s)?|broken?|break|fractured?|crack(?:ed|s|ing)?|ruptured?|bruch)"
_RUNOUT = re.compile(
    rf"\b(?:r[ua]n ?outs?|(?:no|not|non|did not|didn t|without|un) ?{_BREAK}|(?:right )?censored|suspended|"
    r"suspension|survived|survivor|survival|intact|durchl(?:ä|ae)ufer)\b"
)
_FAILURE = re.compile(rf"\b{_BREAK}\b")
_DOUBT = re.compile(r"\b(?:no|not|non|re ?test\w*|previous\w*|prior|earlier|former\w*)\b")
_RUNOUT_CODES = ("ro", "dnf", "nf", "stopped", "teststopped", "discontinued")
_MARKED_CYCLES = re.compile(r"(>=?|≥)?\s*(.*?\d)\s*(?:cycles)?\s*(\D*)")


def _says_runout(cell: str, *, codes: bool) -> bool | None:
    """True for a run-out and False for a failure. None if the words say neither, or both."""
    words = " ".join(re.findall(r"[^\W\d_]+", cell.casefold()))
    rest = _RUNOUT.sub("", words)
    if rest != words:
        return None if _FAILURE.search(rest) or _DOUBT.search(rest) else True
    if codes and folded(words) in _RUNOUT_CODES:
        return True
    return False if _FAILURE.search(words) or (codes and words == "f") else None


def _mentions_runout(cell: str) -> bool:
    return bool(_RUNOUT.search(re.sub(r"[\W_]+", " ", cell.casefold())))


def without_mark(cell: str) -> tuple[str, bool]:
    """A number of cycles, and whether it is marked as a run-out's: >2000000, 2e6+ or 2e6 (run-out)."""
    match = _MARKED_CYCLES.fullmatch(cell.strip()[:200])
    if match is None:
        return cell, False
    before, number, after = match.groups()
    said = after in ("+", "→", "->") or _says_runout(after, codes=True)
    if after and said is None:
        return cell.strip().lstrip("> "), bool(before)
    return number, bool(before or said)


def _from_flags(sheet: Sheet, name: str, yes_is_runout: bool) -> Flags:
    flags = []
    for line, cell in zip(sheet.lines, sheet.text(name), strict=True):
        said = _says_runout(cell, codes=True)
        if folded(cell) in (*_YES, *_NO):
            said = (folded(cell) in _YES) == yes_is_runout
        if said is None:
            raise InputError(f'line {line}: "{name}" is "{cell[:60]}". Write yes or no.')
        flags.append(said)
    return np.array(flags, dtype=bool)


def _from_words(sheet: Sheet, index: int) -> tuple[Flags, list[str]]:
    name = sheet.form.headings[index].title
    is_status = bool(_STATUS_HEADING.fullmatch(folded(name)))
    codes = is_status or bool(_REMARK_HEADING.fullmatch(folded(name)))
    cells = [cell.strip() for cell in sheet.cells(index)]
    flags = []
    unknown = []
    for line, cell in zip(sheet.lines, cells, strict=True):
        said = _says_runout(cell, codes=codes)
        if is_status and folded(cell) in ("r", "s"):  # run-out or suspended, where F is a failure
            said = True
        if said is None and (_mentions_runout(cell) or (is_status and cell.casefold() not in BLANKS)):
            unknown.append((line, cell))
        flags.append(bool(said))
    warnings = []
    if unknown:
        line, cell = unknown[0]
        warnings.append(
            f'"{name}" does not say plainly whether {len(unknown)} of the specimens broke: line {line} has '
            f'"{cell[:60]}". They count as failures. Mark any run-out with yes in a column "runout".'
        )
    return np.array(flags, dtype=bool), warnings


def runouts_of(sheet: Sheet) -> tuple[Flags, list[str]]:
    """The run-outs, from a column of yes and no or else from words in any column, and any warnings."""
    for heading in (_RUNOUT_HEADING, _FAILURE_HEADING):
        for name in sheet.names:
            if heading.fullmatch(re.sub(r"\W", "", folded(name))):
                return _from_flags(sheet, name, heading is _RUNOUT_HEADING), []
    runouts = np.zeros(len(sheet), dtype=bool)
    warnings = []
    for index in range(len(sheet.form.headings)):
        flags, about_words = _from_words(sheet, index)
        runouts |= flags
        warnings += about_words
    return runouts, warnings

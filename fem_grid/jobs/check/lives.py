"""Fatigue as a number to decide by: the trucks that a deck can carry, and its years."""

from collections.abc import Sequence
from math import floor, isinf, log10
from typing import Any

from fem_grid.codes.design import FatigueLife
from fem_grid.jobs.check.finding import Finding
from fem_grid.table import Cell, Table


def rounded_down(value: float) -> str:
    """To three figures, and never upward, so that the number shown passes."""
    if isinf(value):
        return "no limit"
    step = 10.0 ** (floor(log10(value)) - 2)
    kept = floor(value / step * (1 + 1e-12)) * step
    return f"{kept:,.0f}" if kept >= 100 else f"{kept:.3g}"


def life_record(life: FatigueLife | None, trucks_per_day: float | None) -> dict[str, Any]:
    """A number is None where life is infinite; the years are None too where no traffic is stated."""
    record = dict.fromkeys(("infinite_life", "allowed_trucks_per_day", "years"))
    if life is None:
        return record
    if isinf(life.trucks):
        return record | {"infinite_life": True}
    years = life.years(trucks_per_day) if trucks_per_day else None
    return {"infinite_life": False, "allowed_trucks_per_day": life.allowed_trucks_per_day, "years": years}


def lives_of(findings: Sequence[Finding]) -> list[tuple[Finding, FatigueLife]]:
    return [(finding, finding.verification.life) for finding in findings if finding.verification.life]


def shortest_life(findings: Sequence[Finding]) -> tuple[Finding, FatigueLife] | None:
    """There is none if a detail fails that has no finite life to count."""
    verifications = (finding.verification for finding in findings)
    if any(
        each.limit_state == "fatigue" and each.verdict == "fails" and not each.life for each in verifications
    ):
        return None
    return min(lives_of(findings), key=lambda pair: pair[1].trucks, default=None)


def life_sentence(findings: Sequence[Finding], trucks_per_day: float | None) -> str:
    if (shortest := shortest_life(findings)) is None:
        return ""
    finding, life = shortest
    if isinf(life.trucks):
        return "fatigue life is infinite at every detail that was checked"
    text = (
        f"the deck can carry {rounded_down(life.allowed_trucks_per_day)} trucks a day in one lane for "
        f"{life.exposure.years:g} years, as fatigue ({finding.verification.item}) allows"
    )
    if trucks_per_day:
        text += f"; at {trucks_per_day:,g} a day it lasts {rounded_down(life.years(trucks_per_day))} years"
    return text


def life_table(name: str, findings: Sequence[Finding], trucks_per_day: float | None) -> Table:
    lives = lives_of(findings)
    columns = ["main bars", "detail", "curve", "trucks in all"]
    if lives:
        columns.append(f"trucks a day for {lives[0][1].exposure.years:g} years")
    if trucks_per_day:
        columns.append(f"years at {trucks_per_day:,g} a day")
    rows = []
    for finding, life in lives:
        numbers = [life.trucks, life.allowed_trucks_per_day]
        if trucks_per_day:
            numbers.append(life.years(trucks_per_day))
        row: list[Cell] = [finding.main_bars, finding.verification.item, life.curve.name]
        rows.append([*row, *map(rounded_down, numbers)])
    note = "Every truck is the fatigue vehicle, in one lane and on the worst wheel line."
    return Table(f"Fatigue life: {name}", columns, rows, note)

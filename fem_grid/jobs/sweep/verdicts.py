"""The design check, the fatigue life, a crack's life and the local stresses, as columns of a sweep."""

from collections.abc import Callable, Collection, Iterator, Mapping
from math import inf
from typing import Any

from fem_grid.case.case import Case
from fem_grid.errors import InputError
from fem_grid.outcome import Outcome

Studies = Mapping[str, Callable[[Case], Outcome]]  # by job

# The tables that feed each job, besides the deck's. A case describes the job if it has the first.
_TABLES = {
    "check": ("check", "traffic"),
    "life": ("detail", "traffic"),
    "crack": ("crack", "growth", "spectrum"),
    "hole": ("hole",),
    "rivet": ("rivet",),
}


def jobs_of(case: Case, swept: Collection[object]) -> list[str]:
    """The jobs that a swept table feeds. A case with no loads gets every job that it describes."""
    feeds = {job: tables for job, tables in _TABLES.items() if getattr(case, tables[0]) or tables[0] in swept}
    if "crack" in feeds and case.spectrum is not None and case.spectrum.detail is not None:
        feeds["crack"] += _TABLES["life"]
    if case.crack is not None and case.crack.rivet_stress is not None:
        feeds["crack"] += _TABLES["rivet"]
    if case.crack is not None and case.crack.use_hole:
        feeds["crack"] += _TABLES["hole"]
    for first, *others in _TABLES.values():
        for table in others:
            if table in swept and not any(table in tables for tables in feeds.values()):
                raise InputError(f"sweep: {table} changes no result of this case. Give it a {first} table.")
    has_loads = case.load or "load" in swept
    if not has_loads:
        return list(feeds)
    return [job for job, tables in feeds.items() if not set(tables).isdisjoint(swept)]


def columns_of(job: str, outcome: Any) -> Iterator[tuple[str, Any]]:
    """A job's columns and values. An endless life is infinite, as an empty cell would read as a failure."""
    if job == "check":
        yield from (("check.utilisation", float(outcome.utilisation)), ("check.verdict", outcome.verdict))
    elif job == "life":
        for detail, summary in outcome.summary()["details"].items():
            of_a_hole = ("safety_factor", "equivalent_cycles") if "web_hole" in summary else ()
            for name in ("max_stress_range", "damage_per_truck", "years", *of_a_hole):
                yield f"life.{detail}.{name}", inf if summary[name] is None else summary[name]
    elif job == "hole":
        summary = outcome.summary()
        if summary["concentration"] is not None:
            yield "hole.concentration", summary["concentration"]
        yield "hole.stress", summary["peak"]["stress"]
    elif job == "rivet":
        summary = outcome.summary()
        yield from ((f"rivet.{name}", summary[name]) for name in ("clamping", "hoop_stress"))
    else:
        yield "crack.cycles", float(outcome.path.life)
        if outcome.service.volume:
            yield "crack.years", float(outcome.years(outcome.path.life))

"""The files of `fem-grid sequence`."""

from pathlib import Path

from fem_grid.io.output import write_csv
from fem_grid.jobs.sequence.history import MILESTONES
from fem_grid.jobs.sequence.result import CrackSequence
from fem_grid.units import LENGTH, STRESS

OPTIONAL_FILES = ("cracks.csv", "scatter.csv")


def write_files(outcome: CrackSequence, folder: Path) -> None:
    units = outcome.case.system
    if records := outcome.records():
        kinds = {"x": LENGTH, "y": LENGTH, "stress_range": STRESS}
        header = [f"{name} ({units.label(kinds[name])})" if name in kinds else name for name in records[0]]
        write_csv(folder / "cracks.csv", header, [list(record.values()) for record in records])
    if outcome.drawn:
        rows = []
        for number, history in enumerate(outcome.drawn, start=1):
            years = [found.years if found.is_known else None for found in history.milestones.values()]
            rows.append([number, *years, len(history.steps), history.ended])
        header = ["deck", *(f"{name} (years)" for name in MILESTONES), "cracks", "ended"]
        write_csv(folder / "scatter.csv", header, rows)

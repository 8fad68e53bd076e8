"""What every job does around its study: take a case, pass on the warnings, save the outcome."""

import warnings
from collections.abc import Callable
from importlib import import_module
from typing import TypeVar

from fem_grid.case.case import Case
from fem_grid.errors import ResultWarning, within
from fem_grid.io.cases import read_case
from fem_grid.io.output import SUMMARY_FILE, staged, write_json
from fem_grid.io.text import AnyPath
from fem_grid.outcome import Outcome

Answer = TypeVar("Answer", bound=Outcome)


def as_case(case: Case | AnyPath) -> Case:
    """A case, read from its file if need be, with any mesh that it names read in."""
    case = case if isinstance(case, Case) else read_case(case)
    if case.mesh is None:
        return case
    from fem_grid.io.meshes import with_mesh

    with within(case.source):
        return with_mesh(case)


def announced(outcome: Answer) -> Answer:
    for text in outcome.warnings:
        warnings.warn(text, ResultWarning, stacklevel=4)
    return outcome


def perform(study: Callable[[Case], Answer], case: Case | AnyPath) -> Answer:
    """Run a study, naming the case's file in any error."""
    case = as_case(case)
    with within(case.source):
        return announced(study(case))


def save(outcome: Outcome, directory: AnyPath, *, report: bool = True) -> None:
    """Write any job's files into a folder, as its command does with `--out`."""
    job = import_module(f"fem_grid.api.{outcome.job}")
    with staged(directory, ("report.html", *getattr(job, "OPTIONAL_FILES", ()))) as folder:
        write_json(folder / SUMMARY_FILE, outcome.summary())
        job.write_files(outcome, folder)
        if report:
            (folder / "report.html").write_text(job.report_page(outcome), encoding="utf-8")

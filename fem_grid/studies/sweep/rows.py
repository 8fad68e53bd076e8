"""Turn cases into rows of results, sharing a model between those that differ only in their loads."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from fem_grid.case.case import Case
from fem_grid.errors import InputError
from fem_grid.parallel import one_core
from fem_grid.protocol import FORCE, SIZE_X
from fem_grid.studies.analysis import Analysis, analyse
from fem_grid.studies.placing import standing_and_moving
from fem_grid.studies.run import readings
from fem_grid.studies.sweep.verdicts import Studies, columns_of

Results = dict[str, Any]  # by column

ERROR, WARNINGS = "error", "warnings"
_MISHAP = "The analysis failed"


def failure(error: BaseException) -> Results:
    text = str(error) if isinstance(error, InputError) else f"{_MISHAP}: {error!r}"
    return {ERROR: " ".join(text.split())}


def is_settled(results: Results) -> bool:
    """False for a mishap, such as too little memory, that another try may not meet."""
    return not results.get(ERROR, "").startswith(_MISHAP)


def _structure(case: Case) -> list[Any]:
    return [value for name, value in case if name not in ("load", "point")]


def _footprints(case: Case) -> tuple[Any, ...]:
    """All that a mesh takes from the loads: where patches stand, and how large the moving ones are."""
    standing, moving = standing_and_moving(case.load, case.system)
    return standing[:, :FORCE].tolist(), set(map(tuple, moving[:, SIZE_X:FORCE].tolist()))


def _analysis(case: Case, last: Analysis | None) -> Analysis:
    if last is None or _structure(last.case) != _structure(case):
        return analyse(case)
    if case.model.kind == "grillage" or _footprints(case) == _footprints(last.case):
        analysis = replace(last, case=case)
    else:
        analysis = analyse(case)
        if not np.array_equal(analysis.model.coordinates, last.model.coordinates):
            return analysis
    vars(analysis)["solver"] = last.solver
    return analysis


def _columns(name: str, figures: dict[str, Any]) -> Iterator[tuple[str, float]]:
    for field, sides in figures["envelope"].items():
        yield from ((f"{name}.{field}.{side}", float(peak["value"])) for side, peak in sides.items())
    for point, fields in figures["points"].items():
        for field, sides in fields.items():
            yield from ((f"{name}.{point}.{field}.{side}", float(value)) for side, value in sides.items())


class Worker:
    """Solves cases on one core, and keeps its last model for the next."""

    def __init__(self, studies: Studies) -> None:
        self._studies = studies
        self._last: Analysis | None = None

    def _results(self, case: Case) -> Results:
        results: Results = {}
        warnings: list[str] = []
        if case.load or not self._studies:
            self._last = _analysis(case, self._last)
            warnings += self._last.warnings
            for reading in readings(self._last):
                results.update(_columns(reading.result.load.name, reading.figures))
                warnings += reading.warnings
        for job, study in self._studies.items():
            outcome = study(case)
            results.update(columns_of(job, outcome))
            warnings += outcome.warnings
        return results | ({WARNINGS: " ".join(dict.fromkeys(warnings))} if warnings else {})

    def __call__(self, case: Case | InputError) -> Results:
        if isinstance(case, InputError):
            return failure(case)
        try:
            with one_core():
                return self._results(case)
        except Exception as error:  # whatever is wrong with one case, the others still run
            return failure(error)

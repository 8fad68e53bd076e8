"""Turn cases into rows of results, sharing a model between those that differ only in their loads."""

from collections.abc import Iterable, Iterator
from typing import Any

from fem_grid.analysis.engine import Analysis, analyse
from fem_grid.build.slips import Slip, slips_in, suspecting
from fem_grid.case.case import Case
from fem_grid.errors import InputError
from fem_grid.jobs.run.loads import LoadReading, readings
from fem_grid.jobs.run.summary import point_extremes
from fem_grid.jobs.sweep.verdicts import Studies, columns_of
from fem_grid.parallel import one_core
from fem_grid.units import Units

Results = dict[str, Any]  # by column

ERROR, WARNINGS = "error", "warnings"
_MISHAP = "The analysis failed"


def failure(error: BaseException) -> Results:
    text = str(error) if isinstance(error, InputError) else f"{_MISHAP}: {error!r}"
    return {ERROR: " ".join(text.split())}


def is_settled(results: Results) -> bool:
    """False for a mishap, such as too little memory, that another try may not meet."""
    return not results.get(ERROR, "").startswith(_MISHAP)


def _columns(reading: LoadReading, units: Units) -> Iterator[tuple[str, float]]:
    name = reading.result.load.name
    for (field, side), peak in reading.peaks.items():
        yield f"{name}.{field}.{side}", float(units.from_internal(peak.value, peak.field.quantity.kind))
    for point, fields in point_extremes(reading.result, units).items():
        for field, sides in fields.items():
            yield from ((f"{name}.{point}.{field}.{side}", float(value)) for side, value in sides.items())


class Worker:
    """Solves cases on one core, and keeps its last model for the next."""

    def __init__(self, studies: Studies) -> None:
        self._studies = studies
        self._last: Analysis | None = None

    def _results(self, case: Case, slips: Iterable[Slip]) -> Results:
        results: Results = {}
        warnings = [slip.text for slip in slips]
        if case.load or not self._studies:
            self._last = analyse(case, self._last)
            warnings += self._last.warnings
            for reading in readings(self._last):
                results.update(_columns(reading, case.system))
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
            slips = slips_in(case)
            with one_core(), suspecting(slips):
                return self._results(case, slips)
        except Exception as error:  # whatever is wrong with one case, the others still run
            return failure(error)

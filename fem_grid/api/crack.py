"""`fem-grid crack`."""

from pathlib import Path

from fem_grid.api.job import perform
from fem_grid.case.case import Case, needed
from fem_grid.errors import choose, within
from fem_grid.io.output import write_columns
from fem_grid.io.text import AnyPath
from fem_grid.studies.crack.job import grow_crack
from fem_grid.studies.crack.outcome import CrackLife
from fem_grid.studies.crack.problem import Service
from fem_grid.units import STRESS

OPTIONAL_FILES = ("scatter.csv",)


def crack(case: Case | AnyPath) -> CrackLife:
    """How long the crack of a case, or of a case file, has left."""
    return perform(study, case)


def study(case: Case) -> CrackLife:
    needed(case.crack, "[crack]", "crack")
    spectrum = needed(case.spectrum, "[spectrum]", "crack")
    if spectrum.detail is not None:
        return grow_crack(case, _under_traffic(case, spectrum.detail))
    if spectrum.file is not None:
        from fem_grid.io.stresses import count_history

        record = count_history(spectrum.file, spectrum.column, repeating=True)
        with within(spectrum.file):
            stress = record.stress_cycles(case.system.size(STRESS))
        return grow_crack(case, Service.of(spectrum, case.system, stress))
    return grow_crack(case)


def _under_traffic(case: Case, name: str) -> Service:
    from fem_grid.api.life import study as life_study

    details = {detail.name: detail for detail in needed(case.detail, "[[detail]]", "crack-five-axle")}
    with within("spectrum.detail"):
        detail = details.get(name) or details[choose(name, details, "detail")]
    life = life_study(case.replace(detail=[detail]))
    return Service(
        life.spectrum(detail.name),
        life.volume,
        life.vehicle_word,
        residual_stress=case.system.optional(detail.residual_stress, STRESS) or 0.0,
        peak=life.details[detail.name].max_stress,
        warnings=life.warnings,
    )


def write_files(outcome: CrackLife, folder: Path) -> None:
    write_columns(folder / "growth.csv", outcome.curve())
    if outcome.lives is not None:
        years = {"years": [outcome.years(n) for n in outcome.lives]} if outcome.service.volume else {}
        write_columns(folder / "scatter.csv", {"cycles": outcome.lives, **years})


def report_page(outcome: CrackLife) -> str:
    from fem_grid.report.crack import crack_page

    return crack_page(outcome)

"""`fem-grid crack`."""

from math import isfinite

from fem_grid.build.crack import LiveStress, measured_stress
from fem_grid.case.case import Case, needed
from fem_grid.errors import choose, within
from fem_grid.io.text import AnyPath
from fem_grid.jobs.common import perform
from fem_grid.jobs.crack.growth import grow_crack
from fem_grid.jobs.crack.result import CrackLife


def crack(case: Case | AnyPath) -> CrackLife:
    """Grow a crack to its end, and find how long it has left and when to inspect it.

    Args:
        case: A `Case`, or the path of a case file. It needs [crack] and [spectrum].

    Returns:
        The cycles left, the years if the case gives a rate, and the sizes in the case's unit of length.

    Example:
        >>> grown = fem_grid.crack(fem_grid.example("crack")).summary()
        >>> grown["ending"], round(max(grown["depth"], grown["length"]), 3)
        ('final size', 0.5)
    """
    return perform(study, case)


def study(case: Case) -> CrackLife:
    needed(case.crack, "[crack]", "crack")
    spectrum = needed(case.spectrum, "[spectrum]", "crack")
    if spectrum.detail is not None:
        return grow_crack(case, _under_traffic(case, spectrum.detail))
    if spectrum.file is not None:
        return grow_crack(case, measured_stress(spectrum, spectrum.file, case.system))
    return grow_crack(case)


def _under_traffic(case: Case, name: str) -> LiveStress:
    from fem_grid.jobs.life.lives import life_of

    details = {detail.name: detail for detail in needed(case.detail, "[[detail]]", "crack-five-axle")}
    with within("spectrum.detail"):
        detail = details.get(name) or details[choose(name, details, "detail")]
    life = life_of(case.replace(detail=[detail]))
    residual = life.details[detail.name].residual
    return LiveStress(
        life.spectrum(detail.name),
        life.volume,
        life.vehicle_word,
        residual_stress=residual if isfinite(residual) else 0.0,
        peak=life.details[detail.name].max_stress,
        warnings=life.warnings,
    )

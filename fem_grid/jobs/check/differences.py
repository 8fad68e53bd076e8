"""Why two methods give different answers for the same deck."""

from collections.abc import Iterator, Mapping

from fem_grid.build.basis import Basis
from fem_grid.codes import naamm
from fem_grid.codes.design import Verification
from fem_grid.codes.hand_inputs import Duty
from fem_grid.jobs.check.finding import Finding
from fem_grid.jobs.check.methods import Assessment
from fem_grid.table import figure

LARGE = 1.25  # the ratio of two utilisations that calls for a reason


def _differ(first: float | None, second: float | None) -> bool:
    return bool(first and second and max(first / second, second / first) > LARGE)


def _live_utilisation(verification: Verification) -> float:
    assert verification.live is not None and verification.capacity is not None
    return verification.live / verification.capacity.value


def _carrying_width(finding: Finding, assessments: Mapping[str, Assessment]) -> float | None:
    """The width of deck that carries a wheel. For the model, that of a strip with the same demand."""
    if finding.verification.stance is not None:
        return finding.verification.stance.width
    strip = assessments["strip"].like(finding) if "strip" in assessments else None
    if strip is None or strip.verification.stance is None:
        return None
    share = _live_utilisation(strip.verification) / _live_utilisation(finding.verification)
    return strip.verification.stance.width * share


def _margins(basis: Basis) -> str:
    duty = Duty((), allowable_stress=basis.allowable_stress)
    makers = naamm.IMPACT * basis.grid.yield_strength / naamm.allowable_stress(basis.grid, duty).value
    shape = basis.grid.shape_factor.value if basis.grid.shape_factor else 1.0
    factored = basis.factors("strength-I").live / basis.table.resistance_factor / shape
    return (
        f"From the bare wheel to first yield, the makers' rule keeps a factor of {figure(makers, 3)}, "
        f"and the others {figure(factored, 3)}."
    )


def _reasons(
    higher: Assessment, lower: Assessment, assessments: Mapping[str, Assessment], basis: Basis
) -> Iterator[str]:
    assert higher.governing is not None
    worst = higher.governing.verification
    if lower.like(higher.governing) is None:
        yield f"The {higher.name} check is governed by {worst.name}, which the other leaves out."
    shared = [finding for finding in higher.made if lower.like(finding)]
    bending = [finding for finding in shared if finding.verification.limit_state == "strength"]
    if not shared:
        return
    first = max(bending or shared, key=lambda finding: finding.severity)
    second = lower.like(first)
    assert second is not None
    widths = [_carrying_width(finding, assessments) for finding in (first, second)]
    if widths[0] and widths[1] and _differ(first.severity, second.severity):
        yield (
            f"In {first.verification.name}, the {higher.name} check gives {figure(first.severity, 3)} and "
            f"the {lower.name} check {figure(second.severity, 3)}: in effect {basis.units.text(widths[0])} "
            f"of deck carries a wheel in the first, and {basis.units.text(widths[1])} in the second."
        )
        if bending and "allowable" in (higher.key, lower.key):
            yield _margins(basis)
    twin = lower.like(higher.governing)
    if worst.limit_state == "deflection" and twin and twin.verification.capacity and worst.capacity:
        limits = [worst.capacity.value, twin.verification.capacity.value]
        if _differ(*limits):
            yield "Their limits on deflection are {} and {}.".format(*map(basis.units.text, limits))


def differences(assessments: Mapping[str, Assessment], basis: Basis) -> dict[str, str]:
    """For each method whose answer is far from that of the one that decides, the reason."""
    deciding = assessments[basis.table.method]
    found = {}
    for key, other in assessments.items():
        if _differ(deciding.utilisation, other.utilisation):
            lower, higher = sorted((deciding, other), key=lambda each: each.utilisation or 0.0)
            reasons = " ".join(_reasons(higher, lower, assessments, basis))
            found[key] = reasons or "They share a wheel between the bars differently."
    return found

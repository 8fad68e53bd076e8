"""The methods that a verdict can follow, each as findings of one form."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from fem_grid.analysis.engine import Analysis
from fem_grid.build.basis import Basis
from fem_grid.build.check_loads import Crossing
from fem_grid.codes.design import Method, Verification
from fem_grid.errors import InputError
from fem_grid.jobs.check.finding import Finding
from fem_grid.jobs.check.hand import hand_methods
from fem_grid.jobs.check.refined import verify
from fem_grid.jobs.check.responses import longest_lip
from fem_grid.units import NUMBER

REFINED = "finite element"
_USE_REFINED = 'use check.method = "refined"'


@dataclass(frozen=True)
class Assessment:
    """What one method finds, in every direction of traffic. `key` is its value of check.method."""

    key: str
    name: str
    findings: tuple[Finding, ...]
    leaves_out: tuple[str, ...] = ()

    @property
    def made(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.verification.utilisation is not None]

    @property
    def governing(self) -> Finding | None:
        return max(self.made, key=lambda finding: finding.severity, default=None)

    @property
    def utilisation(self) -> float | None:
        return self.governing.verification.utilisation if self.governing else None

    @property
    def verdict(self) -> str:
        """One of "passes", "fails", and "incomplete" if nothing fails but a check could not be made."""
        verdicts = {finding.verification.verdict for finding in self.findings}
        if "fails" in verdicts:
            return "fails"
        return "passes" if verdicts == {"passes"} else "incomplete"

    def like(self, other: Finding) -> Finding | None:
        """This method's finding on the same item, if it made one."""
        return next((finding for finding in self.made if _item(finding) == _item(other)), None)


def _item(finding: Finding) -> tuple[str, str, str]:
    return finding.main_bars, finding.verification.limit_state, finding.verification.item


def _beyond(method: Method, analysis: Analysis, basis: Basis) -> Iterator[Verification]:
    """What the case calls for and the method cannot check, so that its verdict is not a pass."""
    covered = {verification.limit_state for verification in method.verifications}
    for state in basis.limit_states:
        if state in covered:
            continue
        if state not in method.leaves_out:
            yield Verification(state, "main bars", "", NUMBER, missing="give deck.main_spacing")
        elif basis.stated("limit_states"):
            yield Verification(state, "main bars", "", NUMBER, missing=_USE_REFINED)
    overhangs = analysis.structure.span_lengths(*analysis.model.outline.T).get("overhangs", np.zeros(1))
    if overhangs.max() > longest_lip(analysis, basis):
        for state in covered:
            yield Verification(state, "overhangs", "", NUMBER, missing=_USE_REFINED)


def hand_findings(method: Method, analysis: Analysis, basis: Basis, main_bars: str) -> list[Finding]:
    pairs = zip(method.verifications, method.vehicles, strict=True)
    findings = [Finding(main_bars, verification, vehicle, zone="interior") for verification, vehicle in pairs]
    findings += [Finding(main_bars, verification) for verification in _beyond(method, analysis, basis)]
    return sorted(findings, key=lambda finding: basis.limit_states.index(finding.verification.limit_state))


def chosen(methods: Sequence[Method], basis: Basis) -> Method:
    """The hand method that check.method names."""
    for method in methods:
        if method.key == basis.table.method:
            return method
    raise InputError(
        f'check.method is "{basis.table.method}", which needs a span between stringers. '
        "Give two stringers, or check.span with a [mesh]."
    )


def verify_by_method(
    analysis: Analysis, basis: Basis, crossing: Crossing, limit_states: Collection[str]
) -> list[Finding]:
    """The findings of check.method alone. Each verification has its `live`, `dead` and `capacity`."""
    if basis.table.method == "refined":
        return verify(analysis, basis, crossing, limit_states)
    method = chosen(hand_methods(analysis, basis, crossing), basis)
    findings = hand_findings(method, analysis, basis, crossing.main_bars)
    return [finding for finding in findings if finding.verification.limit_state in limit_states]


def joined(parts: Sequence[Assessment]) -> dict[str, Assessment]:
    """Each method once, with the findings of all directions."""
    whole: dict[str, Assessment] = {}
    for part in parts:
        earlier = whole[part.key].findings if part.key in whole else ()
        whole[part.key] = Assessment(part.key, part.name, (*earlier, *part.findings), part.leaves_out)
    return whole

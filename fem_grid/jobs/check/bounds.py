"""The finite-element checks with and without the bound on the model's error."""

from collections.abc import Sequence
from typing import Any

from fem_grid.jobs.check.finding import Finding
from fem_grid.jobs.notes import ERROR_BOUND
from fem_grid.table import Table


def bound_record(finding: Finding) -> dict[str, Any]:
    """The bound multiplies the wheels' part of the demand. A hand method has none."""
    verification = finding.verification
    bound = finding.error_bound
    without = with_bound = None
    if bound and verification.capacity and verification.live is not None:
        live = verification.live / (bound if finding.bound_governs else 1)
        without, with_bound = (
            (verification.dead + factor * live) / verification.capacity.value for factor in (1, bound)
        )
    return {"error_bound": bound, "utilisation_without_bound": without, "utilisation_with_bound": with_bound}


def bound_table(findings: Sequence[Finding]) -> Table:
    rows = []
    for finding in findings:
        bound, without, with_bound = bound_record(finding).values()
        if with_bound is not None:
            rows.append(
                (finding.main_bars, finding.verification.name, bound, round(without, 3), round(with_bound, 3))
            )
    columns = ("main bars", "check", "bound", "utilisation", "with the bound")
    governs = any(finding.bound_governs for finding in findings)
    note = "The finite-element check includes it." if governs else 'model.error = "governs" makes it decide.'
    return Table("With the model's error", columns, rows, f"{ERROR_BOUND}\n{note}")

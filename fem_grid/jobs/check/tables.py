"""The checks of a design, as records and as tables."""

from collections.abc import Mapping, Sequence
from typing import Any

from fem_grid.codes.design import Method, Verification
from fem_grid.jobs.check.finding import Finding
from fem_grid.jobs.check.methods import Assessment
from fem_grid.jobs.check.zones import ZONES
from fem_grid.table import Cell, Table
from fem_grid.units import Units

_COLUMNS = ("limit state", "item", "demand", "capacity", "unit", "utilisation", "verdict")


def shown(utilisation: float | None) -> float | None:
    """Round to three decimals, but never so that a failure reads as 1."""
    if utilisation is None:
        return None
    return max(round(utilisation, 3), 1.001) if utilisation > 1 else round(utilisation, 3)


def verification_record(verification: Verification, units: Units) -> dict[str, Any]:
    demand, capacity = (
        term and units.from_internal(term.value, verification.kind)
        for term in (verification.demand, verification.capacity)
    )
    return {
        "limit_state": verification.limit_state,
        "item": verification.item,
        "demand": demand,
        "capacity": capacity,
        "unit": units.label(verification.kind),
        "utilisation": verification.utilisation,
        "verdict": verification.verdict,
        "clause": verification.clause,
        "missing": verification.missing if verification.utilisation is None else None,
    }


def _cells(verification: Verification, units: Units) -> list[Cell]:
    record = verification_record(verification, units) | {"utilisation": shown(verification.utilisation)}
    return [*list(record.values())[: len(_COLUMNS)], record["missing"] or verification.clause]


def governs(assessment: Assessment) -> str | None:
    return assessment.governing.verification.name if assessment.governing else None


def _verifications(findings: Sequence[Finding], main_bars: str) -> list[Verification]:
    return [finding.verification for finding in findings if finding.main_bars == main_bars]


def verification_table(
    title: str, clause: str, assessment: Assessment, main_bars: str, units: Units
) -> Table:
    """One method's checks in one direction of traffic. `clause` heads the last column."""
    verifications = _verifications(assessment.findings, main_bars)
    if any(verification.utilisation is None for verification in verifications):
        clause += ", or what is missing"
    rows = [_cells(verification, units) for verification in verifications]
    flagged = [index for index, verification in enumerate(verifications) if verification.verdict != "passes"]
    return Table(title, (*_COLUMNS, clause), rows, flagged=flagged)


def hand_table(methods: Sequence[Method], refined: Sequence[Finding], main_bars: str, units: Units) -> Table:
    """The hand methods' checks, each beside the model's check of the same item."""
    by_the_model = {check.name: check.utilisation for check in reversed(_verifications(refined, main_bars))}
    rows = []
    for method in methods:
        for verification in method.verifications:
            *cells, verdict, clause = _cells(verification, units)
            share = None
            if verification.utilisation and (modelled := by_the_model.get(verification.name)):
                share = round(verification.utilisation / modelled, 2)
            if method.outside:
                verdict = f"{verdict}, out of range"
            rows.append([method.name, *cells, share, verdict, clause])
    columns = ("method", *_COLUMNS[:-1], "over FE", "verdict", "clause")
    return Table(f"Main bars {main_bars} to traffic: hand methods, for comparison only", columns, rows)


def comparison_table(assessments: Mapping[str, Assessment], deciding: Assessment) -> Table:
    """No rows, if there is only one method."""
    rows = []
    for key, assessment in assessments.items():
        label = f"{key} (decides)" if assessment is deciding else key
        utilisation = shown(assessment.utilisation)
        rows.append((label, assessment.name, assessment.verdict, utilisation, governs(assessment)))
    columns = ("check.method", "name", "verdict", "utilisation", "governed by")
    return Table("The methods side by side", columns, rows if len(rows) > 1 else [])


def zone_table(findings: Sequence[Finding]) -> Table:
    """No rows, if the deck has no free edge."""
    rows = []
    for finding in findings:
        if any(both := [finding.utilisation_in(zone) for zone in ZONES]):
            verification = finding.verification
            rows.append((finding.main_bars, verification.limit_state, verification.item, *map(shown, both)))
    title = "Finite-element utilisation near a free edge or a joint, and in the interior"
    has_edges = any(finding.utilisation_in("edge") for finding in findings)
    return Table(title, ("main bars", "limit state", "item", *ZONES), rows if has_edges else [])

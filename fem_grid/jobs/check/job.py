"""The design check."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial

from fem_grid.analysis.engine import Analysis
from fem_grid.analysis.search.governing import Searches
from fem_grid.build.check import basis_of, by_method, in_edition, require_span_is_wanted
from fem_grid.build.check_loads import crossings
from fem_grid.case.case import Case
from fem_grid.io.text import AnyPath
from fem_grid.jobs.check.cure import edge_cure
from fem_grid.jobs.check.differences import differences
from fem_grid.jobs.check.fixings import verify_fixings
from fem_grid.jobs.check.forces import DesignForce, design_forces
from fem_grid.jobs.check.hand import hand_methods, hand_warnings
from fem_grid.jobs.check.methods import REFINED, Assessment, chosen, hand_findings, joined
from fem_grid.jobs.check.refined import analysed, load_warnings, verify
from fem_grid.jobs.check.result import DesignCheck
from fem_grid.jobs.check.warnings import model_warnings
from fem_grid.jobs.check.zones import by_zone
from fem_grid.jobs.common import perform
from fem_grid.jobs.notes import AGAINST_TESTS


def check(
    case: Case | AnyPath, *, edition: int | None = None, method: str | None = None, strict: bool = False
) -> DesignCheck:
    """Check a deck for strength, shear, deflection and fatigue.

    Args:
        case: A `Case`, or the path of a case file. Its [check] table, if any, sets the vehicles and limits.
        edition: The year of the AASHTO LRFD edition, 2017, 2012 or 2007, in place of the case's.
        method: What the verdict follows, "refined", "strip" or "allowable", in place of the case's.
        strict: Whether a check that is incomplete `fails` too. Its verdict stays "incomplete".

    Returns:
        Each demand and capacity, in the case's units. A deck that fails raises nothing: read `verdict`.

    Example:
        >>> keys = {"limit_states": ["deflection"], "deflection_limit": 400, "main_bars": "transverse"}
        >>> design = fem_grid.check(panel.replace(check=keys))
        >>> round(design.summary()["governs"]["capacity"], 6)  # 60 in / 400
        0.15
    """
    return perform(
        lambda case: replace(study(by_method(case, method), edition, explain=True), strict=strict), case
    )


def study(case: Case, edition: int | None = None, explain: bool = False) -> DesignCheck:
    """To `explain` adds what the verdict does not need: the forces on other parts, and an edge's cure."""
    case = in_edition(case, edition)
    design = check_case(case, with_forces=explain)
    basis = design.assumed
    if not explain or basis.table.method != "refined":
        return design
    return replace(design, cure=edge_cure(case, basis, crossings(case, basis.table), design.findings))


def _statements(analysis: Analysis) -> list[tuple[str, str]]:
    spans = [analysis.units.text(span) for span in analysis.structure.spans]
    statements = []
    if spans:
        statements.append(
            ("spans", f"{len(spans)} of {spans[0]}" if len(set(spans)) == 1 else ", ".join(spans))
        )
    if analysis.case.model.error == "governs":
        statements.append(("model's error", "each value from the model includes its 95 % bound"))
    return statements


def check_case(case: Case, with_forces: bool = False) -> DesignCheck:
    basis = basis_of(case)
    with_forces = with_forces and "strength" in basis.limit_states
    require_span_is_wanted(case)
    traffic = crossings(case, basis.table)
    parts = []
    forces: list[DesignForce] = []
    methods = {}
    warnings = list(basis.warnings)
    notes: list[str] = []
    for crossing in traffic:
        analysis = analysed(case, basis, crossing)
        warnings += [*model_warnings(analysis, basis), *load_warnings(analysis, basis, crossing)]
        notes += analysis.notes
        by_hand = hand_methods(analysis, basis, crossing)
        if basis.table.method != "refined":
            chosen(by_hand, basis)  # refused now, and not after the search
        searches = Searches()
        asked: Iterable[DesignForce] = ()
        if with_forces or basis.table.fixing:
            asked = design_forces(analysis, basis, crossing, searches, only_uplift=not with_forces)
        refined = verify(analysis, basis, crossing, basis.limit_states, partial(by_zone, analysis), searches)
        asked = list(asked)
        forces += asked if with_forces else []
        fixings = verify_fixings(basis, crossing, asked)
        parts.append(Assessment("refined", REFINED, (*refined, *fixings)))
        for method in (method for method in by_hand if method.key):
            found = hand_findings(method, analysis, basis, crossing.main_bars)
            left_out = (*method.leaves_out, *analysis.structure.irregularities)
            parts.append(Assessment(method.key, method.name, (*found, *fixings), left_out))
        methods[crossing.main_bars] = [method for method in by_hand if method.verifications or method.outside]
        warnings += hand_warnings(analysis, basis, methods[crossing.main_bars])
    assessments = joined(parts)
    for finding in assessments[basis.table.method].findings:
        unmade = finding.verification
        if unmade.utilisation is None:
            warnings.append(
                f"Not checked: {unmade.limit_state} ({unmade.item}). To check it, {unmade.missing}."
            )
    return DesignCheck(
        case,
        basis,
        (*basis.deck_statements(), *_statements(analysis), *basis.statements(traffic)),
        assessments,
        differences(assessments, basis),
        methods,
        tuple(analysis.structure.spans),
        analysis.model.outline,
        analysis.structure.stringer_lines,
        (AGAINST_TESTS, *dict.fromkeys(notes)),
        tuple(dict.fromkeys(warnings)),
        forces=tuple(forces),
    )

"""The lightest deck that passes."""

from collections.abc import Sequence

from fem_grid.analysis.search.governing import Searches
from fem_grid.build.check import basis_of, by_method, require_span_is_wanted
from fem_grid.build.check_loads import crossings
from fem_grid.build.select import Candidate, candidates
from fem_grid.case.case import Case
from fem_grid.case.select import Select
from fem_grid.errors import within
from fem_grid.io.text import AnyPath
from fem_grid.jobs.check.finding import Finding
from fem_grid.jobs.check.fixings import verify_fixings
from fem_grid.jobs.check.forces import design_forces
from fem_grid.jobs.check.hand import hand_methods
from fem_grid.jobs.check.methods import REFINED, Assessment, chosen, verify_by_method
from fem_grid.jobs.check.refined import analysed, load_warnings
from fem_grid.jobs.check.warnings import model_warnings
from fem_grid.jobs.common import perform
from fem_grid.jobs.select.result import Selection, Trial
from fem_grid.progress import track


def select(
    case: Case | AnyPath, *, decks: Sequence[str] | str | None = None, method: str | None = None
) -> Selection:
    """Find the lightest deck that passes the design check on the case's stringers, and its runners-up.

    Args:
        case: A `Case`, or the path of a case file. Its [select] table, if any, lists the decks to choose
            among. Otherwise they are those of its own catalogue, or the eight measured ones.
        decks: The names of catalogue decks, or markings, in place of those.
        method: What the verdict follows, "refined", "strip" or "allowable", in place of the case's.

    Returns:
        Each deck in order of weight, with its verdict and what governs it, in the case's units.

    Example:
        >>> grating = ["38-W-4 (2 x 3/8)", "38-W-4 (6 x 3/8)", "38-W-4 (7 x 3/8)"]
        >>> fem_grid.select(panel, decks=grating, method="allowable").summary()["selected"]
        '38-W-4 (6 x 3/8)'
    """
    return perform(lambda case: lightest(by_method(case, method), decks), case)


def _tried(candidate: Candidate) -> Trial:
    """The findings that give `check` its verdict."""
    case = candidate.case
    basis = basis_of(case)
    traffic = crossings(case, basis.table)
    findings: list[Finding] = []
    warnings = list(basis.warnings)
    name = REFINED
    leaves_out: tuple[str, ...] = ()
    for crossing in traffic:
        analysis = analysed(case, basis, crossing)
        warnings += [*model_warnings(analysis, basis), *load_warnings(analysis, basis, crossing)]
        findings += verify_by_method(analysis, basis, crossing, basis.limit_states)
        if basis.table.fixing:
            uplift = design_forces(analysis, basis, crossing, Searches(), only_uplift=True)
            findings += verify_fixings(basis, crossing, list(uplift))
        if basis.table.method != "refined":
            by_hand = chosen(hand_methods(analysis, basis, crossing), basis)
            name = by_hand.name
            leaves_out = (*by_hand.leaves_out, *analysis.structure.irregularities)
            warnings += [f"{name}: outside its range, as {why}." for why in by_hand.outside]
    assessment = Assessment(basis.table.method, name, tuple(findings), leaves_out)
    statements = (*basis.statements(traffic), *basis.deck_statements())
    return Trial(candidate, assessment, statements, tuple(dict.fromkeys(warnings)))


def lightest(case: Case, names: Sequence[str] | str | None) -> Selection:
    require_span_is_wanted(case)
    keep = (case.select or Select()).keep
    decks = candidates(case, names)
    trials: list[Trial] = []
    with track("Decks, lightest first", len(decks)) as advance:
        for candidate in decks:
            passed = [trial for trial in trials if trial.passes]
            if len(passed) >= keep and candidate.weight > passed[0].candidate.weight:
                break
            with within(f'deck "{candidate.name}"'):
                trials.append(_tried(candidate))
            advance(1)
    untried = tuple(decks[len(trials) :])
    trials.sort(key=lambda trial: (trial.candidate.weight, trial.assessment.utilisation or 0.0))
    described = next((trial for trial in trials if trial.passes), trials[-1])
    return Selection(case, tuple(trials), untried, described.statements, described.warnings)

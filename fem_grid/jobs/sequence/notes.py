"""The assumptions and the warnings of a sequence."""

from collections.abc import Sequence

from fem_grid.analysis.engine import Analysis
from fem_grid.build.details import FatigueDetail
from fem_grid.deck.rigidity import USUAL_YIELD
from fem_grid.fatigue.scatter import Scatter
from fem_grid.jobs.life.warnings import HELD_DOWN, traffic_notes
from fem_grid.jobs.notes import AGAINST_TESTS
from fem_grid.jobs.sequence.history import History
from fem_grid.loads.stream import Stream
from fem_grid.table import figure
from fem_grid.units import STRESS

_METHOD = (
    "A detail carries its whole load until Miner's sum reaches its strength, and nothing after. The time "
    "that a crack takes to grow through a bar is not counted.",
    "Only the details that are listed can crack. Under a Fetzer curve those are in the cross bars alone, and "
    "under Arthur's in the main bars.",
    "Stresses are counted as for a map of life, so the first crack can differ from `life` by about 5 %.",
    "In the one test of a cracking panel, it softened more than the model does: see `fem-grid validate`.",
    "Stiffness is the load over the mean deflection under the tires of the commonest axle, on the busiest "
    "wheel line. The loss is the greatest along that line, and is measured from the deck as it is today.",
)
_PAST = (
    "Past trucks are like today's, grew in number at the same rate, and crossed the deck as it was found. "
    "In the scatter, every detail that is not listed as broken is known to have survived them."
)
_FIVE_BARS = (
    "Fetzer's curves are for five cross bars cracked, and here each is the life of one weld. The scatter is "
    "that of his single bars, so the first cracks of most decks drawn come before the curve's."
)


def sequence_notes(
    analysis: Analysis, stream: Stream, details: Sequence[FatigueDetail], scatters: Sequence[Scatter]
) -> tuple[str, ...]:
    traffic = analysis.case.traffic
    assert traffic is not None
    notes = [*_METHOD, AGAINST_TESTS, *(note for note in traffic_notes(traffic) if "spectrum" not in note)]
    if traffic.given("age", "past_trucks"):
        notes.append(_PAST)
    curves = [detail.material.curve for detail in details]
    notes += [f"Curve {curve.name}: {curve.source}." for curve in curves]
    if any(curve.name.startswith("Fetzer") for curve in curves):
        notes.append(_FIVE_BARS)
    for curve, scatter in zip(curves, scatters, strict=False):
        notes.append(
            f"Scatter of {curve.name}: each detail's life is lognormal and independent, with a median "
            f"{scatter.median:.3g} times the curve's and a deviation of {scatter.deviation:.2g} in log N, "
            f"from {scatter.source}. The traffic and the model have no scatter."
        )
    return tuple(dict.fromkeys([*notes, *stream.notes(), *analysis.notes]))


def _ending(history: History, drawn: Sequence[History]) -> list[str]:
    reasons = {
        "most_cracks": "sequence.most_cracks was reached first. Raise it to go further.",
        "came_apart": "a crack cut a piece of the deck loose, and the model cannot go past that.",
    }
    warnings = []
    if history.steps and history.ended == "no_more_damage":
        warnings.append(
            f"After crack {len(history.steps)}, none of the listed details would ever crack. Other bars now "
            "carry their load: add a [[detail]] for those before you rely on a milestone that never comes."
        )
    for ended, reason in reasons.items():
        count = sum(deck.ended == ended for deck in drawn)
        which = ["on the S-N curve"] * (history.ended == ended)
        which += [f"in {count} of the {len(drawn)} decks drawn"] * bool(count)
        if which:
            warnings.append(
                f"The sequence ended short of a milestone {' and '.join(which)}, so its years are the least "
                f"that they can be: {reason}"
            )
    return warnings


def sequence_warnings(
    analysis: Analysis, stream: Stream, history: History, drawn: Sequence[History]
) -> tuple[str, ...]:
    units = analysis.units
    warnings = [*analysis.warnings, *stream.warnings(units), *analysis.structure.bare_bar_warnings]
    for table in analysis.case.detail:
        if table.given("x", "at"):
            warnings.append(f'The place of "{table.name}" is not used: a detail like it is taken everywhere.')
    if analysis.model.bearings is not None:
        warnings.append(HELD_DOWN)
    if at_once := history.years.count(0.0):
        warnings.append(
            f"By the S-N curve, past traffic has already used up the life of {at_once} or more details, "
            "which are taken to crack today. Inspect them, and list any that have cracked as [[damage]]."
        )
    for number, (step, years) in enumerate(zip(history.steps, history.years, strict=True), start=1):
        if step.stress_range > USUAL_YIELD:
            warnings.append(
                f"At crack {number}, after {figure(years, 3)} years, the stress range reaches "
                f"{units.text(step.stress_range, STRESS)}, at which steel may yield. Neither the elastic "
                "model nor the S-N curve holds from there on."
            )
            break
    return tuple(dict.fromkeys([*warnings, *_ending(history, drawn)]))

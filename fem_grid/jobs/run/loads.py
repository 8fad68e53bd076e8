"""The main job: every load of a case over its deck."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from fem_grid.analysis.engine import Analysis, analyse
from fem_grid.analysis.envelopes import LoadEnvelope, Peaks, PeakStates, check_load, load_envelope, peaks_of
from fem_grid.analysis.responses import select_responses
from fem_grid.analysis.sharing import load_sharing
from fem_grid.analysis.variables import (
    MAIN_FIELDS,
    influence_variables,
    layout_variables,
    load_variables,
    stacked,
)
from fem_grid.case.case import Case, needed
from fem_grid.jobs.run.result import Result
from fem_grid.jobs.run.sections import sections_summary
from fem_grid.jobs.run.summary import Summary, equilibrium, load_summary
from fem_grid.units import LENGTH, PRESSURE, RIGIDITY, STRESS

_INFLUENCE_POINTS = 12  # the surfaces of more named points would swell the result
_SMALL_DEFLECTION = 1 / 50  # of the span
_BALANCE = 1e-4


def _model_summary(analysis: Analysis) -> dict[str, Any]:
    deck = analysis.deck
    units = analysis.units
    summary: dict[str, Any] = {
        "kind": analysis.case.model.kind,
        "deck": deck.name,
        "unknowns": analysis.model.stiffness.shape[0],
    }
    if deck.rigidity is not None:
        summary |= {
            name: units.from_internal(getattr(deck.rigidity, name), RIGIDITY)
            for name in ("dx", "dy", "dxy", "d1")
        }
        summary |= {"ratio": deck.rigidity.ratio, "alpha": deck.rigidity.alpha}
    if deck.weight is not None:
        summary["weight"] = units.from_internal(deck.weight, PRESSURE)
    summary |= sections_summary(analysis.structure, units)
    return summary | analysis.structure.layout_summary(units)


def _load_notes(analysis: Analysis, result: LoadEnvelope) -> list[str]:
    if result.steps is None:
        return []
    along, across = map(analysis.units.text, result.steps)
    sources = dict.fromkeys(
        position_set.load_group.truck.source
        for position_set in result.record.position_sets
        if position_set.load_group.truck
    )
    return [
        f'Load "{result.load.name}" ({"; ".join(sources)}; axles only, no lane load) '
        f"stands every {along} along x "
        f"and {across} along y, and is then moved to the top of each peak, reaction and named point. "
        "Elsewhere the envelope is that of those positions, and can be several percent low between them."
    ]


def _load_warnings(analysis: Analysis, result: LoadEnvelope, peaks: Peaks, states: PeakStates) -> list[str]:
    name = result.load.name
    warnings = []
    balance = equilibrium(result, states)
    most = abs(result.envelope("reaction")).max()
    deflection = max(abs(peaks["w", side].value) for side in ("max", "min"))
    if deflection > _SMALL_DEFLECTION * analysis.longest_span:
        warnings.append(
            f'Load "{name}": the deck deflects {analysis.units.text(deflection)}, too far for linear theory. '
            "Check the units of the stiffnesses and forces."
        )
    stresses = [abs(peak.value) for peak in peaks.values() if peak.field.quantity.kind is STRESS]
    strength = analysis.built.yield_strength
    if max(stresses, default=0) > strength:
        warnings.append(
            f'Load "{name}": the stress in a bar reaches {analysis.units.text(max(stresses), STRESS)}, '
            f"past a yield strength of {analysis.units.text(strength, STRESS)}. "
            "The model stays elastic; the deck would not."
        )
    if abs(balance["applied"] - balance["reactions"]) > _BALANCE * most:
        warnings.append(
            f'Load "{name}": the reactions do not balance the load, so rounding has spoiled the solution. '
            "Look for a stiffness far too large or small, or a mesh far too fine."
        )
    return warnings


def _sharing(analysis: Analysis, peaks: Peaks) -> Summary:
    """How the main bars share the greatest strong moment, if the model has them."""
    peak = max(peaks["mx", "max"], peaks["mx", "min"], key=lambda peak: abs(peak.value))
    sharing = load_sharing(analysis, peak.patches, peak.x, peak.y)
    if sharing is None:
        return {}
    units = analysis.units
    bars = [
        {"name": name, "y": y, "share": share}
        for name, y, share in zip(
            sharing.names,
            units.from_internal(sharing.y, LENGTH).tolist(),
            sharing.shares.tolist(),
            strict=True,
        )
    ]
    width = units.from_internal(sharing.effective_width, LENGTH)
    return {"sharing": {"x": units.from_internal(peak.x, LENGTH), "effective_width": width, "bars": bars}}


class LoadReading(NamedTuple):
    """One load's result, and what is read off it."""

    result: LoadEnvelope
    peaks: Peaks
    states: PeakStates
    warnings: list[str]


def readings(analysis: Analysis) -> Iterator[LoadReading]:
    """Each load of the case in turn. Bad points and loads are refused before anything is solved."""
    loads = needed(analysis.loads, "[[load]]", "h20")
    responses = select_responses(analysis)
    for load in loads:
        check_load(analysis, load)
    for load in loads:
        result = load_envelope(analysis, load, responses)
        peaks = peaks_of(result)
        states = PeakStates(result, peaks.values())
        yield LoadReading(
            result, peaks, states, [*result.warnings, *_load_warnings(analysis, result, peaks, states)]
        )


def run_case(case: Case) -> Result:
    needed(case.load, "[[load]]", "h20")
    analysis = analyse(case)
    loads = {}
    parts = []
    notes = list(analysis.notes)
    warnings = list(analysis.warnings)
    for result, peaks, states, load_warnings in readings(analysis):
        loads[result.load.name] = load_summary(analysis, result, peaks, states) | _sharing(analysis, peaks)
        parts.append(load_variables(result, peaks, states, analysis.units))
        notes += _load_notes(analysis, result)
        warnings += load_warnings

    responses = result.responses
    variables = layout_variables(analysis, responses) | stacked(parts)
    if 0 < len(case.point) <= _INFLUENCE_POINTS and analysis.model.bearings is None:
        points = next(responses.of_kind("point")).sites
        surfaces = influence_variables(analysis, points.x, points.y, MAIN_FIELDS)
        variables |= {f"{name}_influence": variable for name, variable in surfaces.items()}
    run_summary = {
        "units": case.units,
        "loads": loads,
        "model": _model_summary(analysis),
        "assumptions": notes,
    }
    return Result(case, run_summary, variables, tuple(warnings))

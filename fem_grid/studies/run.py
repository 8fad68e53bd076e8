"""The main job: every load of a case over its deck."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from fem_grid.case.case import Case, needed
from fem_grid.deck.plan import SupportLine
from fem_grid.deck.rigidity import USUAL_YIELD
from fem_grid.protocol import Array
from fem_grid.studies.analysis import Analysis, analyse
from fem_grid.studies.respond import LoadResult, check_load, landed, respond
from fem_grid.studies.responses import watch
from fem_grid.studies.result import Result
from fem_grid.studies.summary import Figures, Peaks, at_peaks, load_figures, peaks_of
from fem_grid.studies.variables import (
    MAIN_FIELDS,
    influence_variables,
    layout_variables,
    load_variables,
    stacked,
)
from fem_grid.units import BEAM_RIGIDITY, LENGTH, LINE_SPRING, PRESSURE, RIGIDITY, STRESS, Units

_INFLUENCE_POINTS = 12  # the surfaces of more named points would swell the result
_SMALL_DEFLECTION = 1 / 50  # of the span
_BALANCE = 1e-4


def _support_figures(line: SupportLine, units: Units) -> Figures:
    kinds = {
        "spring": LINE_SPRING,
        "ei": BEAM_RIGIDITY,
        "floor_beams": LENGTH,
        "flange_width": LENGTH,
        "concrete_width": LENGTH,
    }
    given = {
        name: units.show(np.array(value), kind)
        for name, kind in kinds.items()
        if (value := getattr(line, name))
    }
    return {"name": line.name, "kind": line.kind, "x": units.show(line.x, LENGTH), **given}


def _model_figures(analysis: Analysis) -> dict[str, Any]:
    deck, units = analysis.deck, analysis.units
    figures: dict[str, Any] = {
        "kind": analysis.case.model.kind,
        "deck": deck.name,
        "unknowns": analysis.model.stiffness.shape[0],
    }
    if deck.rigidity is not None:
        figures |= {
            name: units.show(getattr(deck.rigidity, name), RIGIDITY) for name in ("dx", "dy", "dxy", "d1")
        }
        figures |= {"ratio": deck.rigidity.ratio, "alpha": deck.rigidity.alpha}
    if deck.weight is not None:
        figures["weight"] = units.show(deck.weight, PRESSURE)
    if analysis.plan is not None:
        figures["edge_strip"] = units.show(analysis.plan.edge_strip, LENGTH)
        figures["supports"] = [_support_figures(line, units) for line in analysis.plan.supports]
    return figures


def _load_notes(analysis: Analysis, result: LoadResult) -> list[str]:
    if result.steps is None:
        return []
    along, across = map(analysis.units.text, result.steps)
    sources = dict.fromkeys(
        tour.formation.truck.source for tour in result.record.tours if tour.formation.truck
    )
    return [
        f'Load "{result.load.name}" ({"; ".join(sources)}; axles only, no lane load) '
        f"stands every {along} along x "
        f"and {across} along y, and is then moved to the very top of each peak and named point. "
        "Elsewhere the envelope is that of those positions, and can be several percent low between them."
    ]


def _doubts(analysis: Analysis, name: str, peaks: Peaks, figures: Figures) -> list[str]:
    doubts, balance = [], figures["equilibrium"]
    most = max(abs(force) for sides in figures["reactions"].values() for force in sides.values())
    spans = analysis.plan.spans if analysis.plan else []
    deflection = max(abs(peaks["w", side].value) for side in ("max", "min"))
    if deflection > _SMALL_DEFLECTION * max(spans or [np.ptp(analysis.bounds, axis=0).min()]):
        doubts.append(
            f'Load "{name}": the deck deflects {analysis.units.text(deflection)}, too far for linear theory. '
            "Check the units of the stiffnesses and forces."
        )
    stresses = [abs(peak.value) for peak in peaks.values() if peak.field.quantity.kind is STRESS]
    given = analysis.case.check and analysis.case.check.yield_strength
    strength = analysis.units.read(given, STRESS) if given else USUAL_YIELD
    if max(stresses, default=0) > strength:
        doubts.append(
            f'Load "{name}": the stress in a bar reaches {analysis.units.text(max(stresses), STRESS)}, '
            f"past a yield strength of {analysis.units.text(strength, STRESS)}. "
            "The model stays elastic; the deck would not."
        )
    if abs(balance["applied"] - balance["reactions"]) > _BALANCE * most:
        doubts.append(
            f'Load "{name}": the reactions do not balance the load, so rounding has spoiled the solution. '
            "Look for a stiffness far too large or small, or a mesh far too fine."
        )
    return doubts


def _sharing(analysis: Analysis, peaks: Peaks) -> Figures:
    """How a grillage's main bars share the greatest strong moment."""
    peak = max(peaks["mx", "max"], peaks["mx", "min"], key=lambda peak: abs(peak.value))
    if analysis.case.model.kind != "grillage" or not landed(analysis, peak.patches).any():
        return {}
    from fem_grid.studies.bar_model import bar_shares

    shares, units = bar_shares(analysis, peak.patches, peak.x, peak.y), analysis.units
    if not np.isfinite(shares["effective_width"]):  # the moments on this cut cancel
        return {}
    bars = [{**bar, "y": units.show(bar["y"], LENGTH)} for bar in shares["bars"]]
    width = units.show(shares["effective_width"], LENGTH)
    return {"sharing": {"x": units.show(peak.x, LENGTH), "effective_width": width, "bars": bars}}


class Reading(NamedTuple):
    """One load's result, and what is read off it."""

    result: LoadResult
    peaks: Peaks
    states: dict[int, Array]
    figures: Figures
    warnings: list[str]


def readings(analysis: Analysis) -> Iterator[Reading]:
    """Each load of the case in turn. Bad points and loads are refused before anything is solved."""
    loads = needed(analysis.case.load, "[[load]]", "h20")
    responses = watch(analysis)
    for load in loads:
        check_load(analysis, load)
    for load in loads:
        result = respond(analysis, load, responses)
        peaks = peaks_of(result)
        states = at_peaks(result, peaks)
        figures = load_figures(analysis, result, peaks, states)
        yield Reading(
            result, peaks, states, figures, [*result.warnings, *_doubts(analysis, load.name, peaks, figures)]
        )


def run_case(case: Case) -> Result:
    needed(case.load, "[[load]]", "h20")
    analysis = analyse(case)
    figures, parts, notes, warnings = {}, [], list(analysis.notes), list(analysis.warnings)
    for result, peaks, states, own, doubts in readings(analysis):
        figures[result.load.name] = own | _sharing(analysis, peaks)
        parts.append(load_variables(result, peaks, states, analysis.units))
        notes += _load_notes(analysis, result)
        warnings += doubts

    responses = result.responses
    variables = layout_variables(analysis, responses) | stacked(parts)
    if 0 < len(case.point) <= _INFLUENCE_POINTS and analysis.model.bearings is None:
        points = next(responses.of_kind("point")).sites
        surfaces = influence_variables(analysis, points.x, points.y, MAIN_FIELDS)
        variables |= {f"{name}_influence": variable for name, variable in surfaces.items()}
    summary = {"units": case.units, "loads": figures, "model": _model_figures(analysis), "assumptions": notes}
    return Result(case, summary, variables, tuple(warnings))

"""The main job: every load of a case over its deck."""

from typing import Any

import numpy as np

from fem_grid.case.case import Case, needed
from fem_grid.studies.analysis import Analysis, analyse
from fem_grid.studies.respond import LoadResult, check_load, respond
from fem_grid.studies.responses import watch
from fem_grid.studies.result import Result
from fem_grid.studies.summary import Peaks, at_peaks, load_figures, peaks_of
from fem_grid.studies.variables import (
    MAIN_FIELDS,
    influence_variables,
    layout_variables,
    load_variables,
    stacked,
)
from fem_grid.units import LENGTH, PRESSURE, RIGIDITY

_INFLUENCE_POINTS = 12  # with more named points, their influence surfaces would swell the result
_SMALL_DEFLECTION = 1 / 50  # of the span
_BALANCE = 1e-4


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
    return figures


def _load_notes(analysis: Analysis, result: LoadResult) -> list[str]:
    if result.steps is None:
        return []
    along, across = map(analysis.units.text, result.steps)
    sources = dict.fromkeys(
        tour.formation.truck.source for tour in result.record.tours if tour.formation.truck
    )
    return [
        f'Load "{result.load.name}" ({"; ".join(sources)}; axles only, no lane load) stands every {along} along x '
        f"and {across} along y, and is then moved to the very top of each peak and named point."
    ]


def _doubts(analysis: Analysis, name: str, peaks: Peaks, balance: dict[str, float], most: float) -> list[str]:
    doubts = []
    spans = analysis.plan.spans if analysis.plan else []
    deflection = max(abs(peaks["w", side].value) for side in ("max", "min"))
    if deflection > _SMALL_DEFLECTION * max(spans or [np.ptp(analysis.bounds, axis=0).min()]):
        doubts.append(
            f'Load "{name}": the deck deflects {analysis.units.text(deflection)}, too far for linear theory. '
            "Check the units of the stiffnesses and forces."
        )
    if abs(balance["applied"] - balance["reactions"]) > _BALANCE * most:
        doubts.append(
            f'Load "{name}": the reactions do not balance the load, so rounding has spoiled the solution. '
            "Look for a stiffness far too large or small, or a mesh far too fine."
        )
    return doubts


def _sharing(analysis: Analysis, peaks: Peaks) -> dict[str, Any]:
    if analysis.case.model.kind != "grillage":
        return {}
    return {}


def run_case(case: Case) -> Result:
    loads = needed(case.load, "[[load]]", "h20")
    analysis = analyse(case)
    responses = watch(analysis)
    for load in loads:
        check_load(analysis, load)

    figures, parts, notes, warnings = {}, [], list(analysis.notes), list(analysis.warnings)
    for load in loads:
        result = respond(analysis, load, responses)
        peaks = peaks_of(result)
        states = at_peaks(result, peaks)
        own = figures[load.name] = load_figures(analysis, result, peaks, states) | _sharing(analysis, peaks)
        parts.append(load_variables(result, peaks, states, analysis.units))
        notes += _load_notes(analysis, result)
        most = max(abs(force) for sides in own["reactions"].values() for force in sides.values())
        warnings += [*result.warnings, *_doubts(analysis, load.name, peaks, own["equilibrium"], most)]

    variables = layout_variables(analysis, responses) | stacked(parts)
    if 0 < len(case.point) <= _INFLUENCE_POINTS and analysis.model.bearings is None:
        points = next(responses.of_kind("point")).sites
        surfaces = influence_variables(analysis, points.x, points.y, MAIN_FIELDS)
        variables |= {f"{name}_influence": variable for name, variable in surfaces.items()}
    summary = {"units": case.units, "loads": figures, "model": _model_figures(analysis), "assumptions": notes}
    return Result(case, summary, variables, tuple(warnings))

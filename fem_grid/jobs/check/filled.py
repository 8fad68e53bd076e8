"""What a check watches on a filled deck: each material, on the section for the sign of the moment."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_array, vstack

from fem_grid.analysis.engine import Analysis
from fem_grid.analysis.responses import CheckedResponse
from fem_grid.build.basis import REINFORCEMENT, Basis
from fem_grid.codes import aashto
from fem_grid.codes.design import Exposure, Verification
from fem_grid.codes.eurocode import EUROCODE
from fem_grid.codes.formula import Term, given, let
from fem_grid.deck.filled import FilledDeck
from fem_grid.protocol import Indices, Weights
from fem_grid.units import STRESS

CONCRETE = "concrete"
_SIGNS = {"sagging": 1.0, "hogging": -1.0}
_CRUSHING = 0.85  # of the specified strength
# Resistance factors. AASHTO's on concrete is 1 in a composite section; EN 1992-1-1 divides by 1.5 and 1.15.
_FACTORS = {CONCRETE: (1.0, 1 / 1.5), REINFORCEMENT: (0.9, 1 / 1.15)}


@dataclass(frozen=True)
class InConcrete(CheckedResponse):
    """A stress in one filled section."""

    fill: FilledDeck | None = None


def _in_fill(analysis: Analysis, field: str, fill: FilledDeck, at: Indices) -> InConcrete:
    """A field at those of these stations that have steel."""
    stations = analysis.model.sites()[0]
    rows = stations.fields[field]
    at = at[np.diff(rows.indptr)[at] > 0]
    return InConcrete("", "", STRESS, stations.x[at], stations.y[at], rows[at], fill=fill)


def strength_gauges(analysis: Analysis) -> Iterator[CheckedResponse]:
    """The size of each material's stress. A row counts only while its moment has the sign that it is for."""
    structure = analysis.structure
    for fill, at in structure.station_fills.groups() if structure.fills else ():
        blocks: dict[str, list[tuple[InConcrete, csr_array]]] = {}
        for role, _ in fill.sections:
            bottom = _in_fill(analysis, f"{role}_bottom", fill, at)
            moments = bottom.rows / fill.bound(f"{role}_bottom")
            for state, sign in _SIGNS.items() if len(bottom.x) else ():
                allowance = getattr(structure.allowance(fill), state) if role == "main" else 1.0
                stresses = {
                    f"{role} bars": fill.greatest_stress(role, state, in_reinforcement=False),
                    CONCRETE: fill.concrete_stress(role, state) if fill.concrete else 0.0,
                    REINFORCEMENT: fill.greatest_stress(role, state, in_reinforcement=True),
                }
                for item, stress in stresses.items():
                    if stress:
                        blocks.setdefault(item, []).append((bottom, moments * (sign * allowance * stress)))
        for item, parts in blocks.items():
            x, y = np.hstack([(places.x, places.y) for places, _ in parts])
            rows = vstack([rows for _, rows in parts], format="csr")
            yield InConcrete("strength", item, STRESS, x, y, rows, one_sided=True, fill=fill)


def fatigue_gauges(analysis: Analysis, items: dict[str, str]) -> Iterator[CheckedResponse]:
    """A gauge for each of these fields in each filled section, under the item that the field stands for."""
    structure = analysis.structure
    for fill, at in structure.station_fills.groups() if structure.fills else ():
        for field in fill.stresses:
            item = REINFORCEMENT if field.endswith(REINFORCEMENT) else items.get(field)
            gauge = _in_fill(analysis, field, fill, at)
            if item and len(gauge.x):
                weights = fill.weights(field, structure.allowance(fill))
                yield _for_range(replace(gauge, limit_state="fatigue", item=item), weights)


def _for_range(gauge: CheckedResponse, weights: Weights) -> CheckedResponse:
    """A fatigue gauge whose rows have these weights.

    Where sagging and hogging stress a fibre the same way, its range is the greater of the two from rest.
    """
    if min(weights) >= 0:
        return replace(gauge, weights=weights)
    rows = vstack([gauge.rows * weight for weight in weights], format="csr")
    x, y = np.tile([gauge.x, gauge.y], 2)
    return replace(gauge, x=x, y=y, rows=rows, weights=(1.0, 0.0) if weights[0] > 0 else (0.0, 1.0))


def verification(basis: Basis, gauge: CheckedResponse, unchecked: Verification, demand: Term) -> Verification:
    """The concrete against crushing, or the reinforcement against yield."""
    assert isinstance(gauge, InConcrete) and gauge.fill and gauge.fill.concrete
    concrete = gauge.fill.concrete
    factor = _FACTORS[unchecked.item][basis.code is EUROCODE]
    resistance = given("φ", f"resistance factor of the {unchecked.item}", factor)
    if unchecked.item == CONCRETE:
        resistance *= _CRUSHING * given("f'c", "strength of the concrete", concrete.strength, STRESS)
        limit = "crushing"
    else:
        resistance *= given("fy", "yield strength of the reinforcement", concrete.reinforcement_yield, STRESS)
        limit = "first yield"
    clause = f"{basis.code.clauses['strength']}; {limit}"
    capacity = let("Fr", "factored resistance", resistance, STRESS)
    return replace(unchecked, clause=clause, demand=demand, capacity=capacity)


def reinforcement_fatigue(
    analysis: Analysis, basis: Basis, gauge: CheckedResponse, row: int, stress_range: Term, exposure: Exposure
) -> Verification:
    """By an S-N curve, or by AASHTO's threshold, which falls with the bar's tension under the dead load."""
    if not basis.has_threshold_for_reinforcement:
        clause = "EN 1992-1-1 6.8.4" if basis.code is EUROCODE else basis.code.clauses["fatigue"]
        return basis.code.fatigue(gauge.item, clause, stress_range, basis.curves[gauge.item], exposure)
    assert isinstance(gauge, InConcrete) and gauge.fill and gauge.fill.concrete
    loads = np.concatenate([analysis.weight(), analysis.pressure(basis.surfacing)])
    value = (gauge.rows[[row]] @ analysis.linear_solver.states(loads[None])).item()
    tension = max(value, 0.0) * gauge.weights[0]
    strength = gauge.fill.concrete.reinforcement_yield
    return aashto.reinforcement_fatigue(gauge.item, stress_range, tension, strength, exposure)

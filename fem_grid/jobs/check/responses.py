"""The responses that each limit state watches, on any model."""

from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array, diags_array, vstack

from fem_grid.analysis.engine import Analysis
from fem_grid.analysis.responses import CheckedResponse
from fem_grid.build.basis import CROSS_TOP, MAIN_BOTTOM, MAIN_TOP, Basis
from fem_grid.jobs.check import filled
from fem_grid.models.structure import FieldChoice
from fem_grid.units import LENGTH

_USUAL_DEPTH = 5.0


def _gauge(analysis: Analysis, state: str, item: str, choice: FieldChoice) -> CheckedResponse:
    sites = analysis.sites_of(choice.sites)
    at = np.flatnonzero(sites.labels["role"] == choice.role) if choice.role else np.arange(len(sites.x))
    x = np.tile(sites.x[at], len(choice.fields))
    y = np.tile(sites.y[at], len(choice.fields))
    rows = vstack([sites.fields[name][at] for name in choice.fields], format="csr")
    return CheckedResponse(state, item, sites.quantities[choice.fields[0]].kind, x, y, rows)


def _where_open(analysis: Analysis, gauge: CheckedResponse, field: str) -> CheckedResponse:
    """A gauge on the stations, less those that take this stress on a filled section."""
    if not analysis.structure.fills:
        return gauge
    at = np.flatnonzero(~np.resize(analysis.structure.station_fills.gives(field), len(gauge.x)))
    return replace(gauge, x=gauge.x[at], y=gauge.y[at], rows=gauge.rows[at])


def strength_gauges(analysis: Analysis, basis: Basis) -> list[CheckedResponse]:
    """Stress at both fibres of each kind of bar; or the moment, where a bar's depth is not known."""
    choices = analysis.structure.bending_fields()
    if basis.construction == "riveted":
        choices.pop("cross", None)
    gauges = [
        _where_open(analysis, _gauge(analysis, "strength", f"{role} bars", choice), f"{role}_bottom")
        for role, choice in choices.items()
    ]
    return [*(gauge for gauge in gauges if len(gauge.x)), *filled.strength_gauges(analysis)]


def shear_gauges(analysis: Analysis, basis: Basis) -> list[CheckedResponse]:
    """The shear in a main bar, or else the shear per width; apart for each share of web that is left."""
    whole = _gauge(analysis, "shear", "main bars", analysis.structure.shear_field())
    left = analysis.structure.web_left(whole.x, whole.y)
    gauges = []
    for share in np.unique(left).tolist():
        at = np.flatnonzero(left == share)
        gauges.append(replace(whole, x=whole.x[at], y=whole.y[at], rows=whole.rows[at], web_left=share))
    return gauges


def longest_lip(analysis: Analysis, basis: Basis) -> float:
    """An overhang that is shorter than the bars are deep does not bend: it only turns with its span."""
    return (basis.deck.main.depth if basis.deck.main else _USUAL_DEPTH) * bool(analysis.structure.spans)


def deflection_gauges(analysis: Analysis, basis: Basis) -> list[CheckedResponse]:
    stations = analysis.model.sites()[0]
    lengths_by_item = analysis.structure.span_lengths(stations.x, stations.y)
    if not lengths_by_item:
        return [_gauge(analysis, "deflection", "spans", FieldChoice("station", ("w",)))]
    least = {"spans": 0.0, "overhangs": longest_lip(analysis, basis)}
    structure = analysis.structure
    allowance = np.ones(len(stations.x))
    if structure.fills:
        allowance = structure.station_fills.each(lambda fill: structure.allowance(fill).deflection, 1.0)
    gauges = []
    for item, lengths in lengths_by_item.items():
        if len(at := np.flatnonzero(lengths > least[item])):
            rows = csr_array(diags_array(allowance[at] / lengths[at]) @ stations.fields["w"][at])
            gauges.append(
                CheckedResponse("deflection", item, LENGTH, stations.x[at], stations.y[at], rows, lengths[at])
            )
    return gauges


def fatigue_gauges(analysis: Analysis, basis: Basis) -> list[CheckedResponse]:
    """The nominal stress of each detail that the model can give."""
    stations = analysis.model.sites()[0]
    fields = {MAIN_TOP: "main_top", MAIN_BOTTOM: "main_bottom", CROSS_TOP: "cross_top"}
    items = {fields[detail]: detail for detail in basis.curves if fields.get(detail) in stations.fields}
    gauges = [
        _where_open(analysis, _gauge(analysis, "fatigue", detail, FieldChoice("station", (field,))), field)
        for field, detail in items.items()
    ]
    return [*(gauge for gauge in gauges if len(gauge.x)), *filled.fatigue_gauges(analysis, items)]

"""The responses that each limit state watches, on any model."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array, diags_array, vstack

from fem_grid.protocol import Array, Sites
from fem_grid.studies.analysis import Analysis
from fem_grid.studies.design.basis import CROSS_TOP, MAIN_BOTTOM, MAIN_TOP, Basis
from fem_grid.units import FORCE, FORCE_PER_LENGTH, LENGTH, MOMENT_PER_WIDTH, STRESS, Kind

_USUAL_DEPTH = 5.0
_LIGHT_BARS = ("supplemental", "diagonal", "intermediate")


@dataclass(frozen=True)
class Gauge:
    """One response at many places. Where places have their own `lengths`, a row is the response over it."""

    limit_state: str
    item: str
    kind: Kind
    x: Array
    y: Array
    rows: csr_array
    lengths: Array | None = None

    def place(self, site: int) -> tuple[float, float]:
        return float(self.x[site]), float(self.y[site])


def _gauge(state: str, item: str, kind: Kind, sites: Sites, names: Sequence[str], role: str = "") -> Gauge:
    at = np.flatnonzero(sites.labels["role"] == role) if role else np.arange(len(sites.x))
    x, y = np.tile(sites.x[at], len(names)), np.tile(sites.y[at], len(names))
    return Gauge(state, item, kind, x, y, vstack([sites.fields[name][at] for name in names], format="csr"))


def _bars(analysis: Analysis) -> Sites | None:
    return next((sites for sites in analysis.model.sites() if sites.kind == "bar"), None)


def strength_gauges(analysis: Analysis, basis: Basis) -> list[Gauge]:
    """Stress at both fibres of each kind of bar; or the moment, where a bar's depth is not known."""
    stations, bars = analysis.model.sites()[0], _bars(analysis)
    crossed = basis.construction != "riveted"
    if bars is not None and "bar_top" in bars.fields:
        roles = [role for role in ("main", *["cross"] * crossed, *_LIGHT_BARS) if role in bars.labels["role"]]
        return [
            _gauge("strength", f"{role} bars", STRESS, bars, ("bar_top", "bar_bottom"), role)
            for role in roles
        ]
    gauges = []
    for bending, moment in ((basis.grid.main, "mx"), (basis.grid.cross, "my"))[: 1 + crossed]:
        item, fibres = f"{bending.bar} bars", [f"{bending.bar}_top", f"{bending.bar}_bottom"]
        if fibres[0] not in stations.fields:
            gauges.append(_gauge("strength", item, MOMENT_PER_WIDTH, stations, [moment]))
            continue
        if bars is None:  # a plate's stress is proportional to its moment, so the farther fibre governs
            fibres = [fibres[(bending.below or 0) > (bending.above or 0)]]
        gauges.append(_gauge("strength", item, STRESS, stations, fibres))
    return gauges


def shear_gauges(analysis: Analysis, basis: Basis) -> list[Gauge]:
    """The shear in a main bar, or else the shear per width."""
    if (bars := _bars(analysis)) is not None and basis.grid.spacing is not None:
        return [_gauge("shear", "main bars", FORCE, bars, ["bar_shear"], "main")]
    return [_gauge("shear", "main bars", FORCE_PER_LENGTH, analysis.model.sites()[0], ["vx"])]


def _lengths(analysis: Analysis, basis: Basis, stations: Sites) -> dict[str, Array]:
    """The length of the span or overhang that each station is on; zero if it is on the other."""
    plan = analysis.plan
    if plan is None or not plan.holding:  # a mesh, or a deck that spans between its edges
        span = basis.units.length(basis.table.span or 0.0) if plan is None else plan.width
        return {"spans": np.full(len(stations.x), span)}
    marks = np.array([plan.start, *(line.x for line in plan.holding), plan.end])
    part = np.searchsorted(marks[1:-1], stations.x - stations.y * plan.slant)
    lengths, hangs = np.diff(marks)[part], (part == 0) | (part == len(marks) - 2)
    return {"spans": lengths * ~hangs, "overhangs": lengths * hangs}


def deflection_gauges(analysis: Analysis, basis: Basis) -> list[Gauge]:
    stations = analysis.model.sites()[0]
    if analysis.plan is None and basis.table.span is None:
        return [_gauge("deflection", "spans", LENGTH, stations, ["w"])]
    # A lip that is shorter than the bars are deep does not bend: it only turns with its span.
    lip = (basis.deck.main.depth if basis.deck.main else _USUAL_DEPTH) * bool(
        analysis.plan and analysis.plan.spans
    )
    least = {"spans": 0.0, "overhangs": lip}
    gauges = []
    for item, lengths in _lengths(analysis, basis, stations).items():
        if len(at := np.flatnonzero(lengths > least[item])):
            rows = csr_array(diags_array(1 / lengths[at]) @ stations.fields["w"][at])
            gauges.append(
                Gauge("deflection", item, LENGTH, stations.x[at], stations.y[at], rows, lengths[at])
            )
    return gauges


def fatigue_gauges(analysis: Analysis, basis: Basis) -> list[Gauge]:
    """The nominal stress of each detail that the model can give."""
    stations = analysis.model.sites()[0]
    fields = {MAIN_TOP: "main_top", MAIN_BOTTOM: "main_bottom", CROSS_TOP: "cross_top"}
    known = [detail for detail in basis.curves if fields[detail] in stations.fields]
    return [_gauge("fatigue", detail, STRESS, stations, [fields[detail]]) for detail in known]

"""Tell a deck's edges from its interior, and watch the beams that are added along them."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array, vstack

from fem_grid.analysis.engine import Analysis
from fem_grid.analysis.responses import CheckedResponse
from fem_grid.build.basis import EDGE_BEAMS
from fem_grid.units import STRESS

ZONES = ("edge", "interior")


def by_zone(analysis: Analysis, gauges: Iterable[CheckedResponse]) -> list[CheckedResponse]:
    """Each gauge as one for each zone that it has places in."""
    parts = []
    for gauge in gauges:
        near_an_edge = analysis.structure.near_free_edge(gauge.x, gauge.y)
        for zone in ZONES:
            at = np.flatnonzero(near_an_edge == (zone == "edge"))
            if len(at):
                lengths = None if gauge.lengths is None else gauge.lengths[at]
                rows = gauge.rows[at]
                parts.append(
                    replace(gauge, x=gauge.x[at], y=gauge.y[at], rows=rows, lengths=lengths, zone=zone)
                )
    return parts


def beam_gauges(analysis: Analysis, limit_state: str) -> list[CheckedResponse]:
    """The stresses in the edge beams and banding bars that have a section: for fatigue, fibre by fibre."""
    structure = analysis.structure
    beams = [joined for joined in structure.added_beams if joined.beam.section]
    if not beams:
        return []
    width = len(structure.coordinates) + structure.extras
    items: dict[str, tuple[str, ...]] = {EDGE_BEAMS: ("top", "bottom")}
    if limit_state == "fatigue":
        items = {f"{EDGE_BEAMS}, {fibre}": (fibre,) for fibre in ("top", "bottom")}
    gauges = []
    for item, fibres in items.items():
        rows = vstack([beam.stresses(fibre, width) for fibre in fibres for beam in beams], format="csr")
        x, y = np.tile(np.concatenate([beam.ends for beam in beams]).T, len(fibres))
        gauges.append(
            CheckedResponse(limit_state, item, STRESS, x, y, analysis.model.on_state(csr_array(rows)))
        )
    return gauges

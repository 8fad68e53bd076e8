"""A hole in a deck's main bar, under every position of a load."""

import numpy as np
from scipy.sparse import csr_array, vstack

from fem_grid.analysis.engine import Analysis
from fem_grid.analysis.envelopes import PeakStates, load_envelope
from fem_grid.analysis.responses import responses_at
from fem_grid.build.hole import place_of
from fem_grid.build.loads import LoadCase
from fem_grid.case.hole import Hole
from fem_grid.errors import InputError, within
from fem_grid.jobs.hole.result import LoadStress
from fem_grid.models.local.bar.geometry import Bar
from fem_grid.models.local.bar.stress import BarStress
from fem_grid.protocol import Array, Quantity, Sites
from fem_grid.units import NUMBER, STRESS


def force_rows(analysis: Analysis, hole: Hole, bar: Bar) -> Sites:
    """The moment, axial force and shear of the bar, as three rows over the deck's state.

    The first two are those that give the bare bar the deck's own stresses at its top and bottom.
    """
    x, y = place_of(hole, analysis.units)[:, None]
    with within("hole"):
        analysis.require_on_deck(x, y)
    if analysis.structure.fills_at(x, y).gives("main_top").any():
        raise InputError(
            "hole.x is for an open deck, as concrete shares a filled one's forces. Give the bar's own moment "
            "and shear, or use a [detail.web_hole] with `fem-grid life`."
        )
    fields = analysis.model.probe(x, y)
    deck = analysis.deck
    depth = deck.main.depth if deck.main else deck.bars and deck.bars.main.depth
    spacing = deck.main_spacing or (deck.bars and deck.bars.main_spacing)
    if "main_top" not in fields or not depth or not spacing:
        raise InputError(
            "hole.x needs the stress in the main bars. Give deck.main_spacing and the bars' depth and "
            'neutral axis, or give the bars and set model.kind = "grillage".'
        )
    if not np.isclose(bar.depth, depth, rtol=0.01):
        text = analysis.units.text
        raise InputError(f"hole: the bar is {text(bar.depth)} deep. Give the main bars' {text(depth)}.")
    edges = bar.beam_stress(0.0, np.array([0, bar.depth]))[:, :2]
    bending = csr_array(np.linalg.inv(edges)) @ vstack([fields["main_bottom"], fields["main_top"]])
    rows = csr_array(vstack([bending, spacing * fields["vx"]]))
    quantities = {"forces": Quantity(NUMBER, "moment, axial force and shear")}
    return Sites("point", x.repeat(3), y.repeat(3), {"forces": rows}, quantities)


def _at_rim(forces: Sites, stresses: Array) -> Sites:
    x = np.full(len(stresses), forces.x[0])
    y = np.full(len(stresses), forces.y[0])
    rows = csr_array(stresses) @ forces.fields["forces"]
    return Sites("point", x, y, {"stress": rows}, {"stress": Quantity(STRESS, "stress at the hole")})


def under_load(analysis: Analysis, load: LoadCase, solved: BarStress, forces: Sites) -> LoadStress:
    """Each place round the hole has its own envelope, so the moment and the shear act together."""
    responses = responses_at(analysis, [_at_rim(forces, solved.surface.stresses), forces])
    found = load_envelope(analysis, load, responses)
    highest = found.peak("stress", "max")
    lowest = found.peak("stress", "min")
    worst = highest if highest.value >= -lowest.value else lowest
    unloaded = found.dead_load[responses.fields["stress"].rows]
    return LoadStress(
        load.name,
        highest.value,
        lowest.value,
        float(np.ptp(np.column_stack([found.envelope("stress"), unloaded]), axis=1).max()),
        PeakStates(found, [worst]).responses(responses.fields["forces"].rows)[:, 0],
        found.warnings,
    )

"""The assumptions and the warnings of a life job."""

from collections.abc import Sequence
from math import isfinite

import numpy as np

from fem_grid.analysis.engine import Analysis
from fem_grid.build.details import FatigueDetail
from fem_grid.build.traffic import Girder
from fem_grid.case.traffic import Traffic
from fem_grid.deck.rigidity import USUAL_YIELD
from fem_grid.fatigue.counting import rainflow
from fem_grid.fatigue.curves import Curve
from fem_grid.fatigue.influence_lines import InfluenceLines
from fem_grid.fatigue.passages import every_passage, packed
from fem_grid.fatigue.tally import Material
from fem_grid.jobs.life.detail import RIPPLE, DetailLife
from fem_grid.loads.fleet import Fleet
from fem_grid.protocol import Array
from fem_grid.units import STRESS, Units

_DRAWS = 20_000
_NOTABLE_PAIRING = 0.10
_NO_STRESS = 1e-9  # ksi: rounding error
_MAIN_TOPS = {"main_top", "bar_top", "connector_main_top", "connector_main_stress"}
HELD_DOWN = (
    "Supports that can lift are taken as held down, as influence surfaces need a linear deck. "
    "Where the deck does lift, its stresses differ."
)


def traffic_notes(traffic: Traffic, girder: Girder | None = None) -> list[str]:
    word = "truck" if traffic.train is None else "train"
    factor = traffic.factors[0]
    daily = traffic.trucks_per_day or traffic.trains_per_day or 0.0
    notes = [
        f"{daily:,g} {word}s cross each day"
        + (f", {100 * traffic.growth:+g} % each year." if traffic.growth else ", with no growth."),
        f"Every axle load is multiplied by {factor:.4g}"
        + (", which includes any impact." if traffic.train is None else ", besides impact."),
        f"Each {word} crosses alone. Its history runs from rest to rest and is counted as a repeating one.",
        f"Cycles under {100 * RIPPLE:g} % of the greatest range are left out of the spectrum and its count.",
        "Stresses are from live load only. A curve's threshold does not cut Miner's sum.",
    ]
    if girder is not None:
        notes.append(
            f"The girder takes {girder.share:g} of each axle, and impact adds {100 * girder.impact:.3g} %"
            + (", by a formula for long spans that is unconfirmed." if girder.impact_is_unconfirmed else ".")
        )
    if traffic.tire_growth:
        notes.append("A tire's length follows Ahmed's (2017) law, which is extrapolated from car tires.")
    return notes


def curve_notes(details: list[DetailLife], units: Units) -> list[str]:
    notes = [f"Curve {life.curve.name}: {life.curve.source}." for life in details]
    notes += [
        f"Compression beyond the residual stress of {units.text(life.residual, STRESS)} does no damage."
        for life in details
        if isfinite(life.residual)
    ]
    return list(dict.fromkeys(notes))


def pairing_gain(lines: InfluenceLines, row: int, sample: Fleet, shares: Array) -> float:
    """The share by which damage grows if one truck's peak pairs with another's valley, in random order."""
    passages = every_passage(sample, shares)
    values = packed(lines.of(row, sample.footprints), lines.step)
    cubes, highest, lowest = Material(Curve("cubic", 1.0)).count(values, sample, passages)
    summed = np.cumsum(passages.times)
    drawn = np.searchsorted(summed, summed[-1] * (np.arange(_DRAWS) + 0.5) / _DRAWS)
    np.random.default_rng(0).shuffle(drawn)
    together = rainflow(np.column_stack([highest[drawn], lowest[drawn]]).ravel(), repeating=True)
    gain = together.counts @ together.ranges**3 - np.sum((highest - lowest)[drawn] ** 3)
    return float(gain / cubes[drawn].sum()) if cubes[drawn].any() else 0.0


def detail_warnings(name: str, life: DetailLife, gain: float, units: Units) -> list[str]:
    found = []
    if life.max_stress_range < _NO_STRESS:
        found.append(f'The traffic puts no stress on "{name}". Check its place and the wheel line.')
    if (peak := max(life.max_stress, -life.min_stress)) > USUAL_YIELD:
        found.append(
            f'The stress at "{name}" reaches {units.text(peak, STRESS)}, at which steel yields. '
            "Neither the elastic model nor the S-N curve holds there."
        )
    if gain > _NOTABLE_PAIRING:
        found.append(
            f'Some trucks put "{name}" mostly in tension and others mostly in compression. Cycles that span '
            f"two trucks are not counted, and would add about {100 * gain:.0f} % to its damage."
        )
    return found


def unchecked_main_bars(
    analysis: Analysis, searched: Sequence[tuple[FatigueDetail, Sequence[str]]]
) -> list[str]:
    """Warn if the search of an open welded grid for its worst place leaves out the main bars' tops.

    Each detail that is `searched` comes with the names of the stresses that it reads.
    """
    bars = analysis.deck.bars
    if bars is None or bars.riveting or bars.equivalent or analysis.deck.filled:
        return []
    if not searched:
        return []
    for detail, stresses in searched:
        if detail.moment == "mx" or _MAIN_TOPS.intersection(stresses):
            return []
    stress = analysis.structure.joint_stress_fields["main"]
    reason = ""
    if any(detail.tested_bar == "cross" for detail, _ in searched):
        reason = " A Fetzer curve is for the cross bars alone."
    return [
        "No detail searches the main bars' welded tops, which may crack much sooner, most of all at a free "
        f'edge.{reason} Add a [[detail]] with no place, stress = "{stress}" and curve = "AASHTO-E", '
        "the category that `fem-grid check` gives them."
    ]

"""The one rule from a bar's forces and section to its stress, and the sections that a plate takes it on."""

from typing import Any, NamedTuple

from fem_grid.deck.bars import BarLayout
from fem_grid.deck.sections import BarSection

RULE = "top = top factor × (N/A − M × above/I), and bottom = bottom factor × (N/A + M × below/I)"
# Without diagonals, only the cross bars' sideways bending ties a light bar to the main bars. The makers
# take it as half effective; Fetzer (2013, Table 5.2) measured 63 and 70 % on a 6 ft span.
_UNBRACED_SHARE = 0.5


class StressSection(NamedTuple):
    """What a stress is taken on: one bar, or a unit width of deck. Each entry is a number or an array.

    `above` and `below` are the distances from the centroid to the two fibres. The factors hold any
    calibration to measured strains, and the step from the mean section to the net one at a slot.

    A cross bar whose neutral axis was measured has a `projection` in place of a top factor. Fetzer's S-N
    lines are written in the stress that a straight line from the bottom through that axis gives at the top.
    """

    area: Any
    inertia: Any
    above: Any
    below: Any
    top_factor: Any = 1.0
    bottom_factor: Any = 1.0
    projection: Any = 0.0

    def stress(self, axial: Any, moment: Any, height: Any) -> Any:
        """The stress under a tension and a sagging moment. `height` is 0 at the bottom and 1 at the top."""
        top = self.top_factor * (axial / self.area - moment * self.above / self.inertia)
        bottom = self.bottom_factor * (axial / self.area + moment * self.below / self.inertia)
        return height * (top - self.projection * bottom) + (1 - height) * bottom

    def per_moment(self, fibre: str) -> Any:
        """The stress at the "top" or the "bottom" under a unit moment."""
        return self.stress(0.0, 1.0, HEIGHTS[fibre])

    def scaled(self, factor: Any) -> "StressSection":
        return self._replace(area=self.area * factor, inertia=self.inertia * factor)


HEIGHTS = {"top": 1.0, "bottom": 0.0}


class PlateSections(NamedTuple):
    """A unit width of deck, in each direction. `outer` is for the main bar at the edge of a panel."""

    main: StressSection | None = None
    cross: StressSection | None = None
    outer: StressSection | None = None
    bars: BarLayout | None = None  # those that the sections were made from


def from_stiffness(rigidity: float, modulus: float, depth: float, neutral_axis: float) -> StressSection:
    """A unit width of a deck whose bars are not known (Fetzer 2013, Eq. 6.7).

    A plate has no axial force, so the area is only that of a flat with the same inertia.
    """
    inertia = rigidity / modulus
    return StressSection(12 * inertia / depth**2, inertia, depth - neutral_axis, neutral_axis)


def fibre_factors(bars: BarLayout, role: str) -> tuple[float, float, float]:
    """The top factor, the bottom factor and the projection of a bar of this role."""
    fit = bars.calibration
    if role == "main":
        top, bottom = bars.main.net_factors
        return top, bottom * fit.main_bottom, 0.0
    if role != "cross" or bars.cross is None:
        return 1.0, 1.0, 0.0
    if fit.cross_axis is None:
        return 1.0, fit.cross_bottom, 0.0
    return 0.0, fit.cross_bottom, bars.cross.depth / fit.cross_axis - 1


def _flush(bar: BarSection, part: BarSection | None, share: float) -> BarSection:
    """A bar with a share of another acting with it, their tops flush."""
    return bar.with_part(part, share, bar.depth - part.depth) if part else bar


def _per_width(bar: BarSection, share: float, factors: tuple[float, float, float]) -> StressSection:
    return StressSection(bar.area, bar.inertia, bar.depth - bar.centroid, bar.centroid, *factors).scaled(
        share
    )


def _diagonal_share(bars: BarLayout) -> float:
    """The share of a welded diagonal that bends with the main bars.

    It is a sloping member of a truss, and would fold if the tops of the cross bars did not hold it.
    """
    assert bars.cross and bars.diagonal
    cross = bars.cross
    arm = (cross.depth - cross.centroid) - (bars.diagonal.depth - bars.diagonal.centroid)
    holding = 1 / (1 / cross.area + arm**2 / cross.inertia)
    folding = bars.diagonal.area * (bars.line_spacing / bars.diagonal_length) ** 3
    return (bars.row_spacing / bars.diagonal_length) ** 3 * holding / (holding + folding)


def _main_section(bars: BarLayout, bays: float) -> StressSection:
    """A main bar with the light bars of this many bays."""
    tied = 1.0 if bars.diagonal else _UNBRACED_SHARE
    bar = _flush(bars.main, bars.secondary, bays * tied * bars.secondary_count)
    if bars.diagonal:
        share = bars.riveting.crimp_share if bars.riveting else _diagonal_share(bars)
        bar = _flush(bar, bars.diagonal, bays * share * (bars.secondary_count + 1))
    return _per_width(bar, bars.calibration.main / bars.main_spacing, fibre_factors(bars, "main"))


def _cross_section(bars: BarLayout) -> StressSection | None:
    """A cross bar with its diagonals; None if its axis was measured, as the deck's own Dy then serves."""
    fit = bars.calibration
    if bars.cross is None or fit.cross_axis is not None:
        return None
    share = (bars.line_spacing / bars.diagonal_length) ** 3 * fit.main / fit.cross
    bar = _flush(bars.cross, bars.diagonal, share)
    return _per_width(bar, fit.cross / bars.pitch, fibre_factors(bars, "cross"))


def sag_between_main_bars(bars: BarLayout) -> float:
    """A cross bar's moment per width at mid-bay, under a unit pressure, as a beam over rigid main bars.

    The bars share a pressure by their lengths, and the light bars hand theirs on as point loads.
    """
    diagonals = bars.diagonal_length / bars.row_spacing if bars.diagonal else 0.0
    on_cross_bars = 1 / (1 + (1 + diagonals) * bars.pitch / bars.line_spacing)
    lines = bars.secondary_count + 1
    from_light_bars = sum((min(line, lines - line) / lines) ** 2 / 2 for line in range(1, lines))
    return bars.main_spacing**2 * (on_cross_bars / 24 + (1 - on_cross_bars) / lines * from_light_bars)


def smeared_sections(bars: BarLayout, acting: float = 1.0) -> PlateSections:
    """The sections of a plate that stands for these bars, with this share of the light bars `acting`.

    An outer bar has light bars on one side only. A plate gives it a whole bar's moment, of which its
    neighbours would take back about half of what it lacks the stiffness for.
    """
    inner = _main_section(bars, acting)
    outer = _main_section(bars, acting / 2)
    outer = outer._replace(inertia=(outer.inertia + inner.inertia) / 2)
    return PlateSections(inner, _cross_section(bars), outer, bars)


def calibration_statement(bars: BarLayout) -> list[str]:
    """How far calibration moves the stresses from those of the same forces on the bars as drawn."""
    fit = bars.calibration
    parts = []
    if (fit.main, fit.main_bottom) != (1, 1):
        top, bottom = 1 / fit.main, fit.main_bottom / fit.main
        parts.append(f"a main bar's stress by {top:.3f} at the top and {bottom:.3f} at the bottom")
    if bars.cross and (fit.cross, fit.cross_bottom) != (1, 1):
        parts.append(f"a cross bar's by {fit.cross_bottom / fit.cross:.3f} at the bottom")
    if not parts:
        return []
    return [
        "The sections are calibrated to the deck's stiffness tests. Beside the same forces on the bars as "
        f"drawn, the factors multiply {', and '.join(parts)}."
    ]

"""Edge beams and banding bars, in any model: beams that follow a line of the deck's nodes."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array, diags_array, vstack

from fem_grid import units
from fem_grid.deck.bars import STEEL_WEIGHT
from fem_grid.deck.plan import AddedBeam, Plan
from fem_grid.deck.stress import HEIGHTS, StressSection
from fem_grid.protocol import Array, Quantity, Sites

FIELDS = {
    "edge_moment": Quantity(units.MOMENT, "moment in an edge beam or banding bar"),
    "edge_top": Quantity(units.STRESS, "stress at the top of an edge beam or banding bar"),
    "edge_bottom": Quantity(units.STRESS, "stress at the bottom of an edge beam or banding bar"),
}
NOTE = (
    "An edge beam or banding bar deflects with the deck and bends about its own axis, with no composite "
    "action and no stiffness in twist."
)
_WEIGHT_PATCH = 0.1  # inch


@dataclass(frozen=True, eq=False)
class BeamOnNodes:
    """A beam through `points`, (nodes, 2). Its rows are over the structure's unknowns.

    Each segment is two springs, one for bending and one for sway, which make an exact Timoshenko beam.
    """

    beam: AddedBeam
    points: Array
    deflection: csr_array  # downward, at each node
    slope: csr_array  # of its sections, along the beam
    shear_ratio: float = 0.0  # EI over G times the shear area

    @cached_property
    def lengths(self) -> Array:
        return np.linalg.norm(np.diff(self.points, axis=0), axis=1)

    @cached_property
    def springs(self) -> tuple[csr_array, Array]:
        """Each spring's stretch, and its stiffness: those for bending first."""
        lengths = self.lengths
        turn = self.slope[1:] - self.slope[:-1]
        rise = diags_array(lengths / 2) @ (self.slope[1:] + self.slope[:-1])
        sway = self.deflection[1:] - self.deflection[:-1] - rise
        flexibility = np.concatenate([lengths, lengths**3 / 12 + self.shear_ratio * lengths])
        return csr_array(vstack([turn, sway])), self.beam.ei / flexibility

    @property
    def stiffness(self) -> csr_array:
        stretch, stiffness = self.springs
        return csr_array(stretch.T @ diags_array(stiffness) @ stretch)

    @property
    def ends(self) -> Array:
        """The start of every segment, and then the end of every segment."""
        return np.concatenate([self.points[:-1], self.points[1:]])

    def moments(self, width: int) -> csr_array:
        """The sagging moment at `ends`, as rows over a vector with this many entries."""
        stretch, stiffness = self.springs
        forces = csr_array(diags_array(stiffness) @ stretch)
        count = len(self.lengths)
        middle = -forces[:count]
        change = diags_array(self.lengths / 2) @ forces[count:]
        moments = csr_array(vstack([middle - change, middle + change]))
        moments.resize(2 * count, width)
        return moments

    def stresses(self, fibre: str, width: int) -> csr_array:
        """Likewise, the stress at its "top" or "bottom". It must have a section."""
        bar = self.beam.section
        assert bar is not None
        section = StressSection(bar.area, bar.inertia, bar.depth - bar.centroid, bar.centroid)
        return self.moments(width) * section.per_moment(fibre)

    def weight(self, plan: Plan) -> Array:
        """Its weight, as a small patch on the deck at the middle of each segment."""
        if self.beam.section is None:
            return np.empty((0, 5))
        x, y = (self.points[1:] + self.points[:-1]).T / 2
        margin = _WEIGHT_PATCH * (1 + abs(plan.tan_skew))
        s = np.clip(x - y * plan.tan_skew, plan.start + margin, plan.end - margin)
        y = np.clip(y, plan.sides[0] + margin, plan.sides[1] - margin)
        sides = np.full(len(y), _WEIGHT_PATCH)
        forces = STEEL_WEIGHT * self.beam.section.area * self.lengths
        return np.column_stack([s + y * plan.tan_skew, y, sides, sides, forces])


def with_beams(stiffness: csr_array, beams: Sequence[BeamOnNodes]) -> csr_array:
    if not beams:
        return stiffness
    whole = csr_array(sum((beam.stiffness for beam in beams), stiffness))
    whole.sort_indices()
    return whole


def beam_sites(beams: Sequence[BeamOnNodes], width: int) -> list[Sites]:
    """The moments in the beams, and their stresses if every one has a section."""
    if not beams:
        return []
    fields = {"edge_moment": csr_array(vstack([beam.moments(width) for beam in beams]))}
    if all(beam.beam.section for beam in beams):
        for fibre in HEIGHTS:
            fields[f"edge_{fibre}"] = csr_array(vstack([beam.stresses(fibre, width) for beam in beams]))
    x, y = np.concatenate([beam.ends for beam in beams]).T
    names = np.repeat([beam.beam.name for beam in beams], [len(beam.ends) for beam in beams])
    return [Sites("edge", x, y, fields, {name: FIELDS[name] for name in fields}, {"name": names})]

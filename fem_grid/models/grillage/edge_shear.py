"""Kirchhoff's edge shear in the plane grid of a filled deck, or of one given by its stiffnesses.

A main beam's torque stands for the twisting moment of a whole strip of slab. On a stringer, a
plate turns that moment into vertical forces, and bends no more for it. A bare grid would put it on the
cross beam there as one couple, which that narrow beam could only carry by bending. So each main beam's
slope along a stringer is tied to the smoothest curve through the deflections on it. The tie does
the torque's work on those deflections, which is to pass it on as vertical forces.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, vstack

from fem_grid.models.grillage.assembly import Assembly
from fem_grid.models.grillage.members import Grid
from fem_grid.models.grillage.supports import RX, RY, W, nodes_on, spline_slopes
from fem_grid.models.supported import picking
from fem_grid.protocol import Array

_RIGID = 1e4  # times the stiffest beam's EI over a bay


class SlopeTies(NamedTuple):
    """Stiff springs within the deck. A rigid movement stretches none, so they add no net force or moment."""

    points: Array  # (ties, 3)
    stretch: csr_array  # a row to a tie, over the frame's unknowns
    spring: float

    @property
    def stiffness(self) -> csr_array:
        return csr_array(self.stretch.T @ self.stretch * self.spring)


def _tied_lines(grid: Grid) -> list[float]:
    """The stringers, and any end within one bar spacing of them, which they hold straight too.

    At the tip of a longer overhang the slab does bend to carry the edge shear, as the end cross beam does.
    """
    plan = grid.plan
    stringers = np.array([line.x for line in plan.holding])
    ends = [end for end in (plan.start, plan.end) if np.abs(stringers - end).min() <= grid.bars.main_spacing]
    return sorted({*stringers.tolist(), *ends})


def slope_ties(grid: Grid, assembly: Assembly) -> SlopeTies:
    """A tie for each main beam, on each stringer and at the tip of a short overhang."""
    plan = grid.plan
    lattice = grid.lattice
    frame = grid.frame
    secant = np.hypot(1, plan.tan_skew)
    clamped = [
        line for line, kind in zip(lattice.mains[[0, -1]], plan.edges, strict=True) if kind == "clamped"
    ]
    points = []
    stretches = []
    for panel in np.unique(lattice.panel):
        lines = np.flatnonzero(lattice.panel == panel)
        slopes = spline_slopes(lattice.lines[lines] * secant, (lines[0] in clamped, lines[-1] in clamped))
        for s in _tied_lines(grid):
            nodes = nodes_on(grid, lines, s)
            w, about_x, about_y = (picking(assembly.unknown[nodes, k], assembly.count) for k in (W, RX, RY))
            points.append(frame.nodes[nodes])
            stretches.append((plan.tan_skew * about_y - about_x) / secant - slopes @ w)
    spring = _RIGID * frame.modulus * frame.beams.inertia.max() / grid.bars.main_spacing
    return SlopeTies(np.concatenate(points), csr_array(vstack(stretches)), float(spring))

"""How stringers and edges hold a grillage. Only the main bars are deep enough to bear on a stringer."""

from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array

from fem_grid.deck.plan import SupportLine
from fem_grid.errors import InputError
from fem_grid.models.grillage.assembly import Assembly
from fem_grid.models.grillage.frame import Flags, Frame
from fem_grid.models.grillage.members import Grid, main_widths
from fem_grid.models.linked import linked_groups
from fem_grid.models.stringers import line_restraint
from fem_grid.models.structure import Restraint
from fem_grid.models.supported import picking
from fem_grid.protocol import Array, Indices

UX, UY, W, RX, RY, RZ = range(6)


def nodes_on(grid: Grid, lines: Indices, s: float) -> Indices:
    return grid.lattice.node(lines, s + grid.lattice.lines[lines] * grid.plan.tan_skew)


def spline_slopes(y: Array, is_level: tuple[bool, bool] = (False, False)) -> csr_array:
    """The slope at each main bar, as rows over their deflections.

    A stringer that gives takes the smoothest shape through the main bars, and does not twist them.
    An end that `is_level` has no slope, and any other has no curvature.
    """
    from scipy.interpolate import CubicSpline

    first, last = ((1 if level else 2, np.zeros(len(y))) for level in is_level)
    slopes = CubicSpline(y, np.eye(len(y)), bc_type=(first, last))(y, 1)
    return csr_array(np.where(np.abs(slopes) > 1e-14, slopes, 0))


def _stringer(grid: Grid, assembly: Assembly, line: SupportLine) -> Restraint:
    lattice = grid.lattice
    plan = grid.plan
    y = lattice.lines[lattice.mains]
    vertical = assembly.unknown[nodes_on(grid, lattice.mains, line.x), W]
    slope = csr_array((len(y), assembly.count))
    if line.spring or line.ei:
        slope = spline_slopes(y) @ picking(vertical, assembly.count)
    if line.spring:  # it runs on under the edge strips
        line = replace(line, spring=line.spring * np.ptp(plan.sides) / plan.width)
    every = nodes_on(grid, np.arange(len(lattice.lines)), line.x)
    restraint = line_restraint(
        line,
        y,
        vertical,
        slope,
        also_held=vertical[:0],
        clamping=assembly.unknown[every][:, [UX, UY, RX, RY, RZ]].ravel(),
        tan_skew=plan.tan_skew,
    )
    return replace(restraint, share=main_widths(grid) * np.hypot(1, plan.tan_skew))


def _edge(grid: Grid, assembly: Assembly, line: int, kind: str, name: str) -> Restraint:
    nodes = np.flatnonzero(grid.lattice.node_line == line)
    x = grid.lattice.node_x[nodes]
    unknowns = assembly.unknown[nodes]
    share = np.diff([x[0], *(x[1:] + x[:-1]) / 2, x[-1]])
    return Restraint(name, unknowns[:, W], share, unknowns.ravel() if kind == "clamped" else unknowns[:, W])


def restraints(grid: Grid, assembly: Assembly) -> list[Restraint]:
    edges = zip(
        (0, len(grid.lattice.lines) - 1), grid.plan.edges, ("edge y = 0", "edge y = width"), strict=True
    )
    return [
        *(_stringer(grid, assembly, line) for line in grid.plan.holding),
        *(_edge(grid, assembly, line, kind, name) for line, kind, name in edges if kind != "free"),
    ]


def pieces(frame: Frame, intact: Flags, holding: Flags) -> Indices:
    """Which piece of steel each node belongs to, with only these beams and these connectors."""
    pairs = np.vstack([frame.beams.nodes[intact], frame.connectors.nodes[holding]])
    return linked_groups(len(frame.nodes), *pairs.T)


def held_in_plan(grid: Grid, assembly: Assembly, supports: list[Restraint]) -> Indices:
    """The unknowns to hold: just enough to stop each panel sliding and spinning, so they take no force."""
    lattice = grid.lattice
    piece = pieces(grid.frame, grid.frame.beams.intact, grid.frame.connectors.holding)
    if piece.max() > lattice.panel.max():
        loose = np.flatnonzero(piece[grid.frame.beams.nodes] == np.bincount(piece).argmin()) // 2
        raise InputError(
            f"part of bar {grid.frame.beams.name[loose[0]]} is joined to nothing, and would fall out. "
            "Move any damage away from the bar's end, or make the deck longer."
        )
    if grid.bars.equivalent:
        return assembly.unknown[:, [UX, UY, RZ]].ravel()
    fixed = np.concatenate([np.empty(0, int), *(support.held for support in supports)])
    held = []
    for panel in range(lattice.panel.max() + 1):
        unknowns = assembly.unknown[np.flatnonzero(lattice.panel[lattice.node_line] == panel)]
        if not np.isin(unknowns[:, UX], fixed).any():
            lines = np.flatnonzero(lattice.panel == panel)
            start, end = (nodes_on(grid, lines[:1], s)[0] for s in (grid.plan.start, grid.plan.end))
            held += [*assembly.unknown[start, [UX, UY]], assembly.unknown[end, UY]]
    return np.array(held, int)

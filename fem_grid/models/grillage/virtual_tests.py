"""The laboratory's two bending tests and its corner twist test, run on the bar model."""

from functools import lru_cache
from math import ceil

import numpy as np
from scipy.sparse import csc_array
from scipy.sparse.linalg import splu

from fem_grid.deck.bars import BarLayout
from fem_grid.deck.laboratory import FourPoint, Readings, full_set_up, twisting_rigidity
from fem_grid.deck.plan import Plan, SupportLine
from fem_grid.deck.properties import DeckProperties
from fem_grid.models.grillage.structure import Grillage
from fem_grid.models.grillage.supports import W, nodes_on
from fem_grid.parallel import one_blas_thread
from fem_grid.protocol import Array, Indices


def _bays(bars: BarLayout, width: float) -> int:
    """The number of bays in a specimen, whose effective width runs up to one bay past its outer bars."""
    return max(1, int(width / bars.main_spacing - 0.15))


def _cut_to(marks: list[float], width: float, strip: float, first_row: float) -> Plan:
    lines = tuple(SupportLine("", x, "free") for x in marks)
    return Plan(lines, marks[0], marks[-1], width, strip, cross_bar_at=first_row)


def _pushed(specimen: Grillage, supports: Indices, loaded: Indices) -> tuple[Array, float]:
    """The specimen's vector when these nodes are pushed down one inch together, and the force needed."""
    vertical = specimen.assembly.unknown[:, W]
    stiffness = specimen.stiffness
    state = np.zeros(stiffness.shape[0])
    state[vertical[loaded]] = 1
    free = np.setdiff1d(np.arange(len(state)), [*specimen.held, *vertical[supports], *vertical[loaded]])
    with one_blas_thread():
        factor = splu(
            csc_array(stiffness[free][:, free]), "MMD_AT_PLUS_A", 0.0, options={"SymmetricMode": True}
        )
        state[free] = -factor.solve((stiffness @ state)[free])
    return np.pad(state, (0, specimen.extras)), float((stiffness @ state)[vertical[loaded]].sum())


def _reduced(
    test: FourPoint, specimen: Grillage, pushed: tuple[Array, float], middle: Indices, role: str
) -> tuple[float, float | None]:
    """The rigidity from the mean deflection of these nodes, and the neutral axis from the strain there."""
    state, force = pushed
    rigidity = test.rigidity(force / float(state[specimen.assembly.unknown[middle, W]].mean()))
    if role not in specimen.fields.stressed:
        return rigidity, None
    x, y, _ = specimen.frame.nodes[middle].T
    return rigidity, test.neutral_axis(rigidity, float((specimen.strain(role, x, y) @ state).mean()) / force)


def strong_test(deck: DeckProperties, bars: BarLayout, test: FourPoint) -> tuple[float, float | None]:
    """Dx and the main bars' neutral axis. A stiff spreader pushes every main bar down alike."""
    span = test.span
    a = test.shear_span
    marks = [0.0, a, span / 2, span - a, span]
    width = _bays(bars, test.width) * bars.main_spacing
    specimen = Grillage(deck, bars, _cut_to(sorted(set(marks)), width, bars.main_spacing / 2, span / 2))
    nodes = np.array([nodes_on(specimen.grid, specimen.grid.lattice.mains, x) for x in marks])
    pushed = _pushed(specimen, nodes[[0, 4]].ravel(), np.unique(nodes[[1, 3]]))
    return _reduced(test, specimen, pushed, nodes[2], "main")


def weak_test(deck: DeckProperties, bars: BarLayout, test: FourPoint) -> tuple[float, float | None]:
    """Dy and the cross bars' neutral axis. Supports and loads move to the nearest bars along x."""
    step = bars.line_spacing
    reach = bars.secondary_count + 1
    apart = max(1, round((test.span - 2 * test.shear_span) / bars.main_spacing)) * reach
    aside = max(1, round((test.span / step - apart) / 2))
    first_load = ceil(aside / reach) * reach  # on a main bar
    width = (2 * first_load + apart) * step
    rows = max(2, round(test.width / bars.row_spacing))
    length = rows * bars.row_spacing
    first_row = 0.0 if bars.riveting else bars.pitch / 2
    specimen = Grillage(deck, bars, _cut_to([0.0, length], width, 0.0, first_row))
    joints = specimen.grid.lattice.joints

    def on(*lines: int) -> Indices:
        nodes = joints[:, first_load + np.array(lines)]
        return np.unique(nodes[nodes >= 0])

    pushed = _pushed(specimen, on(-aside, apart + aside), on(0, apart))
    model = FourPoint((apart + 2 * aside) * step, aside * step, length)
    middle = on(apart // 2, (apart + 1) // 2)
    rigidity, axis = _reduced(model, specimen, pushed, middle, "cross")
    # With no bar at midspan, the two beside it sag less than the middle, by M e² / (2 E I).
    short = 3 * (apart % 2 * step) ** 2 / (3 * model.span**2 - 4 * model.shear_span**2)
    return rigidity * (1 - short), None if axis is None else axis * (1 - short)


def twist_test(deck: DeckProperties, bars: BarLayout, side: float) -> float:
    """Dxy of a square, as near as whole bays allow, on three corners and loaded at the fourth."""
    width = max(1, round(side / bars.main_spacing)) * bars.main_spacing
    rows = int(side / bars.row_spacing + (1e-9 if bars.riveting else -1e-9))
    first_row = (side - rows * bars.row_spacing) / 2
    specimen = Grillage(deck, bars, _cut_to([0.0, side], width, 0.0, first_row))
    outer = specimen.grid.lattice.mains[[0, -1]]
    corners = np.concatenate([nodes_on(specimen.grid, outer, x) for x in (0.0, side)])
    return twisting_rigidity(_pushed(specimen, corners[:3], corners[3:])[1], side, width)


@lru_cache(maxsize=256)
def virtual_tests(deck: DeckProperties, bars: BarLayout) -> Readings:
    set_up = full_set_up(bars, deck.set_up)
    assert set_up.strong and set_up.weak and set_up.twist
    dx, main_axis = strong_test(deck, bars, set_up.strong)
    dy, cross_axis = weak_test(deck, bars, set_up.weak)
    return Readings(dx, dy, twist_test(deck, bars, set_up.twist), main_axis, cross_axis)

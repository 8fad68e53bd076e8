"""Why an edge governs, and why the methods differ: how far a wheel's moment spreads."""

import numpy as np

import fem_grid
from fem_grid.plotting.figures import BLUE, GREEN, GREY, RED, panels


def sharing():
    spacing = 4
    case = fem_grid.Case(units="kip-in", deck={"type": "4.0RECT2.5TYP6"}, layout={"span": 48, "width": 120})
    analysis = fem_grid.Analysis(case, tire=(20, 10))
    y = np.linspace(0, 120, 241)
    figure, (panel,) = panels(height=3.3)
    for place, colour, name in ((3, RED, "refined: at a bare edge"), (70, BLUE, "refined: in the interior")):
        state = analysis.solve([{"x": 24, "y": place, "size_x": 20, "size_y": 10, "force": 16}])
        panel.plot(y, state.at(24, y).mx, color=colour, lw=2, label=name)
    whole = 16 * (48 / 4 - 20 / 8)  # the wheel's moment at midspan
    widths = (
        (20 + 2 * spacing, GREEN, "the makers' width"),
        (1.25 * 32 + 4 * spacing, GREY, "AASHTO's strip"),
    )
    for width, colour, name in widths:
        ends = 70 + width / 2 * np.array([-1, -1, 1, 1])
        panel.plot(
            ends, whole / width * np.array([0, 1, 1, 0]), "--", color=colour, label=f"{name}, {width:g} in"
        )
    panel.set(xlabel="y, across the main bars (in)", ylabel="mx at midspan (kip-in/in)")
    panel.legend(frameon=False)
    return figure


DRAWINGS = {"sharing": sharing}

"""From a passing truck to damage: the history, its cycles and the S-N curve."""

import numpy as np

import fem_grid
from docs.drawings.pen import dimension, label
from fem_grid.fatigue.curves import named_curve
from fem_grid.loads.vehicles import VEHICLES
from fem_grid.plotting.figures import BLUE, INK, ORANGE, RED, panels


def passage():
    """The top of a cross bar as one wheel line of the fatigue truck rolls over it."""
    case = fem_grid.Case(units="kip-in", deck={"type": "4.0RECT2.5TYP6"}, layout={"span": 48, "width": 120})
    analysis = fem_grid.Analysis(case, tire=(20, 10))
    offsets = np.arange(-54, 55, 1.0)
    tires = ({"x": 24, "y": 60 + offset, "size_x": 20, "size_y": 10, "force": 1} for offset in offsets)
    line = [analysis.solve([tire]).at(24, 60).cross_top for tire in tires]
    travel = np.arange(-60, 600, 1.0)
    history = sum(
        axle.load / 2 * np.interp(travel - axle.behind, offsets, line, left=0, right=0)
        for axle in VEHICLES["fatigue-truck"][0].axles
    )
    figure, (trace, counted) = panels(1, 2, height=3.2, width_ratios=(2.2, 1))
    feet = travel / 12
    trace.plot(feet, history)
    dimension(trace, (29, history.min()), (29, history.max()), "range", "right")
    trace.hlines([history.min(), history.max()], 12, 46, color=INK, lw=0.5, ls=":")
    label(trace, "wheel on\nthe weld", (14, history.min()), (-52, 12))
    label(trace, "wheel\nbeside it", (feet[history[: 60 + 168].argmax()], history.max()), (-42, 4))
    trace.set(xlabel="the truck's travel (ft)", ylabel="stress (ksi)", title="Three axles cross a weld")
    trace.margins(y=0.25)
    cycles = fem_grid.fatigue.rainflow(history, repeating=True)
    ranges = np.sort(np.repeat(cycles.ranges, cycles.counts.round().astype(int)))[::-1][:6]
    counted.bar(np.arange(len(ranges)) + 1, ranges)
    counted.set(xlabel="cycle", ylabel="range (ksi)", title="Its largest cycles")
    return figure


def curves():
    figure, axes = panels(1, 2, height=3.5, sharey=True)
    ranges = np.geomspace(1.5, 30, 600)
    for panel, name in zip(axes, ("AASHTO-E", "Eurocode-56"), strict=True):
        curve = named_curve(name)
        panel.loglog(np.minimum(curve.life(ranges), 1e10), ranges, color=BLUE, lw=2)
        panel.axhline(curve.threshold, color=ORANGE, ls="--")
        words = "threshold: life is infinite\nif no cycle passes it"
        panel.text(1.3e5, 0.95 * curve.threshold, words, color=ORANGE, va="top")
        if curve.cutoff:
            words = "cut-off: smaller\ncycles do no damage"
            panel.text(9e8, 0.92 * curve.cutoff, words, color=RED, ha="right", va="top")
        else:
            label(panel, "otherwise every\ncycle counts", (curve.life(2.5), 2.5), (-85, -24), BLUE)
        panel.set(xlim=(1e5, 1e9), ylim=(1.5, 30), xlabel="cycles to failure, N", title=name)
    axes[0].set_yticks([2, 5, 10, 20], ["2", "5", "10", "20"])
    axes[0].set_yticks([], minor=True)
    axes[0].set_ylabel("stress range (ksi)")
    return figure


DRAWINGS = {"passage": passage, "curves": curves}

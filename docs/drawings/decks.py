"""The parts of a grid deck, its axes and signs, and how it lies to the traffic."""

import numpy as np
from matplotlib.colors import to_rgb
from matplotlib.patches import Polygon, Rectangle

import fem_grid
from docs.drawings.pen import arrow, dimension, label, sheet
from fem_grid.deck.catalogue import CATALOGUE
from fem_grid.loads.vehicles import VEHICLES
from fem_grid.plotting.dimensions import STEEL
from fem_grid.plotting.figures import BLUE, GREEN, GREY, INK, ORANGE, RED, panels

COLOURS = {
    "main": BLUE,
    "cross": ORANGE,
    "crimp": GREEN,
    "diagonal": GREEN,
    "supplemental": GREY,
    "intermediate": GREY,
}


def oblique(x, y, z):
    """Where a point falls on the page, seen from above and in front."""
    return np.stack(np.broadcast_arrays(x + 0.55 * y, z + 0.8 * y), axis=-1)


def _tint(colour, share):
    return 1 - share * (1 - np.array(to_rgb(colour)))


def _bars(panel, name, length, width):
    """Draw a piece of a deck from its grillage."""
    case = fem_grid.Case(
        units="kip-in",
        deck={"type": name},
        layout={"span": length, "width": width},
        model={"kind": "grillage"},
        load=[{"name": "weight", "self_weight": True}],
    )
    model = fem_grid.run(case).dataset
    cells = model.bar_cells.values
    x, y, top, bottom, role = (
        model[f"bar_{key}"].values[cells] for key in ("x", "y", "shape_top", "shape_bottom", "role")
    )
    far_first = np.lexsort((x.mean(axis=1), -y.mean(axis=1).round(3)))
    for order, piece in enumerate(far_first):
        upper = oblique(x[piece], y[piece], top[piece])
        lower = oblique(x[piece], y[piece], bottom[piece])
        colour = COLOURS[role[piece, 0]]
        face = _tint(colour, 0.45)
        panel.add_patch(Polygon([*upper, *lower[::-1]], fc=face, ec=face, lw=0.4, zorder=order))
        panel.plot(*lower.T, color=colour, lw=0.6, zorder=order)
        panel.plot(*upper.T, color=colour, lw=2, zorder=len(cells))
    heights = np.where(model.connector_role == "weld", top.max(), model.connector_shape_z)
    joints = oblique(model.connector_x.values, model.connector_y.values, heights)
    panel.plot(*joints.T, "o", color=INK, markersize=2.5, zorder=len(cells) + 1)


def parts():
    decks = (
        ("4.0RECT2.5TYP6", "Welded, rectangular", 16, 12),
        ("7.5DIAG2.5TYP1", "Welded, diagonal", 16, 15),
        ("37-R-L-5x1/4", "Riveted", 15, 15.375),
    )
    figure, axes = sheet(1, 3, 3.4, sharex=True, sharey=True)
    for panel, (name, kind, length, width) in zip(axes, decks, strict=True):
        _bars(panel, name, length, width)
        bars = CATALOGUE[name].bars
        panel.set_title(f"{kind}\n{name}", fontsize=10)
        panel.set_ylim(-2, 22)
        panel.text(length / 2, 1.8, "main bar", ha="center", zorder=10_000)
        top = bars.main.depth
        light = oblique(length, bars.line_spacing, top)
        label(panel, f"{bars.secondary_role}\nbar", light, (30, -62), GREY)
        label(
            panel,
            "rivet" if bars.riveting else "weld",
            oblique(0, 0, top - 0.75 * bool(bars.riveting)),
            (-6, 28),
        )
        if bars.cross:
            label(panel, "cross bar", oblique(4, width - 1, top), (-14, 22), ORANGE)
        if bars.diagonal:
            middle = oblique(3.5 * bars.row_spacing, width - bars.line_spacing / 2, top)
            label(panel, f"{bars.diagonal_role} bar", middle, (10, 24), GREEN)
        for words in panel.texts:
            words.set_zorder(10_000)
    return figure


def _plan(panel, length, width, span):
    """A deck in plan with x to the right: its main bars and stringers."""
    panel.add_patch(Rectangle((0, 0), length, width, fc="#eef2f7", ec="none"))
    panel.hlines(np.arange(0, width + 1, 8), 0, length, color=BLUE, lw=0.6)
    panel.vlines(np.arange(0, length + 1, span), -4, width + 4, color=INK, lw=3)


def _axes_mark(panel, corner, size):
    x, y = corner
    arrow(panel, corner, (x + size, y))
    arrow(panel, corner, (x, y + size))
    panel.text(x + 1.1 * size, y, "x", va="center")
    panel.text(x, y + 1.15 * size, "y", ha="center")


def traffic():
    axle = VEHICLES["H20"][0].axles[-1]
    figure, axes = sheet(1, 2, 3.9)
    for panel, main_bars in zip(axes, ("transverse", "parallel"), strict=True):
        turn = slice(None, None, 1 if main_bars == "transverse" else -1)  # (across, along) to (x, y)
        _plan(panel, 144, 144, 48)
        size = np.array((axle.wheel.width, axle.wheel.length))[turn]
        for across in (30, 30 + axle.gauge):
            centre = np.array((across, 70))[turn]
            panel.add_patch(Rectangle(centre - size / 2, *size, color=ORANGE, zorder=3))
        panel.plot(*np.array([(30, 70), (30 + axle.gauge, 70)])[:, turn].T, color=ORANGE, lw=2)
        arrow(panel, (66, 80)[turn], (66, 122)[turn], RED, width=2.5)
        white = {"fc": "white", "ec": "none", "pad": 1}
        panel.text(
            *(66, 128)[turn], "traffic", color=RED, ha="center" if turn.step == 1 else "left", bbox=white
        )
        panel.plot(*np.array([(30, -14), (30, 150)])[:, turn].T, "--", color=GREY, lw=1)
        dimension(panel, (0, -12)[turn], (30, -12)[turn], "wheel_line", "below" if turn.step == 1 else "left")
        _axes_mark(panel, (-28, -28) if turn.step == -1 else (-34, -28), 16)
        label(panel, "stringer", (144, 20), (30, -4))
        label(panel, "main bar", (138, 104), (38, 6), BLUE)
        panel.set(xlim=(-42, 180), ylim=(-32, 152), title=f'main_bars = "{main_bars}"')
    return figure


def signs():
    """One tire on two spans: where it stands, and what is positive along and across the bars."""
    case = fem_grid.Case(
        units="kip-in", deck={"type": "7.5DIAG2.5TYP1"}, layout={"span": 48, "spans": 2, "width": 96}
    )
    tire = {"x": 24, "y": 48, "size_x": 20, "size_y": 10, "force": 16}
    state = fem_grid.Analysis(case, tire=(20, 10)).solve([tire])
    figure, (plan, deflection, strong, weak) = panels(2, 2, height=2.7)
    _plan(plan, 96, 96, 48)
    plan.add_patch(Rectangle((14, 43), 20, 10, color=ORANGE, zorder=3))
    plan.plot([-10, 106], [48, 48], "--", [24, 24], [-10, 106], "--", color=RED, lw=1)
    plan.text(108, 48, "A", color=RED, va="center")
    plan.text(24, 108, "B", color=RED, ha="center")
    _axes_mark(plan, (-30, -8), 18)
    label(plan, "main bars", (90, 80), (42, 4), BLUE)
    label(plan, "stringer", (96, 14), (36, -4))
    plan.set(aspect="equal", xlim=(-36, 140), ylim=(-12, 116), title="A 16 kip tire, in plan")
    plan.set_axis_off()
    places = np.linspace(0, 96, 193)
    along = state.at(places, 48)
    for panel, values, title, axis, unit in (
        (deflection, along.w, "w along A: positive downward", "x", "in"),
        (strong, along.mx, "mx along A: it bends the main bars", "x", "kip-in/in"),
        (weak, state.at(24, places).my, "my along B: it bends the cross bars", "y", "kip-in/in"),
    ):
        panel.fill_between(places, values, color=STEEL)
        panel.plot(places, values)
        panel.set(title=title, xlabel=f"{axis} (in)", ylabel=unit)
        panel.invert_yaxis()
        if panel is not deflection:
            label(
                panel, "+ sagging:\ntension at the bottom", (places[values.argmax()], values.max()), (90, 6)
            )
            last_low = len(values) - 1 - values[::-1].round(4).argmin()
            label(panel, "− hogging:\ntension at the top", (places[last_low], values.min()), (42, -72))
    deflection.plot([0, 48, 96], [0, 0, 0], marker=6, ls="", color=INK, markersize=9)
    return figure


DRAWINGS = {"parts": parts, "traffic": traffic, "signs": signs}

"""Each kind of support and edge, as the deflected shape that the engine finds under one tire."""

import numpy as np
from matplotlib.patches import Rectangle

import fem_grid
from docs.drawings.pen import sheet
from fem_grid.plotting.dimensions import STEEL
from fem_grid.plotting.figures import BLUE, GREY, INK, ORANGE


def _solved(tire, layout, **tables):
    case = fem_grid.Case(units="kip-in", deck={"type": "7.5DIAG2.5TYP1"}, layout=layout, **tables)
    x, y = tire
    patch = {"x": x, "y": y, "size_x": 20, "size_y": 10, "force": 16}
    return fem_grid.Analysis(case, tire=(20, 10)).solve([patch])


def _symbol(panel, kind, place, level=0.0):
    if kind == "simple":
        panel.fill([place, place - 3, place + 3], [level, level - 5, level - 5], color=INK)
    elif kind == "lifting":
        panel.fill([place, place - 3, place + 3], [0, -5, -5], fc="white", ec=INK)
    elif kind == "clamped":
        panel.add_patch(Rectangle((place - 2, -5), 4, 10, fc="white", ec=INK, hatch="/////", zorder=4))
    elif kind == "spring":
        coils = place + 2 * np.array([0, 0, 1, -1, 1, -1, 1, -1, 0, -1.5, 1.5])
        panel.plot(coils, [*np.linspace(level, -15, 9), -15, -15], color=INK, lw=1)
    elif kind == "beam":
        panel.add_patch(Rectangle((place - 1.2, level - 6), 2.4, 6, color=INK, zorder=4))


def _cut(panel, title, pieces, tire, size):
    """`pieces` are the places and heights of each part of the cut, and `tire` is where the load stands."""
    for places, heights in pieces:
        panel.plot(places, 0 * places, ":", color=GREY, lw=1)
        panel.plot(places, heights, color=BLUE, lw=2.5)
        under = abs(places - tire) <= size / 2
        panel.fill_between(places[under], heights[under] + 1, heights[under] + 5, color=ORANGE)
    panel.set_title(title, fontsize=10)


def supports():
    """Cuts along the main bars; the last is along a stringer."""
    layout = {"span": 48, "spans": 2, "width": 48}
    kinds = (
        ('kind = "simple"\nheld up and down, free to turn', {"kind": "simple"}, ["simple"] * 3),
        ('kind = "clamped"\nit cannot turn either', {"kind": "clamped"}, ["clamped"] * 3),
        ('kind = "lifting"\nit pushes but cannot pull', {"kind": "lifting"}, ["lifting"] * 3),
        ('kind = "free"\nthe last stringer is absent', {"x": 96, "kind": "free"}, ["simple", "simple", ""]),
        ("spring\nan elastic bed", {"spring": 12}, ["spring"] * 3),
    )
    magnified = 200
    figure, axes = sheet(2, 3, 3.9, sharex=True, sharey=True)
    x = np.linspace(0, 96, 97)
    for panel, (title, support, symbols) in zip(axes, kinds, strict=False):
        heights = -magnified * _solved((24, 24), layout, support=[support]).at(x, 24).w
        _cut(panel, title, [(x, heights)], 24, 20)
        for place, symbol in zip((0, 48, 96), symbols, strict=True):
            _symbol(panel, symbol, place, heights[place])
    bending = _solved((48, 48), layout | {"width": 96}, support=[{"ei": 5e6}])
    heights = -magnified * bending.at(48, x).w
    axes[-1].fill_between(x, heights - 5, heights, color=STEEL)
    _cut(axes[-1], "ei (a cut along the stringer)\nit bends between floor beams", [(x, heights)], 48, 10)
    for place in (0, 96):
        _symbol(axes[-1], "simple", place, -5)
    axes[0].set(xlim=(-6, 102), ylim=(-17, 22))
    return figure


def edges():
    """Cuts across the main bars at midspan."""
    layout = {"span": 48, "width": 72}
    beam = {"y": 0, "section": {"depth": 5, "thickness": 1}}
    kinds = (
        ('edges = "free"', 8, "free", {}),
        ('edges = "simple"', 8, "simple", {}),
        ('edges = "clamped"', 8, "clamped", {}),
        ("[[edge_beam]] on a free edge", 8, "free", {"edge_beam": [beam]}),
        ("[[joint]] with no bolts", 30, "free", {"joint": [{"y": 36}]}),
        ("[[joint]] with bolt_spacing", 30, "free", {"joint": [{"y": 36, "bolt_spacing": 12}]}),
    )
    magnified = 150
    figure, axes = sheet(2, 3, 3.5, sharex=True, sharey=True)
    for panel, (title, tire, edge, tables) in zip(axes, kinds, strict=True):
        state = _solved((24, tire), layout | {"edges": edge}, **tables)
        ends = [(0, 35.5), (36.5, 72)] if "joint" in tables else [(0, 72)]
        cuts = [np.linspace(*pair, 145) for pair in ends]
        pieces = [(y, -magnified * state.at(24, y).w) for y in cuts]
        _cut(panel, title, pieces, tire, 10)
        _symbol(panel, edge, 0)
        _symbol(panel, edge, 72)
        if "edge_beam" in tables:
            _symbol(panel, "beam", 0, pieces[0][1][0])
    axes[0].set(xlim=(-5, 77), ylim=(-20, 7))
    return figure


DRAWINGS = {"supports": supports, "edges": edges}

"""Each crack geometry that a case can name, with the keys that give its sizes."""

from matplotlib.patches import Circle, Rectangle, Wedge

from docs.drawings.pen import arrow, dimension, sheet
from fem_grid.fatigue.cracks.geometries import GEOMETRIES
from fem_grid.plotting.dimensions import STEEL
from fem_grid.plotting.figures import INK, RED


def _steel(panel, left=0.0, width=5.0, bottom=0.0, height=5.0):
    panel.add_patch(Rectangle((left, bottom), width, height, fc=STEEL, ec=INK, lw=0.8))


def _hole(panel, x, y):
    panel.add_patch(Circle((x, y), 0.5, fc="white", ec=INK, lw=0.8))


def _crack(panel, start, tip, key, side):
    """A wedge from its mouth to its tip, and its dimension beside it."""
    (x, y), (tip_x, tip_y) = start, tip
    if x == tip_x:
        panel.fill([x - 0.09, x + 0.09, x], [y, y, tip_y], color=RED, zorder=3)
        dimension(panel, (x + 0.7, y), (x + 0.7, tip_y), key, side)
    else:
        panel.fill([x, x, tip_x], [y - 0.09, y + 0.09, y], color=RED, zorder=3)
        dimension(panel, (x, y - 0.7), (tip_x, y - 0.7), key, side)


def _bent_bar(panel):
    _steel(panel)
    for x, outward in ((0, -1), (5, 1)):
        for y, stress in ((0.1, 1.0), (1.3, 0.5), (3.7, -0.5), (4.9, -1.0)):
            ends = [(x, y), (x + 0.9 * outward * abs(stress), y)]
            arrow(panel, *(ends if stress > 0 else ends[::-1]), width=0.8)


def _pulled_plate(panel):
    _steel(panel)
    for x in (0.8, 2.5, 4.2):
        arrow(panel, (x, 5), (x, 5.7), width=0.8)
        arrow(panel, (x, 0), (x, -0.7), width=0.8)


def _edge(panel):
    _bent_bar(panel)
    _crack(panel, (2.5, 0), (2.5, 1.4), "depth", "right")
    dimension(panel, (0.5, 0), (0.5, 5), "height", "right")


def _bar_with_hole(panel):
    _bent_bar(panel)
    _hole(panel, 2.5, 2.0)
    dimension(panel, (2, 2.8), (3, 2.8), "hole_diameter", "above")
    dimension(panel, (1.7, 0), (1.7, 2.0), "hole_\ncentre", "left")


def _edge_to_hole(panel):
    _bar_with_hole(panel)
    _crack(panel, (2.5, 0), (2.5, 0.9), "depth", "right")


def _hole_to_edge(panel):
    _bar_with_hole(panel)
    _crack(panel, (2.5, 1.5), (2.5, 0.6), "depth", "right")


def _through(panel):
    _pulled_plate(panel)
    _hole(panel, 2.5, 2.2)
    _crack(panel, (3, 2.2), (4.1, 2.2), "length", "below")
    dimension(panel, (2, 3), (3, 3), "hole_diameter", "above")
    dimension(panel, (0, 4.2), (5, 4.2), "width", "above")


def _corner(panel):
    """The cut through the hole, in the crack's plane."""
    _steel(panel, -0.8, 1.5, 1.2, 2.4)
    _steel(panel, 2.5, 3.3, 1.2, 2.4)
    panel.add_patch(Wedge((2.5, 3.6), 1.3, 270, 360, color=RED, lw=0))
    dimension(panel, (2.3, 3.6), (2.3, 2.3), "depth", "left")
    dimension(panel, (2.5, 3.85), (3.8, 3.85), "length", "above")
    dimension(panel, (0.7, 0.95), (2.5, 0.95), "hole_diameter", "below")
    arrow(panel, (5.4, 1.2), (5.4, 3.6), style="<->", width=0.7)
    panel.text(5.3, 1.7, "thickness", ha="right", fontsize=9)
    panel.text(2.5, -0.5, "a cut through the hole;\ntension acts out of the page", ha="center", fontsize=9)


def _constant(panel):
    _pulled_plate(panel)
    _crack(panel, (0, 2), (1.4, 2), "depth", "below")
    panel.text(2.5, 3.2, "any part, with your\ngeometry_factor", ha="center", fontsize=9)


_SKETCHES = {
    "edge": _edge,
    "edge-to-hole": _edge_to_hole,
    "hole-to-edge": _hole_to_edge,
    "through-at-hole": _through,
    "corner-at-hole": _corner,
    "constant": _constant,
}


def geometries():
    figure, axes = sheet((len(GEOMETRIES) + 2) // 3, 3, 5.8)
    for panel, name in zip(axes, GEOMETRIES, strict=False):
        _SKETCHES[name](panel)
        panel.set(xlim=(-1.1, 6.1), ylim=(-0.8, 5.8), title=f'"{name}"')
    return figure


DRAWINGS = {"cracks": geometries}

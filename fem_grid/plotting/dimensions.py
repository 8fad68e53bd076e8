"""Dimension lines, and the paper that a dimensioned drawing lies on."""

from typing import Any

from matplotlib.transforms import offset_copy
from numpy.typing import ArrayLike

from fem_grid.plotting.figures import INK

Point = tuple[float, float]
STEEL = "#dfe6ef"  # a face that is seen, and not cut

_GAP = 14  # points from a drawing to its first dimension line
_TIER = 20  # and from each to the next


def dimension(panel: Any, start: Point, end: Point, text: str, side: str = "below", tier: int = 0) -> None:
    """Measure between two points on a line that lies "below", "above", "left" or "right" of them."""
    dx, dy = {"below": (0, -1), "above": (0, 1), "left": (-1, 0), "right": (1, 0)}[side]
    reach = _GAP + tier * _TIER

    def beyond(points: float) -> Any:
        return offset_copy(panel.transData, panel.figure, dx * points, dy * points, "points")

    def line(first: Point, near: float, second: Point, far: float, style: str) -> None:
        look = {"arrowstyle": style, "shrinkA": 0, "shrinkB": 0, "lw": 0.7, "color": INK}
        panel.annotate("", first, second, beyond(near), beyond(far), look, annotation_clip=False)

    line(start, reach, end, reach, "|-|,widthA=0.3,widthB=0.3")
    middle = ((start[0] + end[0]) / 2, (start[1] + end[1]) / 2)
    across = {"ha": "right" if dx < 0 else "left", "va": "center", "rotation": 90}
    along = {"ha": "center", "va": "top" if dy < 0 else "bottom"}
    lettering = across if dx else along
    panel.annotate(text, middle, xycoords=beyond(reach + 3), fontsize=9.5, annotation_clip=False, **lettering)


def callout(panel: Any, point: Point, text: str, offset: Point, colour: str = INK) -> None:
    """A note that points at a place, from an offset in points."""
    leader = {"arrowstyle": "-", "lw": 0.7, "color": colour, "shrinkB": 0}
    look = {"ha": "left" if offset[0] >= 0 else "right", "va": "center", "fontsize": 9.5, "color": colour}
    panel.annotate(text, point, offset, textcoords="offset points", arrowprops=leader, **look)


def to_scale(panel: Any, across: ArrayLike, up: ArrayLike) -> None:
    """Show these ranges at one scale, with no axes."""
    panel.set(xlim=across, ylim=up, aspect="equal")
    panel.set_axis_off()

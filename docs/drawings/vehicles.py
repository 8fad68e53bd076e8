"""Every named vehicle, in plan and to scale."""

from functools import partial
from itertools import pairwise

from matplotlib.patches import Rectangle

from docs.drawings.pen import sheet
from fem_grid.loads.vehicles import TRUCKS
from fem_grid.plotting.figures import GREY, INK, ORANGE
from fem_grid.quantities import KILONEWTON, METRE

_ROW = 190  # inch of road to a row of trucks
_COLUMN = 760


def _truck(panel, truck, left, middle, force, length):
    """The front is at the left. Loads stand above the axles, and spacings between them."""
    for behind, beside, along, across, *_ in truck.tires():
        corner = (left + behind - along / 2, middle + beside - across / 2)
        panel.add_patch(Rectangle(corner, along, across, color=ORANGE, lw=0))
    for axle in truck.axles:
        x = left + axle.behind
        panel.plot([x, x], [middle - axle.gauge / 2, middle + axle.gauge / 2], color=GREY, lw=1, zorder=0)
        load = f"{round(axle.load / force, 2):g}"
        panel.text(x, middle + 54, load, ha="center", va="bottom", fontsize=8.5, color=INK)
    for number, (front, rear) in enumerate(pairwise(truck.axles), start=1):
        spacing = rear.behind - front.behind
        text = f"{round(spacing / length, 1):g}"
        if truck.stretch and number == truck.stretch_from:
            text += f"–{(spacing + truck.stretch) / length:g}"
        x = left + front.behind + spacing / 2
        panel.text(x, middle, text, ha="center", va="center", fontsize=8.5, color=GREY, style="italic")
    panel.text(left - 10, middle + 86, truck.name, va="bottom", fontsize=10, weight="bold")


def _sheet(is_wanted, force=1.0, length=12.0):
    trucks = [truck for truck in TRUCKS if is_wanted(truck)]
    rows = (len(trucks) + 1) // 2
    figure, (panel,) = sheet(1, 1, 1.2 * rows)
    for number, truck in enumerate(trucks):
        column, row = divmod(number, rows)
        _truck(panel, truck, column * _COLUMN, -row * _ROW, force, length)
    panel.set(xlim=(-20, 2 * _COLUMN - 80), ylim=(-(rows - 1) * _ROW - 60, 115))
    return figure


def _is_rating(truck):
    return "Evaluation" in truck.source


def _is_european(truck):
    return truck.source.startswith("EN")


DRAWINGS = {
    "vehicles-design": partial(_sheet, lambda truck: not (_is_rating(truck) or _is_european(truck))),
    "vehicles-rating": partial(_sheet, _is_rating),
    "vehicles-eurocode": partial(_sheet, _is_european, KILONEWTON, METRE),
}

"""What the drawings share: a sheet, labels, dimensions and small files."""

from io import BytesIO
from pathlib import Path

from matplotlib.figure import Figure
from PIL import Image

from fem_grid.plotting.figures import INK

FOLDER = Path(__file__).parent.parent / "images"
WIDTH = 9.0  # inch
_DPI = 130


def sheet(rows, columns, height, **options):
    """A figure and its panels, each to scale and with no axes."""
    figure = Figure(figsize=(WIDTH, height), layout="constrained")
    panels = list(figure.subplots(rows, columns, squeeze=False, **options).flat)
    for panel in panels:
        panel.set_aspect("equal")
        panel.set_axis_off()
    return figure, panels


def arrow(panel, start, end, colour=INK, style="-|>", width=1.2):
    line = {"arrowstyle": style, "color": colour, "lw": width, "shrinkA": 0, "shrinkB": 0}
    panel.annotate("", end, start, arrowprops=line, annotation_clip=False)


def label(panel, text, point, offset, colour=INK):
    """Words with a leader to a point. The offset is in points."""
    leader = {"arrowstyle": "-", "color": INK, "lw": 0.7, "shrinkB": 0}
    panel.annotate(
        text, point, offset, textcoords="offset points", ha="center", color=colour, arrowprops=leader
    )


def dimension(panel, start, end, text, side):
    """An arrow between two points, lettered on its "left" or "right", or "above" or "below" it."""
    offset, across, up = {
        "left": ((-4, 0), "right", "center"),
        "right": ((4, 0), "left", "center"),
        "above": ((0, 3), "center", "bottom"),
        "below": ((0, -4), "center", "top"),
    }[side]
    arrow(panel, start, end, style="<->", width=0.7)
    middle = ((start[0] + end[0]) / 2, (start[1] + end[1]) / 2)
    panel.annotate(text, middle, offset, textcoords="offset points", ha=across, va=up, fontsize=9)


def save(name, drawing):
    """Write a figure or an image with a palette, which makes the file a third of the size."""
    if isinstance(drawing, Figure):
        buffer = BytesIO()
        drawing.savefig(buffer, format="png", dpi=_DPI, bbox_inches="tight", pad_inches=0.12)
        drawing = Image.open(buffer)
    file = FOLDER / f"{name}.png"
    file.parent.mkdir(exist_ok=True)
    drawing.convert("RGB").quantize(96, Image.Quantize.MAXCOVERAGE, kmeans=5).save(file, optimize=True)
    return file

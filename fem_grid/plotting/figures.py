"""Matplotlib figures in one style, made without pyplot so that they need no screen."""

from base64 import b64encode
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from io import BytesIO
from typing import Any
from warnings import catch_warnings, filterwarnings

from matplotlib.figure import Figure
from matplotlib.ticker import LogFormatter

PAGE_WIDTH = 9.6  # inch
DPI = 105
INK = "#1c2127"
BLUE = "#1f5fa8"
ORANGE = "#d9771e"
GREEN = "#2b8a5b"
RED = "#b3261e"
PURPLE = "#7a4fa3"
GREY = "#666666"
COLOURS = (BLUE, ORANGE, GREEN, RED, PURPLE, "#8c6239", "#17a0b0", GREY)


@dataclass(frozen=True)
class Picture:
    png: bytes
    caption: str
    media: str = "image/png"

    @property
    def address(self) -> str:
        return f"data:{self.media};base64," + b64encode(self.png).decode("ascii")

    def _repr_png_(self) -> bytes:
        return self.png


def literal(text: str) -> str:
    """A user's text, safe from being read as mathematics."""
    return text.replace("$", r"\$")


def style_graph(panel: Any) -> None:
    panel.set_prop_cycle(color=COLOURS)
    panel.grid(color="#e4e4e4", linewidth=0.6)
    panel.set_axisbelow(True)
    panel.spines[["top", "right"]].set_visible(False)


def panels(rows: int = 1, columns: int = 1, height: float = 3.6, **shared: Any) -> tuple[Figure, list[Any]]:
    """A figure as wide as the page, `height` inches to a row, and its axes in reading order."""
    figure = Figure(figsize=(PAGE_WIDTH, rows * height), layout="constrained")
    axes = list(figure.subplots(rows, columns, squeeze=False, **shared).flat)
    for panel in axes:
        style_graph(panel)
    return figure, axes


def add_key(figure: Figure, columns: int) -> None:
    """One legend under all the panels, with each label once."""
    named: dict[str, Any] = {}
    for panel in figure.axes:
        handles, labels = panel.get_legend_handles_labels()
        named.update(zip(labels, handles, strict=True))
    figure.legend(handles=list(named.values()), loc="outside lower center", ncols=columns, frameon=False)


@contextmanager
def missing_glyphs_allowed() -> Iterator[None]:
    with catch_warnings():
        filterwarnings("ignore", "Glyph .* missing")  # the caption still has the name in full
        yield


def picture(figure: Figure, caption: str, *, trimmed: bool = False) -> Picture:
    """A `trimmed` one is cut to what is drawn, which suits a drawing to scale with lettering round it."""
    buffer = BytesIO()
    box = "tight" if trimmed else None
    with missing_glyphs_allowed():
        figure.savefig(buffer, format="png", dpi=DPI, bbox_inches=box, metadata={"Software": None})
    return Picture(buffer.getvalue(), caption)


def scale_to(panel: Any, values: Any) -> None:
    """Make the x axis logarithmic if the values span more than a decade."""
    if min(values) > 0 and max(values) > 12 * min(values):
        panel.set_xscale("log")
        panel.xaxis.set_major_formatter("{x:g}")
        panel.xaxis.set_minor_formatter(LogFormatter(minor_thresholds=(0, 0)))

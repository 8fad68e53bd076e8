"""A picture of many panels, drawn one after another on a single pair of axes.

matplotlib takes longer to make axes and their ticks than to draw on them, and a report has dozens.
"""

from io import BytesIO
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.figure import Figure
from matplotlib.text import Text
from PIL import Image

from fem_grid.plotting.figures import DPI, PAGE_WIDTH, Picture, missing_glyphs_allowed
from fem_grid.plotting.lettering import draw_scale, write

Frame = tuple[float, float, float, float]  # left, bottom, width and height, as shares of the picture


class PanelSheet:
    """As wide as the page, and `height` inches high. The style of `axes` holds for every panel."""

    def __init__(self, height: float) -> None:
        figure = Figure(figsize=(PAGE_WIDTH, height), dpi=DPI)
        self._renderer = RendererAgg(*figure.canvas.get_width_height(), DPI)
        figure.patch.draw(self._renderer)
        self.axes: Any = figure.add_axes((0, 0, 1, 1))
        for part in (self.axes.patch, self.axes.xaxis, self.axes.yaxis):
            part.set_visible(False)  # the scales are drawn first, under the rest
        self._started = False

    def next_panel(self, frame: Frame) -> Any:
        """Finish the last panel, which can no longer be changed, and give empty axes in this frame."""
        self._finish_panel()
        self.axes.set_position(frame)
        self._started = True
        return self.axes

    def _finish_panel(self) -> None:
        if not self._started:
            return
        self._started = False
        axes = self.axes
        plain = [text for text in axes.texts if type(text) is Text]  # not annotations
        with missing_glyphs_allowed():
            draw_scale(self._renderer, axes.xaxis)
            draw_scale(self._renderer, axes.yaxis)
            for text in plain:
                x, y = text.get_transform().transform(text.get_position())
                alignment = (text.get_horizontalalignment(), text.get_verticalalignment())
                write(self._renderer, text.get_text(), float(text.get_fontsize()), x, y, *alignment)
                text.remove()
            axes.draw(self._renderer)
        for artist in [*axes.lines, *axes.collections, *axes.patches, *axes.texts]:
            artist.remove()
        axes.relim()
        axes.set_xlim(0, 1, auto=True)
        axes.set_ylim(0, 1, auto=True)

    def picture(self, caption: str) -> Picture:
        self._finish_panel()
        buffer = BytesIO()
        pixels = Image.fromarray(np.asarray(self._renderer.buffer_rgba())).convert("RGB")
        pixels.save(buffer, "png", compress_level=3)
        return Picture(buffer.getvalue(), caption)

"""A report letters its own scales. matplotlib's are the reference."""

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from pytest import approx

from fem_grid.plotting import lettering
from fem_grid.plotting.figures import DPI, PAGE_WIDTH
from fem_grid.plotting.sheet import PanelSheet

FRAME = (0.2, 0.2, 0.6, 0.6)


def _seen(axis):
    """Each number in view with its place in pixels, then the axis's name and any common factor."""
    along = "xy".index(axis.axis_name)
    low, high = sorted(axis.get_view_interval())
    labels = [label for label in axis.get_ticklabels() if low <= label.get_position()[along] <= high]
    places = [axis.axes.transData.transform(label.get_position())[along] for label in labels]
    return [text.get_text() for text in (*labels, axis.label, axis.offsetText)], places


@pytest.mark.parametrize(("low", "high"), [(-1.35, 17.78), (0.27, 0), (-2e-7, 3e-7), (10000.1, 10000.9)])
def test_a_scale_has_matplotlibs_numbers_in_matplotlibs_places(low, high, monkeypatch):
    written = []
    write = lettering.write

    def noting(renderer, text, size, x, y, *look, **keys):
        written.append((text, x, y))
        return write(renderer, text, size, x, y, *look, **keys)

    monkeypatch.setattr(lettering, "write", noting)
    sheet = PanelSheet(3)
    plain = Figure((PAGE_WIDTH, 3), DPI).add_axes(FRAME)
    for axes in (sheet.next_panel(FRAME), plain):
        axes.plot([0, 61.5], [low, high])
        axes.set(ylim=(low, high), xlabel="x (in)", ylabel="w (in)")
    sheet.picture("")
    FigureCanvasAgg(plain.figure).draw()

    x_texts, x_places = _seen(plain.xaxis)
    y_texts, y_places = _seen(plain.yaxis)
    texts, x, y = zip(*written, strict=True)
    assert list(texts) == x_texts + y_texts
    assert np.array(x[: len(x_places)]) == approx(x_places)
    assert np.array(y[len(x_texts) : -2]) == approx(y_places)

"""The worked filled deck's section."""

from io import BytesIO

from PIL import Image

import fem_grid
from fem_grid.plotting import sections


def filled_section():
    found = fem_grid.stiffness(fem_grid.example("half-filled"))
    return Image.open(BytesIO(sections.filled_section(found.filled, found.case.system).png))


DRAWINGS = {"filled-section": filled_section}

"""Remake the manual's pictures: `python -m docs.drawings [NAME ...]`. With no name, all of them."""

import sys
import warnings

import fem_grid
from docs.drawings import cracks, decks, fatigue, filled, methods, reports, supports, vehicles
from docs.drawings.pen import save

DRAWINGS = {
    name: drawing
    for module in (decks, supports, vehicles, methods, fatigue, cracks, filled, reports)
    for name, drawing in module.DRAWINGS.items()
}

if __name__ == "__main__":
    names = sys.argv[1:] or list(DRAWINGS)
    if unknown := sorted(set(names) - set(DRAWINGS)):
        sys.exit(f"There is no drawing {', '.join(unknown)}. Choose from: {', '.join(DRAWINGS)}")
    warnings.simplefilter("ignore", fem_grid.ResultWarning)
    for name in names:
        print(save(name, DRAWINGS[name]()))

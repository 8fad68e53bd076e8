"""Short ways to build the cases that the tests use."""

import fem_grid

DECK = {"dx": 21971, "dy": 2300, "dxy": 108}
STEEL_PLATE = {"dx": 1.0, "dy": 1.0, "dxy": 0.35, "d1": 0.3}


def patch(x, y, size_x=20, size_y=10, force=10):
    return {"x": x, "y": y, "size_x": size_x, "size_y": size_y, "force": force}


def case(load, points=(), **tables):
    """One load, "load", on a 60 by 90 in panel unless `tables` say otherwise. Points are "0", "1", ..."""
    keys = {"units": "kip-in", "deck": DECK, "layout": {"supports": [0, 60], "width": 90}} | tables
    named = [{"name": str(number), "x": x, "y": y} for number, (x, y) in enumerate(points)]
    return fem_grid.Case(**keys, load=[{"name": "load", **load}], point=named)


def run(load, points=(), **tables):
    return fem_grid.run(case(load, points, **tables)).summary()["loads"]["load"]


def at(figures, field, point=0):
    return figures["points"][str(point)][field]["max"]


def peak(figures, field, side="max"):
    return figures["envelope"][field][side]["value"]

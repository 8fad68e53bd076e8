"""Crack growth, cycle by cycle beside py-fatigue, and by blocks over 80 years of trains.

The geometry that both programs have is a constant factor of 1. Both apply about a million single cycles
of one spectrum, warm, and must reach the same depth. py-fatigue is timed in its compiled class alone,
with its arrays made beforehand; fem-grid's time is the whole of `fem_grid.crack`. py-fatigue finds K in
every cycle, and fem-grid each time that the crack has grown by 0.001 %.

The long job is a corner crack at a rivet hole that lasts over 105 million cycles. Its life by blocks
must be within 0.5 % of that from every cycle in turn.
"""

from contextlib import redirect_stdout
from io import StringIO

import numpy as np

import fem_grid
from benchmarks.timing import Figure, best_time, require_same, show

RANGES = [6.0, 9.0, 12.0, 15.0, 20.0]
COEFFICIENT, EXPONENT = 3.6e-10, 3.0
FIRST_DEPTH, LAST_DEPTH = 0.05, 0.5
EIGHTY_YEARS = 105e6


def _beside_py_fatigue() -> list[Figure]:
    from py_fatigue.damage.crack_growth import CalcCrackGrowth
    from py_fatigue.utils import to_numba_dict

    case = fem_grid.Case(
        units="kip-in",
        crack={"geometry": "constant", "geometry_factor": 1, "depth": FIRST_DEPTH, "final_size": LAST_DEPTH},
        growth={"coefficient": COEFFICIENT, "exponent": EXPONENT, "integrator": "cycles"},
        spectrum={"ranges": RANGES},
    )
    ours, outcome = best_time(lambda: fem_grid.crack(case))
    stresses = np.resize(RANGES, round(outcome.summary()["cycles"]))
    law = (np.array([EXPONENT]), np.array([COEFFICIENT]), 0.0, 1e9)
    arguments = (stresses, np.ones(len(stresses)), *law, "INF_SUR_00")
    geometry = to_numba_dict({"initial_depth": FIRST_DEPTH})
    with redirect_stdout(StringIO()):
        theirs, grown = best_time(lambda: CalcCrackGrowth(*arguments, geometry), repeats=3)
    require_same("final depth", LAST_DEPTH, grown.crack_depth[-1], 1e-3)
    return [
        Figure("crack growth by cycles: times as fast as py-fatigue", theirs / ours, 1),
        Figure("crack growth by cycles: million cycles a second", len(stresses) / ours / 1e6),
    ]


def _eighty_years() -> list[Figure]:
    trains = fem_grid.example("crack")
    case = trains.replace(
        crack=trains.crack.as_keys() | {"depth": 0.08, "length": 0.08},
        spectrum=trains.spectrum.as_keys() | {"factor": 0.67},
    )
    seconds, blocks = best_time(lambda: fem_grid.crack(case))
    single = case.replace(growth=case.growth.as_keys() | {"integrator": "cycles"})
    slow, cycles = best_time(lambda: fem_grid.crack(single), repeats=1, warm=False)
    life = blocks.summary()["cycles"]
    if life < EIGHTY_YEARS:
        raise SystemExit(f"the crack lasts only {life:,.0f} cycles")
    difference = require_same("life", life, cycles.summary()["cycles"], 0.005)
    what = f"{life / 1e6:.0f} million cycles"
    return [
        Figure(f"{what} by blocks: seconds", seconds, 1, lower_is_better=True),
        Figure(f"{what} one by one: seconds", slow),
        Figure(f"{what}: difference between the two, %", 100 * difference, 0.5, lower_is_better=True),
    ]


def measure() -> list[Figure]:
    return [*_beside_py_fatigue(), *_eighty_years()]


if __name__ == "__main__":
    show("Crack growth", measure())

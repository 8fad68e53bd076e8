"""A whole bascule leaf, 100 x 40 ft, under an H20 that goes everywhere.

Stringers run the length of the leaf at 5 ft, and the main bars cross them. Each size runs in a new
process, after a small case has loaded the compiled code, and its memory is that process's peak. The two
sizes take turns three times, and each has its shortest time.

The peaks are checked against a 20 ft long piece on a mesh twice as fine: a tire's effect is
local, so the piece has the same peaks as the leaf.
"""

import time
import warnings

import fem_grid
from benchmarks.timing import Figure, peak_megabytes, require_same, show

FIELDS = ("w", "mx", "my")


def _leaf(feet: float, **model: object) -> fem_grid.Case:
    return fem_grid.Case(
        units="kip-in",
        deck={"type": "7.5DIAG2.5TYP1"},
        layout={"span": "5 ft", "spans": 8, "width": 12 * feet},
        model=model,
        load=[{"name": "H20", "vehicle": "H20", "main_bars": "transverse"}],
    )


def _peaks(case: fem_grid.Case) -> list[float]:
    with warnings.catch_warnings(action="ignore"):  # of yield, which does not bear on the time
        envelope = fem_grid.run(case).summary()["loads"]["H20"]["envelope"]
    return [envelope[field][side]["value"] for field in FIELDS for side in ("max", "min")]


def timed(feet: float) -> None:
    fem_grid.run(fem_grid.example("h20"))
    start = time.perf_counter()
    peaks = _peaks(_leaf(feet))
    print(time.perf_counter() - start, *peaks)


def _alone(feet: float) -> tuple[float, float, list[float]]:
    megabytes, printed = peak_megabytes("-c", f"from benchmarks.leaf import timed; timed({feet})")
    seconds, *peaks = map(float, printed.split())
    return seconds, megabytes, peaks


def measure() -> list[Figure]:
    fine = _peaks(_leaf(20, mesh_size=[1.7, 0.7]))
    tenths, wholes = zip(*((_alone(10), _alone(100)) for _ in range(3)), strict=True)
    (tenth_time, tenth_memory, _), (seconds, memory, peaks) = min(tenths), min(wholes)
    difference = max(require_same("a finer mesh", *pair, 0.01) for pair in zip(peaks, fine, strict=True))
    return [
        Figure("seconds", seconds, 60, lower_is_better=True),
        Figure("memory, GB", memory / 1024, 4, lower_is_better=True),
        Figure("difference of the peaks from a finer mesh", difference, 0.01, lower_is_better=True),
        Figure("time over that of a tenth", seconds / tenth_time, 12, lower_is_better=True),
        Figure("memory over that of a tenth", memory / tenth_memory, 12, lower_is_better=True),
    ]


if __name__ == "__main__":
    show("A 100 x 40 ft leaf under an H20", measure())

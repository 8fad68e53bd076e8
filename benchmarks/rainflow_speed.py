"""Rainflow counting beside pyLife's compiled four-point counter.

Both count the same ten million samples held in memory, from raw samples to the closed cycles, on one
core. One record is white noise, which turns at two samples in three; the other is smoothed, like a
gauge's. pyLife has its lightest recorder. The sums of range³, residue included, must agree.
"""

import numpy as np
from scipy.signal import lfilter

from benchmarks.timing import Figure, best_time, require_same, show
from fem_grid.fatigue import rainflow

SAMPLES = 10_000_000


def _pylife(history):
    from pylife.stress.rainflow import FourPointDetector, LoopValueRecorder

    return FourPointDetector(recorder=LoopValueRecorder()).process(history)


def _compare(name: str, history) -> list[Figure]:
    ours, cycles = best_time(lambda: rainflow(history))
    theirs, detector = best_time(lambda: _pylife(history))
    closed = np.abs(detector.recorder.values_to - detector.recorder.values_from)
    cubes = np.sum(closed**3) + np.sum(np.abs(np.diff(detector.residuals)) ** 3) / 2
    require_same(name, cycles.counts @ cycles.ranges**3, cubes, 1e-9)
    return [
        Figure(f"rainflow of {name}: times as fast as pyLife", theirs / ours, 1.5),
        Figure(f"rainflow of {name}: million samples a second", len(history) / ours / 1e6),
    ]


def measure() -> list[Figure]:
    noise = np.random.default_rng(0).standard_normal(SAMPLES)
    smooth = lfilter([1.0], [1.0, -1.8, 0.85], noise)
    return [*_compare("white noise", noise), *_compare("a smooth record", smooth)]


if __name__ == "__main__":
    show("Rainflow counting", measure())

"""What the benchmarks share. Each is a module with `measure() -> list[Figure]`."""

import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from fem_grid.table import Table

Answer = TypeVar("Answer")


@dataclass(frozen=True)
class Figure:
    """One measured figure and its target: at least `target`, or at most if `lower_is_better`."""

    what: str
    value: float
    target: float | None = None
    lower_is_better: bool = False

    @property
    def met(self) -> bool:
        if self.target is None:
            return True
        return self.value <= self.target if self.lower_is_better else self.value >= self.target


def best_time(job: Callable[[], Answer], repeats: int = 5, warm: bool = True) -> tuple[float, Answer]:
    """The shortest of several runs in seconds, after one that is not timed, and the answer."""
    if warm:
        job()
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        answer = job()
        times.append(time.perf_counter() - start)
    return min(times), answer


def peak_megabytes(*arguments: object, folder: str | None = None) -> tuple[float, str]:
    """The most memory that Python takes with these arguments, and what it prints. Not for Windows."""
    # A process inherits the peak of the one that forks it, so a small one stands between.
    between = (
        "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True); "
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    command = [sys.executable, "-c", between, sys.executable, *map(str, arguments)]
    *lines, peak = subprocess.run(
        command, cwd=folder, capture_output=True, check=True, text=True
    ).stdout.splitlines()
    return int(peak) / (2**20 if sys.platform == "darwin" else 2**10), "\n".join(lines)


def require_same(what: str, ours: ArrayLike, theirs: ArrayLike, tolerance: float) -> float:
    """The largest difference as a share of the peer's peak. A ratio means nothing if it is too large."""
    difference = float(np.abs(np.subtract(ours, theirs)).max() / np.abs(theirs).max())
    if not difference <= tolerance:
        raise SystemExit(f"{what}: the answers differ by {difference:.2%}, more than {tolerance:.2%}")
    return difference


def show(title: str, figures: list[Figure]) -> None:
    def target(figure: Figure) -> str:
        side = "at most" if figure.lower_is_better else "at least"
        return (
            "" if figure.target is None else f"{side} {figure.target:g}" + ("" if figure.met else ": missed")
        )

    print(
        Table(title, ("figure", "measured", "target"), [(f.what, f.value, target(f)) for f in figures]),
        flush=True,
    )

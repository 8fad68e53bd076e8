"""Fifty cracks in sequence, beside a fresh `life` run for each. The deck is two spans of a welded grid."""

import time
import warnings

import fem_grid
from benchmarks.timing import Figure, best_time, require_same, show

CRACKS = 50
ENDS = {"most_cracks": CRACKS, "cracked_share": 0.9, "stiffness_loss": 0.99, "samples": 0}


def measure() -> list[Figure]:
    case = fem_grid.example("life-map")
    traffic = case.traffic.as_keys() | {"age": None}
    case = case.replace(traffic=traffic, detail=case.detail[:1], sequence=ENDS)
    with warnings.catch_warnings(action="ignore"):
        together, outcome = best_time(lambda: fem_grid.sequence(case), 2)
        cases = [outcome.after(cracks) for cracks in range(CRACKS)]
        fem_grid.life(case)
        start = time.perf_counter()
        lives = [fem_grid.life(each).summary()["details"]["weld"] for each in cases]
        fresh = time.perf_counter() - start
    # A fresh run knows nothing of the damage that went before, so only the first crack can be compared.
    require_same("the years to the first crack", outcome.records()[0]["years"], lives[0]["years"], 0.02)
    return [
        Figure("fifty cracks, s", together),
        Figure("over fifty fresh life runs", together / fresh, 0.2, lower_is_better=True),
    ]


if __name__ == "__main__":
    show("Cracking in sequence", measure())

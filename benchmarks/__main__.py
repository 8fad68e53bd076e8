"""Run every benchmark, or those named, each in a process of its own: python -m benchmarks [NAME ...]"""

import subprocess
import sys

NAMES = (
    "rolling_wheel",
    "grillage",
    "leaf",
    "leaf_as_bars",
    "lift_off",
    "sweep",
    "report",
    "rating",
    "rainflow_speed",
    "life",
    "sequence",
    "crack_speed",
    "hole",
    "rivet",
)


def main(names: list[str]) -> int:
    if unknown := set(names) - set(NAMES):
        sys.exit(f"No benchmark is called {', '.join(sorted(unknown))}. Choose from {', '.join(NAMES)}.")
    failed = []
    for name in names or NAMES:
        if subprocess.run([sys.executable, "-m", f"benchmarks.{name}"], check=False).returncode:
            failed.append(name)
        print(flush=True)
    if failed:
        print(f'These did not finish: {", ".join(failed)}. The peers come with: pip install ".[test,peers]"')
    return bool(failed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))

"""The files of `fem-grid show`."""

from pathlib import Path

from fem_grid.jobs.show.result import CaseDrawings

OPTIONAL_FILES = tuple(
    f"{name}.png" for name in ("plan", "loads", "vehicles", "section", "bars", "hole", "crack", "rivet")
)


def write_files(shown: CaseDrawings, folder: Path) -> None:
    for name, picture in shown.pictures.items():
        (folder / f"{name}.png").write_bytes(picture.png)

"""Build the manual as a site: `python docs/build.py [FOLDER]`. Any warning fails the build."""

import sys
from pathlib import Path

from sphinx.cmd.build import main

ROOT = Path(__file__).resolve().parent.parent


def build(folder: Path) -> int:
    settings = ROOT / "docs" / "sphinx"
    strictly = ["--fail-on-warning", "--fresh-env", "--quiet"]
    return main([*strictly, "--conf-dir", str(settings), str(ROOT), str(folder)])


if __name__ == "__main__":
    folder = Path(sys.argv[1]) if len(sys.argv) > 1 else ROOT / "build" / "manual"
    status = build(folder)
    if status == 0:
        print(f"Open {folder / 'index.html'}")
    sys.exit(status)

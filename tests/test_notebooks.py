"""The notebooks are stored without outputs, and their cells run."""

from pathlib import Path

import matplotlib.pyplot as plt
import nbformat
import pytest

FOLDER = Path(__file__).parent.parent / "notebooks"


@pytest.mark.parametrize("file", sorted(FOLDER.glob("*.ipynb")), ids=lambda file: file.stem)
def test_a_notebook_is_clean_and_runs(file, monkeypatch):
    """In this process: a kernel for each notebook would spend most of its time on imports."""
    notebook = nbformat.read(file, as_version=4)
    nbformat.validate(notebook)
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert not any(cell.outputs or cell.execution_count for cell in cells)

    monkeypatch.chdir(FOLDER)
    plt.switch_backend("agg")
    names = {"__name__": "__main__"}
    try:
        for cell in cells:
            exec(compile(cell.source, f"{file.name}, {cell.id}", "exec"), names)
        for number in plt.get_fignums():
            plt.figure(number).canvas.draw()
    finally:
        plt.close("all")

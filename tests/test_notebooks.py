"""The notebooks are stored without outputs, and their cells run."""

from pathlib import Path

import matplotlib.pyplot as plt
import nbformat
import pytest
from nbclient import NotebookClient

FOLDER = Path(__file__).parent.parent / "notebooks"
IN_A_KERNEL = FOLDER / "1-first-analysis.ipynb"


@pytest.mark.parametrize("file", sorted(FOLDER.glob("*.ipynb")), ids=lambda file: file.stem)
def test_a_notebook_is_clean_and_runs(file, monkeypatch):
    """In this process: a kernel for each notebook would spend most of its time on imports."""
    notebook = nbformat.read(file, as_version=4)
    nbformat.validate(notebook)
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert not any(cell.outputs or cell.execution_count for cell in cells)
    if file == IN_A_KERNEL:
        return  # the next test runs it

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


def test_a_real_kernel_shows_a_result_as_a_table_and_a_plot_as_a_picture(tmp_path):
    notebook = nbformat.read(IN_A_KERNEL, as_version=4)
    NotebookClient(notebook, timeout=600, resources={"metadata": {"path": str(tmp_path)}}).execute()
    shown = [output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", ())]
    assert any("<table>" in data.get("text/html", "") for data in shown)
    assert any("image/png" in data for data in shown)

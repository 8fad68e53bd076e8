"""The report of the main job."""

from fem_grid.report.run.document import run_page

__all__ = ["run_page"]

"""The drawings of a case, on one page."""

from fem_grid.jobs.show.result import CaseDrawings
from fem_grid.plotting.figures import Picture
from fem_grid.plotting.page import ReportSection, page
from fem_grid.table import Table


def report_page(shown: CaseDrawings) -> str:
    def section(title: str, names: tuple[str, ...], *tables: Table) -> ReportSection:
        blocks: list[Picture | Table] = [shown.pictures[name] for name in names if name in shown.pictures]
        return ReportSection(title, [*blocks, *(table for table in tables if table.rows)])

    sections = [
        section("Plan", ("plan",), shown.support_table()),
        section("Loads", ("loads", "vehicles"), shown.load_table(), shown.vehicle_table()),
        section("Bars", ("section", "bars")),
        section("Details", ("hole", "crack", "rivet")),
    ]
    return page("Case drawings", [section for section in sections if section.blocks], shown, shown.case)

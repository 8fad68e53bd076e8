"""The calculation report of a load rating."""

from fem_grid.case.check import TitleBlock
from fem_grid.codes.formula import steps
from fem_grid.jobs.check import drawings, inputs
from fem_grid.jobs.check.report import calculation_line
from fem_grid.jobs.rate.factors import ItemRating
from fem_grid.jobs.rate.result import SCOPE, LoadRating, least_of_each
from fem_grid.jobs.trucks import truck_table
from fem_grid.plotting.figures import BLUE, RED, Picture, panels, picture
from fem_grid.plotting.findings import findings_plan
from fem_grid.plotting.page import Bullets, ReportSection, SignOff, page
from fem_grid.plotting.sections import deck_section
from fem_grid.table import Table


def _sign_off(rating: LoadRating) -> SignOff:
    check = rating.assumed.check
    block = check.table.title_block or TitleBlock()
    fields = {
        "Project": block.project,
        "Job number": block.job,
        "Revision": block.revision,
        "Deck": dict(check.deck_statements())["deck"],
        "Code": "AASHTO Manual for Bridge Evaluation",
        "Method": check.table.method,
    }
    if rating.must_be_posted:
        verdict, stamp = "fails", "POSTING NEEDED"
    elif rating.unrated:
        verdict, stamp = "incomplete", "INCOMPLETE"
    elif rating.must_be_posted is None:
        verdict, stamp = "incomplete", "NOT RATED FOR POSTING"
    else:
        verdict, stamp = "passes", "NO POSTING NEEDED"
    signatories = {"Rated by": block.designer, "Checked by": block.checker}
    return SignOff(fields, signatories, verdict, stamp)


def _factors(rating: LoadRating) -> Picture:
    items = rating.governing
    figure, (panel,) = panels(height=1.0 + 0.26 * len(items))
    colours = [RED if item.factor < 1 else BLUE for item in items]
    panel.barh(range(len(items)), [item.factor for item in items], 0.6, color=colours, alpha=0.75)
    panel.set_yticks(range(len(items)), [f"{item.vehicle}, {item.level}" for item in items], parse_math=False)
    panel.axvline(1, color="black", linewidth=1)
    panel.invert_yaxis()
    panel.set_xlabel("rating factor")
    return picture(figure, "Under 1, the deck cannot carry the whole vehicle.")


def _working(rating: LoadRating, item: ItemRating, *, drawn: bool) -> ReportSection:
    units = rating.case.system
    finding = item.finding
    where = f"Governed by {finding.verification.name}, with the main bars {finding.main_bars}"
    if finding.place is not None and item.front_axle is not None:
        x, y = map(units.text, finding.place)
        front_x, front_y = map(units.text, item.front_axle)
        where += f", in bar {item.bar}" * bool(item.bar) + f", at x = {x}, y = {y}. Under: {finding.vehicle}"
        where += f", with the middle of the front axle at x = {front_x}, y = {front_y}"
    pictures = []
    if drawn:
        pictures += drawings.wheels_in_plan(rating, [finding])
        pictures += drawings.wheels_on_beam(rating.spans, [finding], units)
    columns = ("quantity", "symbol", "formula", "with numbers", "value", "unit")
    lines = Table("", columns, [calculation_line(line, units) for line in steps([item.formula])])
    return ReportSection(f"{item.vehicle}, {item.level}", [f"{where}.", *pictures, lines])


def report_page(rating: LoadRating) -> str:
    check = rating.assumed.check
    units = check.units
    summary = [table for table in (rating.rating_table(), rating.item_table()) if table.rows]
    assumptions = [
        f"Numbers in formulas are in {units.force_name} and {units.length_name} unless marked otherwise.",
        "A ton is 2,000 lb. For RF from 0.3 to 1, a vehicle of weight W is posted at W (RF − 0.3)/0.7.",
        "Code values come from secondary sources. Check them against the manual.",
        *rating.notes,
        SCOPE,
    ]
    trucks = dict.fromkeys(truck for vehicle in rating.assumed.vehicles for truck in vehicle.trucks)
    found = findings_plan(rating.case, rating.outline, rating.stringer_lines)
    resolved = [inputs.deck_table(check), truck_table(trucks, units)]
    drawn = least_of_each(rating.items, lambda item: item.level)
    working = [_working(rating, item, drawn=item in drawn) for item in rating.governing]
    sections = [
        ReportSection("Rating", [*summary, _factors(rating)]),
        ReportSection("Basis", [Table("", ("", ""), rating.basis_table().rows), Bullets(assumptions)]),
        ReportSection("Deck and vehicles", [*deck_section(check.deck, units), *found, *resolved]),
        ReportSection("Calculation", ["The vehicle with the least factor at each level is drawn.", *working]),
    ]
    return page("Load rating", sections, rating, rating.case, sign_off=_sign_off(rating))

"""The calculation report of a design check."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from fem_grid.case.check import TitleBlock
from fem_grid.codes.design import Method, Verification
from fem_grid.codes.formula import Symbol, steps
from fem_grid.jobs.check import drawings, inputs
from fem_grid.jobs.check.bounds import bound_table
from fem_grid.jobs.check.finding import Finding
from fem_grid.jobs.check.result import SCOPE, DesignCheck
from fem_grid.jobs.check.tables import shown, zone_table
from fem_grid.plotting.figures import Picture
from fem_grid.plotting.findings import findings_plan
from fem_grid.plotting.page import Bullets, ReportSection, SignOff, page
from fem_grid.plotting.sections import deck_section
from fem_grid.table import Cell, Table
from fem_grid.units import Units

_STAMPS = {"passes": "PASSES", "fails": "FAILS", "incomplete": "INCOMPLETE: NOT A PASS"}


def _result(verification: Verification, units: Units) -> list[Cell]:
    title = f"{verification.limit_state}, {verification.item} ({verification.clause})"
    if verification.demand is None or verification.capacity is None:
        return [title, "", f"not checked: {verification.missing}", "", None, ""]
    ratio = verification.demand / verification.capacity
    numbers = ratio.written(lambda symbol: units.text(symbol.value, symbol.kind))
    return [
        title,
        "",
        ratio.written(lambda symbol: symbol.name),
        numbers,
        shown(verification.utilisation),
        verification.verdict,
    ]


def calculation_line(line: Symbol, units: Units) -> list[Cell]:
    unit = units.label(line.kind).replace("-", "·")  # a hyphen would let the unit break in two
    value = units.from_internal(line.value, line.kind)
    return [line.meaning, line.name, line.symbols(), line.numbers(units), value, unit]


def calculation(verifications: Iterable[Verification], units: Units) -> Table:
    """Each line once, in the order of working, and each utilisation after the lines that it needs."""
    rows: list[list[Cell]] = []
    flagged = []

    def add(lines: list[Symbol]) -> None:
        rows.extend(row for row in (calculation_line(line, units) for line in lines) if row not in rows)

    for verification in verifications:
        add(steps(term for term in (verification.demand, verification.capacity) if term is not None))
        if verification.verdict != "passes":
            flagged.append(len(rows))
        rows.append(_result(verification, units))
        if verification.life is not None:
            add(steps(verification.life.terms()))
    return Table(
        "", ("quantity", "symbol", "formula", "with numbers", "value", "unit"), rows, flagged=flagged
    )


def _item(finding: Finding, units: Units) -> ReportSection:
    verification = finding.verification
    where = [f"Under: {finding.vehicle}."] if finding.vehicle else []
    if finding.place is not None:
        x, y = map(units.text, finding.place)
        where = [f"At x = {x}, y = {y}, under: {finding.vehicle}."]
    return ReportSection(
        f"{verification.limit_state.capitalize()}: {verification.item}",
        [*where, calculation([verification], units)],
    )


def _about(method: Method) -> list[str]:
    return [f"{method.source}. {method.note}", *(f"Outside its range: {why}." for why in method.outside)]


def _capitalised(name: str) -> str:
    return name[0].upper() + name[1:]


def _by_the_model(check: DesignCheck, main_bars: str) -> ReportSection:
    findings = [finding for finding in check.findings if finding.main_bars == main_bars]
    items = [_item(finding, check.case.system) for finding in findings]
    title = f"Finite elements, main bars {main_bars}"
    return ReportSection(title, [*drawings.wheels_in_plan(check, findings), *items])


def _by_hand(check: DesignCheck, main_bars: str) -> ReportSection:
    """The hand method that decides."""
    units = check.case.system
    findings = [finding for finding in check.deciding.findings if finding.main_bars == main_bars]
    about = [_about(method) for method in check.methods[main_bars] if method.key == check.deciding.key]
    return ReportSection(
        f"{_capitalised(check.deciding.name)}, main bars {main_bars}",
        [
            *(about[0] if about else ()),
            *drawings.wheels_on_beam(check.spans, findings, units),
            *(_item(finding, units) for finding in findings),
        ],
    )


def _for_comparison(check: DesignCheck) -> Iterator[Table | Picture | ReportSection]:
    for main_bars in check.methods:
        if check.deciding.key != "refined":
            yield check.refined_table(main_bars)
        if (table := check.hand_table(main_bars)).rows:
            yield table
        yield from drawings.utilisations(check, main_bars)
        if check.deciding.key != "refined":
            yield _by_the_model(check, main_bars)
        for method in check.other_methods(main_bars):
            working = [calculation(method.verifications, check.case.system)] if method.verifications else []
            yield ReportSection(
                f"{_capitalised(method.name)}, main bars {main_bars}", [*_about(method), *working]
            )


def _sign_off(check: DesignCheck) -> SignOff:
    block = check.assumed.table.title_block or TitleBlock()
    basis = dict(check.basis)
    fields = {
        "Project": block.project,
        "Job number": block.job,
        "Revision": block.revision,
        "Deck": basis["deck"],
        "Code": basis["code"],
        "Method": check.deciding.name,
    }
    signatories = {"Designed by": block.designer, "Checked by": block.checker}
    return SignOff(fields, signatories, check.verdict, _STAMPS[check.verdict])


def report_page(check: DesignCheck) -> str:
    units = check.case.system
    basis = check.assumed
    summary: list[str | Table] = [check.check_table(check.deciding, main_bars) for main_bars in check.methods]
    further = (
        bound_table(check.findings),
        zone_table(check.findings),
        check.force_table(),
        check.life_table(),
        check.comparison_table(),
    )
    summary += [table for table in further if table.rows]
    summary += check.reasons()
    assumptions = [
        f"The verdict follows the {check.deciding.name} check. Any other is for comparison.",
        f"Numbers in formulas are in {units.force_name} and {units.length_name} unless marked otherwise.",
        "Code values and clause numbers come from secondary sources. Check them against the specification.",
        *check.notes,
        SCOPE,
    ]
    found = findings_plan(check.case, check.outline, check.stringer_lines)
    resolved = [inputs.deck_table(basis), inputs.vehicle_table(check), inputs.factor_table(basis)]
    working = _by_the_model if check.deciding.key == "refined" else _by_hand
    sections = [
        ReportSection("Verdict", summary),
        ReportSection("Basis", [replace(check.basis_table(), title=""), Bullets(assumptions)]),
        ReportSection("Deck and loads", [*deck_section(basis.deck, units), *found, *resolved]),
        *(working(check, main_bars) for main_bars in check.methods),
    ]
    if any(check.methods.values()):
        sections.append(ReportSection("Other methods, for comparison only", list(_for_comparison(check))))
    return page("Design check", sections, check, check.case, sign_off=_sign_off(check))

"""The report's parts, in the order that a checker reads them."""

from collections.abc import Mapping, Sequence
from itertools import groupby
from typing import Any

from fem_grid.analysis.envelopes import SIDES
from fem_grid.jobs.run.report import bars, graphs, inputs, maps
from fem_grid.jobs.run.result import Result
from fem_grid.jobs.run.tables import HEADLINES, described
from fem_grid.jobs.run.views import DeckResults, LoadResults
from fem_grid.plotting.page import Bullets, ReportSection, page
from fem_grid.table import Cell, Table, figure
from fem_grid.units import FORCE, MOMENT_PER_WIDTH, STRESS, Units

_BAR_NAMES = (
    "Bars are numbered by kind: M main, S supplemental, I intermediate, C cross, D diagonal and K crimp. "
    "A connector bears the names of the bars that it joins, as in M3/C20."
)
_LOADS_DRAWN = 4  # each takes most of a second
_POINTS_DRAWN = 4


def _governor(loads: Sequence[LoadResults], field: str, side: str) -> LoadResults:
    return (max if side == "max" else min)(loads, key=lambda loaded: loaded.value(field, side))


def _where(field: str, peak: Mapping[str, Any]) -> str:
    if field == "reaction":
        return peak["name"]
    place = ", ".join(figure(round(peak[axis], 9)) for axis in "xy")
    return f"({place}) {peak.get('name', '') if field not in ('face_mx', 'main_shear') else ''}".strip()


def _governing_table(result: Result, deck: DeckResults, loads: Sequence[LoadResults]) -> Table:
    names = [loaded.load.name for loaded in loads]
    several = len(loads) > 1
    placed = {loaded.load.name for loaded in loads if loaded.moves or loaded.load.vehicle}
    rows: list[list[Cell]] = []
    for field, extremes in groupby(result.tabulated.governing(names), lambda extreme: extreme.field):
        for number, (_, side, value, name, peak) in enumerate(extremes):
            row: list[Cell] = [HEADLINES[field] if number == 0 else "", side, value, deck.fields[field].unit]
            row.append(_where(field, peak))
            if several:
                row.append(name)
            if placed:
                row.append(described(peak["position"]) if name in placed else None)
            rows.append(row)
    note = (
        "Each value is the worst of all the loads, with their own factors."
        if several
        else result.tabulated.included(names[0])
    )
    if any(loaded.load.vehicle for loaded in loads):
        note += " A vehicle's place is that of the middle of its front axle."
    where = [f"x, y ({deck.length})"]
    if several:
        where.append("load")
    if placed:
        where.append(f"load at ({deck.length})")
    return Table("", ("", "", "value", "unit", *where), rows, note)


def _comparison(deck: DeckResults, loads: Sequence[LoadResults]) -> list[Table]:
    goals = [(field, side) for field in ("mx", "my", "w", "reaction") for side in SIDES]
    columns = ["load", *(f"{field} {side} ({deck.fields[field].unit})" for field, side in goals)]
    rows: list[list[Cell]] = []
    for loaded in loads:
        rows.append([loaded.load.name, *(loaded.value(*goal) for goal in goals)])
    return [Table("Load by load", columns, rows)] if len(loads) > 1 else []


def _conventions(units: Units, has_bars: bool) -> Bullets:
    length = units.length_name
    force = units.label(FORCE)
    conventions = [
        f"Length: {length}. Force: {force}. Stress: {units.label(STRESS)}. "
        f"Moment per unit width: {units.label(MOMENT_PER_WIDTH)}.",
        "x runs along the main bars, the strong direction; y runs across them.",
        "Loads and the deflection w are positive downward. A reaction is positive when the support "
        "pushes up.",
        "Sagging moments and tension are positive. In the plans, red is positive and blue negative.",
        "mx bends the main bars, my bends the deck across them, and mxy twists it. vx and vy are the "
        "shears that go with mx and my.",
    ]
    if has_bars:
        conventions.append(_BAR_NAMES)
    return Bullets(conventions)


def _equilibrium(loads: Sequence[LoadResults], units: Units) -> Table:
    rows = []
    for loaded in loads:
        applied, reactions = (loaded.summary["equilibrium"][key] for key in ("applied", "reactions"))
        rows.append([loaded.load.name, applied, reactions, float(f"{reactions - applied:.1e}")])
    force = units.label(FORCE)
    columns = ("load", f"on the deck ({force})", f"sum of reactions ({force})", f"difference ({force})")
    return Table(
        "", columns, rows, "Of each load's governing positions, the one at which the two differ most."
    )


def _reactions(loaded: LoadResults) -> Table:
    sides = SIDES if loaded.moves else SIDES[:1]
    unit = loaded.deck.fields["reaction"].unit
    rows = []
    for name, forces in loaded.summary["reactions"].items():
        rows.append([name, *(loaded.tidy("reaction", forces[side]) for side in sides)])
    columns = ["support", *(f"{side if loaded.moves else 'reaction'} ({unit})" for side in sides)]
    return Table("The whole reaction of each support", columns, rows)


def _load_section(result: Result, loaded: LoadResults, drawn: bool) -> ReportSection:
    title = f'Load "{loaded.load.name}"'
    peaks = result.tabulated.every_peak(loaded.load.name)
    others = result.tabulated.detail_tables(loaded.load.name)
    members = bars.member_tables(loaded)
    if not drawn:
        return ReportSection(title, [peaks, *others, *members, _reactions(loaded)], folded=True)
    blocks: list[Any] = [maps.governing_plans(result, loaded)] if loaded.moves or loaded.load.vehicle else []
    blocks += [maps.contour_plans(result, loaded), graphs.section_graphs(loaded)]
    if members:
        blocks += [bars.bar_plans(result, loaded), *members]
    if loaded.summary.get("sharing", {}).get("effective_width"):
        blocks.append(bars.sharing_graph(loaded))
    return ReportSection(
        title, [*blocks, *others, _reactions(loaded), *graphs.reaction_graphs(loaded), peaks]
    )


def _load_sections(result: Result, loads: Sequence[LoadResults]) -> list[ReportSection]:
    """Pictures go first to the loads that govern, and then to the others in their order."""
    governing = [_governor(loads, field, side).index for side in SIDES for field in ("mx", "my")]
    drawn = list(dict.fromkeys([*governing, *range(len(loads))]))[:_LOADS_DRAWN]
    sections = [_load_section(result, loaded, True) for loaded in loads if loaded.index in drawn]
    if others := [_load_section(result, loaded, False) for loaded in loads if loaded.index not in drawn]:
        why = "None of these governs a bending moment. To draw one: fem-grid view DIR --load NAME."
        sections.append(ReportSection("Other loads", [why, *others]))
    return sections


def _influence(deck: DeckResults) -> list[ReportSection]:
    if "w_influence" not in deck.variables:
        return []
    count = len(deck.places["point"].x)
    pictures = [maps.influence_plans(deck, index) for index in range(min(count, _POINTS_DRAWN))]
    rest = ["The other points' surfaces are in result.nc."] if count > _POINTS_DRAWN else []
    return [ReportSection("Influence surfaces", [*pictures, *rest])]


def report_page(result: Result) -> str:
    deck = DeckResults(result.case, result.summary(), result.variables)
    loads = deck.loaded()
    units = result.case.system
    given: list[Any] = [inputs.deck_table(deck), maps.layout_plan(deck), inputs.support_table(deck)]
    given += [*result.tabulated.stress_sections(), *result.tabulated.found_supports()]
    given += [inputs.load_table(loads), *inputs.vehicle_tables(deck), *inputs.patch_tables(deck)]
    sections = [
        ReportSection("Governing values", [_governing_table(result, deck, loads), *_comparison(deck, loads)]),
        ReportSection("Inputs", given),
        ReportSection("Assumptions", [Bullets(deck.summary["assumptions"])]),
        ReportSection("Units and signs", [_conventions(units, "bar" in deck.places)]),
        ReportSection("Equilibrium", [_equilibrium(loads, units)]),
        *_load_sections(result, loads),
        *_influence(deck),
    ]
    return page("Deck analysis", sections, result, result.case)

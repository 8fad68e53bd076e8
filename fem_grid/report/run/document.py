"""The report's parts, in the order that a checker reads them."""

from collections.abc import Mapping, Sequence
from itertools import groupby
from typing import Any

from fem_grid.report.page import Bullets, Section, page
from fem_grid.report.run import graphs, grillage, inputs, maps
from fem_grid.report.run.subject import Deck, Loaded
from fem_grid.studies.respond import SIDES
from fem_grid.studies.result import HEADLINES, Result, described
from fem_grid.table import Cell, Table, figure
from fem_grid.units import FORCE, MOMENT_PER_WIDTH, STRESS, Units

_BAR_NAMES = (
    "Bars are numbered by kind: M main, S supplemental, I intermediate, C cross, D diagonal and K crimp. "
    "A connector bears the names of the bars that it joins, as in M3/C20."
)
_LOADS_DRAWN, _POINTS_DRAWN = 4, 4  # each takes a second or so


def _governor(loads: Sequence[Loaded], field: str, side: str) -> Loaded:
    return (max if side == "max" else min)(loads, key=lambda loaded: loaded.value(field, side))


def _where(field: str, peak: Mapping[str, Any]) -> str:
    if field == "reaction":
        return peak["name"]
    place = ", ".join(figure(round(peak[axis], 9)) for axis in "xy")
    return f"({place}) {peak.get('name', '') if field != 'face_mx' else ''}".strip()


def _governing_table(deck: Deck, loads: Sequence[Loaded]) -> Table:
    names, several = [loaded.load.name for loaded in loads], len(loads) > 1
    placed = {loaded.load.name for loaded in loads if loaded.moves or loaded.load.vehicle}
    rows: list[list[Cell]] = []
    for field, extremes in groupby(deck.result.governing(names), lambda own: own.field):
        for number, (_, side, value, name, peak) in enumerate(extremes):
            stood = described(peak["position"]) if name in placed else None
            cause = [_where(field, peak), *[name] * several, *[stood] * bool(placed)]
            rows.append([HEADLINES[field] * (not number), side, value, deck.fields[field].unit, *cause])
    note = (
        "Each value is the worst of all the loads, with their own factors."
        if several
        else deck.result.included(names[0])
    )
    if any(loaded.load.vehicle for loaded in loads):
        note += " A vehicle's place is that of the middle of its front axle."
    where = [f"x, y ({deck.length})", *["load"] * several, *[f"load at ({deck.length})"] * bool(placed)]
    return Table("", ("", "", "value", "unit", *where), rows, note)


def _comparison(deck: Deck, loads: Sequence[Loaded]) -> list[Table]:
    goals = [(field, side) for field in ("mx", "my", "w", "reaction") for side in SIDES]
    columns = ["load", *(f"{field} {side} ({deck.fields[field].unit})" for field, side in goals)]
    rows: list[list[Cell]] = [
        [loaded.load.name, *(loaded.value(*goal) for goal in goals)] for loaded in loads
    ]
    return [Table("Load by load", columns, rows)] * (len(loads) > 1)


def _conventions(units: Units, bars: bool) -> Bullets:
    length, force = units.length_name, units.label(FORCE)
    return Bullets(
        [
            f"Length: {length}. Force: {force}. Stress: {units.label(STRESS)}. "
            f"Moment per unit width: {units.label(MOMENT_PER_WIDTH)}.",
            "x runs along the main bars, the strong direction; y runs across them.",
            "Loads and the deflection w are positive downward. A reaction is positive when the support "
            "pushes up.",
            "Sagging moments and tension are positive. In the plans, red is positive and blue negative.",
            "mx bends the main bars, my bends the deck across them, and mxy twists it. vx and vy are the "
            "shears that go with mx and my.",
            *[_BAR_NAMES] * bars,
        ]
    )


def _equilibrium(loads: Sequence[Loaded], units: Units) -> Table:
    rows = []
    for loaded in loads:
        applied, reactions = (loaded.figures["equilibrium"][key] for key in ("applied", "reactions"))
        rows.append([loaded.load.name, applied, reactions, float(f"{reactions - applied:.1e}")])
    force = units.label(FORCE)
    columns = ("load", f"on the deck ({force})", f"sum of reactions ({force})", f"difference ({force})")
    return Table(
        "", columns, rows, "Of each load's governing positions, the one at which the two differ most."
    )


def _reactions(loaded: Loaded) -> Table:
    sides, unit = SIDES if loaded.moves else SIDES[:1], loaded.deck.fields["reaction"].unit
    rows = [
        [name, *(loaded.tidy("reaction", own[side]) for side in sides)]
        for name, own in loaded.figures["reactions"].items()
    ]
    columns = ["support", *(f"{side if loaded.moves else 'reaction'} ({unit})" for side in sides)]
    return Table("The whole reaction of each support", columns, rows)


def _load_section(loaded: Loaded, drawn: bool) -> Section:
    deck, title = loaded.deck, f'Load "{loaded.load.name}"'
    peaks, others = deck.result.every_peak(loaded.load.name), deck.result.detail_tables(loaded.load.name)
    members = grillage.member_tables(loaded)
    if not drawn:
        return Section(title, [peaks, *others, *members, _reactions(loaded)], folded=True)
    blocks: list[Any] = [maps.governing_plans(loaded)] if loaded.moves or loaded.load.vehicle else []
    blocks += [maps.contour_plans(loaded), graphs.section_graphs(loaded)]
    if members:
        blocks += [grillage.bar_plans(loaded), *members]
    if loaded.figures.get("sharing", {}).get("effective_width"):
        blocks.append(grillage.sharing_graph(loaded))
    return Section(title, [*blocks, *others, _reactions(loaded), *graphs.reaction_graphs(loaded), peaks])


def _load_sections(loads: Sequence[Loaded]) -> list[Section]:
    """Pictures go first to the loads that govern, and then to the others in their order."""
    governing = [_governor(loads, field, side).index for side in SIDES for field in ("mx", "my")]
    drawn = list(dict.fromkeys([*governing, *range(len(loads))]))[:_LOADS_DRAWN]
    sections = [_load_section(loaded, True) for loaded in loads if loaded.index in drawn]
    if others := [_load_section(loaded, False) for loaded in loads if loaded.index not in drawn]:
        why = "None of these governs a bending moment. To draw one: fem-grid view DIR --load NAME."
        sections.append(Section("Other loads", [why, *others]))
    return sections


def _influence(deck: Deck) -> list[Section]:
    if "w_influence" not in deck.result.variables:
        return []
    count = len(deck.places["point"].x)
    pictures = [maps.influence_plans(deck, index) for index in range(min(count, _POINTS_DRAWN))]
    rest = ["The other points' surfaces are in result.nc."] * (count > _POINTS_DRAWN)
    return [Section("Influence surfaces", [*pictures, *rest])]


def run_page(result: Result) -> str:
    deck = Deck(result)
    loads, units = deck.loaded(), result.case.system
    given: list[Any] = [inputs.deck_table(deck), maps.layout_plan(deck), inputs.support_table(deck)]
    given += [inputs.load_table(loads), *inputs.vehicle_tables(deck), *inputs.patch_tables(deck)]
    sections = [
        Section("Governing values", [_governing_table(deck, loads), *_comparison(deck, loads)]),
        Section("Inputs", given),
        Section("Assumptions", [Bullets(deck.summary["assumptions"])]),
        Section("Units and signs", [_conventions(units, "bar" in deck.places)]),
        Section("Equilibrium", [_equilibrium(loads, units)]),
        *_load_sections(loads),
        *_influence(deck),
    ]
    return page("Deck analysis", sections, result.warnings, result.case)

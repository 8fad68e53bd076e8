"""Fetzer's fatigue test of a whole panel, section 5.2.3: its compliance, and the order of its cracks."""

from collections.abc import Sequence

import numpy as np

from fem_grid.analysis.engine import analyse
from fem_grid.build.details import detail_of
from fem_grid.build.models import held_down
from fem_grid.case.case import Case
from fem_grid.deck.bars import Break
from fem_grid.fatigue.tally import Material
from fem_grid.jobs.sequence.deck import CrackingDeck, Loading
from fem_grid.jobs.sequence.progression import Progression
from fem_grid.protocol import FORCE, Array
from fem_grid.validation.comparison import CALIBRATED, PREDICTED, ComparedValue, Comparison, recorded
from fem_grid.validation.laboratory import Rig
from fem_grid.validation.load_tests import read_campaign
from fem_grid.validation.predict import deflection_rows, on_the_steel, rebuilt
from fem_grid.validation.sources import printed_rows

_SOURCE = "Fetzer 2013, section 5.2.3 and Tables 5.11 and 5.12"
_TEST = "79"  # whose rig and load range it had
_GAUGES = np.array([-30.0, 30.0])  # under the outer main bar: the one in the span of the first crack counts
_DETAILS = (
    {"name": "main bars", "curve": "AASHTO-B", "stress": "connector_main_stress"},
    {"name": "cross bars", "curve": "Fetzer-1-mean"},
)
_MAIN_BARS = {"M1": "outer main bar", "M2": "inner main bar"}

_TOO_STIFF = "The model is too stiff at this free edge, as it is in the static test 79 on the same rig."
_NOT_ONE_BAR = (
    "By then the outer bar had cracked on both sides of the stringer, and the inner one had begun to."
)
_BREAKING_UP = "The rig had become unstable, with large rotations, which a linear model does not follow."


def _cracks(case: Case, patches: Array) -> list[Break]:
    """The sequence under a pulsating load, until the inner main bar breaks."""
    analysis = analyse(case)
    loads = analysis.model.loads(patches[None])

    def damage(stresses: Array, material: Material) -> tuple[Array, Array]:
        ranges = np.abs(stresses[:, 0])
        return material.curve.damage_each(ranges), ranges

    state = analysis.solver.solve(loads)
    loading = Loading(loads, np.zeros(1, int), damage, lambda at, steel: damage(at.rows @ state, steel)[0])
    deck = CrackingDeck(analysis, [detail_of(table, case) for table in case.detail], loading)
    cracks = []
    for step in Progression(deck):
        cracks.append(deck.breaks.as_damage(step.part))
        if cracks[-1].part == "M2":
            break
    return cracks


def _compliance(case: Case, rig: Rig, patches: Array, cracks: Sequence[Break]) -> float:
    analysis = analyse(case.replace(damage=[{"bar": one.part, "x": one.x, "y": one.y} for one in cracks]))
    gauge = _GAUGES[[int(not cracks or (cracks[0].x or 0) > 0)]]
    deflection = deflection_rows(analysis, rig, gauge, np.zeros(1)) @ analysis.solver.states(patches[None])
    return float(deflection[0, 0] / patches[:, FORCE].sum())


def _order(cracks: Sequence[Break]) -> Comparison:
    kinds = ["cross bars" if one.part.startswith("C") else _MAIN_BARS.get(one.part) for one in cracks]
    ours = list(dict.fromkeys(filter(None, kinds)))
    his = [row["cracked"] for row in printed_rows("fetzer-2013/tables-5-11-and-5-12") if row["cracked"]]
    rows = [
        ComparedValue(f"{kind}: place in the order", n, ours.index(kind) + 1, 0)
        for n, kind in enumerate(his, 1)
    ]
    listed = ", ".join(f"{one.part} ({one.x:g}, {one.y:g})" for one in cracks[:10])
    note = (
        "His outer main bar cracked beside the middle stringer, first on one side and then on the other. "
        "Cross bars followed under the tires, and the inner main bar broke last. Our first cracks, with x "
        f"and y in inches, are {listed}; the inner main bar is crack {len(cracks)}. So our first cross bars "
        "crack by the stringer, where his were in concrete, and not under the tires. The main bars have no "
        "published curve. They are given category B, the best that his outer bar passed in this test, and "
        "the order depends on that."
    )
    return Comparison("The order in which a panel's bars cracked", _SOURCE, rows, note, CALIBRATED)


def comparisons() -> list[Comparison]:
    campaign = read_campaign(None)
    test = campaign.tests[_TEST]
    specimen = campaign.specimens[test.rig.specimen]
    case = held_down(rebuilt(test.rig, specimen, "grillage")).replace(detail=_DETAILS)
    patches = on_the_steel(analyse(case), test.patches, specimen.width)
    cracks = _cracks(case, patches)
    intact, one_bar, end = (_compliance(case, test.rig, patches, cracks[:n]) for n in (0, 1, len(cracks)))
    table = printed_rows("fetzer-2013/tables-5-11-and-5-12")
    his = {row["cycles"]: row["compliance_in_per_kip"] for row in table}
    cracked = (his[1_100_000] + his[1_200_000]) / 2

    def row(what: str, measured: float, computed: float, reason: str) -> ComparedValue:
        return ComparedValue(what, measured, computed, 0.15, recorded(reason, f"cracked panel: {what}"))

    rows = [
        row("intact, in/kip", his[10], intact, _TOO_STIFF),
        row("one bar cracked, in/kip", cracked, one_bar, f"{_TOO_STIFF} {_NOT_ONE_BAR}"),
        ComparedValue("one bar cracked, over intact", cracked / his[10], one_bar / intact, 0.15),
        row("the inner bar cracked too, in/kip", his[1_350_000], end, _BREAKING_UP),
    ]
    note = (
        "Compliance is the outer main bar's deflection at midspan over the whole load. Ours is that of the "
        "grillage after the cracks of its own sequence, with its supports held down."
    )
    return [Comparison("Compliance of a panel as it cracks", _SOURCE, rows, note, PREDICTED), _order(cracks)]

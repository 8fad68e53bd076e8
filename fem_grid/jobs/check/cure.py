"""The edge beam that a deck needs where its edges govern."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from math import ceil, floor, log10
from typing import Any

from fem_grid.analysis.engine import Analysis
from fem_grid.analysis.responses import CheckedResponse
from fem_grid.build.basis import EDGE_BEAMS, Basis
from fem_grid.build.check_loads import Crossing
from fem_grid.build.edges import with_edge_beams
from fem_grid.build.plan import plan_of
from fem_grid.case.case import Case
from fem_grid.jobs.check.finding import Finding
from fem_grid.jobs.check.refined import analysed, verify
from fem_grid.jobs.check.zones import by_zone
from fem_grid.units import BEAM_RIGIDITY, INERTIA, LENGTH, Units

_AS_INTERIOR = 1.1  # an edge within this of the interior has nothing left to gain
_AIM = 0.97  # of the goal, so that the next trial lands on the safe side
_CLOSE = 0.92  # of the goal: a trial between this and the goal ends the search
_TRIALS = 4

Item = tuple[str, str, str]


@dataclass(frozen=True)
class Cure:
    """A beam of stiffness `ei` at each `y`. With no `ei`, none that was tried is enough."""

    y: tuple[float, ...]
    ei: float | None
    modulus: float
    what: str  # the items that it was sized for
    edge_utilisation: float  # of those, with the beams
    interior_utilisation: float  # without them, of any item
    is_further: bool  # whether the deck has edge beams already

    def record(self, units: Units) -> dict[str, Any]:
        return {
            "y": [units.from_internal(y, LENGTH) for y in self.y],
            "ei": self.ei and units.from_internal(self.ei, BEAM_RIGIDITY),
            "edge_utilisation": self.edge_utilisation,
            "interior_utilisation": self.interior_utilisation,
        }

    def sentence(self, units: Units) -> str:
        inside = f"The interior {'fails too, at' if self.interior_utilisation > 1 else 'passes, at'} "
        inside += f"{self.interior_utilisation:.3g}"
        inside += ", which no edge beam cures." if self.interior_utilisation > 1 else "."
        if self.ei is None:
            return f"An edge fails, and no edge beam that was tried cures it. {inside}"
        places = " and ".join(units.text(y) for y in self.y)
        return (
            f"{'An' if self.is_further else 'A bare'} edge fails. "
            f"{'A further' if self.is_further else 'An'} [[edge_beam]] with ei = "
            f"{units.text(self.ei, BEAM_RIGIDITY)} (I = {units.text(self.ei / self.modulus, INERTIA)}) at "
            f"y = {places} brings {self.what} there down to {self.edge_utilisation:.3g}. {inside}"
        )


def _item(finding: Finding) -> Item:
    return finding.main_bars, finding.verification.limit_state, finding.verification.item


def _goals(findings: Sequence[Finding]) -> dict[Item, float]:
    """For each item that fails at an edge, the utilisation that a beam should bring it to."""
    goals = {}
    for finding in findings:
        inside = finding.utilisation_in("interior") or 0.0
        goal = 1.0 if inside <= 1 else _AS_INTERIOR * inside
        is_a_beam = finding.verification.item.startswith(EDGE_BEAMS)
        if (finding.utilisation_in("edge") or 0.0) > goal and not is_a_beam:
            goals[_item(finding)] = goal
    return goals


def _edge_gauges(
    analysis: Analysis, wanted: set[tuple[str, str]], gauges: list[CheckedResponse]
) -> list[CheckedResponse]:
    chosen = (gauge for gauge in gauges if (gauge.limit_state, gauge.item) in wanted)
    return [gauge for gauge in by_zone(analysis, chosen) if gauge.zone == "edge"]


def _at_edges(case: Case, basis: Basis, traffic: Sequence[Crossing], items: set[Item]) -> dict[Item, float]:
    """The utilisation of these items at the edges."""
    found = {}
    for crossing in traffic:
        if wanted := {(state, item) for main_bars, state, item in items if main_bars == crossing.main_bars}:
            analysis = analysed(case, basis, crossing)
            states = {state for state, _ in wanted}
            for finding in verify(analysis, basis, crossing, states, partial(_edge_gauges, analysis, wanted)):
                found[_item(finding)] = finding.verification.utilisation or 0.0
    return {item: found[item] for item in items}


def _rounded_up(ei: float, units: Units) -> float:
    """To two figures in the case's units, so that the beam that is printed is the one that was tried."""
    step = units.size(BEAM_RIGIDITY) * 10 ** (floor(log10(units.from_internal(ei, BEAM_RIGIDITY))) - 1)
    return step * ceil(ei / step)


def edge_cure(
    case: Case, basis: Basis, traffic: Sequence[Crossing], findings: Sequence[Finding]
) -> Cure | None:
    """The beams that bring what fails at an edge to 1, or near to the interior if that fails too.

    A beam and the edge share a wheel as two springs do, so 1/utilisation is nearly linear in its EI.
    """
    goals = _goals(findings)
    if not goals or case.layout is None:  # a mesh takes no edge beam
        return None
    plan = plan_of(case, basis.deck)
    places = plan.free_edges
    span = max(plan.spans, default=plan.end - plan.start)
    assert basis.deck.rigidity is not None
    at_edges = {_item(finding): finding.utilisation_in("edge") or 0.0 for finding in findings}
    neediest = max(goals, key=lambda item: at_edges[item] / goals[item])
    bare = at_edges[neediest] / goals[neediest]
    inside = max(finding.utilisation_in("interior") or 0.0 for finding in findings)
    if inside > 1:  # no beam makes it pass, so spare the search for every item
        goals = {neediest: goals[neediest]}
    edge = basis.deck.rigidity.dx * basis.deck.rigidity.spread(span)  # about the EI that a bare edge offers
    tried = [(0.0, 1 / bare)]  # each EI, and the least of goal over utilisation
    enough: dict[float, float] = {}
    ei = edge * (bare / _AIM - 1)
    for _ in range(_TRIALS):
        ei = _rounded_up(ei, basis.units)
        found = _at_edges(with_edge_beams(case, places, ei), basis, traffic, set(goals))
        margin = min(goals[item] / found[item] for item in goals)
        if margin >= 1:
            enough[ei] = max(found.values())
        last_ei, last_margin = tried[-1]
        if 1 <= margin <= 1 / _CLOSE or (margin - last_margin) * (ei - last_ei) <= 0:
            break
        tried.append((ei, margin))
        wanted = ei + (1 / _AIM - margin) * (ei - last_ei) / (margin - last_margin)
        ei = min(max(wanted, ei / 4), 8 * ei)
    least = min(enough, default=None)
    left = max(found.values()) if least is None else enough[least]
    what = "{1} ({2})".format(*neediest) if len(goals) == 1 else "what fails"
    return Cure(tuple(places), least, basis.deck.modulus, what, left, inside, bool(case.edge_beam))

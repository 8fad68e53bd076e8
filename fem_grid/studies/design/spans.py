"""The longest span for each deck, direction and limit state."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from math import ceil, floor

from fem_grid.case.case import Case
from fem_grid.case.deck import Deck
from fem_grid.case.layout import Layout
from fem_grid.deck.catalogue import CATALOGUE, named_deck
from fem_grid.errors import InputError, folded, within
from fem_grid.parallel import cores, side_by_side
from fem_grid.progress import track
from fem_grid.quantities import MILLIMETRE
from fem_grid.studies.analysis import Analysis, plan_of
from fem_grid.studies.design.basis import Basis, basis_of, table_of
from fem_grid.studies.design.check import model_warnings
from fem_grid.studies.design.refined import Finding, analysed, load_warnings, verify
from fem_grid.studies.design.roots import longest_passing
from fem_grid.studies.design.span_table import Limit, SpanRow, SpanTable
from fem_grid.studies.design.traffic import Crossing, crossings
from fem_grid.table import Table
from fem_grid.units import KIP_IN, LENGTH, Units

_USUAL_LAYOUT = {"span": "60 in", "width": "120 in"}  # the panel of Fetzer's chapter 7
_FIRST_TRY = 48.0
_SPANS = (6.0, 600.0)  # inch: beyond these, a span is a mistake in units
_SHORTEST_SLENDER = 36.0  # Fetzer's bound on treating a bar as a slender beam
_FIXED_KERBS = (
    "The kerbs stay at their x as the spans change, so the trucks may not reach all of a longer deck. "
    "Leave out the roadway for a table that holds wherever they run."
)


def _stretched(case: Case, span: float) -> Case:
    """The case with its longest span this long. Stringers and regions move in proportion; overhangs stay."""
    assert case.layout is not None
    units, places = case.system, case.layout.support_places(case.system)
    factor = span / max(right - left for left, right in pairwise(places))

    def moved(x: float | str) -> float:
        inside = min(max(at := units.length(x), places[0]), places[-1])
        return units.show(places[0] + factor * (inside - places[0]) + at - inside, LENGTH)

    supports = tuple(moved(units.show(place, LENGTH)) for place in places)
    tables = {
        "layout": case.layout.model_copy(update={"supports": supports, "span": None, "spans": None}),
        "support": tuple(
            own if own.x is None else own.model_copy(update={"x": moved(own.x)}) for own in case.support
        ),
        "region": tuple(
            own if own.x is None else own.model_copy(update={"x": tuple(map(moved, own.x))})
            for own in case.region
        ),
    }
    return case.model_copy(update=tables)


@dataclass
class _Trials:
    """One deck in one direction, at any whole number of steps."""

    case: Case
    basis: Basis
    crossing: Crossing
    step: float
    warnings: list[str] = field(default_factory=list)
    _analyses: dict[int, Analysis] = field(default_factory=dict)

    def findings(self, steps: int, limit_state: str) -> list[Finding]:
        if steps not in self._analyses:
            with within(f"at a span of {self.basis.units.text(steps * self.step)}"):
                analysis = analysed(_stretched(self.case, steps * self.step), self.basis, self.crossing)
                self.warnings += load_warnings(analysis, self.basis, self.crossing)
            self.warnings += model_warnings(analysis, self.basis)
            self._analyses[steps] = analysis
        return verify(self._analyses[steps], self.basis, self.crossing, [limit_state])

    def limit(self, limit_state: str, least: int, most: int) -> Limit:
        found: dict[int, list[Finding]] = {}

        def worst(steps: int) -> tuple[float, str]:
            if steps not in found:
                found[steps] = self.findings(steps, limit_state)
            return max((own.verification.utilisation or 0.0, own.verification.item) for own in found[steps])

        # Shear hardly grows with the span, so it seldom needs more than the longest.
        first = most if limit_state == "shear" else min(max(round(_FIRST_TRY / self.step), least), most)
        made = worst(first)[0] > 0
        checks = [finding.verification for finding in found[first]]
        missing = tuple(dict.fromkeys(own.missing for own in checks if own.utilisation is None))
        if not made:
            return Limit(None, "not checked", None, missing, {})
        steps = longest_passing(lambda steps: worst(steps)[0], least, most, first)
        tried = {own * self.step: worst(own)[0] for own in sorted(found)}
        if steps is None:
            return Limit(None, "none", worst(least)[1], missing, tried)
        status = "at least" if steps == most else "found"
        return Limit(steps * self.step, status, worst(min(steps + 1, most))[1], missing, tried)

    def row(self, least: int, most: int) -> SpanRow:
        limits = {state: self.limit(state, least, most) for state in self.basis.limit_states}
        self._analyses.clear()
        return SpanRow(self.basis.deck.name, self.crossing.main_bars, limits)


def _steps(case: Case) -> tuple[float, int, int]:
    """The step, and the least and the most of them."""
    table, units = table_of(case), case.system
    usual = 1.0 if units is KIP_IN else 25 * MILLIMETRE
    step = usual if table.span_step is None else units.length(table.span_step)
    shortest, longest = sorted(map(units.length, table.span_range))
    if shortest < _SPANS[0] or longest > _SPANS[1]:
        raise InputError(
            "check.span_range must lie within {} to {}. Check its unit.".format(*map(units.text, _SPANS))
        )
    least, most = ceil(shortest / step - 1e-6), floor(longest / step + 1e-6)
    if step < 0.01 or least > most:
        raise InputError(
            f"check.span_step is {units.text(step)}, which does not suit span_range. Check its unit."
        )
    return step, least, most


def _decks(case: Case, names: Sequence[str] | str | None) -> Iterator[Deck]:
    names = names or table_of(case).decks or ("all" if case.deck is None else ())
    if not names and case.deck is not None:
        yield case.deck
    listed = [names] if isinstance(names, str) else names
    with within("decks"):
        known = [
            own
            for name in listed
            for own in (CATALOGUE if folded(name) == "all" else [named_deck(name).name])
        ]
    yield from (Deck(type=name) for name in dict.fromkeys(known))


def _laid_out(case: Case) -> Case:
    for name, what in (("mesh", "A mesh"), ("damage", "Damage")):
        if case.given(name):
            raise InputError(
                f"{what} cannot be stretched to other spans. Remove {name}, or use `fem-grid check`."
            )
    if table_of(case).span is not None:
        raise InputError("check.span does not apply to a span table. Give check.span_range.")
    if case.layout is None:
        return case.model_copy(update={"layout": Layout.from_keys(_USUAL_LAYOUT)})
    return case


def _layout_statement(case: Case, basis: Basis, step: float, least: int, most: int) -> list[tuple[str, str]]:
    plan, text = plan_of(case, basis.deck), basis.units.text
    if not plan.spans or len(plan.holding) < len(plan.supports):
        raise InputError(
            "layout: a span table needs two stringers or more, and none that is free. Use an overhang."
        )
    equal = max(plan.spans) - min(plan.spans) < 0.01
    count = "a simple span" if len(plan.spans) == 1 else f"{len(plan.spans)} continuous spans"
    return [
        ("layout", f"{count}{'' if equal else ' in proportion to the longest'}, {text(plan.width)} wide"),
        ("model", f"finite-element {case.model.kind}"),
        ("spans tried", f"{text(least * step)} to {text(most * step)}, in steps of {text(step)}"),
    ]


def _row_warnings(row: SpanRow, units: Units) -> Iterator[str]:
    for state, limit in row.limits.items():
        yield from (
            f"Not checked: some or all of {state}. To check it, {missing}." for missing in limit.missing
        )
        if limit.span and limit.span < _SHORTEST_SLENDER - 1e-6:
            yield (
                f"Under {units.text(_SHORTEST_SLENDER)}, main bars are too deep to act as slender beams, "
                "and no test backs the model. Take such spans as estimates."
            )


def longest_spans(case: Case, decks: Sequence[str] | str | None = None) -> SpanTable:
    laid_out, (step, least, most) = _laid_out(case), _steps(case)
    cases = [laid_out.model_copy(update={"deck": deck}) for deck in _decks(case, decks)]
    bases = [basis_of(own) for own in cases]
    traffic = crossings(case, bases[0].table, every_direction=True)
    statements = (*_layout_statement(cases[0], bases[0], step, least, most), *bases[0].statements(traffic))
    pending = [
        _Trials(own, basis, crossing, step)
        for own, basis in zip(cases, bases, strict=True)
        for crossing in traffic
    ]
    rows: list[SpanRow] = []
    with track("Decks and directions", len(pending)) as advance:
        for first in range(0, len(pending), cores()):
            rows += (
                done := side_by_side(lambda trials: trials.row(least, most), pending[first : first + cores()])
            )
            advance(len(done))
    warnings = [
        text
        for trials, row in zip(pending, rows, strict=True)
        for text in (*trials.basis.warnings, *trials.warnings, *_row_warnings(row, case.system))
    ]
    if any(load.roadway for own in traffic if own.main_bars == "transverse" for load in own.design):
        warnings.append(_FIXED_KERBS)
    described = Table("Decks", ("", ""), [row for basis in bases for row in basis.deck_statements()])
    return SpanTable(case, statements, described, tuple(rows), tuple(dict.fromkeys(warnings)))

"""The longest span for each deck, direction and limit state."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain

from fem_grid.analysis.engine import Analysis
from fem_grid.build.basis import Basis
from fem_grid.build.check import basis_of
from fem_grid.build.check_loads import Crossing, crossings
from fem_grid.build.plan import plan_of
from fem_grid.build.spans import decks_to_try, span_steps, stretched, with_layout
from fem_grid.case.case import Case
from fem_grid.codes.design import Verification
from fem_grid.errors import InputError, within
from fem_grid.jobs.check.finding import Finding
from fem_grid.jobs.check.hand import hand_methods, hand_warnings
from fem_grid.jobs.check.methods import chosen, verify_by_method
from fem_grid.jobs.check.refined import analysed, load_warnings
from fem_grid.jobs.check.warnings import model_warnings
from fem_grid.jobs.spans.result import Limit, SpanRow, SpanTable
from fem_grid.jobs.spans.roots import longest_passing
from fem_grid.parallel import cores, side_by_side
from fem_grid.progress import track
from fem_grid.table import Table, listed
from fem_grid.units import Units

_FIRST_TRY = 48.0
_SHORTEST_SLENDER = 36.0  # Fetzer's bound on treating a bar as a slender beam
_FIXED_KERBS = (
    "The kerbs stay at their x as the spans change, so the trucks may not reach all of a longer deck. "
    "Leave out the roadway for a table that holds wherever they run."
)


@dataclass
class _Trials:
    """One deck in one direction, at any whole number of steps."""

    case: Case
    basis: Basis
    crossing: Crossing
    step: float
    warnings: list[str] = field(default_factory=list)
    _analyses: dict[int, Analysis] = field(default_factory=dict)
    _model_warnings: dict[int, list[str]] = field(default_factory=dict)
    _findings: dict[tuple[int, str], list[Finding]] = field(default_factory=dict)

    def analysis(self, steps: int) -> Analysis:
        if steps not in self._analyses:
            with within(f"at a span of {self.basis.units.text(steps * self.step)}"):
                analysis = analysed(stretched(self.case, steps * self.step), self.basis, self.crossing)
                self.warnings += load_warnings(analysis, self.basis, self.crossing)
            self._model_warnings[steps] = model_warnings(analysis, self.basis)
            self._analyses[steps] = analysis
        return self._analyses[steps]

    def checks(self, steps: int, limit_state: str) -> list[Verification]:
        if (steps, limit_state) not in self._findings:
            found = verify_by_method(self.analysis(steps), self.basis, self.crossing, [limit_state])
            self._findings[steps, limit_state] = found
        return [finding.verification for finding in self._findings[steps, limit_state]]

    def limit(self, limit_state: str, least: int, most: int, trucks_per_day: float | None = None) -> Limit:
        """For fatigue, `trucks_per_day` replaces the case's own traffic."""

        def utilisation(check: Verification) -> float:
            if trucks_per_day and check.life:
                return check.life.utilisation(trucks_per_day)
            return check.utilisation or 0.0

        def worst(steps: int) -> tuple[float, str]:
            return max((utilisation(check), check.item) for check in self.checks(steps, limit_state))

        def analysed_before() -> list[int]:
            return sorted(steps for steps, state in self._findings if state == limit_state)

        first = self.first_try(limit_state, least, most)
        checks = self.checks(first, limit_state)
        if not checks:
            return Limit(None, "left out", None, (), {})
        missing = tuple(dict.fromkeys(check.missing for check in checks if check.utilisation is None))
        if not worst(first)[0]:
            return Limit(None, "not checked", None, missing, {})
        steps = longest_passing(lambda steps: worst(steps)[0], least, most, first, analysed_before())
        tried = {count * self.step: worst(count)[0] for count in analysed_before()}
        if steps is None:
            return Limit(None, "none", worst(least)[1], missing, tried)
        status = "at least" if steps == most else "found"
        return Limit(steps * self.step, status, worst(min(steps + 1, most))[1], missing, tried)

    def first_try(self, limit_state: str, least: int, most: int) -> int:
        """Shear hardly grows with the span, so it seldom needs more than the longest."""
        return most if limit_state == "shear" else min(max(round(_FIRST_TRY / self.step), least), most)

    def leaves_out(self, span: float | None) -> tuple[str, ...]:
        """What a hand method does not check. Its warnings at this span are noted too."""
        if self.basis.table.method == "refined":
            return ()
        analysis = self.analysis(round(span / self.step) if span else min(self._analyses))
        method = chosen(hand_methods(analysis, self.basis, self.crossing), self.basis)
        self.warnings += hand_warnings(analysis, self.basis, [method])
        return tuple(method.leaves_out)

    def row(self, least: int, most: int) -> SpanRow:
        limits = {state: self.limit(state, least, most) for state in self.basis.limit_states}
        levels = sorted(set(self.basis.table.traffic_levels))
        by_traffic = {}
        if "fatigue" in limits and limits["fatigue"].tried:
            by_traffic = {trucks: self.limit("fatigue", least, most, trucks) for trucks in levels}
        row = SpanRow(self.basis.deck.name, self.crossing.main_bars, limits, by_traffic)
        row = replace(row, leaves_out=self.leaves_out(row.longest.span))
        self._analyses.clear()
        self.warnings += self._warnings_of_results(row)
        return row

    def _warnings_of_results(self, row: SpanRow) -> Iterator[str]:
        """The models' warnings. One that holds at only some spans says which results it concerns."""
        results = _results(row)
        text = self.basis.units.text
        for warning in dict.fromkeys(chain(*self._model_warnings.values())):
            tried = sorted(steps for steps, given in self._model_warnings.items() if warning in given)
            if len(tried) == len(self._model_warnings):
                yield warning
                continue
            concerned = [
                f"{name} ({text(limit.span) if limit.span else 'fails at ' + text(min(limit.tried))})"
                for name, limit in results.items()
                if limit.tried and round((limit.span or min(limit.tried)) / self.step) in tried
            ]
            if concerned:
                yield f"{warning} This concerns only the span for {listed(concerned)}, {_which(row)}."
            else:
                spans = listed([text(steps * self.step) for steps in tried])
                yield f"{warning} This concerns no span listed, only trials at {spans}, {_which(row)}."


def _results(row: SpanRow) -> dict[str, Limit]:
    """Each span that the row lists, by its name in a sentence."""
    by_traffic = {f"fatigue at {trucks:,g} trucks a day": limit for trucks, limit in row.by_traffic.items()}
    return row.limits | by_traffic


def _which(row: SpanRow) -> str:
    return f"of {row.deck} with the main bars {row.main_bars}"


def _layout_statement(case: Case, basis: Basis, step: float, least: int, most: int) -> list[tuple[str, str]]:
    plan = plan_of(case, basis.deck)
    text = basis.units.text
    if not plan.spans or len(plan.holding) < len(plan.supports):
        raise InputError(
            "layout: a span table needs two stringers or more, and none that is free. Use an overhang."
        )
    equal = max(plan.spans) - min(plan.spans) < 0.01
    count = "a simple span" if len(plan.spans) == 1 else f"{len(plan.spans)} continuous spans"
    model = (
        f"finite-element {case.model.kind}" if basis.table.method == "refined" else "a beam on the stringers"
    )
    return [
        ("layout", f"{count}{'' if equal else ' in proportion to the longest'}, {text(plan.width)} wide"),
        ("model", model),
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
    laid_out = with_layout(case)
    (step, least, most) = span_steps(case)
    cases = [laid_out.model_copy(update={"deck": deck}) for deck in decks_to_try(case, decks)]
    bases = [basis_of(deck_case) for deck_case in cases]
    traffic = crossings(case, bases[0].table, every_direction=True)
    statements = (*_layout_statement(cases[0], bases[0], step, least, most), *bases[0].statements(traffic))
    pending = [
        _Trials(deck_case, basis, crossing, step)
        for deck_case, basis in zip(cases, bases, strict=True)
        for crossing in traffic
    ]
    rows: list[SpanRow] = []
    with track("Decks and directions", len(pending)) as advance:
        for first in range(0, len(pending), cores()):
            done = side_by_side(lambda trials: trials.row(least, most), pending[first : first + cores()])
            rows += done
            advance(len(done))
    warnings = []
    for trials, row in zip(pending, rows, strict=True):
        warnings += [*trials.basis.warnings, *trials.warnings, *_row_warnings(row, case.system)]
    transverse = [crossing for crossing in traffic if crossing.main_bars == "transverse"]
    if any(load.roadway for crossing in transverse for load in crossing.design):
        warnings.append(_FIXED_KERBS)
    described = Table("Decks", ("", ""), [row for basis in bases for row in basis.deck_statements()])
    return SpanTable(
        case, bases[0].table.method, statements, described, tuple(rows), tuple(dict.fromkeys(warnings))
    )

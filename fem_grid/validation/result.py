"""The validation job and its outcome."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from fem_grid.build.deck import deck_of
from fem_grid.outcome import Outcome
from fem_grid.protocol import Array
from fem_grid.table import Cell, Table, counted, listed
from fem_grid.validation.bounds import Bound, model_errors
from fem_grid.validation.comparison import KINDS_OF_EVIDENCE, VERDICTS, Comparison
from fem_grid.validation.laboratory import Texts
from fem_grid.validation.predict import MODELS, rebuilt
from fem_grid.validation.scores import ALL, Scoring

if TYPE_CHECKING:
    import pandas


def _moments_per_strain(scoring: Scoring) -> tuple[Texts, Array]:
    """Which moment each gauge measures, and how much of it a unit of tensile strain stands for."""
    campaign = scoring.campaign
    names = np.full(len(scoring.measured), "", "U2")
    factors = np.full(len(scoring.measured), np.nan)
    for rig in {test.rig.specimen: test.rig for test in campaign.tests.values()}.values():
        deck = deck_of(rebuilt(rig, campaign.specimens[rig.specimen], "plate"))
        for kind, (moment, stress) in deck.stress_factors().items():
            gauges = scoring.of(rig.specimen, kind)
            names[gauges] = moment
            factors[gauges] = deck.modulus / stress
    return names, factors


@dataclass(frozen=True, repr=False, eq=False)
class Validation(Outcome):
    """Both models against load tests; and, with the bundled tests, against theory and published results."""

    scoring: Scoring
    ranges: list[Table]
    splices: list[Table]
    comparisons: list[Comparison]
    warnings: tuple[str, ...]

    @cached_property
    def scorecard(self) -> dict[str, dict[str, dict[str, Any]]]:
        return self.scoring.scorecard()

    def columns(self) -> dict[str, Any]:
        """Every reading beside its predictions, in the data's own unit and sign. Moments sag if positive."""
        scoring = self.scoring
        campaign = self.scoring.campaign
        sensors = campaign.sensors
        readings = campaign.readings
        moment, per_strain = _moments_per_strain(scoring)
        strains = {"measured": scoring.measured, **scoring.predicted}
        return {
            "test": sensors.test,
            "sensor": sensors.name,
            "specimen": scoring.specimen,
            "kind": sensors.kind,
            "x_in": sensors.x,
            "y_in": sensors.y,
            "unit": readings.unit,
            "measured": readings.value,
            **{model: values / readings.scale for model, values in scoring.predicted.items()},
            "scored": np.where(scoring.trusted, "yes", "no"),
            "doubt": readings.doubt,
            "moment": moment,
            **{f"{source}_moment_kip_in_per_in": values * per_strain for source, values in strains.items()},
        }

    @property
    def readings(self) -> "pandas.DataFrame":
        """The table that goes into readings.csv."""
        import pandas

        return pandas.DataFrame(self.columns())

    def verdicts(self, kind: str | None = None) -> dict[str, int]:
        """How many published values have each verdict: of one kind of evidence, or of all."""
        found = []
        for comparison in self.comparisons:
            if kind in (None, comparison.kind):
                found += [row.verdict for row in comparison.rows]
        return {verdict: found.count(verdict) for verdict in VERDICTS}

    @cached_property
    def model_errors(self) -> dict[str, dict[str, Bound]]:
        return model_errors(self.scoring)

    def error_table(self) -> Table:
        rows = []
        for model, bounds in self.model_errors.items():
            for kind, (bias, bound, covered, peaks, specimens) in bounds.items():
                share = None if covered is None else round(100 * covered)
                rows.append((model, kind, round(bias, 2), round(bound, 2), share, peaks, specimens))
        columns = ("model", "sensor", "bias", "95 % bound", "covered (%)", "peaks", "specimens")
        note = (
            "Measured over predicted, so above 1 is on the unsafe side. Covered is the share of a specimen's "
            "peaks within the bound from the other specimens."
        )
        return Table("The models' error at the peaks", columns, rows, note)

    def evidence_table(self) -> Table:
        rows: list[list[Cell]] = [
            [kind, *self.verdicts(kind).values(), what] for kind, what in KINDS_OF_EVIDENCE.items()
        ]
        return Table("Theory and published results", ("evidence", *VERDICTS, "what it is"), rows)

    def _job_summary(self) -> Mapping[str, Any]:
        card = dict(self.scorecard)
        counts = {"tests": len(self.scoring.campaign.tests), "readings": len(self.scoring.measured)}
        errors = {
            model: {kind: bound._asdict() for kind, bound in bounds.items()}
            for model, bounds in self.model_errors.items()
        }
        return {
            **counts,
            "scores": card.pop(ALL, {}),
            "specimens": card,
            "model_error": errors,
            "published": self.verdicts(),
            "published_by_kind": {kind: self.verdicts(kind) for kind in KINDS_OF_EVIDENCE},
        }

    def conclusions(self) -> list[str]:
        lines = []
        card = self.scorecard.get(ALL, {})
        for model in MODELS:
            ratios = [f"{scores[model]['peak_ratio']:.2f} ({kind})" for kind, scores in card.items()]
            if ratios:
                lines.append(f"The {model}'s peaks over the measured ones are {listed(ratios)}.")
        if self.comparisons:
            verdicts = self.verdicts()
            agree, explained, disagree = (verdicts[verdict] for verdict in VERDICTS)
            lines.append(
                f"Of {sum(verdicts.values()):,} published values, {agree:,} agree, {explained:,} differ for "
                f"a reason that is given, and {disagree:,} disagree."
            )
        return lines or ["No reading could be scored."]

    def tables(self) -> list[Table]:
        rows = []
        for kind, scores in self.scorecard.get(ALL, {}).items():
            errors = [round(scores[model]["error"], 3) for model in MODELS]
            peaks = [round(scores[model]["peak_ratio"], 3) for model in MODELS]
            rows.append((kind, scores["readings"], *errors, *peaks))
        columns = ("sensor", "readings", "plate error", "grillage error", "plate peaks", "grillage peaks")
        note = (
            "Error is sqrt(sum (predicted - measured)² / sum measured²). Peaks below 1 are on the unsafe "
            "side."
        )
        tables = [Table(counted(len(self.scoring.campaign.tests), "load test"), columns, rows, note)]
        if self.model_errors:
            tables.append(self.error_table())
        if self.comparisons:
            tables.append(self.evidence_table())
        return tables

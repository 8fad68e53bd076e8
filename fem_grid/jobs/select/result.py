"""Which deck is the lightest that passes?"""

from dataclasses import dataclass
from typing import Any

from fem_grid.build.select import Candidate
from fem_grid.case.case import Case
from fem_grid.jobs.check.methods import Assessment
from fem_grid.jobs.check.tables import shown
from fem_grid.outcome import Outcome
from fem_grid.quantities import parse_unit
from fem_grid.table import Table, figure, listed
from fem_grid.units import KIP_IN, PRESSURE


@dataclass(frozen=True)
class Trial:
    """One deck's design check."""

    candidate: Candidate
    assessment: Assessment
    statements: tuple[tuple[str, str], ...]
    warnings: tuple[str, ...]

    @property
    def passes(self) -> bool:
        return self.assessment.verdict == "passes"

    @property
    def governs(self) -> str | None:
        worst = self.assessment.governing
        return worst.verification.name if worst else None

    @property
    def missing(self) -> str | None:
        checks = [finding.verification for finding in self.assessment.findings]
        return (
            "; ".join(dict.fromkeys(check.missing for check in checks if check.utilisation is None)) or None
        )


@dataclass(frozen=True, repr=False)
class Selection(Outcome):
    """Decks in order of weight. The basis and the warnings are those of the selected one, or the heaviest."""

    case: Case
    trials: tuple[Trial, ...]
    untried: tuple[Candidate, ...]  # heavier than the runners-up
    basis: tuple[tuple[str, str], ...]
    warnings: tuple[str, ...]

    @property
    def passing(self) -> list[Trial]:
        return [trial for trial in self.trials if trial.passes]

    @property
    def fails(self) -> bool:
        return not self.passing

    @property
    def weight_unit(self) -> str:
        """The unit that engineers quote a deck's weight in."""
        return "psf" if self.case.system is KIP_IN else "kg/m2"

    def quoted_weight(self, trial: Trial) -> float:
        return trial.candidate.weight / parse_unit(self.weight_unit).size

    def _record(self, trial: Trial) -> dict[str, Any]:
        worst = trial.assessment.governing
        return {
            "deck": trial.candidate.name,
            "weight": self.case.system.from_internal(trial.candidate.weight, PRESSURE),
            "verdict": trial.assessment.verdict,
            "utilisation": trial.assessment.utilisation,
            "governs": trial.governs,
            "main_bars": worst and worst.main_bars,
            "missing": trial.missing,
        }

    def records(self) -> list[dict[str, Any]]:
        """Give the rows of decks.csv: each deck that was checked, lightest first.

        Returns:
            A dictionary for each deck. Its "weight" is a pressure in the case's units.

        Example:
            >>> chosen = fem_grid.select(panel, decks="38-W-4 (2 x 3/8)", method="allowable")
            >>> chosen.records()[0]["verdict"]
            'fails'
        """
        return [self._record(trial) for trial in self.trials]

    def conclusions(self) -> list[str]:
        passing = self.passing
        assessment = (passing or self.trials)[0].assessment
        by = f"by the {assessment.name} check"
        if passing:
            best = passing[0]
            lines = [
                f"The lightest deck that passes {by} is {best.candidate.name}, at "
                f"{figure(self.quoted_weight(best), 3)} {self.weight_unit}. Its highest utilisation is "
                f"{shown(assessment.utilisation):g}: {best.governs}."
            ]
        else:
            lines = [f"NO deck passes {by}. `fem-grid check` on one of them says why, and what may cure it."]
        if assessment.leaves_out:
            lines.append(f"This method leaves out {listed(assessment.leaves_out)}.")
        if any(trial.assessment.verdict == "incomplete" for trial in self.trials):
            lines.append("A deck whose check is incomplete is not selected.")
        if self.untried:
            lines.append(f"Heavier decks that were not checked: {len(self.untried)}. See select.keep.")
        return lines

    def _job_summary(self) -> dict[str, Any]:
        names = [trial.candidate.name for trial in self.passing]
        selected = self.passing[0].candidate.case.deck if names else None
        return {
            "units": self.case.system.name,
            "method": self.trials[0].assessment.key,
            "selected": names[0] if names else None,
            "selected_keys": selected and selected.as_keys(),
            "runners_up": names[1:],
            "conclusion": " ".join(self.conclusions()),
            "decks": self.records(),
            "not_checked": [candidate.name for candidate in self.untried],
            "basis": dict(self.basis),
        }

    def deck_table(self) -> Table:
        rows = [
            (
                trial.candidate.name,
                round(self.quoted_weight(trial), 1),
                trial.assessment.verdict,
                shown(trial.assessment.utilisation),
                trial.missing if trial.assessment.verdict == "incomplete" else trial.governs,
            )
            for trial in self.trials
        ]
        columns = (
            "deck",
            f"weight ({self.weight_unit})",
            "verdict",
            "utilisation",
            "governed by, or missing",
        )
        flagged = [index for index, trial in enumerate(self.trials) if not trial.passes]
        return Table("Decks, lightest first", columns, rows, flagged=flagged)

    def tables(self) -> list[Table]:
        return [self.deck_table(), Table("Basis", ("", ""), self.basis)]

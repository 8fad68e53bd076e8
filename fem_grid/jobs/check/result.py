"""Does this deck pass on these stringers?"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain
from typing import Any

from fem_grid.build.basis import Basis
from fem_grid.case.case import Case
from fem_grid.codes.aashto import AASHTO
from fem_grid.codes.design import LIMIT_STATES, Method
from fem_grid.jobs.check.bounds import bound_record, bound_table
from fem_grid.jobs.check.cure import Cure
from fem_grid.jobs.check.finding import Finding
from fem_grid.jobs.check.forces import DesignForce, force_table
from fem_grid.jobs.check.lives import life_record, life_sentence, life_table, lives_of, shortest_life
from fem_grid.jobs.check.methods import REFINED, Assessment
from fem_grid.jobs.check.tables import (
    comparison_table,
    governs,
    hand_table,
    shown,
    verification_record,
    verification_table,
    zone_table,
)
from fem_grid.jobs.check.zones import ZONES
from fem_grid.jobs.notes import AGAINST_TESTS
from fem_grid.outcome import Outcome
from fem_grid.protocol import Array
from fem_grid.table import Table, listed
from fem_grid.units import LENGTH

SCOPE = (
    "Not covered: the fixing to the stringers, without [check.fixing]; the stringers, an edge beam "
    "with no section, the strength of the deck's own welds and rivets, "
    "crimp bars, shear in cross bars, buckling, holes in the webs and pitting."
)


@dataclass(frozen=True, repr=False)
class DesignCheck(Outcome):
    """A design check. The verdict follows the assessment that check.method names, and no other."""

    case: Case
    assumed: Basis
    basis: tuple[tuple[str, str], ...]  # the same, in words
    assessments: Mapping[str, Assessment]  # by each value of check.method that applies
    differences: Mapping[str, str]  # why those are far from the one that decides
    methods: Mapping[str, Sequence[Method]]  # every hand method, by the direction of traffic
    spans: tuple[float, ...]
    outline: Array
    stringer_lines: Array
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    strict: bool = False
    forces: tuple[DesignForce, ...] = ()
    cure: Cure | None = None

    @property
    def edition(self) -> int | None:
        return self.assumed.edition if self.assumed.code is AASHTO else None

    @property
    def deciding(self) -> Assessment:
        return self.assessments[self.assumed.table.method]

    @property
    def findings(self) -> tuple[Finding, ...]:
        """Those of the finite-element model, whichever method decides."""
        return self.assessments["refined"].findings

    @property
    def governing(self) -> Finding | None:
        return self.deciding.governing

    @property
    def utilisation(self) -> float | None:
        return self.deciding.utilisation

    @property
    def verdict(self) -> str:
        """One of "passes", "fails", and "incomplete" if nothing fails but a check could not be made."""
        return self.deciding.verdict

    @property
    def fails(self) -> bool:
        return self.verdict == "fails" or (self.strict and self.verdict == "incomplete")

    @property
    def for_fatigue(self) -> Assessment:
        """The method that decides or, if that gives no fatigue life, the model."""
        return self.deciding if lives_of(self.deciding.findings) else self.assessments["refined"]

    def _finding(self, finding: Finding) -> dict[str, Any]:
        units = self.case.system
        x, y = (units.from_internal(at, LENGTH) for at in finding.place) if finding.place else (None, None)
        where = {"vehicle": finding.vehicle or None, "x": x, "y": y, "zone": finding.zone}
        where |= {f"{zone}_utilisation": finding.utilisation_in(zone) for zone in ZONES}
        life = life_record(finding.verification.life, self.assumed.trucks_per_day)
        return {
            "main_bars": finding.main_bars,
            **verification_record(finding.verification, units),
            **where,
            **life,
            **bound_record(finding),
        }

    def _assessment(self, assessment: Assessment) -> dict[str, Any]:
        return {
            "verdict": assessment.verdict,
            "utilisation": assessment.utilisation,
            "governs": assessment.governing and self._finding(assessment.governing),
            "leaves_out": assessment.leaves_out,
            "checks": [self._finding(finding) for finding in assessment.findings],
        }

    def _fatigue(self) -> dict[str, Any] | None:
        if (shortest := shortest_life(self.for_fatigue.findings)) is None:
            return None
        finding, life = shortest
        return {
            "method": self.for_fatigue.key,
            "main_bars": finding.main_bars,
            "item": finding.verification.item,
            "design_life": life.exposure.years,
            "trucks_per_day": self.assumed.trucks_per_day,
            **life_record(life, self.assumed.trucks_per_day),
        }

    def _each_method(self) -> list[tuple[str, Method]]:
        return [(main_bars, method) for main_bars, methods in self.methods.items() for method in methods]

    def _method(self, main_bars: str, method: Method) -> dict[str, Any]:
        return {
            "method": method.name,
            "main_bars": main_bars,
            "source": method.source,
            "note": method.note,
            "outside_range": list(method.outside),
            "checks": [
                verification_record(verification, self.case.system) for verification in method.verifications
            ],
        }

    def _job_summary(self) -> dict[str, Any]:
        units = self.case.system
        return {
            "units": units.name,
            "code": self.assumed.code.name,
            "edition": self.edition,
            "method": self.deciding.key,
            **self._assessment(self.deciding),
            "conclusion": self.conclusion(),
            "fatigue": self._fatigue(),
            "edge_cure": self.cure and self.cure.record(units),
            "forces": [force.record(units) for force in self.forces],
            "other_methods": [
                {"method": key, **self._assessment(assessment), "difference": self.differences.get(key)}
                for key, assessment in self.assessments.items()
                if assessment is not self.deciding
            ],
            "hand_methods": [self._method(main_bars, method) for main_bars, method in self._each_method()],
            "basis": dict(self.basis),
        }

    def records(self) -> list[dict[str, Any]]:
        """Give the rows of checks.csv: the finite-element checks, then those of the hand methods.

        Returns:
            A dictionary for each check. Its "demand" and "capacity" are in its "unit".

        Example:
            >>> keys = {"limit_states": ["deflection"], "deflection_limit": 400, "main_bars": "transverse"}
            >>> first = fem_grid.check(panel.replace(check=keys)).records()[0]
            >>> first["method"], round(first["capacity"], 6), first["unit"]
            ('finite element', 0.15, 'in')
        """
        refined = [
            {"method": REFINED, **self._finding(finding), "outside_range": ""} for finding in self.findings
        ]
        by_hand = []
        for main_bars, method in self._each_method():
            shared = dict.fromkeys(refined[0])
            shared |= {
                "method": method.name,
                "main_bars": main_bars,
                "outside_range": "; ".join(method.outside),
            }
            if method.key == self.deciding.key:
                findings = [finding for finding in self.deciding.findings if finding.main_bars == main_bars]
            else:
                findings = list(map(partial(Finding, main_bars), method.verifications, method.vehicles))
            by_hand += [shared | self._finding(finding) for finding in findings]
        return [
            record | {"decides": "yes" if record["method"] == self.deciding.name else "no"}
            for record in (*refined, *by_hand)
        ]

    def verdict_sentence(self) -> str:
        deciding = self.deciding
        states = list(dict.fromkeys(finding.verification.limit_state for finding in deciding.findings))
        by = "" if deciding.key == "refined" else f" by the {deciding.name}"
        text = {
            "fails": f"The deck FAILS{by}.",
            "passes": f"The deck passes{by} for {listed(states)}.",
            "incomplete": f"The check{by} is INCOMPLETE, which is not a pass.",
        }[self.verdict]
        if unmade := len(deciding.findings) - len(deciding.made):
            text += f" {unmade} of {len(deciding.findings)} checks could not be made."
        return text

    def conclusions(self) -> list[str]:
        """The verdict, and all that must be read with it."""
        deciding = self.deciding
        lines = [self.verdict_sentence()]
        if (worst := self.governing) is not None:
            lines.append(
                f"The highest utilisation{' so far' * (self.verdict == 'incomplete')} is "
                f"{shown(self.utilisation):g}: {governs(deciding)}, with the main bars {worst.main_bars}"
                f"{', at an edge' * (worst.zone == 'edge')}."
            )
        if self.cure is not None:
            lines.append(self.cure.sentence(self.case.system))
        if deciding.leaves_out:
            lines.append(f"This method leaves out {listed(deciding.leaves_out)}.")
        if unasked := [state for state in LIMIT_STATES if state not in self.assumed.limit_states]:
            lines.append(f"This check leaves out {listed(unasked)}.")
        refined = self.assessments["refined"]
        if refined is not deciding and refined.verdict == "fails":
            lines.append(
                f"The finite-element check fails, at {shown(refined.utilisation):g}: {governs(refined)}."
            )
        if life := life_sentence(self.for_fatigue.findings, self.assumed.trucks_per_day):
            lines.append(f"By the {self.for_fatigue.name} check, {life}.")
        return lines

    def conclusion(self) -> str:
        return " ".join(self.conclusions())

    def basis_table(self) -> Table:
        return Table("Basis", ("", ""), self.basis)

    def check_table(self, assessment: Assessment, main_bars: str) -> Table:
        name = f"finite-element {self.case.model.kind}" if assessment.key == "refined" else assessment.name
        clause = "rule" if assessment.key == "allowable" else f"{self.assumed.code.title} clause"
        title = f"Main bars {main_bars} to traffic: {name}"
        if assessment is not self.deciding:
            title += ", for comparison only"
        return verification_table(title, clause, assessment, main_bars, self.case.system)

    def refined_table(self, main_bars: str) -> Table:
        return self.check_table(self.assessments["refined"], main_bars)

    def other_methods(self, main_bars: str) -> list[Method]:
        """The hand methods that do not decide."""
        return [method for method in self.methods[main_bars] if method.key != self.deciding.key]

    def hand_table(self, main_bars: str) -> Table:
        return hand_table(self.other_methods(main_bars), self.findings, main_bars, self.case.system)

    def comparison_table(self) -> Table:
        return comparison_table(self.assessments, self.deciding)

    def reasons(self) -> list[str]:
        return [
            f"{self.deciding.key.capitalize()} against {key}: {why[0].lower()}{why[1:]}"
            for key, why in self.differences.items()
        ]

    def force_table(self) -> Table:
        return force_table(self.forces, self.case.system)

    def life_table(self) -> Table:
        return life_table(self.for_fatigue.name, self.for_fatigue.findings, self.assumed.trucks_per_day)

    def method_notes(self) -> list[str]:
        methods = chain.from_iterable(self.methods.values())
        return list(dict.fromkeys(method.note for method in methods if method.note))

    def tables(self) -> list[Table]:
        tables = [self.basis_table()]
        for main_bars in self.methods:
            tables.append(self.check_table(self.deciding, main_bars))
            if self.deciding.key != "refined":
                tables.append(self.refined_table(main_bars))
            tables.append(self.hand_table(main_bars))
        tables.append(bound_table(self.findings))
        tables += [zone_table(self.findings), self.force_table(), self.life_table(), self.comparison_table()]
        notes = [*self.reasons(), *self.method_notes(), SCOPE]
        return [
            *(table for table in tables if table.rows),
            Table("Notes", ("",), [(note,) for note in notes]),
            Table("Verdict", ("",), [(line,) for line in self.conclusions()], AGAINST_TESTS),
        ]

    def printed_tables(self) -> list[Table]:
        basis, *results, notes, verdict = self.tables()
        return [*results, basis, replace(notes, note=verdict.note)]

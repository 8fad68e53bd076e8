"""What a sequence gives back."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from math import inf
from typing import Any

from fem_grid.analysis.engine import Analysis
from fem_grid.case.case import Case
from fem_grid.case.damage import Damage
from fem_grid.errors import InputError
from fem_grid.fatigue.scatter import Scatter
from fem_grid.jobs.life.mapper import DamageMapper
from fem_grid.jobs.sequence.deck import CrackingDeck
from fem_grid.jobs.sequence.history import MILESTONES, PERCENTILES, Ends, History, percentiles
from fem_grid.models.breakable import Key
from fem_grid.outcome import Outcome
from fem_grid.table import Cell, Table, figure
from fem_grid.units import LENGTH, STRESS

_PRINTED_CRACKS = 15


@dataclass(frozen=True, eq=False, repr=False)
class CrackSequence(Outcome):
    """The cracks in their order. `summary()` is in the case's units, and attributes in kip and inch."""

    case: Case
    analysis: Analysis
    mapper: DamageMapper
    deck: CrackingDeck
    ends: Ends
    history: History  # with every detail on its S-N curve
    drawn: tuple[History, ...]
    scatters: tuple[Scatter, ...]  # of each kind of detail
    past_trucks: float | None
    notes: tuple[str, ...]
    warnings: tuple[str, ...]

    def after(self, cracks: int) -> Case:
        """Give the case with its first cracks added as [[damage]], to run or to rate the deck as it will be.

        Args:
            cracks: How many of the sequence's cracks have formed.

        Returns:
            The case. Its traffic and its age are unchanged.

        Example:
            >>> case = fem_grid.example("sequence").replace(sequence={"most_cracks": 2, "samples": 0})
            >>> len(fem_grid.sequence(case).after(2).damage) - len(case.damage)
            2
        """
        if cracks not in range(len(self.history.steps) + 1):
            raise InputError(
                f"cracks is {cracks!r}. Give a whole number from 0 to {len(self.history.steps)}."
            )
        parts = [self._part(step.part) for step in self.history.steps[: int(cracks)]]
        added = [
            Damage.from_keys({name: part[name] for name in ("bar", "connector", "x", "y")}) for part in parts
        ]
        return self.case.replace(damage=(*self.case.damage, *added))

    def _part(self, key: Key) -> dict[str, Any]:
        """The keys of its [[damage]] table, and its role."""
        part = self.deck.breaks.as_damage(key)
        units = self.case.system
        return {
            "bar": part.part if part.is_bar else None,
            "connector": None if part.is_bar else part.part,
            "role": self.deck.breaks.role(key),
            "x": units.from_internal(part.x or 0.0, LENGTH),
            "y": units.from_internal(part.y or 0.0, LENGTH),
        }

    def chances(self) -> dict[Key, float]:
        """The share of the decks drawn in which each part breaks before the sequence ends."""
        counts = Counter(step.part for history in self.drawn for step in history.steps)
        return {part: count / len(self.drawn) for part, count in counts.items()}

    def records(self) -> list[dict[str, Any]]:
        """One for each crack, in the case's units."""
        chances = self.chances()
        records = []
        for order, (step, years) in enumerate(zip(self.history.steps, self.history.years, strict=True), 1):
            kind = self.deck.kinds[self.deck.kind_of[step.row]]
            stress, place = divmod(step.row - kind.first, len(kind.places.x))
            is_joint = kind.places.kind == "connector" and kind.places.names is not None
            records.append(
                {
                    "order": order,
                    "years": years,
                    "trucks": step.trucks,
                    "detail": kind.detail.name,
                    "at": str(kind.places.names[place]) if is_joint else None,
                    **self._part(step.part),
                    "stress": kind.places.stresses[stress],
                    "stress_range": self.case.system.from_internal(step.stress_range, STRESS),
                    "damage_so_far": None if self.past_trucks is None else step.damage_so_far,
                    "cracked_share": (self.ends.found + order) / self.ends.details,
                    "stiffness_loss": step.stiffness_loss,
                    "chance": chances.get(step.part, 0.0) if self.drawn else None,
                }
            )
        return records

    def _milestone(self, name: str) -> dict[str, Any]:
        by_curve = self.history.milestones[name]
        drawn = [history.milestones[name] for history in self.drawn]
        scatter = None
        if drawn:
            years = percentiles([milestone.years for milestone in drawn])
            scatter = {f"p{share}": value for share, value in zip(PERCENTILES, years, strict=True)}
            scatter["cut_short"] = sum(not milestone.is_known for milestone in drawn)
        return {
            "years": by_curve.years if by_curve.is_known else None,
            "at_least": None if by_curve.is_known else by_curve.years,
            "cracks": by_curve.cracks,
            "scatter": scatter,
        }

    def _job_summary(self) -> Mapping[str, Any]:
        curves = [kind.detail.material.curve.name for kind in self.deck.kinds]
        kinds = zip(self.deck.kinds, curves, self.scatters, strict=True)
        return {
            "units": self.case.units,
            "first_crack": self._milestone("first_crack"),
            "cracked_share": {"share": self.ends.cracked_share, **self._milestone("cracked_share")},
            "stiffness_loss": {"share": self.ends.stiffness_loss, **self._milestone("stiffness_loss")},
            "ended": self.history.ended,
            "details_on_deck": self.ends.details,
            "found_broken": self.ends.found,
            "past_trucks": self.past_trucks,
            "samples": len(self.drawn),
            "details": {
                kind.detail.name: {
                    "curve": curve,
                    "median_life": scatter.median,
                    "deviation": scatter.deviation,
                }
                for kind, curve, scatter in kinds
            },
            "cracks": self.records(),
        }

    @property
    def titles(self) -> dict[str, str]:
        """Each milestone in words."""
        words = (
            "the next crack" if self.ends.found else "the first crack",
            f"{100 * self.ends.cracked_share:g} % of the details cracked",
            f"{100 * self.ends.stiffness_loss:g} % of the stiffness lost",
        )
        return dict(zip(MILESTONES, words, strict=True))

    def _when(self, name: str) -> str:
        milestone = self.history.milestones[name]
        if milestone.years in (0, inf) and milestone.is_known:
            return "never" if milestone.years else "today"
        return f"in {'' if milestone.is_known else 'at least '}{figure(milestone.years, 3)} years"

    def _spread(self, name: str) -> str:
        scatter = self._milestone(name)["scatter"]
        low, high = figure(scatter["p10"], 3), figure(scatter["p90"], 3)
        if scatter["p90"] == inf:
            return "no number of years" if scatter["p10"] == inf else f"{low} years or more"
        return f"{low} to {high} years" + " or more" * bool(scatter["cut_short"])

    def conclusions(self) -> list[str]:
        titles = self.titles
        if not self.history.steps:
            sentences = ["By the S-N curve, no detail ever cracks under this traffic."]
            if cracked := sum(bool(history.steps) for history in self.drawn):
                sentences.append(f"But {cracked} of the {len(self.drawn)} decks drawn with scatter do crack.")
            return sentences
        first = self.records()[0]
        where = f"{first['role']} bar {first['bar']}" if first["bar"] else first["role"]
        where += f" at {first['at']}" * bool(first["at"])
        later = [f"{titles[name]} {self._when(name)}" for name in MILESTONES[1:]]
        sentences = [
            f"By the S-N curve, {titles['first_crack']} comes {self._when('first_crack')}, in {where}.",
            f"The deck has {later[0]}, and {later[1]}.",
        ]
        if self.drawn:
            sentences.append(
                f"With the scatter of fatigue tests, 8 decks in 10 have {titles['first_crack']} in "
                f"{self._spread('first_crack')}, and lose that stiffness in {self._spread('stiffness_loss')}."
            )
        return sentences

    def milestone_table(self) -> Table:
        columns = ["", "new cracks", "by the S-N curve"]
        columns += [f"{share} % of decks" for share in PERCENTILES if self.drawn]
        rows = []
        for name, title in self.titles.items():
            found = self._milestone(name)
            years = found["years"] if found["at_least"] is None else f"over {figure(found['at_least'])}"
            row: list[Cell] = [title, found["cracks"], years]
            if scatter := found["scatter"]:
                row += [scatter[f"p{share}"] for share in PERCENTILES]
            rows.append(row)
        note = f"The deck has {self.ends.details:,} details"
        note += f", and {self.ends.found} found broken." if self.ends.found else "."
        if self.past_trucks:
            note += f" It has carried {self.past_trucks:,.0f} trucks."
        if self.drawn:
            note += f" The scatter is that of {len(self.drawn)} decks, with each detail's strength drawn."
        return Table("Years from today", columns, rows, note)

    def crack_table(self, most: int | None = None) -> Table:
        units = self.case.system
        length = units.label(LENGTH)
        records = self.records()
        rows = []
        for crack in records[:most]:
            part = f"{crack['role']} bar {crack['bar']}" if crack["bar"] else crack["role"]
            numbers = [crack[name] for name in ("x", "y", "stress_range")]
            loss = round(100 * crack["stiffness_loss"], 1)
            rows.append([crack["order"], crack["years"], part, crack["at"], *numbers, loss])
        columns = ["crack", "years", "breaks", "at", f"x ({length})", f"y ({length})"]
        columns += [f"range ({units.label(STRESS)})", "stiffness lost (%)"]
        note = "x and y are the middle of the part that breaks. The range is the greatest just before."
        if len(rows) < len(records):
            note += f" The other {len(records) - len(rows)} are in --json and --out."
        return Table("The order of the cracks, by the S-N curve", columns, rows, note)

    def tables(self) -> list[Table]:
        return [self.milestone_table(), *([self.crack_table(_PRINTED_CRACKS)] if self.history.steps else [])]

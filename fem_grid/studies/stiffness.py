"""A deck's stiffnesses: from its bars by virtual tests, and from a laboratory's readings."""

from dataclasses import replace
from functools import lru_cache

from fem_grid.case.case import Case, needed
from fem_grid.case.deck import Stiffnesses
from fem_grid.deck.bars import Calibration
from fem_grid.deck.laboratory import Readings, SetUp
from fem_grid.deck.plan import Plan
from fem_grid.deck.properties import DeckProperties, Depths
from fem_grid.deck.rigidity import Rigidity
from fem_grid.errors import within
from fem_grid.models.grillage.equivalent import equivalent_bars
from fem_grid.studies.calibration import calibrated_bars, doubts, uncalibrated
from fem_grid.studies.stiffness_outcome import Stiffness
from fem_grid.studies.stiffness_tests import full_set_up, virtual_tests


@lru_cache(maxsize=64)
def smeared(deck: DeckProperties) -> DeckProperties:
    """The same deck, with whatever was not measured filled in by the virtual tests."""
    if deck.rigidity is not None:
        return deck
    bars = calibrated_bars(deck)
    pairs = zip(deck.targets or Readings(), virtual_tests(deck, bars), strict=True)
    found = Readings(*(given or tested for given, tested in pairs))
    assert found.dx and found.dy and found.dxy and found.main_neutral_axis
    cross = (
        Depths(bars.cross.depth, found.cross_neutral_axis)
        if bars.cross and found.cross_neutral_axis
        else None
    )
    return replace(
        deck,
        rigidity=Rigidity(found.dx, found.dy, found.dxy),
        weight=bars.weight if deck.weight is None else deck.weight,
        main=Depths(bars.main.depth, found.main_neutral_axis),
        cross=cross,
        cautions=(*deck.cautions, *doubts(bars)),
    )


def _of_bars(case: Case, deck: DeckProperties) -> Stiffness:
    bars = calibrated_bars(deck)
    plain = None if bars.calibration == Calibration() else virtual_tests(deck, uncalibrated(bars))
    found, set_up = virtual_tests(deck, bars), full_set_up(bars, deck.set_up)
    warnings = (*deck.cautions, *doubts(bars))
    return Stiffness(case, deck.name, found, deck.measured, plain, bars, set_up, bars.weight, warnings)


def _of_equivalent_grid(case: Case, deck: DeckProperties) -> Stiffness:
    bars = equivalent_bars(deck, Plan((), 0, 48, 48), (2, 2))
    deck = replace(deck, set_up=SetUp())
    warning = "This deck has no bars, so the tests only show that its equivalent grid has its stiffnesses."
    found, set_up = virtual_tests(deck, bars), full_set_up(bars, deck.set_up)
    return Stiffness(case, deck.name, found, deck.measured, None, bars, set_up, None, (warning,))


def find_stiffness(case: Case) -> Stiffness:
    table, units = needed(case.deck, "[deck]", "riveted"), case.system
    with within("deck"):
        readings = table.tested(units)
        if readings != Readings() and not table.given("type", "bars"):
            if table.given(*Stiffnesses.model_fields):
                readings = table.properties(units).measured
            return Stiffness(
                case, "that was tested", readings, readings, None, None, table.set_up(units), None, ()
            )
        deck = table.properties(units)
        return _of_bars(case, deck) if deck.bars else _of_equivalent_grid(case, deck)

"""`fem-grid stiffness`."""

from dataclasses import replace

from fem_grid.build.catalogue import deck_table
from fem_grid.build.corrosion import losses_of, with_general_losses
from fem_grid.build.deck import given_properties
from fem_grid.build.laboratory import set_up_of, tested_readings
from fem_grid.case.case import Case
from fem_grid.case.deck import Stiffnesses
from fem_grid.deck.bars import Calibration
from fem_grid.deck.corrosion import corroded_bars, least_left
from fem_grid.deck.laboratory import Readings, SetUp, full_set_up
from fem_grid.deck.plan import Plan
from fem_grid.deck.properties import DeckProperties
from fem_grid.errors import within
from fem_grid.io.text import AnyPath
from fem_grid.jobs.common import perform
from fem_grid.jobs.stiffness.result import Stiffness
from fem_grid.models.grillage.calibration import calibrated_bars, calibration_warnings, uncalibrated
from fem_grid.models.grillage.equivalent import equivalent_bars
from fem_grid.models.grillage.virtual_tests import virtual_tests


def stiffness(case: Case | AnyPath) -> Stiffness:
    """Find a deck's Dx, Dy and Dxy, by virtual tests on its bars or from the readings of real tests.

    Args:
        case: A `Case`, or the path of a case file. It needs only a deck. A deck with neither bars nor
            readings is tested as its equivalent grid.

    Returns:
        The stiffnesses per unit width and the neutral axes. The summary is in the case's units.

    Example:
        >>> tested = fem_grid.stiffness(panel).summary()
        >>> round(tested["dx"] / panel.deck.dx, 1)
        1.0
    """
    return perform(lambda case: _told_of_corrosion(find_stiffness(case)), case)


def _told_of_corrosion(found: Stiffness) -> Stiffness:
    if not found.case.corrosion:
        return found
    warning = "The virtual tests have only the corrosion that has no x or y, and measured values have none."
    return replace(found, warnings=(*found.warnings, warning))


def _of_bars(case: Case, deck: DeckProperties) -> Stiffness:
    general = (loss for loss in losses_of(case, deck) if loss.is_general)
    bars = corroded_bars(calibrated_bars(deck), least_left(general))
    plain = None if bars.calibration == Calibration() else virtual_tests(deck, uncalibrated(bars))
    found = virtual_tests(deck, bars)
    set_up = full_set_up(bars, deck.set_up)
    warnings = (*deck.warnings, *calibration_warnings(bars))
    return Stiffness(case, deck.name, found, deck.measured, plain, bars, set_up, bars.weight, warnings)


def _of_filled(case: Case, deck: DeckProperties) -> Stiffness:
    deck = with_general_losses(case, deck)
    untested = (Readings(), None, None, SetUp())
    return Stiffness(case, deck.name, deck.measured, *untested, deck.weight, deck.warnings, deck.filled)


def _of_equivalent_grid(case: Case, deck: DeckProperties) -> Stiffness:
    deck = with_general_losses(case, deck)
    bars = equivalent_bars(deck, Plan((), 0, 48, 48), (2, 2))
    deck = replace(deck, set_up=SetUp())
    warning = "This deck has no bars, so the tests only show that its equivalent grid has its stiffnesses."
    found = virtual_tests(deck, bars)
    set_up = full_set_up(bars, deck.set_up)
    return Stiffness(
        case, deck.name, found, deck.measured, None, bars, set_up, None, (warning, *deck.warnings)
    )


def find_stiffness(case: Case) -> Stiffness:
    table = deck_table(case, "riveted")
    units = case.system
    with within("deck"):
        readings = tested_readings(table, units)
        if readings != Readings() and not table.given("type", "bars", "concrete"):
            if table.given(*Stiffnesses.model_fields):
                readings = given_properties(table, units).measured
            return Stiffness(
                case, "that was tested", readings, readings, None, None, set_up_of(table, units), None, ()
            )
        deck = given_properties(table, units)
        if deck.filled:
            return _of_filled(case, deck)
        return _of_bars(case, deck) if deck.bars else _of_equivalent_grid(case, deck)

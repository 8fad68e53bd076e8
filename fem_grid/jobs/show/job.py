"""`fem-grid show`."""

from collections.abc import Iterator

import numpy as np

from fem_grid.build.area import DeckArea, area_of
from fem_grid.build.catalogue import deck_table
from fem_grid.build.deck import deck_of, given_properties
from fem_grid.build.slips import slips_in, suspecting
from fem_grid.case.case import Case
from fem_grid.deck.properties import DeckProperties
from fem_grid.errors import InputError, within
from fem_grid.io.cases import as_case
from fem_grid.io.text import AnyPath
from fem_grid.jobs.common import announced
from fem_grid.jobs.show.parts import local_parts, marks_of
from fem_grid.jobs.show.placing import placed_loads
from fem_grid.jobs.show.result import CaseDrawings


def show(case: Case | AnyPath) -> CaseDrawings:
    """Draw a case as it is read, with no analysis: its section, plan, supports, loads and details.

    Args:
        case: A `Case`, or the path of a case file, for any job.

    Returns:
        The drawings, with dimensions in the case's units. Jupyter shows them, `save` writes them, and
        `pictures` holds each by its name. What is off the deck is drawn there, with a warning.

    Example:
        >>> shown = fem_grid.show(panel.replace(load=[{"name": "tire", "patches": [tire]}]))
        >>> shown.summary()["spans"], list(shown.pictures)
        ([60.0], ['plan', 'loads'])
    """
    case = as_case(case)
    slips = slips_in(case)
    with within(case.source), suspecting(slips):
        deck = _deck(case)
        area = area_of(case, deck or DeckProperties("not given"))
        loads = placed_loads(case, area)
        parts = local_parts(case, deck)
        if not (deck or area or loads or parts):
            raise InputError("there is nothing to draw. Give a [deck], a [hole], a [crack] or a [rivet].")
    warnings = [slip.text for slip in slips]  # with no work to wait for, they need not come early
    warnings += [f'{load.table.capitalize()} "{load.name}" {load.fault}.' for load in loads if load.fault]
    if area is not None:
        warnings += _off_the_deck(case, area)
    return announced(CaseDrawings(case, deck, area, tuple(loads), parts, tuple(dict.fromkeys(warnings))))


def _deck(case: Case) -> DeckProperties | None:
    if case.deck is None:
        return None
    if case.region:  # a region takes any stiffness that it does not give from the deck
        return deck_of(case)
    table = deck_table(case)
    with within("deck"):
        return given_properties(table, case.system)


def _off_the_deck(case: Case, area: DeckArea) -> Iterator[str]:
    text = case.system.text
    for kind, name, x, y in marks_of(case):
        if not area.touches(np.array([x, y, 0, 0])):
            what = f'{kind.capitalize()} "{name}"' if name else f"The {kind}"
            yield f"{what} is off the deck, at x = {text(x)}, y = {text(y)}. Check them and their units."

"""From [[corrosion]] to losses in kip and inch."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from math import inf

from fem_grid.case.case import Case
from fem_grid.case.corrosion import Corrosion
from fem_grid.deck.corrosion import (
    EVERYWHERE,
    PART_OF_ROLE,
    Left,
    Loss,
    corroded,
    corroded_section,
    least_left,
)
from fem_grid.deck.plan import AddedBeam, Plan
from fem_grid.deck.properties import DeckProperties
from fem_grid.errors import InputError, within
from fem_grid.units import Units

_SAME_PLACE = 0.02  # inch
_SHORTEST = 0.1  # inch
_LEAST_LEFT = 0.02  # of a thickness or a depth: with less, the equations lose their accuracy


def _roles(deck: DeckProperties) -> list[str]:
    bars = deck.steel
    if bars is None:
        return ["main", "cross"]
    roles = ["main", "cross", bars.secondary_role, bars.diagonal_role]
    return [role for role in roles if getattr(bars, PART_OF_ROLE[role])]


def _named_roles(table: Corrosion) -> tuple[str, ...]:
    return (table.bars,) if isinstance(table.bars, str) else table.bars or ()


def _extent(table: Corrosion, axis: str, spacing: float | None, units: Units) -> tuple[float, float]:
    given = getattr(table, axis)
    if given is None:
        return EVERYWHERE
    if isinstance(given, tuple):
        low, high = sorted(map(units.length, given))
    else:
        low = high = units.length(given)
    if high - low >= _SHORTEST:
        return low, high
    if spacing is None:
        raise InputError(f"{axis} is one place, and the bars' spacing is not known. Give it as [from, to].")
    return low - spacing / 2, low + spacing / 2


def _loss(name: str, table: Corrosion, deck: DeckProperties, units: Units) -> Loss:
    known = _roles(deck)
    for role in _named_roles(table):
        if role not in known:
            raise InputError(f'this deck has no "{role}" bars. Choose from {", ".join(known)}.')
    left = Left(1 - (table.loss or 0), 1 - (table.depth_loss or 0))
    if min(left) < _LEAST_LEFT:
        raise InputError(
            "it leaves almost no steel. Give a bar that is gone as [[damage]], or in an inspector's table "
            'as a "cracked bar" row.'
        )
    x = _extent(table, "x", deck.steel.pitch if deck.steel else deck.main_spacing, units)
    y = _extent(table, "y", deck.main_spacing, units)
    return Loss(name, left, tuple(PART_OF_ROLE[role] for role in _named_roles(table) or known), x, y)


def losses_of(case: Case, deck: DeckProperties) -> tuple[Loss, ...]:
    losses = []
    for number, table in enumerate(case.corrosion, start=1):
        name = f'corrosion "{table.name}"' if table.name else f"corrosion (item {number})"
        with within(name):
            losses.append(_loss(name, table, deck, case.system))
    return tuple(losses)


def _to_the_edges(extent: tuple[float, float], first: float, last: float) -> tuple[float, float]:
    low, high = extent
    return -inf if low < first + _SAME_PLACE else low, inf if high > last - _SAME_PLACE else high


def on_plan(losses: Iterable[Loss], plan: Plan, units: Units) -> tuple[Loss, ...]:
    """A loss that reaches an outer main bar takes in the edge strip beyond it."""
    placed = []
    for loss in losses:
        for axis, (low, high), (first, last) in (
            ("x", loss.x, (plan.start, plan.end)),
            ("y", loss.y, plan.sides),
        ):
            if high < first - _SAME_PLACE or low > last + _SAME_PLACE:
                raise InputError(
                    f"{loss.name}: {axis} is off the deck, so it matches no bar. The deck runs from "
                    f"{units.text(first)} to {units.text(last)}."
                )
        x = _to_the_edges(loss.x, plan.start, plan.end)
        placed.append(replace(loss, x=x, y=_to_the_edges(loss.y, 0.0, plan.width)))
    return tuple(placed)


def _losses_on(beam: AddedBeam, case: Case, plan: Plan) -> tuple[list[Loss], list[Loss]]:
    """Of the losses that name no kind of bar: those along the whole of this beam, and along a part."""
    whole: list[Loss] = []
    part: list[Loss] = []
    for table, loss in zip(case.corrosion, plan.losses, strict=True):
        along, (low, high) = (loss.x, loss.y) if beam.is_along_bars else (loss.y, loss.x)
        if table.bars is None and low - _SAME_PLACE <= beam.place <= high + _SAME_PLACE:
            (whole if along == EVERYWHERE else part).append(loss)
    return whole, part


def corroded_beam(beam: AddedBeam, case: Case, plan: Plan) -> AddedBeam:
    """An edge beam or banding bar has one section, so only a loss along the whole of it counts."""
    left = least_left(_losses_on(beam, case, plan)[0])["main"]
    if left == Left():
        return beam
    return replace(
        beam, ei=beam.ei * left.inertia, section=beam.section and corroded_section(beam.section, left)
    )


def beam_warnings(case: Case, plan: Plan) -> list[str]:
    warnings = []
    for beam in plan.beams:
        whole, part = _losses_on(beam, case, plan)
        if least_left(whole)["main"] != least_left(whole + part)["main"]:
            warnings.append(
                f"Corrosion reaches only a part of the {beam.name}, which keeps one section and so does not "
                "have that loss. If it has corroded there, give the section that is left at its worst."
            )
    return warnings


def with_general_losses(case: Case, deck: DeckProperties) -> DeckProperties:
    """The deck with the corrosion that is given no place."""
    return corroded(deck, (loss for loss in losses_of(case, deck) if loss.is_general))


def _in_words(table: Corrosion, units: Units) -> str:
    shares = (("thickness", table.loss), ("depth", table.depth_loss))
    text = " and ".join(f"{100 * share:.3g} % of the {size}" for size, share in shares if share is not None)
    text += f" of {' and '.join(_named_roles(table)) or 'all'} bars"
    for axis in table.given("x", "y"):
        given = getattr(table, axis)
        places = given if isinstance(given, tuple) else (given,)
        text += f", {axis} = " + " to ".join(units.text(units.length(place)) for place in places)
    return text


def corrosion_statement(tables: Sequence[Corrosion], units: Units, most: int = 4) -> str:
    """The losses in words; only the greatest, if there are many."""
    greatest = sorted(tables, key=lambda table: -max(table.loss or 0, table.depth_loss or 0))[:most]
    others = f"; and {len(tables) - most} more" * (len(tables) > most)
    return "; ".join(_in_words(table, units) for table in greatest) + others


def corrosion_warnings(case: Case, deck: DeckProperties) -> list[str]:
    is_flat = deck.steel is not None and deck.steel.main.flanges == ()
    if is_flat or not any(loss.left.depth < 1 and "main" in loss.parts for loss in losses_of(case, deck)):
        return []
    return [
        "corrosion.depth_loss shrinks the main bars' whole section in proportion, which is exact only for a "
        "flat bar. A bar that has lost a flange is weaker than that: describe what is left in [deck.bars]."
    ]

"""The decks that a selection chooses among, lightest first."""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

from fem_grid.build.catalogue import deck_table
from fem_grid.build.damage import refuse_damage
from fem_grid.build.deck import given_properties
from fem_grid.build.spans import decks_to_try
from fem_grid.case.case import Case
from fem_grid.case.deck import Deck, Stiffnesses
from fem_grid.case.select import FAMILY, Select
from fem_grid.errors import InputError, within
from fem_grid.units import LENGTH

_MOST_DECKS = 2000
_OF_ONE_DECK = (
    *Stiffnesses.model_fields,
    *("weight", "section_modulus_top", "section_modulus_bottom", "inertia"),
    *("main_depth", "main_neutral_axis", "strong_test", "weak_test", "twist_test"),
)


class Candidate(NamedTuple):
    name: str
    case: Case
    weight: float  # per unit area


def _family(case: Case, table: Select) -> Iterator[tuple[str, Deck]]:
    """[deck], with each size and spacing of main bar."""
    units = case.system
    base = deck_table(case, "own-bars")
    if fixed := base.given(*_OF_ONE_DECK):
        raise InputError(f"deck.{fixed[0]} cannot hold for every size of main bar in [select]. Remove it.")
    with within("deck"):
        deck = given_properties(base, units)
    bars = deck.steel
    if bars is None or bars.main.flanges != ():
        raise InputError("select: a family needs main bars that are flats. Give [deck.bars] or a marking.")
    as_given = (bars.main.depth, bars.main.thickness, bars.main_spacing)
    lists = [
        sorted({units.length(size) for size in getattr(table, name)}) or [usual]
        for name, usual in zip(FAMILY, as_given, strict=True)
    ]
    sizes = list(product(*lists))
    if len(sizes) > _MOST_DECKS:
        raise InputError(
            f"select lists {len(sizes):,} decks. Shorten its lists to give {_MOST_DECKS:,} at most."
        )
    keys = base.as_keys()
    keys.pop("name", None)
    for size in sizes:
        depth, thickness, spacing = (units.from_internal(length, LENGTH) for length in size)
        changed = keys.get("bars", {}) | {"main": {"depth": depth, "thickness": thickness}}
        name = f"{depth:g} x {thickness:g} at {spacing:g} {units.length_name}"
        yield name, Deck.from_keys(keys | {"bars": changed, "main_spacing": spacing})


def _weight(case: Case) -> float:
    """The stated weight, or that of the bars: the measured decks all have one typical weight."""
    table = deck_table(case)
    deck = given_properties(table, case.system)
    if deck.bars is not None and table.weight is None:
        return deck.bars.weight
    if not deck.weight:
        raise InputError("its weight is not known, so it cannot be ranked. Give its weight.")
    return deck.weight


def candidates(case: Case, names: Sequence[str] | str | None) -> list[Candidate]:
    """Each deck on the case's own stringers. `names` replace those of [select]."""
    table = case.select or Select()
    refuse_damage(case, "belongs to one deck. Remove it, or use `fem-grid check`.")
    if table.given(*FAMILY) and not names:
        decks = list(_family(case, table))
    else:
        listed = names or table.decks or (case.check and case.check.decks) or "all"
        decks = [(str(deck.type), deck) for deck in decks_to_try(case, listed)]
    found = []
    for name, deck in decks:
        with_deck = case.model_copy(update={"deck": deck})
        with within(f'deck "{name}"'):
            found.append(Candidate(name, with_deck, _weight(with_deck)))
    return sorted(found, key=lambda candidate: candidate.weight)

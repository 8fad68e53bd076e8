"""The [catalogue] table: a user's own decks, by name."""

from collections import Counter
from typing import Annotated, Self

from pydantic import model_validator

from fem_grid.case.deck import Deck
from fem_grid.case.spec import Count, File, Name, OneOf, Spec, key
from fem_grid.deck.catalogue import CATALOGUE
from fem_grid.errors import InputError, folded
from fem_grid.outcome import FORMAT
from fem_grid.units import SYSTEMS


class ListedDeck(Deck):
    """A deck of your own catalogue. It takes every key of [deck]."""

    name: Name = key("The name by which `deck.type` asks for it.")


def _require_distinct_names(decks: tuple[ListedDeck, ...]) -> None:
    taken = Counter(folded(name) for name in ("all", *CATALOGUE, *(deck.name for deck in decks)))
    for deck in decks:
        if taken[folded(deck.name)] > 1:
            raise InputError(f'the name "{deck.name}" is taken by another deck. Give each its own name.')


class Catalogue(Spec):
    """Your own decks, which `deck.type` can then name."""

    file: File | None = key("A TOML file with `units` and a `[[deck]]` table for each deck.", None)
    deck: tuple[ListedDeck, ...] = key("The decks themselves, in place of `file`.", ())

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if len(self.given("file", "deck")) != 1:
            raise InputError("give either file, or the decks as [[catalogue.deck]] tables.")
        _require_distinct_names(self.deck)
        return self


class CatalogueFile(Spec):
    """The whole of a catalogue's file."""

    units: Annotated[str, OneOf(SYSTEMS)] = key("The units of its bare numbers.")
    title: Name | None = key("Whose decks these are.", None)
    format: Count = key("The version of the case format.", FORMAT)
    deck: tuple[ListedDeck, ...] = key("The decks.")

    @model_validator(mode="after")
    def _is_readable(self) -> Self:
        if self.format > FORMAT:
            raise InputError(f"format is {self.format}, but this release reads up to {FORMAT}. Upgrade.")
        if not self.deck:
            raise InputError("it lists no deck. Give a [[deck]] table for each.")
        _require_distinct_names(self.deck)
        return self

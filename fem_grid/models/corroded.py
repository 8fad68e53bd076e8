"""Corrosion in a plate: each element has the stiffness and the section that are left at its middle."""

from collections.abc import Sequence
from itertools import compress
from typing import NamedTuple

import numpy as np

from fem_grid.deck.corrosion import Loss, fill_left, least_left, plate_left
from fem_grid.deck.filled import FilledDeck
from fem_grid.deck.properties import DeckProperties
from fem_grid.deck.rigidity import Rigidity
from fem_grid.errors import InputError
from fem_grid.protocol import Array, Indices


class CorrodedZones(NamedTuple):
    """The first zone is the deck's own, with any corrosion that is everywhere."""

    rigidities: list[Rigidity]
    zone: Indices  # of each element
    section_left: Array  # (zones, 2): the share of the main bars' section modulus, and of the cross bars'
    fills: list[FilledDeck | None]  # the filled section that is left in each


def require_covering(losses: Sequence[Loss], x: Array, y: Array) -> None:
    """Refuse a loss that would change no element. `x` and `y` are the elements' middles."""
    for loss in losses:
        if not loss.covers(x, y).any():
            raise InputError(f"{loss.name}: it covers the middle of no element. Check x, y and their units.")


def corroded_zones(
    deck: DeckProperties,
    losses: Sequence[Loss],
    rigidities: Sequence[Rigidity],
    zone: Indices,
    x: Array,
    y: Array,
    fills: Sequence[tuple[FilledDeck | None, bool]] = (),
) -> CorrodedZones:
    """Split these zones by the losses that reach each element. `x` and `y` are the elements' middles.

    `fills` has each zone's filled section, and whether it is cracked there; the deck's own if not given.
    Elsewhere stresses take no help from a stiffer region, but do suffer in a softer one.
    """
    assert deck.rigidity
    softened = np.minimum(
        [(zone.dx / deck.rigidity.dx, zone.dy / deck.rigidity.dy) for zone in rigidities], 1
    )
    fills = fills or [(deck.filled, False)] * len(rigidities)
    if not losses:
        return CorrodedZones(list(rigidities), zone, softened, [fill for fill, _ in fills])
    columns = [zone.ravel(), *(loss.covers(x, y).ravel().astype(int) for loss in losses)]
    kinds, kind_of = np.unique(np.column_stack(columns), axis=0, return_inverse=True)
    general = [0, *(loss.is_general for loss in losses)]
    numbers: dict[tuple[Rigidity, float, float, FilledDeck | None], int] = {}
    number_of_kind = []
    for region, *reached in (general, *kinds.tolist()):
        shares = least_left(compress(losses, reached))
        fill, is_cracked = fills[region]
        if fill:
            fill, left = fill_left(fill, shares, is_cracked)
        else:
            left = plate_left(deck.bars, shares)
        main, cross = softened[region] * (left.main, left.cross)
        kind = (left.of(rigidities[region]), main, cross, fill)
        number_of_kind.append(numbers.setdefault(kind, len(numbers)))
    return CorrodedZones(
        [rigidity for rigidity, *_ in numbers],
        np.array(number_of_kind[1:], int)[kind_of].reshape(zone.shape),
        np.array([(main, cross) for _, main, cross, _ in numbers]),
        [fill for *_, fill in numbers],
    )

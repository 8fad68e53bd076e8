"""The stiffness and the section at any place on a plan, for the plate and the grillage alike."""

from collections.abc import Sequence

import numpy as np

from fem_grid.deck.corrosion import Loss
from fem_grid.deck.plan import Plan, Zone
from fem_grid.deck.properties import DeckProperties
from fem_grid.deck.rigidity import with_cast_strip
from fem_grid.errors import InputError
from fem_grid.models.corroded import CorrodedZones, corroded_zones
from fem_grid.protocol import Array


def _cast_strips(deck: DeckProperties, plan: Plan) -> list[Zone]:
    """The concrete that fixes an open deck to its stringers."""
    assert deck.rigidity
    strips = []
    for line in (line for line in plan.supports if line.concrete_width):
        if deck.main is None:
            raise InputError("support.concrete_width needs the deck's depth. Give deck.main_depth.")
        along = (line.x - line.concrete_width / 2, line.x + line.concrete_width / 2)
        strips.append(Zone(along, plan.sides, with_cast_strip(deck.rigidity, deck.main.depth)))
    return strips


def zones_at(deck: DeckProperties, plan: Plan, losses: Sequence[Loss], s: Array, y: Array) -> CorrodedZones:
    """Later zones lie over earlier ones, and a place on a border is inside. `s` is x along y = 0."""
    assert deck.rigidity
    s = np.clip(s, plan.start, plan.end)
    y = np.clip(y, *plan.sides)
    zones = [*plan.zones, *_cast_strips(deck, plan)]
    owner = np.zeros(s.shape, np.int64)
    for number, zone in enumerate(zones, start=1):
        owner[(zone.x[0] <= s) & (s <= zone.x[1]) & (zone.y[0] <= y) & (y <= zone.y[1])] = number
    rigidities = [deck.rigidity, *(zone.rigidity for zone in zones)]
    fills = [(deck.filled, False), *((zone.filled or deck.filled, zone.is_cracked) for zone in zones)]
    return corroded_zones(deck, losses, rigidities, owner, s, y, fills)

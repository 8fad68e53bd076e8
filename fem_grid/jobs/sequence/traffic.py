"""The traffic as a loading: the passages and the count of a life job's map."""

import numpy as np

from fem_grid import limits
from fem_grid.analysis.influence_lines import SCOUTING
from fem_grid.fatigue.tally import Material
from fem_grid.jobs.life.mapper import DamageMapper
from fem_grid.jobs.life.places import DetailPlaces
from fem_grid.jobs.sequence.deck import Loading
from fem_grid.protocol import Array

_CROSSINGS = 10_000  # of places by each truck, wheel line and step: it sets the size of a file's sample
_MOST_POSITIONS = 200_000


def traffic_loading(mapper: DamageMapper) -> Loading:
    road = mapper.road
    offsets, shares = mapper.wander
    fleet = mapper.sample(_CROSSINGS * len(offsets))
    axles = road.axles(fleet.footprints, road.places[::SCOUTING], mapper.wheel_line + offsets)
    axles = np.moveaxis(axles, 2, 0)
    shape = axles.shape[:3]  # wheel lines, footprints and places
    remedy = "Model a shorter piece of the deck, or give less wander."
    limits.refuse_above(_MOST_POSITIONS, int(np.prod(shape)), "positions of an axle", remedy)
    loads = road.solver.model.loads(axles.reshape(-1, *axles.shape[3:]))

    def count(stresses: Array, material: Material) -> tuple[Array, Array]:
        damage, ranges = mapper.count(stresses.reshape(-1, *shape[1:]), material, fleet)
        return damage.reshape(-1, len(shares)) @ shares, ranges.reshape(-1, len(shares)).max(axis=1)

    def survey(places: DetailPlaces, material: Material) -> Array:
        return mapper.map(places, material).by_row

    # The stiffness is followed under the commonest axle, on the line that brings the deck most load.
    force_on_deck = loads[[-1]].toarray().reshape(shape)
    footprint = np.bincount(fleet.footprint, np.repeat(fleet.count, np.diff(fleet.start))).argmax()
    line = (shares * force_on_deck[:, footprint].sum(axis=1)).argmax()
    on_deck = force_on_deck[line, footprint] > 0
    return Loading(
        loads, np.arange(force_on_deck.size).reshape(shape)[line, footprint, on_deck], count, survey
    )

"""The positions that a search for the governing truck starts from."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil

import numpy as np

from fem_grid.errors import InputError
from fem_grid.loads.formation import GAP, GAP_PLAY, STRETCH, Formation, Tour
from fem_grid.protocol import FORCE, Array

_OUT_OF_REACH = 60  # steps of the mesh: an axle this far from another hardly adds to its effect
_TILE = 4  # positions across traffic that are solved together, so that a batch stays in one place


@dataclass(frozen=True)
class Road:
    """Where trucks may go. `deck` is [[least x, least y], [most x, most y]]."""

    deck: Array
    kerbs: tuple[float, float] | None = None
    clearance: float | None = None  # from a kerb to a wheel's centre; a tire may touch the kerb if None

    def _room(self, formation: Formation) -> tuple[float, float]:
        """The least and most position across traffic, at the least gap."""
        if self.kerbs is None or formation.truck is None:
            return -np.inf, np.inf
        across = 1 - formation.along
        if self.clearance is None:
            centres, half = formation.offsets[:, across], formation.offsets[:, 2 + across] / 2
            first, last = (centres - half).min(), (centres + half).max()
        else:
            first = -formation.truck.gauge / 2 - self.clearance
            last = -first + (formation.trucks - 1) * (formation.truck.gauge + formation.gap)
        return self.kerbs[0] - first, self.kerbs[1] - last

    def fits(self, formation: Formation) -> bool:
        low, high = self._room(formation)
        return low <= high + 1e-6

    def allowed(self, formation: Formation, poses: Array) -> Array:
        """The nearest poses that the road and the truck allow."""
        low, high = self._room(formation)
        poses = poses.copy()
        poses[:, STRETCH] = poses[:, STRETCH].clip(0, formation.truck.stretch if formation.truck else 0)
        poses[:, GAP] = poses[:, GAP].clip(
            0, max(0, min(GAP_PLAY, high - low)) if formation.trucks > 1 else 0
        )
        poses[:, 1 - formation.along] = poses[:, 1 - formation.along].clip(low, high - poses[:, GAP])
        return poses


def _one_axis(
    formation: Formation, road: Road, axis: int, step: float, plays: Sequence[float], seen: dict[bytes, float]
) -> Array:
    """Poses that centre the heaviest tire on the deck on each mesh line, or set a tire flush with an edge.

    A pose is left out if one in `seen` puts the same tires on the deck, with as much load or more.
    """
    low, high = road.deck[:, axis]
    play = STRETCH if axis == formation.along else GAP
    kept = []
    for amount in plays:
        pose = np.zeros((1, 4))
        pose[0, play] = amount
        tires = formation.patches(pose)[0]
        centres, half, force = tires[:, axis], tires[:, 2 + axis] / 2, tires[:, FORCE]
        lines = low + step * np.arange(-ceil(half.max() / step), ceil((high - low + half.max()) / step) + 1)
        places = [
            low + half - centres,
            high - half - centres,
            np.array([] if road.kerbs is None else [-1e9, 1e9]),
        ]
        for centre in np.unique(centres):
            moved = lines[:, None] - centre + centres
            on = (moved + half > low) & (moved - half < high)
            leader = np.where(on, force - 1e-9 * force.max() * np.abs(centres - centres.min()), -1).argmax(
                axis=1
            )
            places.append(lines[on.any(axis=1) & (centres[leader] == centre)] - centre)
        poses = np.repeat(pose, sum(map(len, places)), axis=0)
        poses[:, axis] = np.concatenate(places)
        allowed = road.allowed(formation, poses)
        poses[:, [axis, play]] = allowed[:, [axis, play]]
        poses = poses[np.argsort(poses[:, axis], kind="stable")]
        placed = formation.patches(poses)
        on = (placed[:, :, axis] + half > low + 1e-9) & (placed[:, :, axis] - half < high - 1e-9)
        loads = np.where(on, force, 0).max(axis=1)
        placed[:, :, FORCE] /= np.maximum(loads, 1e-300)[:, None]
        placed = placed.round(6) + 0.0
        for index in np.argsort(-loads, kind="stable")[: np.count_nonzero(loads)]:
            key = b"".join(sorted(tire.tobytes() for tire in placed[index, on[index]]))
            if seen.get(key, 0) < loads[index] * (1 - 1e-12):
                seen[key] = loads[index]
            else:
                loads[index] = 0
        kept.append(poses[loads > 0])
    return np.concatenate(kept)


def _tiled(formation: Formation, along: Array, across: Array) -> Tour:
    """Every sum of the two, a few positions across at a time."""

    def poses(numbers: Array) -> Array:
        band, within = np.divmod(numbers, _TILE * len(along))
        row, column = np.divmod(within, np.minimum(_TILE, len(across) - _TILE * band))
        return along[row] + across[_TILE * band + column]

    return Tour(formation, len(along) * len(across), poses)  # type: ignore[arg-type]


def lattice(formations: Sequence[Formation], road: Road, steps: Array, mesh: Array) -> list[Tour]:
    """Tours that between them put every different arrangement of tires on the deck, `steps` apart."""
    tours = []
    seen: dict[tuple[int, str], dict[bytes, float]] = {}
    for formation in formations:
        truck, along = formation.truck, formation.along
        assert truck is not None
        stretches = [0.0]
        if truck.stretch:
            least = truck.axles[truck.stretch_from].behind - truck.axles[truck.stretch_from - 1].behind
            if least < _OUT_OF_REACH * mesh[along]:
                stretches = np.linspace(
                    0, truck.stretch, 1 + min(8, ceil(truck.stretch / (0.6 * least)))
                ).tolist()
        gaps = [0.0, GAP_PLAY / 2, GAP_PLAY] if formation.trucks > 1 else [0.0]
        both_ways = seen.setdefault((formation.trucks, truck.name), {})
        lengthwise = _one_axis(formation, road, along, steps[along], stretches, both_ways)
        sideways = _one_axis(formation, road, 1 - along, steps[1 - along], gaps, {})
        if len(lengthwise) and len(sideways):
            tours.append(_tiled(formation, lengthwise, sideways))
    if not tours:
        raise InputError("roadway keeps every tire off the deck. Give kerb lines that lie over it.")
    return tours

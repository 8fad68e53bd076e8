"""Bring the joint into balance at a new set of temperatures."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from fem_grid.models.local.rivet.band import BandedSystem
from fem_grid.models.local.rivet.contact import Contacts, Touch
from fem_grid.models.local.rivet.joint import RivetedJoint
from fem_grid.models.local.rivet.mesh import JointMesh
from fem_grid.models.local.rivet.plasticity import Material, PlasticStrain, Response, Solid, after_flow
from fem_grid.models.local.rivet.rings import Rings
from fem_grid.protocol import Array

MOST_ITERATIONS = 80
_TOLERANCE = 1e-4  # the force left out of balance, over the shank's yield force
_RENEWAL = 0.5  # the limit of friction is renewed once the imbalance is below this share of its change
_MOST_TRIALS = 12  # in a line search
_FLAT = 0.3  # a line search ends when the energy's slope is down to this share


class Balance(NamedTuple):
    """The joint at some displacements, which need not be the right ones."""

    displacements: Array
    response: Response
    touch: Touch
    forces: Array  # out of balance, or reactions where an unknown is held


class JointHistory(NamedTuple):
    """What one step leaves to the next."""

    plastic: PlasticStrain
    slipped: Array
    friction_limit: Array


class Equilibrium:
    def __init__(self, joint: RivetedJoint, mesh: JointMesh, start: Array) -> None:
        """`start` is each node's temperature when nothing is stressed."""
        self._cells = mesh.cells
        self.rings = Rings.of(mesh.points, self._cells)
        strengths = np.where(mesh.in_rivet[self._cells[:, 0]], joint.rivet_strength, joint.plate_strength)
        self._solid = Solid(self.rings, strengths, start[self._cells].mean(axis=1))
        self.mid_grip = 2 * mesh.shank[0] + 1
        self.contacts = Contacts(joint, mesh, held=self.mid_grip[0])
        self._unknowns = (2 * self._cells[:, :, None] + np.arange(2)).reshape(-1, 8)
        groups = [self._unknowns, self.contacts.normals, self.contacts.tangentials]
        self._rows = np.concatenate([group.ravel() for group in groups])
        held = np.concatenate([self.mid_grip, 2 * mesh.shank[:, 0], 2 * mesh.head[:, 0]])
        self._system = BandedSystem(mesh.points.size, groups, held)
        self._tolerance = _TOLERANCE * joint.rivet_strength * np.pi * joint.radius**2

    def at_rest(self) -> JointHistory:
        nothing = np.zeros(len(self.contacts.areas))
        return JointHistory(self._solid.unstrained(), nothing, nothing)

    def _balance(self, material: Material, slipped: Array, limit: Array, displacements: Array) -> Balance:
        response = self._solid.respond(material, displacements[self._unknowns])
        touch = self.contacts.touch(displacements, slipped, limit)
        parts = [self._solid.forces(response), *self.contacts.forces(touch)]
        forces = np.bincount(self._rows, np.concatenate([part.ravel() for part in parts]))
        return Balance(displacements, response, touch, forces.astype(float, copy=False))

    def _unbalanced(self, balance: Balance) -> float:
        return float(np.linalg.norm(balance.forces[self._system.free]))

    def settle(
        self, temperature: Array, before: JointHistory, guess: Array
    ) -> tuple[Balance, JointHistory] | None:
        """Newton's method from a guess at the displacements; None if it does not converge.

        With the limit of friction fixed, the step is the minimum of a convex energy, which a line search
        always nears. The limit is renewed from the contact forces until the two agree.
        """
        material = self._solid.material(temperature[self._cells].mean(axis=1), before.plastic)
        limit = before.friction_limit
        balance_at = partial(self._balance, material, before.slipped, limit)
        balance = balance_at(guess)
        for _ in range(MOST_ITERATIONS):
            renewed = self.contacts.friction * balance.touch.push
            if self._unbalanced(balance) <= max(self._tolerance, _RENEWAL * np.linalg.norm(renewed - limit)):
                limit = renewed
                balance_at = partial(self._balance, material, before.slipped, limit)
                balance = balance_at(balance.displacements)
                if self._unbalanced(balance) <= self._tolerance:
                    plastic = after_flow(material, balance.response)
                    return balance, JointHistory(plastic, self.contacts.slipped(balance.touch), limit)
            matrices = [
                self._solid.tangents(material, balance.response),
                *self.contacts.tangents(balance.touch),
            ]
            try:
                direction = self._system.solve(matrices, -balance.forces)
            except np.linalg.LinAlgError:
                return None
            balance = _search_line(balance_at, balance, direction)
        return None


def _search_line(balance_at: Callable[[Array], Balance], start: Balance, direction: Array) -> Balance:
    """Take the whole step unless it overshoots the least energy. Then close in on that by secants."""
    near = 0.0
    far = 1.0
    near_slope = float(start.forces @ direction)
    flat = -_FLAT * near_slope
    balance = balance_at(start.displacements + direction)
    far_slope = float(balance.forces @ direction)
    if far_slope <= flat:
        return balance
    for _ in range(_MOST_TRIALS):
        share = near + (far - near) * np.clip(near_slope / (near_slope - far_slope), 0.2, 0.8)
        balance = balance_at(start.displacements + share * direction)
        slope = float(balance.forces @ direction)
        if abs(slope) <= flat:
            break
        if slope < 0:
            near = share
            near_slope = slope
        else:
            far = share
            far_slope = slope
    return balance

"""The stiffness of a deck smeared into an orthotropic plate."""

from dataclasses import dataclass
from math import pi, sqrt

STEEL_MODULUS = 29_000.0
STEEL_POISSON = 0.3
USUAL_YIELD = 50.0  # ksi, of the strongest steel in common use for grids
CONCRETE_MODULUS = 3_600.0  # 57,000 sqrt(f'c) psi at 4,000 psi
CONCRETE_POISSON = 0.2
CRACKED_SHARE = 0.25  # of a slab's gross stiffness, as ACI 318 takes for a cracked flat slab


@dataclass(frozen=True)
class Rigidity:
    """Stiffnesses per unit width, in Dx w,xxxx + 2 (D1 + 2 Dxy) w,xxyy + Dy w,yyyy = q."""

    dx: float
    dy: float
    dxy: float
    d1: float = 0.0

    @property
    def ratio(self) -> float:
        return self.dx / self.dy

    @property
    def alpha(self) -> float:
        """Twisting stiffness beside that of a solid slab, which has 1."""
        return (self.d1 + 2 * self.dxy) / sqrt(self.dx * self.dy)

    def spread(self, span: float) -> float:
        """The distance across the bars over which a load's effect falls by a factor e."""
        return sqrt(2) * span / pi * (self.dy / self.dx) ** 0.25

    def edge_reach(self, span: float) -> float:
        """The distance from a free edge within which a wheel spreads less than in the interior."""
        return 1.5 * self.spread(span) + 5.0  # with half of a tire


def with_cast_strip(bars: Rigidity, depth: float) -> Rigidity:
    """The bars, and beside them a slab of their depth. Over a stringer it hogs, and so is cracked.

    This needs only the depth, so it serves for any deck, as a transformed section does not.
    """
    slab = CRACKED_SHARE * CONCRETE_MODULUS * depth**3 / (12 * (1 - CONCRETE_POISSON**2))
    twist = slab * (1 - CONCRETE_POISSON) / 2
    return Rigidity(bars.dx + slab, bars.dy + slab, bars.dxy + twist, bars.d1 + slab * CONCRETE_POISSON)

"""What a check finds for one item."""

from dataclasses import dataclass

from fem_grid.codes.design import Verification
from fem_grid.protocol import Array


@dataclass(frozen=True)
class Finding:
    """A verification, with the place and the wheels that govern it."""

    main_bars: str
    verification: Verification
    vehicle: str = ""
    place: tuple[float, float] | None = None
    patches: Array | None = None
    zone: str | None = None  # "edge" or "interior"
    elsewhere: "Finding | None" = None  # the worst in the other zone
    error_bound: float | None = None  # on the model's response to the wheels
    bound_governs: bool = False  # then the verification includes it

    @property
    def severity(self) -> float:
        """What makes one finding of the same item worse than another."""
        demand = self.verification.demand
        return self.verification.utilisation or (demand.value if demand else 0.0)

    def utilisation_in(self, zone: str) -> float | None:
        found = self if self.zone == zone else self.elsewhere
        return found.verification.utilisation if found else None

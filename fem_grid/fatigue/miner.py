"""The damage of one cycle, for compiled loops."""

from fem_grid.fatigue.curves import CurveNumbers
from fem_grid.parallel import compiled


@compiled
def cycle_damage(stress_range: float, curve: CurveNumbers) -> float:
    """1/N, as `Curve.damage_each` gives it. The codes' slopes are multiplied out, as a power is slow."""
    if stress_range < curve.cutoff:
        return 0.0
    cube = stress_range * stress_range * stress_range
    if stress_range >= curve.knee:
        return (cube if curve.slope == 3.0 else stress_range**curve.slope) / curve.constant
    if curve.lower_slope == 5.0:
        return cube * stress_range * stress_range / curve.lower_constant
    return stress_range**curve.lower_slope / curve.lower_constant


@compiled
def tensile_range(stress_range: float, mean: float, residual: float) -> float:
    """Fetzer's (2013, section 8.1.1) rule: compression counts only as far as it undoes residual tension.

    An infinite `residual` leaves the whole range, as the codes take it.
    """
    return min(stress_range, max(mean + 0.5 * stress_range + residual, 0.0))

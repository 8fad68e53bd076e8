"""A laboratory's own stiffness tests: [deck.strong_test], [deck.weak_test] and [deck.twist_test]."""

from collections.abc import Sequence
from statistics import StatisticsError, linear_regression
from typing import Self

from pydantic import model_validator

from fem_grid.case.spec import Force, Length, Number, Size, Spec, key
from fem_grid.deck.laboratory import FourPoint, twisting_rigidity
from fem_grid.errors import InputError
from fem_grid.units import FORCE, Units


class _Test(Spec):
    loads: tuple[Force, ...] = key("The whole load at each reading. Without it, this is only a set-up.", ())
    deflections: tuple[Length, ...] = key("The deflection at each, net of the supports' own movement.", ())

    @model_validator(mode="after")
    def _readings_pair_up(self) -> Self:
        for name in ("deflections", "microstrains"):
            count = len(getattr(self, name, ()))
            if count != len(self.loads) and (count or name == "deflections"):
                raise InputError(f"it has {len(self.loads)} loads and {count} {name}. Give one to each load.")
        return self

    def _per_load(self, values: Sequence[float], name: str, units: Units) -> float:
        """The slope of a straight line through the readings, whose intercept takes up any seating."""
        loads = [units.read(load, FORCE) for load in self.loads]
        try:
            slope = values[0] / loads[0] if len(loads) == 1 else linear_regression(loads, values).slope
        except (StatisticsError, ZeroDivisionError):
            raise InputError(
                "the loads do not change. Give one reading, or several at different loads."
            ) from None
        if slope <= 0:
            raise InputError(f"the {name} do not grow with the load. Give both as positive numbers.")
        return slope

    def _stiffness(self, units: Units) -> float:
        return 1 / self._per_load([units.length(value) for value in self.deflections], "deflections", units)


class BendingTest(_Test):
    """Four-point bending of a simple span, with the deflection read at midspan."""

    span: Size = key("The distance between the supports.")
    shear_span: Size = key("The distance from each support to the nearer line of load.")
    width: Size = key("The specimen's effective width, by which its stiffness is divided.")
    microstrains: tuple[Number, ...] = key("The bars' mean tensile strain at the bottom, at midspan.", ())

    def set_up(self, units: Units) -> FourPoint:
        test = FourPoint(units.length(self.span), units.length(self.shear_span), units.length(self.width))
        if not test.span / 100 < test.shear_span <= test.span / 2 * (1 + 1e-9):
            raise InputError("shear_span must be a fair part of the span, and at most half. Check both.")
        return test

    def reduced(self, units: Units) -> tuple[float | None, float | None]:
        """The stiffness per unit width and the neutral axis, as far as the readings give them."""
        test = self.set_up(units)
        if not self.loads:
            return None, None
        rigidity = test.rigidity(self._stiffness(units))
        if not self.microstrains:
            return rigidity, None
        return rigidity, test.neutral_axis(
            rigidity, 1e-6 * self._per_load(self.microstrains, "strains", units)
        )


class TwistTest(_Test):
    """A square on three corners, loaded at the fourth, where the deflection is read."""

    side: Size = key("The distance between neighbouring corner supports.")

    def reduced(self, units: Units) -> float | None:
        side = units.length(self.side)
        return twisting_rigidity(self._stiffness(units), side, side) if self.loads else None

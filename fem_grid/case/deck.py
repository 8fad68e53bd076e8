"""The [deck] table: a named deck, or one given by its stiffnesses."""

from dataclasses import replace
from math import sqrt
from typing import Annotated, Self

from pydantic import model_validator

from fem_grid.case.spec import AreaWeight, Measured, Name, NotNegative, Positive, Size, Spec, key
from fem_grid.deck.catalogue import named_deck
from fem_grid.deck.properties import DeckProperties, Depths
from fem_grid.deck.rigidity import Rigidity
from fem_grid.errors import InputError
from fem_grid.units import PRESSURE, RIGIDITY, Units

Bending = Annotated[float | str, Measured(RIGIDITY, "positive")]
Coupling = Annotated[float | str, Measured(RIGIDITY, "not negative")]


class Stiffnesses(Spec):
    """The keys that give a plate its stiffness."""

    dx: Bending | None = key("The strong-direction bending stiffness per unit width.", None)
    dy: Bending | None = key("The weak-direction bending stiffness per unit width.", None)
    dxy: Coupling | None = key("The twisting stiffness per unit width.", None)
    d1: Coupling | None = key("The Poisson coupling stiffness; 0 if not given.", None)
    ratio: Positive | None = key("Dx/Dy, in place of `dy`.", None)
    alpha: NotNegative | None = key("(D1 + 2 Dxy)/sqrt(Dx Dy), in place of `dxy`.", None)

    @model_validator(mode="after")
    def _said_once(self) -> Self:
        for pair in (("dy", "ratio"), ("dxy", "alpha")):
            if len(self.given(*pair)) == 2:
                raise InputError("{} and {} say the same thing. Give one of them.".format(*pair))
        return self

    def rigidity(self, units: Units, base: Rigidity | None) -> Rigidity | None:
        """These stiffnesses, with any that are not given taken from `base`."""
        if not self.given(*Stiffnesses.model_fields):
            return base

        def value(name: str) -> float:
            if (given := getattr(self, name)) is not None:
                return units.read(given, RIGIDITY)
            if base is None and name != "d1":
                raise InputError(f"{name} is missing. Give dx, dy (or ratio) and dxy (or alpha).")
            return getattr(base, name, 0.0)

        dx, d1 = value("dx"), value("d1")
        dy = value("dy") if self.ratio is None else dx / self.ratio
        dxy = value("dxy") if self.alpha is None else (self.alpha * sqrt(dx * dy) - d1) / 2
        if d1**2 >= dx * dy:
            raise InputError("d1 is too large for any material. Keep it below sqrt(dx dy).")
        if dxy < 0:
            raise InputError("alpha is too small for this d1, so that dxy is negative. Raise it or lower d1.")
        if not 1e-6 <= dx / dy <= 1e6 or dxy > 1e4 * sqrt(dx * dy):
            raise InputError("dx, dy and dxy differ too much to be solved accurately. Check their units.")
        return Rigidity(dx, dy, dxy, d1)


class Deck(Stiffnesses):
    """The deck. Keys given beside `type` replace that type's own values."""

    type: Name | None = key("The name of a catalogue deck.", None)
    weight: AreaWeight | None = key("The deck's weight per unit area.", None)
    main_spacing: Size | None = key("The distance between main bars.", None)
    main_depth: Size | None = key("The depth of a main bar, for stresses.", None)
    main_neutral_axis: Size | None = key("The neutral axis's height above a main bar's bottom.", None)
    cross_depth: Size | None = key("The depth of a cross bar, for stresses.", None)
    cross_neutral_axis: Size | None = key("The neutral axis's height above a cross bar's bottom.", None)

    def _depths(self, bar: str, units: Units, base: Depths | None) -> Depths | None:
        depth, axis = getattr(self, f"{bar}_depth"), getattr(self, f"{bar}_neutral_axis")
        if depth is None and axis is None:
            return base
        if base is None and (depth is None or axis is None):
            raise InputError(f"{bar}_depth and {bar}_neutral_axis go together. Give both.")
        known = base or Depths(0, 0)
        depths = Depths(
            known.depth if depth is None else units.length(depth),
            known.neutral_axis if axis is None else units.length(axis),
        )
        if depths.neutral_axis >= depths.depth:
            raise InputError(f"{bar}_neutral_axis lies above the bar. Make it less than {bar}_depth.")
        return depths

    def properties(self, units: Units) -> DeckProperties:
        base = DeckProperties("given by its stiffnesses") if self.type is None else named_deck(self.type)
        deck = replace(
            base,
            rigidity=self.rigidity(units, base.rigidity),
            weight=base.weight if self.weight is None else units.read(self.weight, PRESSURE),
            main_spacing=base.main_spacing if self.main_spacing is None else units.length(self.main_spacing),
            main=self._depths("main", units, base.main),
            cross=self._depths("cross", units, base.cross),
        )
        if deck.rigidity is None and deck.bars is None:
            raise InputError("it is empty. Give a type, or dx, dy and dxy.")
        return deck

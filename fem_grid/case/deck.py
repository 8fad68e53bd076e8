"""The [deck] table: a named deck, or one given by its stiffnesses, its bars or its tests."""

from dataclasses import replace
from math import sqrt
from typing import Annotated, Self

from pydantic import model_validator

from fem_grid.case.bars import Bars, require_buildable
from fem_grid.case.laboratory import BendingTest, TwistTest
from fem_grid.case.spec import AreaWeight, Measured, Name, NotNegative, Positive, Size, Spec, key
from fem_grid.deck.catalogue import UNTESTED_RIVETS, named_deck
from fem_grid.deck.laboratory import Readings, SetUp
from fem_grid.deck.properties import DeckProperties, Depths
from fem_grid.deck.rigidity import Rigidity
from fem_grid.errors import InputError, within
from fem_grid.units import LENGTH, PRESSURE, RIGIDITY, STRESS, Units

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

    type: Name | None = key('A catalogue deck, or a riveted marking such as "R-37-5 (5 x 1/4)".', None)
    weight: AreaWeight | None = key("The deck's weight per unit area.", None)
    main_spacing: Size | None = key("The distance between main bars.", None)
    main_depth: Size | None = key("The depth of a main bar, for stresses.", None)
    main_neutral_axis: Size | None = key("The neutral axis's height above a main bar's bottom.", None)
    cross_depth: Size | None = key("The depth of a cross bar, for stresses.", None)
    cross_neutral_axis: Size | None = key("The neutral axis's height above a cross bar's bottom.", None)
    bars: Bars | None = key("The bars. They are calibrated to any stiffnesses that are given too.", None)
    strong_test: BendingTest | None = key("A bending test along the main bars, in place of `dx`.", None)
    weak_test: BendingTest | None = key("A bending test across them, in place of `dy`.", None)
    twist_test: TwistTest | None = key("A corner twist test, in place of `dxy`.", None)

    def tested(self, units: Units) -> Readings:
        """What the laboratory's own readings reduce to."""
        with within("strong_test"):
            dx, main_axis = self.strong_test.reduced(units) if self.strong_test else (None, None)
        with within("weak_test"):
            dy, cross_axis = self.weak_test.reduced(units) if self.weak_test else (None, None)
        with within("twist_test"):
            dxy = self.twist_test.reduced(units) if self.twist_test else None
        return Readings(dx, dy, dxy, main_axis, cross_axis)

    def _with_tests(self, units: Units) -> Self:
        """The same table with the reduced readings in the keys that they stand for."""
        found = {}
        for name, value in self.tested(units)._asdict().items():
            if value is not None:
                if twice := self.given(name, {"dy": "ratio", "dxy": "alpha"}.get(name, name)):
                    raise InputError(f"{twice[0]} is also given by a test's readings. Remove one of them.")
                found[name] = units.show(value, LENGTH if name.endswith("axis") else RIGIDITY)
        return self.model_copy(update=found)

    def set_up(self, units: Units, base: SetUp | None = None) -> SetUp:
        base = base or SetUp()
        return SetUp(
            self.strong_test.set_up(units) if self.strong_test else base.strong,
            self.weak_test.set_up(units) if self.weak_test else base.weak,
            units.length(self.twist_test.side) if self.twist_test else base.twist,
        )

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

    def _base(self, units: Units) -> DeckProperties:
        """The type with the given bars and spacing. Once a bar changes, its measurements no longer hold."""
        base = DeckProperties("given by its stiffnesses") if self.type is None else named_deck(self.type)
        spacing = base.main_spacing if self.main_spacing is None else units.length(self.main_spacing)
        if self.bars is None:
            bars = replace(base.bars, main_spacing=spacing) if base.bars and spacing else None
            return replace(base, main_spacing=spacing, bars=bars)
        modulus = units.optional(self.bars.modulus, STRESS) or base.modulus
        if not 100 <= modulus <= 1e5:
            raise InputError("bars.modulus is not that of any deck's material. Check its unit.")
        bars = self.bars.layout(units, base.bars, spacing)
        name = "given by its bars" if self.type is None else f"{base.name}, with other bars"
        own_rivets = self.bars.connector and self.bars.connector.rx
        cautions = (UNTESTED_RIVETS,) if bars.riveting and base.rigidity is None and not own_rivets else ()
        return DeckProperties(name, main_spacing=spacing, bars=bars, modulus=modulus, cautions=cautions)

    def _measured(self, units: Units, base: DeckProperties) -> DeckProperties:
        """A deck with all three stiffnesses. If they differ from its type's, its bars must follow them."""
        deck = replace(
            base,
            rigidity=self.rigidity(units, base.rigidity),
            main=self._depths("main", units, base.main),
            cross=self._depths("cross", units, base.cross),
        )
        if deck.rigidity is None:
            raise InputError("it is empty. Give a type, or dx, dy and dxy, or [deck.bars].")
        if deck.bars is None or (deck == base and self.main_spacing is None):
            return deck
        return replace(deck, targets=deck.measured)

    def _predicted(self, units: Units, base: DeckProperties) -> DeckProperties:
        """A deck whose bars give whatever was not measured."""
        assert base.bars
        for bar in ("main", "cross"):
            section, axis = getattr(base.bars, bar), units.length(getattr(self, f"{bar}_neutral_axis") or 0)
            if self.given(f"{bar}_depth"):
                raise InputError(f"{bar}_depth comes from the bars. Remove it.")
            if axis and not (section and axis < section.depth):
                raise InputError(f"{bar}_neutral_axis lies outside any {bar} bar. Check it, or remove it.")
        targets = Readings(
            *(units.optional(getattr(self, name), RIGIDITY) for name in Readings._fields[:3]),
            *(units.optional(getattr(self, name), LENGTH) for name in Readings._fields[3:]),
        )
        if self.d1 is not None:
            raise InputError("d1 cannot go with bars, which have no Poisson coupling. Remove it.")
        if self.given("ratio", "alpha") and (own := self.rigidity(units, None)):
            targets = targets._replace(dy=own.dy, dxy=own.dxy)
        cautions = () if targets.dy else base.cautions
        return replace(base, targets=None if targets == Readings() else targets, cautions=cautions)

    def properties(self, units: Units) -> DeckProperties:
        """A deck without a rigidity still needs the virtual tests on its bars."""
        base, table = self._base(units), self._with_tests(units)
        if base.bars:
            require_buildable(base.bars)
        deck = (table._predicted if base.bars and base.rigidity is None else table._measured)(units, base)
        weight = base.weight if self.weight is None else units.read(self.weight, PRESSURE)
        return replace(deck, weight=weight, set_up=self.set_up(units, base.set_up))

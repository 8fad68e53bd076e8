"""The [deck.concrete] table: the fill of a grid, and its reinforcement."""

from typing import Annotated

from fem_grid.case.bars import Area
from fem_grid.case.spec import Distance, OneOf, Positive, Size, Spec, Strength, key


class Reinforcement(Spec):
    """A layer of reinforcing bars in the concrete."""

    along: Annotated[str, OneOf(("main", "cross"))] = key("The grid's bars that it runs beside.", "main")
    area: Area = key("The area of one bar.")
    spacing: Size = key("The distance between bars.")
    depth: Size = key("The distance from the top of the concrete, as cast, down to the bars' centres.")


class Concrete(Spec):
    """The concrete of a filled grid. Stiffnesses and a weight given beside it replace those it gives."""

    depth: Distance = key("How far it reaches down from the top of the steel.")
    overfill: Distance = key("How far it stands above the steel, with any sacrificial layer.", 0.0)
    sacrificial: Distance = key("The top of the overfill that has weight and no strength.", 0.0)
    modular_ratio: Positive = key("The steel's elastic modulus over the concrete's.", 8.0)
    strength: Strength = key("Its specified strength in compression.", "4 ksi")
    reinforcement: tuple[Reinforcement, ...] = key("Its layers of reinforcement.", ())
    reinforcement_yield: Strength = key("Their yield strength.", "60 ksi")

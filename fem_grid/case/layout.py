"""The tables that place a deck on its bridge: [layout], [[support]], [[region]] and [[joint]]."""

from typing import Annotated, Self, get_args

from pydantic import field_validator, model_validator

from fem_grid import limits
from fem_grid.case.concrete import Concrete
from fem_grid.case.deck import Stiffnesses
from fem_grid.case.spec import (
    AreaWeight,
    Count,
    Distance,
    Length,
    Measured,
    Name,
    Number,
    OneOf,
    Size,
    Spec,
    key,
)
from fem_grid.deck.plan import EdgeKind, SupportKind
from fem_grid.errors import InputError
from fem_grid.units import BEAM_RIGIDITY, LINE_SPRING

Edge = Annotated[EdgeKind, OneOf(get_args(EdgeKind))]
STEEPEST_SKEW = 70


class Layout(Spec):
    """The deck's plan. x runs along the main bars, and y across them from 0 to `width`."""

    width: Size = key("The distance between the outer main bars.")
    supports: tuple[Length, ...] = key("The x of each stringer, in increasing order.", ())
    span: Size | None = key("The distance between equal stringers, in place of `supports`.", None)
    spans: Count | None = key("How many such spans, from x = 0; 1 if not given.", None)
    overhang: Distance | tuple[Distance, Distance] = key(
        "How far the deck runs past the first and last support: one length, or one for each end.", 0.0
    )
    edges: Edge | tuple[Edge, Edge] = key("How the edges y = 0 and y = `width` are held.", "free")
    skew: Number = key("In degrees: a support at s is the line x = s + y tan(skew).", 0.0)
    cross_bar_at: Length | None = key("The x of any one cross bar or row of rivets, in a grillage.", None)

    @field_validator("skew")
    @classmethod
    def _not_too_steep(cls, skew: float) -> float:
        if abs(skew) > STEEPEST_SKEW:
            raise InputError(f"is {skew:g}. Give degrees from square, at most {STEEPEST_SKEW} either way.")
        return skew

    @model_validator(mode="after")
    def _supports_said_once(self) -> Self:
        if self.supports and self.given("span", "spans"):
            raise InputError("supports and span say the same thing. Give supports, or span with spans.")
        if not self.supports and self.span is None:
            raise InputError("it has no supports. Give supports = [0, 60], or span and spans.")
        count = len(self.supports) or (self.spans or 1) + 1
        limits.refuse_above(limits.SUPPORTS, count, "supports", "Model a shorter part of the deck.")
        return self


class Support(Spec):
    """How a stringer holds the deck. Later tables override earlier ones, key by key."""

    x: Length | None = key("Which stringer this is; all of them if not given.", None)
    kind: Annotated[SupportKind, OneOf(get_args(SupportKind))] | None = key(
        "Held down (simple, the default), also fixed against turning (clamped), free to lift, or absent.",
        None,
    )
    spring: Annotated[float | str, Measured(LINE_SPRING, "positive")] | None = key(
        "The force per deflection of each unit length of an elastic support.", None
    )
    ei: Annotated[float | str, Measured(BEAM_RIGIDITY, "positive")] | None = key(
        "The bending stiffness of a stringer that spans between floor beams.", None
    )
    floor_beams: tuple[Length, ...] | None = key(
        "The y of each floor beam; the two edges if not given.", None
    )
    flange_width: Distance | None = key("The top flange's width, for moments at its faces.", None)
    concrete_width: Distance | None = key("The width of concrete cast into the deck over it.", None)


class Region(Stiffnesses):
    """A part of a plate with its own stiffness, such as a filled wheel path. Others keep the deck's."""

    name: Name | None = key("A name for messages.", None)
    x: tuple[Length, Length] | None = key("From and to along the bars; the whole length if not given.", None)
    y: tuple[Length, Length] | None = key("From and to across the bars; the whole width if not given.", None)
    weight: AreaWeight | None = key("Its whole weight per unit area; the deck's if not given.", None)
    concrete: Concrete | None = key(
        "Concrete that fills the bars here, and gives its stiffness and weight.",
        None,
    )


class Joint(Spec):
    """A joint between two panels, along the main bars."""

    y: Length = key("The y of the joint's centre line.")
    gap: Size = key("The distance between the centres of the two panels' outer main bars.", "0.75 in")
    bolt_spacing: Size | None = key(
        "The distance between splice bolts; the panels act alone without it.", None
    )

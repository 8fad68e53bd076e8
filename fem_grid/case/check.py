"""The optional [check] table, which `fem-grid check` and `fem-grid spans` read."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from fem_grid.case.curve import AnyCurve
from fem_grid.case.spec import (
    AreaWeight,
    Distance,
    Length,
    MainBars,
    Measured,
    Name,
    NotNegative,
    OneOf,
    Positive,
    Size,
    Spec,
    Strength,
    key,
)
from fem_grid.case.vehicle import AnyVehicle
from fem_grid.codes.design import LIMIT_STATES
from fem_grid.errors import InputError
from fem_grid.units import AREA

LimitState = Annotated[str, OneOf(LIMIT_STATES)]


class Check(Spec):
    """The design check and the span table. Every key has a default, which the result states."""

    limit_states: Annotated[tuple[LimitState, ...], Field(min_length=1)] = key(
        "The limit states to check.", LIMIT_STATES
    )
    edition: Literal[2017, 2012, 2007] | None = key(
        "The AASHTO LRFD edition; that of the loads, or else 2017, whose factors still stand.", None
    )

    main_bars: MainBars | None = key(
        "How the main bars lie to the traffic; as in the vehicle loads, or else both ways.", None
    )
    vehicle: AnyVehicle | None = key(
        "The design vehicle; those of the loads, or else the design truck and the tandem.", None
    )
    trucks: Literal[1, 2] | None = key(
        "The most trucks side by side; as in the vehicle loads, or else 2.", None
    )
    roadway: tuple[Length, Length] | None = key(
        "The two kerb lines across traffic; as in the vehicle loads, or else none.", None
    )
    clearance: Distance | None = key("The least distance from a kerb to a wheel's centre.", None)
    surfacing: AreaWeight | None = key("The weight per unit area of anything laid on the deck.", None)
    load_factor: Positive | None = key(
        "The live load factor for strength and shear; 1.75 if not given.", None
    )
    dynamic_allowance: NotNegative | None = key("The share added to the wheels; 0.33 if not given.", None)
    multiple_presence: Positive | None = key(
        "The factor for the number of trucks; 1.2 on one and 1 on two if not given.", None
    )

    construction: Annotated[str, OneOf(("welded", "riveted", "filled"))] | None = key(
        "What a deck given by its stiffnesses is. It chooses the hand methods and the fatigue curve.", None
    )
    yield_strength: Strength | None = key(
        "The steel's yield strength; 50 ksi for the catalogue's welded decks, or else 36 ksi.", None
    )
    resistance_factor: Positive = key("The resistance factor for flexure and shear.", 1.0)
    shear_area: Annotated[float | str, Measured(AREA, "positive")] | None = key(
        "The area of one main bar that carries shear; taken from the bars if they are known.", None
    )
    deflection_limit: Positive = key("A span may deflect by its length over this.", 800.0)
    overhang_limit: Positive = key("An overhang may deflect by its length over this.", 300.0)
    span: Size | None = key("With [mesh], which has no stringers of its own: the span to check for.", None)

    fatigue_vehicle: AnyVehicle | None = key(
        "The vehicle for fatigue; the fatigue truck, or the design vehicle if that is not AASHTO's.", None
    )
    fatigue_curve: AnyCurve | None = key(
        "The S-N curve of the welds or rivet holes at the top of the bars; the deck's own if not given.", None
    )
    fatigue_allowance: NotNegative = key("The share added to the wheels for fatigue.", 0.15)
    trucks_per_day: Positive | None = key(
        "The trucks in one lane each day; as in [traffic]. With none, life is to be infinite.", None
    )
    design_life: Positive | None = key("In years; as in [traffic], or else 75.", None)
    cycles_per_truck: Positive | None = key(
        "Cycles of the heaviest axle's range; Miner's sum over the axles if not given.", None
    )

    decks: Annotated[tuple[Name, ...], Field(min_length=1)] | Name | None = key(
        'For `spans`: catalogue decks in place of [deck], or "all".', None
    )
    span_range: tuple[Size, Size] = key(
        "For `spans`: the shortest and the longest to try.", ("24 in", "120 in")
    )
    span_step: Size | None = key(
        "For `spans`: what they are rounded down to; 1 in or 25 mm if not given.", None
    )

    @model_validator(mode="after")
    def _values_are_meant(self) -> Self:
        for name in self.given("dynamic_allowance", "fatigue_allowance"):
            if getattr(self, name) > 1:
                raise InputError(f"{name} is above 1. Give the added share, such as 0.33 for 33 %.")
        if self.resistance_factor > 1:
            raise InputError("resistance_factor is above 1. It multiplies the resistance: give 0.9, say.")
        for name in ("deflection_limit", "overhang_limit"):
            if getattr(self, name) < 20:
                raise InputError(
                    f"{name} is {getattr(self, name):g}. Give the divisor, such as 800 for L/800."
                )
        return self

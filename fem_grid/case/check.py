"""The optional [check] table, which `fem-grid check` and `fem-grid spans` read."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from fem_grid.case.curve import AnyCurve
from fem_grid.case.fixing import Fixing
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
from fem_grid.codes.design import LIMIT_STATES, METHODS
from fem_grid.errors import InputError
from fem_grid.units import AREA, MODULUS_PER_WIDTH

LimitState = Annotated[str, OneOf(LIMIT_STATES)]


class TitleBlock(Spec):
    """The head of the calculation. What is not given is left blank, to be filled in by hand."""

    project: Name | None = key("The bridge or the project.", None)
    job: Name | None = key("The job's number, in quotes.", None)
    revision: Name | None = key("The calculation's revision, in quotes.", None)
    designer: Name | None = key("Who is to sign as its designer.", None)
    checker: Name | None = key("Who is to sign as its checker.", None)


class Check(Spec):
    """The design check and the span table. Every key has a default, which the result states."""

    method: Annotated[str, OneOf(METHODS)] = key(
        "What the verdict follows: finite elements, the AASHTO strip, or the makers' allowable stress.",
        "refined",
    )
    code: Annotated[str, OneOf(("aashto", "eurocode"))] | None = key(
        "The design code; the Eurocode if the vehicles are its own, or else AASHTO.", None
    )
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
        "The design vehicle; those of the loads, or else the design truck and the tandem, or LM1 and LM2.",
        None,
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
        "The live load factor for strength and shear; 1.75 if not given, or the Eurocode's 1.35.", None
    )
    dead_factor: Positive | None = key(
        "The factor on the deck's weight; 1.25 if not given, or the Eurocode's 1.35.", None
    )
    dynamic_allowance: NotNegative | None = key(
        "The share added to the wheels; 0.33 if not given, and none by the Eurocode.", None
    )
    multiple_presence: Positive | None = key(
        "The factor for the number of trucks; 1.2 on one and 1 on two if not given, and 1 by the Eurocode.",
        None,
    )

    construction: Annotated[str, OneOf(("welded", "riveted", "filled"))] | None = key(
        "What a deck given by its stiffnesses is. It chooses the hand methods and the fatigue curve.", None
    )
    yield_strength: Strength | None = key(
        "The steel's yield strength; 50 ksi for the catalogue's welded decks, or else 36 ksi.", None
    )
    resistance_factor: Positive = key(
        "The resistance factor for flexure and shear; 1/γM0 by the Eurocode.", 1.0
    )
    resistance: Annotated[str, OneOf(("yield", "plastic"))] = key(
        "The main bars' strength: first yield, or the plastic moment where the bars can reach it.", "yield"
    )
    plastic_modulus: Annotated[float | str, Measured(MODULUS_PER_WIDTH, "positive")] | None = key(
        "The main bars' plastic modulus per unit width, where their shape is not known.", None
    )
    allowable_stress: Strength | None = key(
        "The makers' allowable stress; if not given, 20 ksi or 0.6 of the yield strength if that is less.",
        None,
    )
    strip_width: Size | None = key("The width of the AASHTO strip, in place of the code's.", None)
    shear_area: Annotated[float | str, Measured(AREA, "positive")] | None = key(
        "The area of one main bar that carries shear; taken from the bars if they are known.", None
    )
    deflection_limit: Positive = key(
        "A span may deflect by its length over this. The makers' rule and the Eurocode use it only if given.",
        800.0,
    )
    overhang_limit: Positive = key("An overhang may deflect by its length over this.", 300.0)
    span: Size | None = key("With [mesh], which has no stringers of its own: the span to check for.", None)
    fixing: Fixing | None = key("What holds the deck to its stringers; not checked if not given.", None)

    fatigue_vehicle: AnyVehicle | None = key(
        "The vehicle for fatigue; the code's own, or the design vehicle if that is no truck of the code.",
        None,
    )
    fatigue_curve: AnyCurve | None = key(
        "The S-N curve of the welds or rivet holes at the top of the bars; the deck's own if not given.", None
    )
    reinforcement_curve: AnyCurve | None = key(
        "The S-N curve of a filled grid's reinforcement; that of straight bars if not given.",
        None,
    )
    fatigue_allowance: NotNegative = key(
        "The share added to the wheels for fatigue; by the Eurocode, only if given.", 0.15
    )
    fatigue_load_factor: Positive | None = key(
        "The load factor for finite life; that of Fatigue II if not given, or the Eurocode's 1.", None
    )
    fatigue_strength_factor: Positive | None = key(
        "The Eurocode's γMf, which divides the fatigue strength; 1.35 if not given.", None
    )
    compression: Annotated[str, OneOf(("aashto", "limited"))] = key(
        "Where there is no weld: the whole range if it has any tension, or compression up to the tension.",
        "aashto",
    )
    trucks_per_day: Positive | None = key(
        "The trucks in one lane each day; as in [traffic]. With none, life is to be infinite.", None
    )
    design_life: Positive | None = key("In years; as in [traffic], or else 75, or 100 by the Eurocode.", None)
    cycles_per_truck: Positive | None = key(
        "Cycles of the heaviest axle's range; Miner's sum over the axles if not given.", None
    )

    title_block: TitleBlock | None = key("The head of the calculation report.", None)

    decks: Annotated[tuple[Name, ...], Field(min_length=1)] | Name | None = key(
        'For `spans`: catalogue decks in place of [deck], or "all".', None
    )
    span_range: tuple[Size, Size] = key(
        "For `spans`: the shortest and the longest to try.", ("24 in", "120 in")
    )
    span_step: Size | None = key(
        "For `spans`: what they are rounded down to; 1 in or 25 mm if not given.", None
    )

    traffic_levels: Annotated[tuple[Positive, ...], Field(max_length=8)] = key(
        "For `spans`: the trucks a day in one lane for which fatigue has a column.", (10.0, 100.0, 1000.0)
    )

    @model_validator(mode="after")
    def _values_are_meant(self) -> Self:
        for name in self.given("dynamic_allowance", "fatigue_allowance"):
            if getattr(self, name) > 1:
                raise InputError(f"{name} is above 1. Give the added share, such as 0.33 for 33 %.")
        if self.resistance_factor > 1:
            raise InputError("resistance_factor is above 1. It multiplies the resistance: give 0.9, say.")
        if (self.fatigue_strength_factor or 1) < 1:
            raise InputError("fatigue_strength_factor is below 1. It divides the strength: give 1.15, say.")
        if self.plastic_modulus is not None and self.resistance != "plastic":
            raise InputError(
                'plastic_modulus is used only with resistance = "plastic". Give that, or remove it.'
            )
        if self.resistance == "plastic" and self.method == "allowable":
            raise InputError("the makers' rule has no plastic moment. Remove resistance, or change method.")
        for name in ("deflection_limit", "overhang_limit"):
            if getattr(self, name) < 20:
                raise InputError(
                    f"{name} is {getattr(self, name):g}. Give the divisor, such as 800 for L/800."
                )
        return self

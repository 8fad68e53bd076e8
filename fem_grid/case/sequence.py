"""The optional [sequence] table, which `fem-grid sequence` reads."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from fem_grid.case.spec import Count, NotNegative, OneOf, Positive, Spec, key
from fem_grid.errors import InputError

_LEAST_SAMPLES = 20


class Sequence(Spec):
    """Cracking in sequence. It ends once both `cracked_share` and `stiffness_loss` are reached."""

    cracked_share: Positive = key("The share of the deck's details, cracked, whose year is wanted.", 0.02)
    stiffness_loss: Positive = key(
        "The share of the stiffness under a wheel, lost, whose year is wanted.", 0.2
    )
    most_cracks: Annotated[Count, Field(le=1000)] = key("It ends after so many new cracks in any case.", 100)
    breaks: Annotated[str, OneOf(("bar", "connector"))] = key(
        "What a crack at a weld or rivet takes out: the stressed bar beside it, or the connector itself.",
        "bar",
    )
    samples: Annotated[int, Field(ge=0, le=10_000, strict=True)] = key(
        "How many decks are drawn for the scatter; 0 for none.", 40
    )
    seed: Annotated[int, Field(ge=0, strict=True)] = key("The seed of the random numbers.", 0)
    deviation: NotNegative | None = key(
        "The standard deviation of log10 N, in place of that of the curve's tests.", None
    )
    median_life: Positive | None = key(
        "The median life over the curve's life: 1 for a mean curve. If not given, it is that of the curve's "
        "tests, or two of your `deviation` above the curve.",
        None,
    )

    @model_validator(mode="after")
    def _values_are_meant(self) -> Self:
        for name in ("cracked_share", "stiffness_loss"):
            if getattr(self, name) >= 1:
                raise InputError(f"{name} is {getattr(self, name):g}. Give a share under 1: 0.1 for 10 %.")
        if 0 < self.samples < _LEAST_SAMPLES:
            raise InputError(f"samples is too few to show the scatter. Give {_LEAST_SAMPLES} or more, or 0.")
        if (self.deviation or 0) > 1:
            raise InputError("deviation is above 1. Give that of log10 N, which is about 0.2 for a weld.")
        return self

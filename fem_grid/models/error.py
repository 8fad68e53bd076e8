"""How far the models' peaks were from those of the load tests. docs/validation.md gives the method."""

from typing import NamedTuple


class ModelError(NamedTuple):
    """Measured over predicted, at a peak: its mean, and what 95 % of peaks on a new deck stay below."""

    bias: float
    bound: float


# What `fem-grid validate` finds. A test holds these to it.
MODEL_ERRORS = {
    "plate": {
        "deflection": ModelError(1.18, 1.58),
        "main_bottom": ModelError(1.05, 1.30),
        "main_top": ModelError(0.94, 2.10),
        "cross_bottom": ModelError(1.10, 1.47),
    },
    "grillage": {
        "deflection": ModelError(1.12, 1.39),
        "main_bottom": ModelError(1.06, 1.29),
        "main_top": ModelError(0.99, 2.35),
        "cross_bottom": ModelError(1.11, 1.38),
    },
}


def gauges_for(response: str) -> str:
    """The kind of sensor that speaks for a field, or for a stress that is named after its fields.

    No gauge measured a shear or a light bar, so those take the main bars' figures.
    """
    if response in ("w", "bar_w"):
        return "deflection"
    if "cross" in response or response.startswith(("my", "mxy")):
        return "cross_bottom"
    is_high = "top" in response or response in ("connector_main_stress", "main_reinforcement")
    return "main_top" if is_high else "main_bottom"

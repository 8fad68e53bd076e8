"""The design moments of P. C. Fetzer's chapters 7 and 8 (MS thesis, Oregon State University, 2013)."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class PowerLaw:
    """M = k D^a L^b alpha^c in kip-in/in, with D = Dx/Dy and the span L in inches."""

    coefficient: float
    ratio_exponent: float
    span_exponent: float
    alpha_exponent: float

    def moment(self, ratio: Any, span: Any, alpha: Any) -> Any:
        """For numbers or arrays."""
        return (
            self.coefficient
            * ratio**self.ratio_exponent
            * span**self.span_exponent
            * alpha**self.alpha_exponent
        )


# Factored moments under one 16 kip wheel on a simple span, as printed.
PUBLISHED = {
    "7.5": PowerLaw(0.618, 0.106, 0.905, -0.101),  # strength: transverse, strong direction
    "7.6": PowerLaw(0.346, -0.383, 0.723, -0.106),  # transverse, weak
    "7.7": PowerLaw(0.385, 0.035, 1.002, -0.067),  # parallel, strong
    "7.8": PowerLaw(0.120, -0.486, 0.926, -0.120),  # parallel, weak
    "8.1": PowerLaw(0.041, -0.428, 0.811, -0.220),  # fatigue, weak direction: transverse, hogging
    "8.2": PowerLaw(0.128, -0.383, 0.723, -0.106),  # transverse, sagging
    "8.3": PowerLaw(0.011, -0.503, 1.047, -0.186),  # parallel, hogging
}

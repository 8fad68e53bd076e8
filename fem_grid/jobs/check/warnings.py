"""What the reader must know about a model before trusting its utilisations."""

from fem_grid.analysis.engine import Analysis
from fem_grid.build.basis import Basis
from fem_grid.codes.aashto import AASHTO

LONGEST_FOR_AXLES = 180.0  # past this span, AASHTO 3.6.1.3.3 adds the lane load to the axles


def model_warnings(analysis: Analysis, basis: Basis) -> list[str]:
    """What the reader must know about this model before trusting a utilisation."""
    structure = analysis.structure
    warnings = [*analysis.warnings, *structure.bare_bar_warnings]
    if basis.code is AASHTO and max(structure.spans, default=0) > LONGEST_FOR_AXLES * (1 + 1e-9):
        longest = basis.units.text(LONGEST_FOR_AXLES)
        warnings.append(
            f"A span is longer than {longest}, where AASHTO adds a lane load. The check has none."
        )
    if "deflection" in basis.limit_states and structure.supports_give:
        warnings.append("The deflection includes that of the flexible supports, which is on the safe side.")
    return warnings

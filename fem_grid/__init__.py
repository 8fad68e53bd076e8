"""Finite-element analysis, design checks and fatigue life of steel grid bridge decks."""

from importlib import import_module
from typing import Any

__version__ = "0.1.0"

# Each name loads on first use, which keeps the command line quick to start.
# Editors and type checkers read the same names from __init__.pyi.
_PUBLIC = {
    "errors": ("InputError", "ResultWarning"),
    "case.case": ("Case", "Model", "Point"),
    "case.deck": ("Deck",),
    "case.layout": ("Layout", "Support", "Region", "Joint"),
    "case.load": ("Load", "Patch", "Move", "Range"),
    "case.vehicle": ("Vehicle",),
    "case.mesh": ("Mesh",),
    "case.damage": ("Damage",),
    "case.check": ("Check",),
    "case.traffic": ("Traffic",),
    "case.detail": ("Detail",),
    "case.crack": ("Crack", "Growth", "Spectrum"),
    "io.cases": ("read_case",),
    "io.examples": ("example",),
    "io.results": ("read_result",),
    "studies.result": ("Result",),
    "api.job": ("save",),
    "api.run": ("run", "influence"),
    "api.view": ("view",),
    "api.stiffness": ("stiffness",),
    "api.validate": ("validate",),
    "api.sweep": ("sweep",),
    "api.fit": ("fit",),
    "api.equations": ("equations",),
    "api.check": ("check",),
    "api.spans": ("spans",),
    "api.export": ("export",),
    "api.life": ("life",),
    "api.crack": ("crack",),
    "api.rainflow": ("count_cycles",),
    "api.curve": ("fit_curve",),
}
_HOME = {name: module for module, names in _PUBLIC.items() for name in names}

__all__ = sorted(_HOME)


def __getattr__(name: str) -> Any:
    if name == "fatigue":
        return import_module(f"{__name__}.fatigue")
    if name not in _HOME:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOME[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "fatigue"]

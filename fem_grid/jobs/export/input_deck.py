"""Write an exported model in the keywords that Abaqus and CalculiX both read."""

from collections.abc import Iterable, Iterator
from itertools import pairwise
from pathlib import Path

import numpy as np

from fem_grid import __version__
from fem_grid.jobs.export.result import Export, LoadStep
from fem_grid.models.export.model import ExportModel, Shells, SpringSet
from fem_grid.protocol import Indices
from fem_grid.units import FORCE, FORCE_PER_LENGTH, LENGTH, STRESS, Units

_LEAST_TWIST = 1e-6  # of the weak direction's modulus: both programs refuse a shear modulus of zero


def _real(value: float) -> str:
    """Write a real number. CalculiX reads 20 characters of a number, and needs its decimal point."""
    return f"{value:.11e}"


def _comment(text: str) -> str:
    return "** " + "".join(letter if " " <= letter <= "~" else "?" for letter in text)[:120]


def _wrapped(fields: Iterable[object], per_line: int) -> Iterator[str]:
    texts = list(map(str, fields))
    return (", ".join(texts[start : start + per_line]) for start in range(0, len(texts), per_line))


def _movement(movement: int) -> str:
    return f"{movement // 3 + 1}, {movement % 3 + 1}"


def _shells(shells: Shells, name: str, first: int, units: Units) -> Iterator[str]:
    rigidity = shells.rigidity
    thickness = shells.thickness
    to_modulus = 12 / thickness**3
    coupling = 1 - rigidity.d1**2 / (rigidity.dx * rigidity.dy)
    along, across = (
        units.from_internal(d * to_modulus * coupling, STRESS) for d in (rigidity.dx, rigidity.dy)
    )
    twist = max(units.from_internal(rigidity.dxy * to_modulus, STRESS), _LEAST_TWIST * across)
    shear = units.from_internal(shells.shear / thickness, STRESS)
    yield f"*ELEMENT, TYPE=S8R, ELSET={name}"
    yield from (", ".join(map(str, [first + k, *cell])) for k, cell in enumerate((shells.cells + 1).tolist()))
    yield _comment("The thickness is arbitrary. With these moduli it gives the deck's Dx, Dy, Dxy and D1.")
    yield f"*MATERIAL, NAME={name}\n*ELASTIC, TYPE=ENGINEERING CONSTANTS"
    constants = (along, across, along, rigidity.d1 / rigidity.dy, 0, 0, twist, shear, shear)
    yield from _wrapped((f"{value:.8e}" for value in constants), 8)
    yield f"*SHELL SECTION, ELSET={name}, MATERIAL={name}, ORIENTATION=BARS"
    yield _real(units.from_internal(thickness, LENGTH))


def _springs(springs: SpringSet, name: str, first: int, first_node: int, units: Units) -> Iterator[str]:
    """Write a set of springs. Each grounds a node, which an equation moves along x by its extension."""
    yield _comment(springs.what)
    yield "*EQUATION"
    movements = springs.stretch.indices.tolist()
    factors = springs.stretch.data.tolist()
    for node, (start, stop) in enumerate(pairwise(springs.stretch.indptr.tolist()), start=first_node):
        terms = [f"{_movement(movements[k])}, {_real(factors[k])}" for k in range(start, stop)]
        yield str(len(terms) + 1)
        yield from _wrapped([f"{node}, 1, -1.", *terms], 3)
    alike: dict[str, list[int]] = {}
    for k, stiffness in enumerate(units.from_internal(springs.stiffness, FORCE_PER_LENGTH).tolist()):
        alike.setdefault(f"{stiffness:.7e}", []).append(k)
    for number, (text, members) in enumerate(alike.items(), start=1):
        yield f"*ELEMENT, TYPE=SPRING1, ELSET={name}_{number}"
        yield from (f"{first + k}, {first_node + k}" for k in members)
        yield f"*SPRING, ELSET={name}_{number}\n1\n{text}"


def _model(exported: ExportModel, units: Units) -> Iterator[str]:
    yield "*NODE"
    places = units.from_internal(
        np.vstack([exported.nodes, *(springs.places for springs in exported.springs)]), LENGTH
    )
    yield from (", ".join([str(node), *map(_real, place)]) for node, place in enumerate(places.tolist(), 1))
    yield "*NSET, NSET=DECK"
    yield from _wrapped(exported.watched + 1, 10)
    if exported.shells:
        yield "*ORIENTATION, NAME=BARS\n1., 0., 0., 0., 1., 0.\n3, 0."
    element = 1
    node = len(exported.nodes) + 1
    for number, shells in enumerate(exported.shells, start=1):
        yield from _shells(shells, f"PLATE{number}", element, units)
        element += len(shells.cells)
    if exported.springs:
        yield _comment(
            "Each spring grounds a node of its own, which an equation moves by the spring's extension."
        )
        yield _comment(
            f"A rotation is the movement of a twin node: the tip of a lever {units.text(1.0)} long."
        )
    for number, springs in enumerate(exported.springs, start=1):
        yield from _springs(springs, f"SPRINGS{number}", element, node, units)
        element += len(springs.stiffness)
        node += len(springs.stiffness)
    if exported.springs:
        yield f"*NSET, NSET=SPRINGS, GENERATE\n{len(exported.nodes) + 1}, {node - 1}, 1"
    yield "*BOUNDARY"
    if exported.springs:
        yield "SPRINGS, 2, 3"
    yield from map(_movement, _each_once(exported.held))
    yield from (f"{turn // 3 + 1}, {turn % 3 + 4}" for turn in _each_once(exported.unturned))


def _each_once(parts: list[Indices]) -> list[int]:
    return sorted({int(number) for part in parts for number in part})


def _step(step: LoadStep, number: int, units: Units) -> Iterator[str]:
    placed = f", placed for {', '.join(step.governs)}" if step.governs else ""
    yield _comment(f"Step {number}: {step.load}{placed}")
    yield "*STEP\n*STATIC\n*CLOAD, OP=NEW"
    forces = units.from_internal(step.forces, FORCE)
    loaded = np.flatnonzero(np.abs(forces) > 1e-12 * np.abs(forces).max()).tolist()
    yield from (f"{_movement(movement)}, {_real(forces[movement])}" for movement in loaded)
    yield "*NODE PRINT, NSET=DECK\nU\n*NODE FILE\nU\n*END STEP"


def write_input_deck(path: Path, export: Export) -> None:
    units = export.case.system
    with path.open("w", encoding="ascii", newline="\n") as stream:
        stream.write(f"*HEADING\nA {export.case.model.kind} from fem-grid {__version__}, in {units.name}\n")
        axes = _comment("x runs along the main bars and z up, so the deflection w is -U3.")
        steps = [_step(step, number, units) for number, step in enumerate(export.steps, 1)]
        for lines in ([axes], _model(export.exported, units), *steps):
            stream.writelines(f"{line}\n" for line in lines)

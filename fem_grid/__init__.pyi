# The names that __init__.py loads on first use.

from fem_grid import fatigue as fatigue
from fem_grid.api.check import check as check
from fem_grid.api.crack import crack as crack
from fem_grid.api.curve import fit_curve as fit_curve
from fem_grid.api.equations import equations as equations
from fem_grid.api.export import export as export
from fem_grid.api.fit import fit as fit
from fem_grid.api.job import save as save
from fem_grid.api.life import life as life
from fem_grid.api.rainflow import count_cycles as count_cycles
from fem_grid.api.run import influence as influence
from fem_grid.api.run import run as run
from fem_grid.api.spans import spans as spans
from fem_grid.api.stiffness import stiffness as stiffness
from fem_grid.api.sweep import sweep as sweep
from fem_grid.api.validate import validate as validate
from fem_grid.api.view import view as view
from fem_grid.case.case import Case as Case
from fem_grid.case.case import Model as Model
from fem_grid.case.case import Point as Point
from fem_grid.case.check import Check as Check
from fem_grid.case.crack import Crack as Crack
from fem_grid.case.crack import Growth as Growth
from fem_grid.case.crack import Spectrum as Spectrum
from fem_grid.case.damage import Damage as Damage
from fem_grid.case.deck import Deck as Deck
from fem_grid.case.detail import Detail as Detail
from fem_grid.case.layout import Joint as Joint
from fem_grid.case.layout import Layout as Layout
from fem_grid.case.layout import Region as Region
from fem_grid.case.layout import Support as Support
from fem_grid.case.load import Load as Load
from fem_grid.case.load import Move as Move
from fem_grid.case.load import Patch as Patch
from fem_grid.case.load import Range as Range
from fem_grid.case.mesh import Mesh as Mesh
from fem_grid.case.traffic import Traffic as Traffic
from fem_grid.case.vehicle import Vehicle as Vehicle
from fem_grid.errors import InputError as InputError
from fem_grid.errors import ResultWarning as ResultWarning
from fem_grid.io.cases import read_case as read_case
from fem_grid.io.examples import example as example
from fem_grid.io.results import read_result as read_result
from fem_grid.studies.result import Result as Result

__version__: str

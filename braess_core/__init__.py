"""Braess' paradox on uniform affine grids, after Lu and Miller.

The names below, `braess_core.web.create_app` and `braess_core.web.figures` are the public
interface. Modules that start with an underscore may change in any release.
"""

from ._bounds import ratio_bound
from ._capable import Prevalence, prevalence
from ._equilibrium import solve
from ._errors import InputError, SolverError
from ._response import harmful_window
from ._result import Equilibrium
from ._search import WorstCase, worst_case

__version__ = "1.0.0"
__all__ = [
    "Equilibrium",
    "InputError",
    "Prevalence",
    "SolverError",
    "WorstCase",
    "harmful_window",
    "prevalence",
    "ratio_bound",
    "solve",
    "worst_case",
]

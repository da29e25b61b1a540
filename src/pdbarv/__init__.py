"""Exact counting of the integer points of rational polyhedra.

>>> import pdbarv as pb
>>> pb.count(pb.parse("x, y >= 0; 2x + 3y <= 6"))
7
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"

# Most jobs are shorter than the imports of the whole library, so each name loads on first use.
_HOMES = {
    "ClusterError": "errors",
    "Cone": "cones.cone",
    "Ehrhart": "valuations.ehrhart",
    "Estimate": "progress",
    "Gamma": "cones.gamma",
    "GeneratingFunction": "valuations.generating_function",
    "InfeasibleError": "errors",
    "InputError": "errors",
    "NoFiniteAnswerError": "errors",
    "Optimum": "valuations.optimize",
    "PdbarvError": "errors",
    "Piecewise": "chambers.piecewise",
    "Polyhedron": "model.polyhedron",
    "Progress": "progress",
    "TimeLimitError": "errors",
    "UnboundedError": "errors",
    "count": "valuations.count",
    "decompose": "cones.decompose",
    "ehrhart": "valuations.ehrhart",
    "estimate": "tasks.forecast",
    "generating_function": "valuations.generating_function",
    "integrate": "valuations.measure",
    "maximize": "valuations.optimize",
    "minimize": "valuations.optimize",
    "parametric": "chambers.piecewise",
    "parse": "formats.text",
    "plot": "pictures.plot",
    "points": "valuations.points",
    "read": "formats.reading",
    "sample": "valuations.sample",
    "volume": "valuations.measure",
}
__all__ = list(_HOMES)

if TYPE_CHECKING:
    from pdbarv.chambers.piecewise import Piecewise as Piecewise
    from pdbarv.chambers.piecewise import parametric as parametric
    from pdbarv.cones.cone import Cone as Cone
    from pdbarv.cones.decompose import decompose as decompose
    from pdbarv.cones.gamma import Gamma as Gamma
    from pdbarv.errors import ClusterError as ClusterError
    from pdbarv.errors import InfeasibleError as InfeasibleError
    from pdbarv.errors import InputError as InputError
    from pdbarv.errors import NoFiniteAnswerError as NoFiniteAnswerError
    from pdbarv.errors import PdbarvError as PdbarvError
    from pdbarv.errors import TimeLimitError as TimeLimitError
    from pdbarv.errors import UnboundedError as UnboundedError
    from pdbarv.formats.reading import read as read
    from pdbarv.formats.text import parse as parse
    from pdbarv.model.polyhedron import Polyhedron as Polyhedron
    from pdbarv.pictures.plot import plot as plot
    from pdbarv.progress import Estimate as Estimate
    from pdbarv.progress import Progress as Progress
    from pdbarv.tasks.forecast import estimate as estimate
    from pdbarv.valuations.count import count as count
    from pdbarv.valuations.ehrhart import Ehrhart as Ehrhart
    from pdbarv.valuations.ehrhart import ehrhart as ehrhart
    from pdbarv.valuations.generating_function import GeneratingFunction as GeneratingFunction
    from pdbarv.valuations.generating_function import generating_function as generating_function
    from pdbarv.valuations.measure import integrate as integrate
    from pdbarv.valuations.measure import volume as volume
    from pdbarv.valuations.optimize import Optimum as Optimum
    from pdbarv.valuations.optimize import maximize as maximize
    from pdbarv.valuations.optimize import minimize as minimize
    from pdbarv.valuations.points import points as points
    from pdbarv.valuations.sample import sample as sample
else:

    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module 'pdbarv' has no attribute {name!r}")
        value = globals()[name] = getattr(import_module(f"pdbarv.{_HOMES[name]}"), name)
        return value

    def __dir__() -> list[str]:
        return __all__

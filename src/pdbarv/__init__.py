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
    "Cone": "cones.cone",
    "Gamma": "cones.gamma",
    "InfeasibleError": "errors",
    "InputError": "errors",
    "NoFiniteAnswerError": "errors",
    "PdbarvError": "errors",
    "Polyhedron": "model.polyhedron",
    "TimeLimitError": "errors",
    "UnboundedError": "errors",
    "count": "valuations.count",
    "decompose": "cones.decompose",
    "ehrhart": "valuations.ehrhart",
    "integrate": "valuations.measure",
    "parse": "formats.text",
    "read": "formats.reading",
    "volume": "valuations.measure",
}
__all__ = list(_HOMES)

if TYPE_CHECKING:
    from pdbarv.cones.cone import Cone as Cone
    from pdbarv.cones.decompose import decompose as decompose
    from pdbarv.cones.gamma import Gamma as Gamma
    from pdbarv.errors import InfeasibleError as InfeasibleError
    from pdbarv.errors import InputError as InputError
    from pdbarv.errors import NoFiniteAnswerError as NoFiniteAnswerError
    from pdbarv.errors import PdbarvError as PdbarvError
    from pdbarv.errors import TimeLimitError as TimeLimitError
    from pdbarv.errors import UnboundedError as UnboundedError
    from pdbarv.formats.reading import read as read
    from pdbarv.formats.text import parse as parse
    from pdbarv.model.polyhedron import Polyhedron as Polyhedron
    from pdbarv.valuations.count import count as count
    from pdbarv.valuations.ehrhart import ehrhart as ehrhart
    from pdbarv.valuations.measure import integrate as integrate
    from pdbarv.valuations.measure import volume as volume
else:

    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module 'pdbarv' has no attribute {name!r}")
        value = globals()[name] = getattr(import_module(f"pdbarv.{_HOMES[name]}"), name)
        return value

    def __dir__() -> list[str]:
        return __all__

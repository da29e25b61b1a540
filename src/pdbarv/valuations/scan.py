"""A count by enumeration, which wins where the points are few."""

from collections.abc import Callable
from math import lgamma, log

from pdbarv._kernel import ScanWork
from pdbarv.control import Control
from pdbarv.lattice.form import LatticeForm
from pdbarv.lattice.hermite import identity, unimodular_inverse
from pdbarv.lattice.narrow import narrow_forms
from pdbarv.tasks.job import Job

SECONDS_A_LINE = 2e-8


def scan_job(
    form: LatticeForm,
    interior: bool,
    rival: float,
    control: Control,
    heartbeat: Callable[[], None] | None = None,
) -> Job | None:
    """A scan, unless it is plainly slower than `rival` seconds, or its numbers are too large."""
    forms = narrow_forms(form.hull, control)
    hull = form.hull.in_coordinates(unimodular_inverse(forms), forms)
    box = [hull.extent(unit) for unit in identity(hull.width)[1:]]
    # A polytope fills at least some 1/d! of a box that fits it well.
    widths = sorted(max(high - low - 1, 1) for low, high in box)
    if sum(map(log, widths[:-1])) - lgamma(len(widths) + 1) > log(rival / SECONDS_A_LINE):
        return None
    reach = [max(-low, high) for low, high in box]
    if max(reach) >= 2**50:
        return None
    try:
        work = ScanWork.of(hull, reach, interior, heartbeat)
    except OverflowError:
        return None
    work.add_tasks([((), *box[0])])
    return Job(
        {"kind": "scan", "facets": hull.facets, "reach": reach, "interior": interior},
        {"denominator": 1},
        work,
    )

"""The choice between cones and enumeration, which wins where the points are few."""

from __future__ import annotations

import time
from collections.abc import Callable
from math import inf, lgamma, log

from pdbarv._kernel import ScanWork
from pdbarv.control import Control
from pdbarv.lattice.form import LatticeForm
from pdbarv.lattice.hermite import identity, unimodular_inverse
from pdbarv.lattice.narrow import narrow_forms
from pdbarv.tasks.job import Job

TRIAL = 0.01
"""Seconds that the cones get before anything else is tried."""
GLANCE = 0.002
"""Seconds for a first estimate. A long job is worth a longer look."""
SHARE = 0.1
"""Of the expected time of the cones, what preparing a scan may take."""
SECONDS_A_LINE = 2e-8


class _TooSlowError(Exception):
    pass


def _for_at_most(seconds: float, control: Control) -> Callable[[], None]:
    """A heartbeat that also raises _TooSlowError."""
    deadline = time.monotonic() + seconds

    def heartbeat() -> None:
        control.heartbeat()
        if time.monotonic() > deadline:
            raise _TooSlowError

    return heartbeat


def faster_job(cones: Job, form: LatticeForm, interior: bool, control: Control) -> Job:
    """The count by cones, or a scan of the polytope if samples of both say that it is faster.

    A single vertex cone can be too hard even to sample. Then both sides get ever more patience.
    """
    with control.stage("route") as remarks:
        patience = 10 * TRIAL
        while True:
            sampled = _sampled_seconds(cones, patience, control)
            expected = patience / SHARE if sampled is None else sampled
            scan = scan_job(form, interior, expected, control) if expected > 3 * TRIAL else None
            scanning = scan.work.estimate(GLANCE, control.heartbeat)[0] if scan else inf
            if sampled is not None or scanning < expected:
                break
            patience *= 4
        look = min(expected / 20, scanning / 20, 1)
        if scan and sampled and look > GLANCE and 1 / 30 < scanning / expected < 30:
            expected = cones.work.estimate(look, control.heartbeat)[0]
            scanning = scan.work.estimate(look, control.heartbeat)[0]
        remarks.append(f"cones would take {'over ' * (sampled is None)}{expected:.1g} s more")
        remarks += [f"a scan {scanning:.1g} s"] * bool(scan)
        return scan if scan and scanning < expected else cones


def _sampled_seconds(cones: Job, patience: float, control: Control) -> float | None:
    heartbeat = _for_at_most(patience, control)
    try:
        cones.advance(TRIAL, 1, heartbeat)
        return cones.work.estimate(GLANCE, heartbeat)[0] if cones.work else 0
    except _TooSlowError:
        return None


def scan_job(form: LatticeForm, interior: bool, rival: float, control: Control) -> Job | None:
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
        work = ScanWork.of(hull, reach, interior, _for_at_most(SHARE * rival, control))
    except (_TooSlowError, OverflowError):
        return None
    work.add_tasks([((), *box[0])])
    return Job(
        {"kind": "scan", "facets": hull.facets, "reach": reach, "interior": interior},
        {"denominator": 1},
        work,
    )

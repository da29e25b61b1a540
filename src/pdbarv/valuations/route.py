"""The choice, by sampling, between the vertex cones, a scan and a triangulation of the polytope."""

from __future__ import annotations

import time
from collections.abc import Callable
from fractions import Fraction
from math import factorial, inf

from pdbarv.control import Control
from pdbarv.lattice.form import LatticeForm
from pdbarv.model.polynomial import horner
from pdbarv.tasks.job import Job
from pdbarv.valuations.question import known_job
from pdbarv.valuations.scan import scan_job

TRIAL = 0.01
"""Seconds that the cones get before anything else is tried."""
GLANCE = 0.002
"""Seconds for a first estimate. A long job is worth a longer look."""
SHARE = 0.1
"""Of the expected time of the cones, what preparing a scan may take."""
LONGEST_TRIANGULATION = 5.0
"""Seconds. It is no job, so it is neither saved nor spread over threads."""


class _TooSlowError(Exception):
    pass


def fastest_count(cones: Job, form: LatticeForm, interior: bool, control: Control) -> Job:
    """The job of the vertex cones, or another for the same count.

    A single vertex cone can be too hard even to sample. Then all routes get ever more patience.
    """
    with control.stage("route") as remarks:
        patience = 10 * TRIAL
        while True:
            sampled = _sampled_seconds(cones, patience, control)
            expected = patience / SHARE if sampled is None else sampled
            remarks[:] = [f"cones would take {'over ' * (sampled is None)}{expected:.1g} s more"]
            if expected < 3 * TRIAL:
                return cones
            scan = _scan(form, interior, expected, control)
            scanning = scan.work.estimate(GLANCE, control.heartbeat)[0] if scan else inf
            if polynomial := _by_triangulation(form, min(expected, scanning), control):
                remarks.append("a triangulation was faster")
                at_minus_one = (-1) ** form.dimension * horner(polynomial, -1)
                return known_job(at_minus_one if interior else horner(polynomial, 1))
            if sampled is not None or scanning < expected:
                break
            patience *= 4
        if scan is None:
            return cones
        look = min(expected / 20, scanning / 20, 1)
        if sampled and look > GLANCE and 1 / 30 < scanning / expected < 30:
            expected = cones.work.estimate(look, control.heartbeat)[0]
            scanning = scan.work.estimate(look, control.heartbeat)[0]
        remarks.append(f"a scan {scanning:.1g} s")
        return scan if scanning < expected else cones


def faster_polynomial(cones: Job, form: LatticeForm, control: Control) -> list[Fraction] | None:
    """The Ehrhart polynomial by rising power, if a triangulation gives it sooner than this job."""
    if not _may_be_triangulated(form):
        return None
    with control.stage("route") as remarks:
        sampled = _sampled_seconds(cones, 10 * TRIAL, control)
        polynomial = _by_triangulation(form, inf if sampled is None else sampled, control)
        remarks.append("a triangulation was faster" if polynomial else "cones")
        return polynomial


def _may_be_triangulated(form: LatticeForm) -> bool:
    heights = form.hull.heights
    return len(heights) <= form.hull.facet_count and max(heights) == 1


def _by_triangulation(form: LatticeForm, seconds: float, control: Control) -> list[Fraction] | None:
    """The count of n Q is the sum of h*_k C(n + d - k, d)."""
    allowed, d = min(seconds, LONGEST_TRIANGULATION), form.dimension
    found = _may_be_triangulated(form) and form.hull.h_star(allowed, control.heartbeat)
    if not found:
        return None
    dilation, h_star = found
    total = [0] * (d + 1)
    for k, h in enumerate(h_star):
        term = [h]
        for c in range(1 - k, d + 1 - k):
            term = [c * x + dilation * y for x, y in zip([*term, 0], [0, *term])]
        total = [x + y for x, y in zip(total, term)]
    return [Fraction(x, factorial(d)) for x in total]


def _scan(form: LatticeForm, interior: bool, rival: float, control: Control) -> Job | None:
    try:
        return scan_job(form, interior, rival, control, _for_at_most(SHARE * rival, control))
    except _TooSlowError:
        return None


def _sampled_seconds(cones: Job, patience: float, control: Control) -> float | None:
    heartbeat = _for_at_most(patience, control)
    try:
        cones.advance(TRIAL, 1, heartbeat)
        return cones.work.estimate(GLANCE, heartbeat)[0] if cones.work else 0
    except _TooSlowError:
        return None


def _for_at_most(seconds: float, control: Control) -> Callable[[], None]:
    """A heartbeat that also raises _TooSlowError."""
    deadline = time.monotonic() + seconds

    def heartbeat() -> None:
        control.heartbeat()
        if time.monotonic() > deadline:
            raise _TooSlowError

    return heartbeat

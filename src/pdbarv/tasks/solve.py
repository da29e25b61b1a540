"""Plans a question as jobs, and runs them to their end.

What only a long job needs is imported when it is asked for, as start-up is most of a small one.
"""

from __future__ import annotations

import time
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from typing import TYPE_CHECKING

from pdbarv._kernel import ConeWork
from pdbarv.control import Control, cores
from pdbarv.tasks.job import Job, Spec, State
from pdbarv.tasks.residues import is_conclusive

if TYPE_CHECKING:
    from pdbarv.tasks.checkpoint import Checkpoint
    from pdbarv.tasks.cluster import Cluster

FIRST_SLICE = 0.002
"""Seconds on the calling thread alone, in which a small job ends before others could start."""
SLICE = 0.2


def solve(problem: Spec, plan: Callable[[int], list[Job]], control: Control) -> list[Job]:
    """The finished jobs of `plan(attempt)`, from which alone the answer must follow.

    `problem` is the question as the user put it; if a checkpoint of it exists, nothing is planned.
    Another attempt, with other forms and primes, follows the rare one in which too many
    denominators vanish.
    """
    with control.solving(), _workers(control) as workers:
        checkpoint = _checkpoint(problem, control)
        state = (checkpoint and checkpoint.resume()) or State(plan(0), 0)
        if control.estimating:
            from pdbarv.progress import Estimated
            from pdbarv.tasks.forecast import forecast

            raise Estimated(forecast(state, max(workers.cores, 1), control))
        while True:
            with checkpoint.keeping(state) if checkpoint else nullcontext():
                _run(state, workers, checkpoint, control)
            if all(map(is_conclusive, state.jobs)):
                return state.jobs
            state = State(plan(state.attempt + 1), state.attempt + 1)


class Threads:
    """The workers of this process."""

    def __init__(self, control: Control) -> None:
        self._control = control
        self.cores = min(control.threads, cores())

    def advance(self, job: Job) -> float:
        """Works for a moment, and returns the seconds of one core that went into it."""
        control, start = self._control, time.monotonic()
        seconds = min(SLICE, control.checkpoint_interval or SLICE)
        job.advance(seconds, control.threads, control.heartbeat)
        return (time.monotonic() - start) * self.cores


def _workers(control: Control) -> AbstractContextManager[Threads | Cluster]:
    if not control.on_cluster:
        return nullcontext(Threads(control))
    from pdbarv.tasks.cluster import connected

    return connected(control)


def _checkpoint(problem: Spec, control: Control) -> Checkpoint | None:
    if control.checkpoint is None:
        return None
    from pdbarv.tasks.checkpoint import Checkpoint

    return Checkpoint(control.checkpoint, problem, control)


def _run(
    state: State, workers: Threads | Cluster, checkpoint: Checkpoint | None, control: Control
) -> None:
    gauge = None
    for job in state.jobs:
        if not (job.work or job.sums):
            continue
        with control.stage(job.stage) as remarks:
            job.advance(FIRST_SLICE, 1, control.heartbeat)
            while job.is_pending:
                if checkpoint:
                    checkpoint.save_if_due(state)
                if gauge:
                    gauge.update(workers.cores)
                elif control.progress:
                    from pdbarv.tasks.forecast import Gauge

                    gauge = Gauge(state, control)
                    control.gauge = gauge.read
                control.heartbeat()
                state.seconds += workers.advance(job)
            if isinstance(job.work, ConeWork):
                remarks.append(f"{job.number} leaves")
                if "primes" in job.spec:
                    remarks += [f"{len(job.spec['primes'])} primes", job.work.instruction_set]
    control.gauge = None

"""Plans a question as jobs, and runs them to their end."""

from collections.abc import Callable
from itertools import count

from pdbarv._kernel import ConeWork
from pdbarv.control import Control
from pdbarv.tasks.job import Job, Spec
from pdbarv.tasks.residues import is_conclusive

FIRST_SLICE = 0.002
"""Seconds on the calling thread alone, in which a small job ends before others could start."""
SLICE = 0.2


def solve(problem: Spec, plan: Callable[[int], list[Job]], control: Control) -> list[Job]:
    """The finished jobs of `plan(attempt)`, from which alone the answer must follow.

    `problem` is the question as the user put it. Another attempt, with other forms and primes,
    follows the rare one in which too many denominators vanish.
    """
    for attempt in count():
        jobs = plan(attempt)
        for job in jobs:
            if job.work or job.sums:
                run(job, control)
        if all(map(is_conclusive, jobs)):
            break
    return jobs


def run(job: Job, control: Control) -> None:
    with control.stage("scan" if job.spec["kind"] == "scan" else "cones") as remarks:
        job.advance(FIRST_SLICE, 1, control.heartbeat)
        while job.work:
            control.heartbeat()
            job.advance(SLICE, control.threads, control.heartbeat)
        if isinstance(job.work, ConeWork):
            remarks.append(f"{job.number} leaves")
            if "primes" in job.spec:
                remarks += [f"{len(job.spec['primes'])} primes", job.work.instruction_set]

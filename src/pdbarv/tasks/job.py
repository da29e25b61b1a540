"""A job: pending tasks, the total of the finished ones, and all it takes to go on elsewhere."""

from __future__ import annotations

import os
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from pdbarv._kernel import ConeWork, Hull, ScanWork, instruction_sets
from pdbarv.errors import InputError
from pdbarv.lattice.box import relaxations

if TYPE_CHECKING:
    from pdbarv.tasks.batch import Batch

Spec = dict[str, Any]
Sums = dict[tuple[int, int], list[int]]
SPOILED = -1
"""Stands for a residue where a denominator vanished modulo its prime."""


class Job:
    """The `spec` says what each task contributes, in plain data. By its "kind":

    - "sum", "ehrhart", "integral", "simplices": residues, from "primes", "forms", "coefficients"
      and "method";
    - "leaves": its number of cones, from "dimension", "method", "vector" and "max_index";
    - "scan": its number of points, from "facets", "reach", "interior" and maybe a "box".

    Residues add up in `sums`, and cones or points in `number`. The `meaning`, plain data too, is
    how the valuation that planned the job reads them. Checkpoints hold both, so a later release
    must go on reading them in the same way.

    The pending tasks are in `work`, and in the `batches` that are set aside for a cluster.
    """

    def __init__(self, spec: Spec, meaning: Spec, work: ConeWork | ScanWork | None = None) -> None:
        self.spec, self.meaning = spec, meaning
        self.work = new_work(spec) if work is None else work
        self.batches: set[Batch] = set()
        self.sums: Sums = {}
        self.number = 0
        self.cones = 0

    @property
    def is_pending(self) -> bool:
        return bool(self.work or self.batches)

    @property
    def stage(self) -> str:
        return "scan" if self.spec["kind"] == "scan" else "cones"

    def advance(self, seconds: float, threads: int, heartbeat: Callable[[], None] | None) -> None:
        """Works for about this long. If the heartbeat raises, tasks and totals stay in step."""
        try:
            self.work.advance(seconds, threads, heartbeat)
        finally:
            if isinstance(self.work, ScanWork):
                self.add({}, self.work.take_points())
            else:
                self.add(self.work.take_sums(), self.work.take_leaves())

    def add(self, sums: Sums, number: int) -> None:
        """Takes in the result of finished tasks."""
        self.number += number
        if self.stage == "cones":
            self.cones += number
        for slot, residues in sums.items():
            if slot in self.sums:
                primes = self.spec["primes"] * (len(residues) // len(self.spec["primes"]))
                residues = [
                    SPOILED if SPOILED in (a, b) else (a + b) % p
                    for a, b, p in zip(self.sums[slot], residues, primes)
                ]
            self.sums[slot] = residues


class State:
    """The jobs of one attempt at a question, and the seconds of one core that went into them."""

    def __init__(self, jobs: list[Job], attempt: int, seconds: float = 0) -> None:
        self.jobs, self.attempt, self.seconds = jobs, attempt, seconds


def new_work(spec: Spec, heartbeat: Callable[[], None] | None = None) -> ConeWork | ScanWork:
    if spec["kind"] == "scan" and "box" in spec:
        return ScanWork.of_rungs(relaxations(spec["facets"], spec["box"]), spec["reach"])
    if spec["kind"] == "scan":
        hull = Hull.from_inequalities(len(spec["reach"]) + 1, spec["facets"], heartbeat)
        return ScanWork.of(hull, spec["reach"], spec["interior"], heartbeat)
    return cone_work(spec)


def cone_work(spec: Spec) -> ConeWork:
    """Work without tasks yet. The environment variable PDBARV_SIMD may name its instruction set."""
    if spec["kind"] == "leaves":
        return ConeWork.decomposition(
            spec["dimension"], spec["method"], spec["vector"], spec["max_index"], listed=False
        )
    instruction_set = os.environ.get("PDBARV_SIMD", "")
    if instruction_set not in ("", *instruction_sets()):
        offered = ", ".join(instruction_sets())
        raise InputError(f"PDBARV_SIMD is {instruction_set!r}, and this processor has {offered}")
    return ConeWork.valuation(
        spec["kind"],
        spec["primes"],
        spec["forms"],
        spec["coefficients"],
        spec["method"],
        instruction_set,
    )

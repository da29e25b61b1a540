"""How a computation runs, as opposed to what it computes: nothing here changes an answer."""

from __future__ import annotations

import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from pdbarv.errors import TimeLimitError
from pdbarv.model.numbers import integer

MAX_THREADS = 4096


class Control:
    """The threads, the time limit and the log of one call."""

    def __init__(
        self,
        threads: int | None = None,
        time_limit: float | None = None,
        log: Callable[[str], None] | None = None,
    ) -> None:
        wanted = _cores() if threads is None else integer(threads, "the number of threads", least=1)
        self.threads = min(wanted, MAX_THREADS)
        self.time_limit = time_limit
        self.log = log or (lambda _: None)
        self.started = time.monotonic()

    def inner(self) -> Control:
        """For a question that the library asks itself: just the threads and the deadline."""
        inner = Control(self.threads, self.time_limit)
        inner.started = self.started
        return inner

    def heartbeat(self) -> None:
        """Called often by every long stage; raises once the time is up."""
        if self.time_limit is not None and time.monotonic() - self.started > self.time_limit:
            raise TimeLimitError(f"the time limit of {self.time_limit:g} s ran out")

    @contextmanager
    def stage(self, name: str) -> Iterator[list[str]]:
        """Logs the time of a stage, with the remarks that it appends."""
        start = time.monotonic()
        remarks: list[str] = []
        self.heartbeat()
        yield remarks
        self.log(f"{name:<16}{time.monotonic() - start:9.3f} s  {', '.join(remarks)}".rstrip())


def _cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1

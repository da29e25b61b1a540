"""The signals that end a command in good order."""

import signal
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from types import FrameType

from pdbarv.control import out_of_time
from pdbarv.errors import Stopped
from pdbarv.tasks.signals import handling

LONGEST_ALARM = 1e8


def terminating_gently() -> AbstractContextManager[None]:
    """Lets a checkpoint be saved first. A signal that is ignored, as by nohup, stays so."""

    def stop(number: int, _: FrameType | None) -> None:
        raise Stopped(f"stopped by {signal.Signals(number).name}", 128 + number)

    numbers = [n for n in (signal.SIGTERM, signal.SIGHUP) if signal.getsignal(n) == signal.SIG_DFL]
    return handling(numbers, stop)


@contextmanager
def alarm(seconds: float) -> Iterator[None]:
    """The time limit for what has no heartbeat, such as reading input and writing results."""

    def stop(_: int, __: FrameType | None) -> None:
        error = out_of_time(seconds)
        raise Stopped(str(error), error.exit_status)

    with handling([signal.SIGALRM], stop):
        armed = signal.getsignal(signal.SIGALRM) is stop and 0 < seconds < LONGEST_ALARM
        if armed:
            signal.setitimer(signal.ITIMER_REAL, seconds)
        try:
            yield
        finally:
            if armed:
                signal.setitimer(signal.ITIMER_REAL, 0)

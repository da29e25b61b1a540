"""Linux grants memory that it does not have, and then kills the process. This stops short of it."""

import os
from collections.abc import Iterator

FULL = 0.95


def check_memory(root: str = "/") -> None:
    """Raises MemoryError if this process holds nearly all that the machine can give it."""
    try:
        held = _sizes(os.path.join(root, "proc/self/status"))["VmRSS"]
        machine = _sizes(os.path.join(root, "proc/meminfo"))
        most = min([held + machine["MemAvailable"] + machine["SwapFree"], *_group_limits(root)])
    except (OSError, KeyError, ValueError):
        return
    if held > FULL * most:
        raise MemoryError(f"{held >> 20:,} MiB are in use, of {most >> 20:,} to be had")


def _sizes(path: str) -> dict[str, int]:
    """The lines `Name: 123 kB` of a file, in bytes."""
    with open(path) as file:
        lines = [line.split() for line in file if line.endswith(" kB\n")]
    return {words[0].rstrip(":"): 1024 * int(words[-2]) for words in lines}


def _group_limits(root: str) -> Iterator[int]:
    """Those of the process's control group and its ancestors, as SLURM and containers set them."""
    with open(os.path.join(root, "proc/self/cgroup")) as file:
        groups = [line.rstrip("\n").split(":", 2) for line in file]
    for _, controllers, group in groups:
        if controllers not in ("", "memory"):
            continue
        name = "memory.limit_in_bytes" if controllers else "memory.max"
        steps = group.rstrip("/").split("/")
        for depth in range(len(steps)):
            path = os.path.join(root, "sys/fs/cgroup", controllers, *steps[: depth + 1], name)
            if os.path.exists(path):
                with open(path) as file:
                    if (limit := file.read().strip()).isdigit():
                        yield int(limit)

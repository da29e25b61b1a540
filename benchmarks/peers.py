"""Questions to LattE, barvinok and Normaliz, and the race against the fastest of them."""

import json
import re
import sys
from collections.abc import Callable, Sequence
from dataclasses import asdict
from fractions import Fraction
from pathlib import Path

from harness import Run, agree, latte, ours, peer_python, row, table, timed
from instances import Instance

Answer = tuple[Run, Fraction | None]
Peer = Callable[[float], Answer]
"""Takes a time limit."""

LATTE_MODES = {
    "LattE dual": [],
    "LattE dual, maxdet 100": ["--exponential", "--maxdet=100"],
    "LattE all-primal, maxdet 500": ["--irrational-all-primal", "--exponential", "--maxdet=500"],
}


def python_peer(instance: Instance, *question: str) -> Peer:
    """A function of ask_peer.py."""

    def ask(limit: float) -> Answer:
        command = [peer_python(), str(Path(__file__).with_name("ask_peer.py")), *question]
        run = timed(command, {"instance.json": json.dumps(asdict(instance))}, limit)
        return run, Fraction(run.stdout) if run.ok else None

    return ask


def latte_peer(
    program: str,
    instance: Instance,
    flags: Sequence[str],
    read: Callable[[Run], Fraction],
    files: dict[str, str] | None = None,
) -> Peer:
    def ask(limit: float) -> Answer:
        command = [latte(program), *flags, *["--vrep"] * bool(instance.vertices), "input"]
        run = timed(
            command, {"input": instance.latte(), **(files or {})}, limit, ["numOfLatticePoints"]
        )
        return run, read(run) if run.ok else None

    return ask


def latte_count(instance: Instance, flags: Sequence[str]) -> Peer:
    return latte_peer(
        "count", instance, flags, lambda run: Fraction(run.files["numOfLatticePoints"])
    )


def latte_ehrhart(instance: Instance, flags: Sequence[str], n: int) -> Peer:
    def value(run: Run) -> Fraction:
        terms = re.findall(r"([+-]) ([\d/]+) \* t\^(\d+)", run.stdout)
        return sum((Fraction(sign + c) * n ** int(k) for sign, c, k in terms), Fraction())

    return latte_peer("count", instance, ["--ehrhart-polynomial", *flags], value)


def latte_integral(instance: Instance, method: str, exponents: Sequence[int] = ()) -> Peer:
    flags = ["--valuation=integrate", "--monomials=weight"] if exponents else ["--valuation=volume"]
    weight = {"weight": f"[[1,[{','.join(map(str, exponents))}]]]"}

    def value(run: Run) -> Fraction:
        return Fraction(re.findall(r"Answer: (\S+)", run.stdout)[-1])

    return latte_peer("integrate", instance, [*flags, method], value, weight)


def race_table() -> None:
    table("instance", "answer", "pdbarv", "MiB", "fastest peer", "its time", "ratio")


def race(instance: Instance, question: Sequence[str], peers: dict[str, Peer], limit: float) -> None:
    """One row. A peer is stopped once it has lost to an earlier one: put the favourite first."""
    mine = ours([question[0], instance.file, *question[1:]], {instance.file: instance.latte()})
    winner, best = None, limit
    for name, peer in peers.items():
        run, answer = peer(best)
        if answer is not None:
            agree(f"{instance.name} ({name})", Fraction(mine.stdout), answer)
            winner, best = name, run.seconds
        elif run.seconds < best:
            sys.exit(f"{instance.name}: {name} failed: {run.stderr[-300:]}")
    over = "" if winner else "> "
    digits = (
        mine.stdout
        if len(mine.stdout) <= 16
        else f"{mine.stdout[:6]}.. ({len(mine.stdout)} characters)"
    )
    row(
        instance.name,
        digits,
        f"{mine.seconds:.2f} s",
        f"{mine.peak_mib:.0f}",
        winner or f"none of {', '.join(peers)} finished, so unchecked",
        f"{over}{best:.2f} s",
        f"{over}{best / mine.seconds:.1f}x",
    )

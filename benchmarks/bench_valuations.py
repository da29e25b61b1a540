"""Ehrhart polynomials, weighted sums, volumes and integrals, against the peers that offer them."""

import argparse
import sys
from dataclasses import replace

import instances
from harness import machine
from peers import LATTE_MODES, latte_ehrhart, latte_integral, python_peer, race, race_table

CHECKED_AT = 100


def ehrhart(limit: float) -> None:
    primal, dual = LATTE_MODES["LattE all-primal, maxdet 500"], LATTE_MODES["LattE dual"]
    for instance, flags in (
        (instances.v_polytope(6, 7, 22), primal),
        (instances.v_polytope(8, 9, 7), primal),
        (instances.squares(5, magic=False), dual),
        (instances.squares(5, magic=True), None),
    ):
        peers = {"Normaliz": python_peer(instance, "normaliz_ehrhart", str(CHECKED_AT))}
        if flags is not None:
            peers = {"LattE": latte_ehrhart(instance, flags, CHECKED_AT)} | peers
        named = replace(instance, name=f"Ehrhart: {instance.name}")
        race(named, ["ehrhart", "--at", str(CHECKED_AT)], peers, limit)


def sums(limit: float) -> None:
    for instance, weight in (
        (instances.h_polytope(4, 6, 3), "x1^2*x2 + x3*x4"),
        (instances.v_polytope(4, 8, 6).dilated(100), "x1^3*x2^2"),
    ):
        named = replace(instance, name=f"sum of {weight}: {instance.name}")
        peers = {"barvinok": python_peer(instance, "barvinok_sum", weight)}
        race(named, ["count", "--weight", weight], peers, limit)


def measures(limit: float) -> None:
    methods = {"LattE, cones": "--cone-decompose", "LattE, triangulation": "--triangulate"}
    for instance in instances.v_polytope(8, 30, 50), instances.h_polytope(7, 20, 5):
        named = replace(instance, name=f"volume: {instance.name}")
        race(
            named,
            ["volume"],
            {k: latte_integral(instance, flag) for k, flag in methods.items()},
            limit,
        )
    for instance in (
        instances.v_polytope(10, 40, 50),
        instances.h_polytope(7, 20, 5),
        instances.squares(6, magic=False),
    ):
        named = replace(instance, name=f"volume: {instance.name}")
        race(named, ["volume"], {"Normaliz": python_peer(instance, "normaliz_volume")}, limit)
    for instance, a in (
        (instances.v_polytope(6, 20, 50), (4, 3, 2, 1, 0, 0)),
        (instances.h_polytope(5, 15, 5), (4, 3, 2, 0, 0)),
    ):
        weight = "*".join(f"x{i}^{e}" for i, e in enumerate(a, 1) if e)
        named = replace(instance, name=f"integral of {weight}: {instance.name}")
        peers = {name: latte_integral(instance, flag, a) for name, flag in methods.items()}
        race(named, ["integrate", "--weight", weight], peers, limit)


if __name__ == "__main__":
    parts = {"ehrhart": ehrhart, "sums": sums, "measures": measures}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=parts)
    parser.add_argument("--limit", type=float, default=300, help="seconds for a peer")
    arguments = parser.parse_args()
    sys.set_int_max_str_digits(0)
    print(machine())
    race_table()
    for part in arguments.parts:
        parts[part](arguments.limit)

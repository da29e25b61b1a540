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
    for instance, flags, latte_first in (
        (instances.v_polytope(6, 7, 30), primal, True),
        (instances.v_polytope(8, 9, 10), primal, False),
        (instances.squares(5, magic=False), dual, True),
        (instances.squares(5, magic=True), None, False),
    ):
        peers = {"Normaliz": python_peer(instance, "normaliz_ehrhart", str(CHECKED_AT))}
        if flags is not None:
            other = {"LattE": latte_ehrhart(instance, flags, CHECKED_AT)}
            peers = other | peers if latte_first else peers | other
        named = replace(instance, name=f"Ehrhart: {instance.name}")
        race(named, ["ehrhart", "--at", str(CHECKED_AT)], peers, limit)


def sums(limit: float) -> None:
    for instance, weight in (
        (instances.h_polytope(4, 20, 7), "x1^2*x2 + x3*x4"),
        (instances.v_polytope(4, 7, 3).dilated(100), "x1^3*x2^2"),
    ):
        named = replace(instance, name=f"sum of {weight}: {instance.name}")
        peers = {"barvinok": python_peer(instance, "barvinok_sum", weight)}
        race(named, ["count", "--weight", weight], peers, limit)


def volumes(limit: float) -> None:
    hull, cuts = instances.v_polytope(10, 40, 50), instances.h_polytope(9, 26, 5)
    birkhoff = instances.squares(6, magic=False)
    for instance, peers in (
        (hull, {"LattE, triangulation": latte_integral(hull, "--triangulate")}),
        (cuts, {"LattE, cones": latte_integral(cuts, "--cone-decompose")}),
        (hull, {"Normaliz": python_peer(hull, "normaliz_volume")}),
        (birkhoff, {"Normaliz": python_peer(birkhoff, "normaliz_volume")}),
    ):
        race(replace(instance, name=f"volume: {instance.name}"), ["volume"], peers, limit)


def integrals(limit: float) -> None:
    for instance, a, method in (
        (instances.v_polytope(8, 24, 50), (4, 3, 2, 1, 1, 0, 0, 0), "--triangulate"),
        (instances.h_polytope(7, 20, 5), (4, 3, 2, 0, 0, 0, 0), "--cone-decompose"),
    ):
        weight = "*".join(f"x{i}^{e}" for i, e in enumerate(a, 1) if e)
        named = replace(instance, name=f"integral of {weight}: {instance.name}")
        peers = {f"LattE {method}": latte_integral(instance, method, a)}
        race(named, ["integrate", "--weight", weight], peers, limit)


if __name__ == "__main__":
    parts = {"ehrhart": ehrhart, "sums": sums, "volumes": volumes, "integrals": integrals}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=parts)
    parser.add_argument("--limit", type=float, default=300, help="seconds for a peer")
    arguments = parser.parse_args()
    sys.set_int_max_str_digits(0)
    print(machine())
    race_table()
    for part in arguments.parts:
        parts[part](arguments.limit)

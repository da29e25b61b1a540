"""The kernel's leaves as explicit cones: lazily, in a fixed order, and in constant memory."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import inf
from typing import NamedTuple

from pdbarv._kernel import ConeWork, Hull
from pdbarv.control import Control
from pdbarv.model.numbers import Row


class Leaf(NamedTuple):
    """A closed cone with its apex at v, where vertex = (q, q v).

    normals[i].edges[j] is the index if i = j, and else 0. If the index is 1, the cone's lattice
    points are `point` plus the sums of its edges.
    """

    sign: int
    vertex: Row
    edges: tuple[Row, ...]
    normals: tuple[Row, ...]
    point: Row


def leaves(work: ConeWork, control: Control) -> Iterator[Leaf]:
    """Runs work that lists its leaves, a batch at a time."""
    while work:
        control.heartbeat()
        work.advance(inf, 1, control.heartbeat)
        yield from map(Leaf._make, work.take_listed())


def polyhedron_leaves(hull: Hull, control: Control) -> Iterator[Leaf]:
    """Signed unimodular cones whose sigmas add up to that of a lattice form of dimension > 0."""
    work = ConeWork.decomposition(hull.width - 1, "pd", "l1", 1, listed=True)
    work.add_vertex_cones(hull, False, False, control.heartbeat)
    return leaves(work, control)


def cone_leaves(normals: Sequence[Row], control: Control) -> Iterator[Leaf]:
    """The same for the pointed, full-dimensional cone {x : normals.x >= 0}, moved to any apex."""
    if not normals:
        return iter([Leaf(1, (1,), (), (), ())])
    d = len(normals[0])
    work = ConeWork.decomposition(d, "pd", "l1", 1, listed=True)
    work.add_tasks([(1, "dual", normals, (1,) + (0,) * d, 1, 2, (), ())])
    return leaves(work, control)

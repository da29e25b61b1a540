"""Run by Sage's Python, with the path of pdbarv as arguments: hands it Sage's own objects."""

import sys

from sage.all__sagemath_polyhedra import QQ, RDF, Polyhedron, polytopes

sys.path += sys.argv[1:]
import pdbarv as pb

half = QQ(1) / 2
for P in [
    3 * polytopes.cube(),
    polytopes.permutahedron(4),
    Polyhedron(vertices=[(0, half), (7 * half, 1), (2, 9 * half)]),
    Polyhedron(vertices=[(half, 0), (half, 5)], backend="field"),
    Polyhedron(vertices=[(1, 2)]),
    Polyhedron(ambient_dim=2),
]:
    expected = sorted(tuple(map(int, x)) for x in P.integral_points())
    assert sorted(pb.points(P)) == expected, P
    assert pb.count(P) == len(expected), P

wedge = Polyhedron(vertices=[(half, 0)], rays=[(1, 1), (1, -1)])
assert pb.minimize(wedge, [2 * half, 0]) == (1, (1, 0))
for P, error in [
    (Polyhedron(lines=[(1, 0), (0, 1)]), pb.UnboundedError),
    (Polyhedron(vertices=[(0.5,), (2.5,)], base_ring=RDF), pb.InputError),
]:
    try:
        pb.count(P)
    except error:
        continue
    raise AssertionError(P)

"""Run by Sage's Python: prints, as JSON, what Sage answers with whichever LattE it finds."""

import json
from random import Random

from sage.all__sagemath_polyhedra import QQ, Polyhedron, PolynomialRing, polytopes, prod
from sage.features.latte import Latte_count, Latte_integrate


def examples():
    random = Random(1)

    def hull(n, d, denominator=1):
        rows = [[QQ(random.randint(-15, 15)) / denominator for _ in range(d)] for _ in range(n)]
        return Polyhedron(vertices=rows)

    return {
        "cube": 7 * polytopes.cube(),
        "cross-polytope": 5 * polytopes.cross_polytope(4),
        "flat simplex": 12 * polytopes.simplex(3),
        "flat permutahedron": 3 * polytopes.permutahedron(4),
        "polygon": 3 * hull(7, 2),
        "lattice polytope": hull(6, 3),
        "rational polytope": hull(6, 3, 2),
    }


def value(P):
    """The generating function at a point, as the terms themselves depend on the decomposition."""
    terms = P.generating_function_of_integral_points(algorithm="latte", result_as_tuple=True)
    y = [QQ(2), QQ(3), QQ(5), QQ(7)]

    def at_y(f):
        return QQ(f) if f in QQ else f(*y[: f.parent().ngens()])

    return sum(prod(at_y(f) ** e for f, e in term) for term in terms)


def questions(P):
    yield "count", lambda: P.integral_points_count(explicit_enumeration_threshold=0)
    yield "count H", lambda: P.integral_points_count(use_Hrepresentation=True, preprocess=False)
    yield "generating function", lambda: value(P)
    for algorithm in ("triangulate", "cone-decompose"):
        measure = {"measure": "induced_rational", "engine": "latte", "algorithm": algorithm}
        yield f"volume {algorithm}", lambda measure=measure: P.volume(**measure)
    if P.is_lattice_polytope():
        yield "Ehrhart", lambda: P.ehrhart_polynomial(engine="latte")
        tuning = {"irrational_primal": True, "maxdet": 20}
        yield "Ehrhart tuned", lambda: P.ehrhart_polynomial(engine="latte", **tuning)
    if P.is_full_dimensional():
        x = PolynomialRing(QQ, "x", P.dim()).gens()
        yield "integral", lambda: P.integrate(x[0] ** 2 * x[1] - x[1] ** 2 / 3 + 1)


answers = {
    f"{name}: {question}": str(ask())
    for name, P in examples().items()
    for question, ask in questions(P)
}
wedge = Polyhedron(vertices=[(0, QQ(1) / 2)], rays=[(1, 0), (3, 7)])
answers["wedge: generating function"] = str(value(wedge))
programs = [Latte_count().absolute_filename(), Latte_integrate().absolute_filename()]
print(json.dumps({"programs": programs, "answers": answers}))

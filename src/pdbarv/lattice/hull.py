"""From generators to constraints, and from strict inequalities to plain ones."""

from collections.abc import Callable

from pdbarv._kernel import Hull
from pdbarv.model.polyhedron import Polyhedron


def hull_of_generators(P: Polyhedron, heartbeat: Callable[[], None] | None = None) -> Hull:
    """The cone over the hull of P's generators: the dual of the cone where they are >= 0."""
    return Hull.from_inequalities(1 + len(P.variables), P.generators or (), heartbeat).dual()


def constraints(P: Polyhedron, hull: Hull | None = None) -> Polyhedron:
    """The same polyhedron without generators; `hull` saves working out their hull again."""
    if P.generators is None:
        return P
    hull = hull or hull_of_generators(P)
    return P._replace(
        inequalities=P.inequalities + tuple(row for row in hull.facets if any(row[1:])),
        equations=P.equations + hull.equations,
        generators=None,
    )


def tightened(P: Polyhedron) -> Polyhedron:
    """A closed polyhedron with the same integer points: on them, f > 0 means f - 1 >= 0."""
    if not P.strict:
        return P
    rows = [(c - 1, *a) for c, *a in P.strict]
    return P._replace(inequalities=[*P.inequalities, *rows], strict=())

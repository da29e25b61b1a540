"""The integer points of a small polyhedron given by constraints, found by a scan."""

from itertools import product


def solutions(P, radius=8):
    assert P.generators is None

    def holds(x):
        def value(row):
            return row[0] + sum(a * v for a, v in zip(row[1:], x))

        return (
            all(value(row) >= 0 for row in P.inequalities)
            and all(value(row) > 0 for row in P.strict)
            and all(value(row) == 0 for row in P.equations)
            and all(value(row) % m == 0 for row, m in P.congruences)
        )

    return where(lambda *x: holds(x), len(P.variables) + len(P.parameters), radius)


def where(condition, dimension, radius=8):
    return {x for x in product(range(-radius, radius + 1), repeat=dimension) if condition(*x)}

"""Independent answers, and the random polyhedra that they are compared on."""

from itertools import product

from hypothesis import strategies as st

import pdbarv as pb


def value(row, point):
    return row[0] + sum(a * x for a, x in zip(row[1:], point))


def points_by_scan(P, reach):
    """The integer points of P, which has constraints, with all |x_i| <= reach, in order."""
    return [
        x
        for x in product(range(-reach, reach + 1), repeat=len(P.variables))
        if all(value(row, x) >= 0 for row in P.inequalities)
        and all(value(row, x) > 0 for row in P.strict)
        and all(value(row, x) == 0 for row in P.equations)
        and all(value(row, x) % m == 0 for row, m in P.congruences)
    ]


def box_rows(d, reach):
    return [(reach, *(s * (i == j) for j in range(d))) for i in range(d) for s in (1, -1)]


@st.composite
def polytopes(draw, max_dimension=3, reach=3, coefficient=7, closed=False):
    """Within |x_i| <= reach; maybe flat or empty; unless `closed`, strict or with congruences."""
    d = draw(st.integers(1, max_dimension))
    entry = st.integers(-coefficient, coefficient)
    row = st.tuples(st.integers(-3, 3 * coefficient), *[entry] * d)
    rarely = st.sampled_from([0, 0, 0, 1])

    def some(strategy, count):
        return [draw(strategy) for _ in range(draw(count))]

    return pb.Polyhedron(
        d,
        inequalities=box_rows(d, reach) + some(row, st.integers(0, 5)),
        equations=some(st.tuples(*[st.integers(-3, 3)] * (d + 1)), rarely),
        strict=() if closed else some(row, rarely),
        congruences=() if closed else some(st.tuples(row, st.integers(2, 4)), rarely),
    )


def unimodular(d, random, size=3):
    rows = [[int(i == j) for j in range(d)] for i in range(d)]
    for _ in range(3 * d if d > 1 else 0):
        i, j = random.sample(range(d), 2)
        q = random.randint(-size, size)
        rows[i] = [x + q * y for x, y in zip(rows[i], rows[j])]
    return rows


def disguised(P, random, size=3):
    """P, which has constraints, after a random affine change of the lattice's coordinates."""
    d = len(P.variables)
    columns, shift = unimodular(d, random, size), [random.randint(-size, size) for _ in range(d)]

    def moved(row):
        return (value(row, shift), *(value((0, *row[1:]), column) for column in columns))

    return pb.Polyhedron(
        d,
        inequalities=map(moved, P.inequalities),
        strict=map(moved, P.strict),
        equations=map(moved, P.equations),
        congruences=[(moved(row), m) for row, m in P.congruences],
    )

"""Random families of polyhedra, and a plain reading of the regions of a result."""

from itertools import product

from oracles import value

import pdbarv as pb


def random_family(random, bounded=True):
    """Up to three variables and parameters; maybe flat, strict, with congruences or a context."""
    d, k, size = random.randint(1, 3), random.randint(1, 3), random.choice([1, 1, 2, 3])

    def row(variables=True):
        slopes = [random.randint(-size, size) * variables for _ in range(d)]
        return (random.randint(-4, 6), *slopes, *(random.randint(-1, size) for _ in range(k)))

    def bound(slopes):
        c, *rest = row(variables=False)
        return (c, *slopes, *(x * random.randint(0, 1) for x in rest[d:]))

    def rarely(make):
        return [make() for _ in range(random.choice([0, 0, 0, 0, 1, 1, 2]))]

    rows = [bound([int(i == j) for j in range(d)]) for i in range(d)]
    rows += [bound([-random.randint(1, size) for _ in range(d)])]
    rows = rows if bounded else random.sample(rows, random.randint(0, d))
    rows += [row() for _ in range(random.randint(0, 2))] + rarely(lambda: row(variables=False))
    for c, *a in rarely(row)[:1]:
        rows += [(c, *a), (random.randint(0, 2) - c, *(-x for x in a))]
    if random.random() < 0.15:
        rows += tile_rows(random, d, k)
    return pb.Polyhedron(
        d,
        parameters="nmk"[:k],
        inequalities=rows,
        strict=rarely(row)[:1],
        equations=rarely(lambda: row(random.random() < 0.8)),
        congruences=rarely(lambda: (row(random.random() < 0.7), random.randint(2, 4)))[:1],
    )


def tile_rows(random, d, k):
    """That make the first variable the quotient of a form in the rest."""
    m, (c, *a) = random.randint(2, 4), [random.randint(-1, 2) for _ in range(d + k)]
    return [(c, -m, *a), (m - 1 - c, m, *(-x for x in a))]


def holds(region, point):
    return (
        all(value(row, point) >= 0 for row in region.inequalities)
        and all(value(row, point) == 0 for row in region.equations)
        and all(value(row, point) % m == 0 for row, m in region.congruences)
    )


def trial_points(f, random, most=12):
    """Small and huge points, and points of each region that are on or beside its walls."""
    k = len(f.parameters)
    points = [tuple(random.randint(-s // 3, s) for _ in range(k)) for s in (3, 6, 20, 10**9) * 2]
    grid = list(product(range(-5, 9), repeat=k))
    grid = random.sample(grid, min(len(grid), 400))
    regions = [region for chamber in f.chambers for region in chamber.regions]
    for region in random.sample(regions, min(len(regions), most)):
        inside = [point for point in grid if holds(region, point)]
        inside.sort(key=lambda p: min((value(row, p) for row in region.inequalities), default=0))
        for p in inside[:1] + inside[-1:]:
            points += [p, tuple(x + random.randint(-1, 1) for x in p)]
            points += [tuple(x * (12 * 10**8 + 1) for x in p)]
    return points


def count_or_infinity(function, *arguments, **options):
    try:
        return function(*arguments, **options)
    except ArithmeticError:
        return "infinite"


def as_function(f):
    """The Python source of a result, run with nothing imported."""
    namespace = {}
    exec(f.written("python"), namespace)
    return namespace["count"]

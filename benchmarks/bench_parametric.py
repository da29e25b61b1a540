"""Parametric counts beside barvinok: small loop nests as warm calls, and large families.

    python benchmarks/bench_parametric.py [--limit SECONDS] [WORD ...]

Both programs get the same text, on one thread, and are timed inside their processes from that text
to the formulas of all chambers. Their values are compared with plain counts at several parameters.
"""

import argparse
import json
import sys
import time
from itertools import combinations, permutations
from random import Random

from harness import agree, machine, peer_python, row, table, timed

import pdbarv as pb

LOOP_NESTS = {
    "triangle": "[n] -> { [i, j] : 0 <= i < n and 0 <= j <= i }",
    "trapezoid": "[n, m] -> { [i, j] : 0 <= i <= n and i <= j <= m }",
    "matrix product": "[n, m, l] -> { [i, j, k] : 0 <= i < n and 0 <= j < m and 0 <= k < l }",
    "Cholesky": "[n] -> { [i, j, k] : 0 <= k < j <= i < n }",
    "band": "[n, b] -> { [i, j] : 0 <= i < n and 0 <= j < n and i - b <= j <= i + b }",
    "stride 2": "[n] -> { [i, j] : 0 <= i and 2i <= n and 0 <= j <= i }",
    "tiled": "[n] -> { [t, i, j] : 0 <= t and 32t <= i < 32t + 32 and i < n and 0 <= j <= i }",
    "wavefront": "[n, m, w] -> { [i, j] : 0 <= i < n and 0 <= j < m and i + 2j <= w }",
}

BARVINOK = """
import islpy, json, sys, time
text, points, seconds = json.load(open("family.json"))
best, end = float("inf"), time.perf_counter() + seconds
while best == float("inf") or time.perf_counter() < end:
    start = time.perf_counter()
    f = islpy.Set(text).card()
    best = min(best, time.perf_counter() - start)
values = []
for point in points:
    at = islpy.Point.zero(f.get_domain_space())
    for k, x in enumerate(point):
        at = at.set_coordinate_val(islpy.dim_type.param, k, islpy.Val(str(x)))
    values.append(int(str(f.eval(at))))
print(json.dumps([best, values]))
"""


def form(coefficients):
    return " + ".join(f"{c}*x{k}" for k, c in enumerate(coefficients) if c).replace("+ -", "- ")


def partitions(vectors, conditions=()):
    """The ways to write the vector b as a sum of these, and a maker of vectors that have some."""
    rows = list(zip(*vectors))
    variables = [f"x{k}" for k in range(len(vectors))]
    constraints = [f"{form(a)} = b{i}" for i, a in enumerate(rows)]
    constraints += [*(f"{x} >= 0" for x in variables), *conditions]
    parameters = ", ".join(f"b{i}" for i in range(len(rows)))

    def point(random, size):
        x = [random.randrange(size) for _ in vectors]
        return [sum(c * y for c, y in zip(a, x)) for a in rows]

    return f"[{parameters}] -> {{ [{', '.join(variables)}] : {' and '.join(constraints)} }}", point


def tables(r, c):
    cells = [(i, r + j) for i in range(r) for j in range(c)]
    return partitions([[int(k in cell) for k in range(r + c)] for cell in cells])


def kostant(kind, n):
    """The positive roots of A_n or B_n, in the simple roots."""
    roots = [[int(i <= k < j) for k in range(n)] for i, j in combinations(range(n + 1), 2)]
    if kind == "B":
        roots += [[(k >= i) + (k >= j) for k in range(n)] for i, j in combinations(range(n), 2)]
    return partitions(roots)


def random_vectors(rows, columns, size):
    random = Random(1)
    return partitions([[random.randint(1, size) for _ in range(rows)] for _ in range(columns)])


def borda_paradox(points, lengths):
    """The elections among three in which the first wins both duels and is last on points.

    A ballot ranks as many candidates as one of the `lengths`, and gives the rest nothing.
    """
    ballots = [ballot for length in lengths for ballot in permutations(range(3), length)]
    places = [[b.index(c) if c in b else 2 for c in range(3)] for b in ballots]
    conditions = []
    for rival in (1, 2):
        conditions.append(f"{form((p[0] < p[rival]) - (p[0] > p[rival]) for p in places)} > 0")
        conditions.append(f"{form(points[p[rival]] - points[p[0]] for p in places)} > 0")
    return partitions([[1]] * len(ballots), conditions)


FAMILIES = {
    "tables 3 by 3": tables(3, 3),
    "tables 3 by 4": tables(3, 4),
    "Kostant B4": kostant("B", 4),
    "Kostant A5": kostant("A", 5),
    "vector partitions 2 by 9": random_vectors(2, 9, 9),
    "vector partitions 3 by 8": random_vectors(3, 8, 6),
    "voting, short ballots, Borda": borda_paradox((2, 1, 0), (1, 2)),
    "voting, short ballots, 7-3-0": borda_paradox((7, 3, 0), (1, 2)),
}


def ours(text, seconds):
    """The least time of the runs that fit in this many seconds, and the result."""
    best, end = float("inf"), time.perf_counter() + seconds
    while best == float("inf") or time.perf_counter() < end:
        start = time.perf_counter()
        f = pb.parametric(text, threads=1)
        assert f.chambers
        best = min(best, time.perf_counter() - start)
    return best, f


def race(name, text, points, seconds, limit):
    """Our time, our number of chambers, and barvinok's time, which is None past the limit."""
    best, f = ours(text, seconds)
    counts = [pb.count(pb.parse(text).at(*point)) for point in points]
    agree(name, counts, [f(*point) for point in points])
    inputs = {"family.json": json.dumps([text, points, seconds])}
    run = timed([peer_python(), "-c", BARVINOK], inputs, limit)
    if not run.ok and run.seconds < limit:
        sys.exit(f"{name}: barvinok failed: {run.stderr}")
    theirs, values = json.loads(run.stdout) if run.ok else (None, counts)
    agree(name, counts, values)
    return best, len(f.chambers), theirs


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("words", nargs="*", help='parts of names; "loop" for all loop nests')
    parser.add_argument("--limit", type=float, default=300, help="barvinok's seconds for a family")
    arguments, random = parser.parse_args(), Random(0)

    def is_chosen(name):
        return not arguments.words or any(word in name for word in arguments.words)

    print(machine())
    table("loop nest", "chambers", "pdbarv", "barvinok", "our time / theirs")
    for name, text in LOOP_NESTS.items():
        if is_chosen(f"loop {name}"):
            k = len(pb.parse(text).parameters)
            points = [[random.randrange(size) for _ in range(k)] for size in (5, 100, 10**9)]
            best, chambers, theirs = race(name, text, points, 0.5, 60)
            times = f"{1000 * best:.2f} ms", f"{1000 * theirs:.2f} ms"
            row(name, chambers, *times, f"{best / theirs:.1f}")
    table("family", "chambers", "pdbarv", "barvinok", "speed-up")
    for name, (text, point) in FAMILIES.items():
        if is_chosen(name):
            points = [point(random, size) for size in (5, 100, 10**9)]
            best, chambers, theirs = race(name, text, points, 0, arguments.limit)
            over, theirs = ("", theirs) if theirs else ("over ", arguments.limit)
            row(
                name,
                chambers,
                f"{best:.2f} s",
                f"{over}{theirs:.1f} s",
                f"{over}{theirs / best:.0f}x",
            )


if __name__ == "__main__":
    main()

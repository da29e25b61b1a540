"""Seeded members of the families of polytopes that people count."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import combinations, product
from random import Random

Rows = list[list[int]]


@dataclass
class Instance:
    """Rows (c, *a) for c + a.x >= 0 and = 0; or, in `vertices`, rows (q, *v) for v / q."""

    name: str
    inequalities: Rows = field(default_factory=list)
    equations: Rows = field(default_factory=list)
    vertices: Rows = field(default_factory=list)

    def dilated(self, n: int) -> "Instance":
        def scaled(rows: Rows) -> Rows:
            return [[n * c, *a] for c, *a in rows]

        points = [[q, *(n * x for x in v)] for q, *v in self.vertices]
        return Instance(
            f"{self.name}, x{n}", scaled(self.inequalities), scaled(self.equations), points
        )

    @property
    def file(self) -> str:
        return "polytope.vrep" if self.vertices else "polytope.latte"

    def latte(self) -> str:
        rows = self.vertices or self.equations + self.inequalities
        lines = [[len(rows), len(rows[0])], *rows]
        if self.equations:
            lines.append(["linearity", len(self.equations), *range(1, len(self.equations) + 1)])
        return "".join(" ".join(map(str, line)) + "\n" for line in lines)


def random_matrix(rows: int, columns: int, entry: int, seed: int) -> Rows:
    random = Random(seed)
    return [[random.randint(-entry, entry) for _ in range(columns)] for _ in range(rows)]


def orthant(d: int) -> Rows:
    return [[0, *(int(i == j) for j in range(d))] for i in range(d)]


def h_simplex(d: int, entry: int, seed: int = 1) -> Instance:
    rows = random_matrix(d, d, entry, seed)
    rows.append([-sum(column) for column in zip(*rows)])
    random = Random(seed)
    return Instance(
        f"simplex by facets, d = {d}", [[random.randint(10**5, 10**6), *a] for a in rows]
    )


def h_polytope(d: int, facets: int, entry: int, seed: int = 1) -> Instance:
    box = [[3000, *(s * x for x in a)] for _, *a in orthant(d) for s in (1, -1)]
    cuts = [
        [int(1000 * sum(x * x for x in a) ** 0.5), *a]
        for a in random_matrix(facets, d, entry, seed)
    ]
    return Instance(f"{facets} random cuts of a cube, d = {d}", box + cuts)


def v_polytope(d: int, points: int, entry: int, seed: int = 1) -> Instance:
    name = "simplex by vertices" if points == d + 1 else f"hull of {points} points"
    return Instance(
        f"{name}, d = {d}", vertices=[[1, *v] for v in random_matrix(points, d, entry, seed)]
    )


def knapsack(n: int, capacity: int, seed: int = 1) -> Instance:
    weights = Random(seed).sample(range(1000, 10_000), n)
    return Instance(f"knapsack of {n} items", orthant(n), [[capacity, *(-w for w in weights)]])


def margins(
    name: str, cells: Sequence[object], lines: Sequence[tuple[int, Sequence[object]]]
) -> Instance:
    """Non-negative cells, with the given total on each line."""
    equations = [[total, *(-(cell in line) for cell in cells)] for total, line in lines]
    return Instance(name, orthant(len(cells)), equations)


def table(shape: Sequence[int], entry: int, seed: int = 1) -> Instance:
    """The tables with the line sums of a random one."""
    random = Random(seed)
    values = {cell: random.randint(0, entry) for cell in product(*map(range, shape))}
    lines = []
    for fixed in combinations(range(len(shape)), len(shape) - 1):
        for key in product(*(range(shape[axis]) for axis in fixed)):
            line = [cell for cell in values if tuple(cell[axis] for axis in fixed) == key]
            lines.append((sum(values[cell] for cell in line), line))
    return margins(f"{' by '.join(map(str, shape))} table", list(values), lines)


def squares(n: int, magic: bool) -> Instance:
    lines = [[(i, j) for j in range(n)] for i in range(n)] + [
        [(i, j) for i in range(n)] for j in range(n)
    ]
    lines += [[(i, i) for i in range(n)], [(i, n - 1 - i) for i in range(n)]] * magic
    name = f"magic squares of order {n}" if magic else f"Birkhoff polytope of order {n}"
    return margins(name, list(product(range(n), repeat=2)), [(1, line) for line in lines])


def hive(n: int, entry: int, seed: int = 1) -> Instance:
    """Knutson and Tao: its points count a Littlewood-Richardson coefficient of GL(n).

    The border is that of a random hive, a concave quadratic with noise.
    """
    random = Random(seed)
    places = [(i, j) for i in range(n + 1) for j in range(n + 1 - i)]
    inner = [(i, j) for i, j in places if i and j and i + j < n]
    height = {
        (i, j): random.randint(0, entry // 2) - entry * (i * i + i * j + j * j) for i, j in places
    }
    rows = []
    for (i, j), (obtuse, acute) in product(places, _RHOMBI):
        signs = {(i + a, j + b): s for s, pair in ((1, obtuse), (-1, acute)) for a, b in pair}
        if all(place in height for place in signs):
            constant = sum(s * height[place] for place, s in signs.items() if place not in inner)
            rows.append([constant, *(signs.get(place, 0) for place in inner)])
    return Instance(f"hives of GL({n})", rows)


_RHOMBI = [
    ([(1, 0), (0, 1)], [(0, 0), (1, 1)]),
    ([(0, 0), (1, 0)], [(0, 1), (1, -1)]),
    ([(0, 0), (0, 1)], [(1, 0), (-1, 1)]),
]


def cross_polytope(d: int) -> Instance:
    points = [[1, *(s * x for x in a)] for _, *a in orthant(d) for s in (1, -1)]
    return Instance(f"cross-polytope, d = {d}", vertices=points)

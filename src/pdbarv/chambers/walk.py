"""The vertices of a family as affine functions, and the chambers in which they stay the same.

A vertex is one of the member at q as long as no other row is negative on it. Each such condition
is a wall, a form in (1, q). A chamber is where one set of vertices holds. On crossing a wall, only
the vertices that it bounds give way, and what follows each depends on it and the wall alone.

Sets of vertices and of walls are the bits of integers.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from math import gcd
from typing import NamedTuple

from flint import fmpz_mat

from pdbarv._kernel import Hull
from pdbarv.chambers.family import Family
from pdbarv.control import Control
from pdbarv.lattice.hermite import apply, dot
from pdbarv.model.numbers import Row
from pdbarv.valuations.floors import Corner

Tight = tuple[int, ...]
"""The numbers of the rows that vanish at a vertex."""


class Cell(NamedTuple):
    """A closed chamber. Its `neighbours` are sets of vertices, like its own."""

    vertices: int
    hull: Hull
    neighbours: list[int]


class Factor(NamedTuple):
    """Some of the coordinates y: the members are products over the factors.

    Row i is offsets[i].(1, q) + slopes[i].y >= 0.
    """

    offsets: list[Row]
    slopes: list[Row]
    dimension: int


class _Vertex(NamedTuple):
    factor: int
    tight: Tight
    slacks: dict[int, list[tuple[int, int]]]
    """For each wall, the pairs (i, m) such that row i is here m / denominator times the wall."""


def members(bits: int) -> Iterator[int]:
    while bits:
        low = bits & -bits
        yield low.bit_length() - 1
        bits ^= low


def factors_of(family: Family, split: bool) -> list[Factor]:
    """One for each class of coordinates that rows link; or, unless `split`, one for all."""
    width, rows = family.width, family.form.chart.rows
    supports = [sum(1 << k for k, x in enumerate(row) if x) >> width for row in rows]
    classes = [] if split else [(1 << family.form.hull.width - width) - 1]
    for support in filter(None, supports):
        for linked in [bits for bits in classes if bits & support]:
            classes.remove(linked)
            support |= linked
        classes.append(support)
    factors = []
    for bits in classes or [0]:
        columns = [width + k for k in members(bits)]
        own = [row for row, support in zip(rows, supports) if support & bits]
        slopes = [tuple([row[k] for k in columns]) for row in own]
        factors.append(Factor([row[:width] for row in own], slopes, len(columns)))
    return factors


class Walk:
    """All `cells` and `corners` of a family. `start` is a point (t, t q) inside the first cell."""

    def __init__(self, family: Family, factors: Sequence[Factor], control: Control) -> None:
        self.factors, self.width, self.control = factors, family.width, control
        self.corners: list[Corner] = []
        self.vertices: list[_Vertex] = []
        self.vertex_numbers: dict[tuple[int, Tight], int] = {}
        self.walls: list[Row] = []
        self.wall_numbers: dict[Row, int] = {}
        self.walls_of: list[int] = []
        self.bounded_by: dict[int, int] = defaultdict(int)
        self.successors: dict[tuple[int, int], int] = {}
        context = [
            row[: self.width] for row in family.form.chart.rows if not any(row[self.width :])
        ]
        self.context = _union(1 << self._wall(row) for row in [_infinity(self.width), *context])
        self.boundary = self.context
        self.start, first = self._first(family.form.hull)
        self.cells = list(self._cells(first))

    def vertices_of(self, factor: int) -> int:
        return _union(1 << v for v, vertex in enumerate(self.vertices) if vertex.factor == factor)

    def _cells(self, first: int) -> Iterator[Cell]:
        seen, pending = {first}, [first]
        while pending:
            self.control.heartbeat()
            vertices = pending.pop()
            walls = self.context | _union(self.walls_of[v] for v in members(vertices))
            rows = [self.walls[w] for w in members(walls)]
            hull = Hull.from_inequalities(self.width, rows, self.control.heartbeat)
            crossed = (self._across(vertices, self.wall_numbers[row]) for row in hull.facets)
            neighbours = list(filter(None, crossed))
            pending += [other for other in neighbours if other not in seen]
            seen.update(neighbours)
            yield Cell(vertices, hull, neighbours)

    def _across(self, vertices: int, wall: int) -> int:
        """The vertices beyond a facet of their chamber; none if the members are empty there."""
        if self.boundary >> wall & 1:
            return 0
        lost = vertices & self.bounded_by[wall]
        result = vertices ^ lost
        for v in members(lost):
            if (v, wall) not in self.successors:
                self.successors[v, wall] = self._successors(self.vertices[v], wall)
            if not self.successors[v, wall]:
                self.boundary |= 1 << wall
                return 0
            result |= self.successors[v, wall]
        return result

    def _successors(self, vertex: _Vertex, wall: int) -> int:
        """The vertices of the rows that meet at the wall, once it has a negative value."""
        constants = dict.fromkeys(vertex.tight, 0) | {i: -m for i, m in vertex.slacks[wall]}
        return self._vertices(vertex.factor, dict(sorted(constants.items()))) or 0

    def _first(self, hull: Hull) -> tuple[Row, int]:
        """A positive combination of all rays is inside, and almost every one is on no wall."""
        columns = list(zip(*hull.rays, *hull.lines))[: self.width]
        state, size = 1, 16
        while True:
            self.control.heartbeat()
            weights = [1 + (state := state * 48271**3 % (2**127 - 1)) % size for _ in columns[0]]
            point, size = apply(columns, weights), 4 * size
            found = [
                self._vertices(k, dict(enumerate(apply(factor.offsets, point))))
                for k, factor in enumerate(self.factors)
            ]
            if None not in found:
                return point, _union(filter(None, found))

    def _vertices(self, k: int, constants: dict[int, int]) -> int | None:
        """Those of factor k with these rows, at these offsets; None if rows meet by accident."""
        factor = self.factors[k]
        rows = [(c, *factor.slopes[i]) for i, c in constants.items()]
        size = 1 + factor.dimension
        hull = Hull.from_inequalities(size, [_infinity(size), *rows], self.control.heartbeat)
        result = 0
        for ray in hull.rays:
            if ray[0]:
                tight = tuple([i for i, value in zip(constants, apply(rows, ray)) if not value])
                if (k, tight) not in self.vertex_numbers and not self._add_vertex(k, tight):
                    return None
                result |= 1 << self.vertex_numbers[k, tight]
        return result

    def _add_vertex(self, k: int, tight: Tight) -> bool:
        """Solves the tight rows for y, if they agree for every q."""
        self.control.heartbeat()
        offsets, slopes, d = self.factors[k]
        echelon, scale, rank = fmpz_mat([slopes[i] + offsets[i] for i in tight]).rref()
        if rank > d:
            return False
        sign, denominator = (-1 if scale > 0 else 1), abs(int(scale))
        solution = echelon.tolist()[:d]
        columns = [tuple([sign * int(row[d + j]) for row in solution]) for j in range(self.width)]
        number, slacks = len(self.vertices), defaultdict(list)
        for i, (offset, slope) in enumerate(zip(offsets, slopes)):
            if i not in tight:
                slack = [denominator * c + dot(slope, y) for c, y in zip(offset, columns)]
                multiple = gcd(*slack)
                wall = self._wall(tuple([x // multiple for x in slack]))
                slacks[wall].append((i, multiple))
                self.bounded_by[wall] |= 1 << number
        self.vertex_numbers[k, tight] = number
        self.vertices.append(_Vertex(k, tight, slacks))
        self.walls_of.append(_union(1 << wall for wall in slacks))
        normals = tuple([tuple([x // gcd(*slopes[i]) for x in slopes[i]]) for i in tight])
        self.corners.append(Corner(normals, columns, denominator))
        return True

    def _wall(self, row: Row) -> int:
        number = self.wall_numbers.setdefault(row, len(self.walls))
        if number == len(self.walls):
            self.walls.append(row)
        return number


def _infinity(width: int) -> Row:
    return (1,) + (0,) * (width - 1)


def _union(sets: Iterable[int]) -> int:
    result = 0
    for bits in sets:
        result |= bits
    return result

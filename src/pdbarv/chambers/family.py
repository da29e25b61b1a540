"""A parametric polyhedron in coordinates in which it has full dimension and bounded members."""

from __future__ import annotations

from collections.abc import Sequence
from operator import add, itemgetter
from typing import NamedTuple

from pdbarv._kernel import Hull, lll
from pdbarv.chambers.sublattice import Sublattice, reduced, rounded
from pdbarv.control import Control
from pdbarv.lattice.chart import Chart
from pdbarv.lattice.form import LatticeForm
from pdbarv.lattice.hermite import apply, identity, split_kernel
from pdbarv.model.numbers import Row
from pdbarv.model.polyhedron import Polyhedron
from pdbarv.model.polynomial import Polynomial


class Family(NamedTuple):
    """The form has coordinates (1, q, y), and its chart leads back to (1, p, x).

    The parameters p are the point q of the `lattice`, and y runs over the member there. If the
    members are unbounded, the form is of their shadows, which have a lattice point just if they do.
    """

    form: LatticeForm
    lattice: Sublattice
    is_bounded: bool

    @property
    def width(self) -> int:
        """That of (1, q)."""
        return len(self.lattice.basis)


def family_of(P: Polyhedron, weight: Polynomial, control: Control) -> Family | None:
    """None if the constraints of P, which has no generators, plainly leave no integer point.

    The weight is in (p, x). Coordinates that it does not depend on may be left out.
    """
    end, width = 1 + len(P.variables), 1 + len(P.parameters)
    zeros = (0,) * len(P.congruences)

    def moved(row: Row) -> Row:
        return row[:1] + row[end:] + row[1:end]

    rows = [moved(row) + zeros for row in P.inequalities]
    rows += [moved((c - 1, *a)) + zeros for c, *a in P.strict]
    equations = [moved(row) + zeros for row in P.equations]
    for (row, modulus), unit in zip(P.congruences, identity(len(zeros))):
        equations.append((*moved(row), *(modulus * x for x in unit)))
    chart = Chart(identity(end + width - 1 + len(zeros)), (), rows)
    free, is_bounded = width, True
    weighed = {k for exponents in weight for k, e in enumerate(exponents, 1) if e}
    while True:
        if equations:
            solved = _restricted(chart, equations, free, control)
            if solved is None:
                return None
            chart, free = solved
        size = len(chart.basis)
        rows = [(1,) + (0,) * (size - 1), *map(rounded, chart.rows)]
        hull = Hull.from_inequalities(size, rows, control.heartbeat)
        if not any(hull.heights):
            return None
        chart, equations = chart._replace(rows=hull.facets), list(hull.equations)
        if equations:
            continue
        if smaller := _without_a_quotient(chart, free, weighed):
            chart = smaller
            continue
        slopes = [row[free:] for row in chart.rows]
        recession = Hull.from_inequalities(size - free, slopes, control.heartbeat)
        if not (rays := recession.rays + recession.lines):
            break
        chart, is_bounded = _shadow(chart, free, rays, control), False
    basis = [vector[: end + width - 1] for vector in chart.basis]
    lattice = Sublattice([vector[:width] for vector in basis[:free]])
    return Family(LatticeForm(chart._replace(basis=basis), hull), lattice, is_bounded)


def _restricted(
    chart: Chart, equations: Sequence[Row], free: int, control: Control
) -> tuple[Chart, int] | None:
    """The chart of the integer solutions, and how many of its coordinates are (1, q).

    As the first `free` vectors are in echelon form on (1, p), so are those that replace them.
    """
    units = identity(len(chart.basis))
    solutions, _ = split_kernel(equations, units, control.heartbeat)
    fibre, base = split_kernel(units[:free], solutions, control.heartbeat)
    if not base or base[0][0] != 1:
        return None
    size = len(chart.basis[0])
    whole = reduced([chart.push(vector) + vector for vector in base])
    base = [vector[size:] for vector in whole]
    lines, fibre = split_kernel(chart.rows, fibre, control.heartbeat)
    measured = len(chart.rows)
    short = lll([apply(chart.rows, v) + v for v in fibre], measured, control.heartbeat)
    return _on(chart, [*base, *(vector[measured:] for vector in short), *lines]), len(base)


def _without_a_quotient(chart: Chart, free: int, weighed: set[int]) -> Chart | None:
    """Leaves out a y that the rows 0 <= f - m y <= m - 1 fix as floor(f/m), like a tile's number.

    For an integer g, y >= g just if f >= m g, and y <= g just if f <= m g + m - 1. So the other
    rows can do without y if their coefficient on it is 1, 0 or -1.
    """
    for j in range(free, len(chart.basis)):
        pair = sorted([row for row in chart.rows if abs(row[j]) > 1], key=itemgetter(j))
        if len(pair) != 2 or any(chart.basis[j][k] for k in weighed):
            continue
        (upper, lower), m = pair, pair[1][j]
        if upper[0] + lower[0] == m - 1 and not any(map(add, upper[1:], lower[1:])):
            rows = [
                tuple([m * x + y for x, y in zip(row, upper if row[j] > 0 else lower)])
                if row[j]
                else row
                for row in chart.rows
                if row not in pair
            ]
            units = identity(len(chart.basis))
            return _on(chart._replace(rows=rows), units[:j] + units[j + 1 :])
    return None


def _shadow(chart: Chart, free: int, rays: Sequence[Row], control: Control) -> Chart:
    """The members modulo the span of their recession cone, in which a point can go at will."""
    chart = chart._replace(rows=[row for row in chart.rows if not any(apply(rays, row[free:]))])
    units = identity(len(chart.basis))
    _, across = split_kernel(chart.rows, units[free:], control.heartbeat)
    return _on(chart, units[:free] + across)


def _on(chart: Chart, vectors: Sequence[Row]) -> Chart:
    return Chart([chart.push(v) for v in vectors], (), [apply(vectors, row) for row in chart.rows])

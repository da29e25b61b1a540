"""Brion's theorem on a chamber: its formula is the sum of one term for each of its vertices."""

from __future__ import annotations

from functools import cached_property
from math import prod

from flint import fmpq, fmpq_mpoly

from pdbarv.chambers.family import Family
from pdbarv.chambers.walk import Walk, factors_of, members
from pdbarv.control import Control
from pdbarv.model.polynomial import Polynomial, degree
from pdbarv.model.steps import Power, StepPolynomial, expand, floors_if_short, ring
from pdbarv.valuations.floors import Summand, corner_powers, summands_of
from pdbarv.valuations.question import Weight


class Formulas:
    """The terms of all vertices of a family, for a weight in (p, x).

    Under a constant weight, a product of polytopes has the product of their formulas. That takes
    terms short enough to multiply out; where they are not, the family is walked as a whole.
    """

    def __init__(self, family: Family, weight: Polynomial, control: Control) -> None:
        self.names = tuple(f"q{j}" for j in range(1, family.width))
        for split in (not degree(weight), False):
            with control.stage("chambers") as remarks:
                self.walk = Walk(family, factors_of(family, split), control)
                remarks.append(f"{len(self.walk.cells)} with {len(self.walk.corners)} vertices")
            self.factors = [self.walk.vertices_of(k) for k in range(len(self.walk.factors))]
            with control.stage("cones") as remarks:
                self.powers = self._powers(family, weight, control)
                powers = [power for term in self.powers.values() for power in term]
                remarks.append(f"{len(powers)} terms")
            self.floors = floors_if_short(powers)
            if self.floors is not None or len(self.factors) == 1:
                break
        if self.floors is not None:
            self.terms = {
                v: expand(term, self.names, self.floors, control.heartbeat)
                for v, term in self.powers.items()
            }
            self.zero = ring(len(self.names) + len(self.floors)).constant(0)
            self.last_sums = [(0, self.zero)] * len(self.factors)

    def _powers(
        self, family: Family, weight: Polynomial, control: Control
    ) -> dict[int, list[Power]]:
        powers: dict[int, list[Power]] = {}
        for k, factor in enumerate(self.walk.factors):
            if degree(weight):
                summands = summands_of(Weight(weight, family.form), control)
            else:
                c = 1 if k else sum(weight.values())
                zero = (0,) * (family.width + factor.dimension)
                summands = [Summand(zero, [c.numerator], c.denominator)]
            vertices = list(members(self.factors[k]))
            corners = [self.walk.corners[v] for v in vertices]
            powers.update(zip(vertices, corner_powers(corners, summands, control)))
        return powers

    def of(self, vertices: int) -> StepPolynomial:
        if self.floors is None:
            powers = [power for v in members(vertices) for power in self.powers[v]]
            return StepPolynomial.of(self.names, powers)
        total = self._sum(0, vertices)
        for k in range(1, len(self.factors)):
            total = total * self._sum(k, vertices)
        return StepPolynomial(self.names, self.floors, total)

    def _sum(self, k: int, vertices: int) -> fmpq_mpoly:
        """Chambers tend to be asked for in the order of the walk, so the last sum is near."""
        vertices &= self.factors[k]
        last, total = self.last_sums[k]
        if (last ^ vertices).bit_count() >= vertices.bit_count():
            last, total = 0, self.zero
        for v in members(last ^ vertices):
            total = total + self.terms[v] if vertices >> v & 1 else total - self.terms[v]
        self.last_sums[k] = vertices, total
        return total

    def fingerprint(self, vertices: int) -> int:
        """The value of an expanded formula at one point, modulo a prime: equal for equal ones."""
        values = self._values
        return (
            prod(sum(values[v] for v in members(vertices & own)) for own in self.factors) % _PRIME
        )

    @cached_property
    def _values(self) -> dict[int, int]:
        floors = self.floors or ()
        return {
            v: fingerprint(StepPolynomial(self.names, floors, t)) for v, t in self.terms.items()
        }


_PRIME = 2**61 - 1


def fingerprint(f: StepPolynomial) -> int:
    value: fmpq = f._at((1, *(pow(7, 40 + j, 1_000_003) for j in range(len(f.names)))))
    return int(value.p) * pow(int(value.q % _PRIME) or 1, -1, _PRIME) % _PRIME

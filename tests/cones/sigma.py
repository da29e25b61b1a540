"""Both sides of an identity between generating functions, evaluated exactly at a random point."""

from fractions import Fraction

from flint import fmpz_mat
from hypothesis import assume
from hypothesis import strategies as st

import pdbarv as pb

PRIMES = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53]


def random_point(d, random):
    """Quotients of distinct primes, so that no monomial but 1 has the value 1."""
    primes = random.sample(PRIMES, 2 * d)
    return [Fraction(p, q) for p, q in zip(primes[:d], primes[d:])]


def signed_sum(parts, y):
    return sum(sign * cone.sigma(y) for sign, cone in parts)


@st.composite
def cones(draw, max_dimension=3, entry=4, closed=False, full=False):
    """Shifted and maybe half-open, with n <= d generators, and mostly with lattice points."""
    d = draw(st.integers(1, max_dimension))
    n = d if full else draw(st.integers(1, d))
    random = draw(st.randoms(use_true_random=True))
    generators = [[random.randint(-entry, entry) for _ in range(d)] for _ in range(n)]
    assume(fmpz_mat(generators).rank() == n)
    shares = [Fraction(random.randint(-5, 5), random.randint(1, 4)) for _ in range(n)]
    apex = [random.randint(-2, 2) + x for x in combination(shares, generators)]
    open_facets = () if closed else draw(st.sets(st.integers(0, n - 1)))
    return pb.Cone(generators, apex, open_facets)


def combination(coefficients, vectors):
    return [sum(c * x for c, x in zip(coefficients, column)) for column in zip(*vectors)]

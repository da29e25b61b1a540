"""Polynomials with rational coefficients, as weights of points."""

from pdbarv.model.numbers import Rational

Exponents = tuple[int, ...]
Polynomial = dict[Exponents, Rational]
"""The non-zero coefficient of each monomial, which has one exponent for each variable."""


def degree(polynomial: Polynomial) -> int:
    """The total degree; 0 for the zero polynomial."""
    return max(map(sum, polynomial), default=0)

"""The paper's identities, each as an equation of rational functions."""

from fractions import Fraction
from itertools import product
from math import prod

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from sigma import combination, cones, random_point, signed_sum

import pdbarv as pb

randoms = st.randoms(use_true_random=True)


def random_gamma(generators, random):
    gamma = combination([Fraction(random.randint(-2, 2), 2) for _ in generators], generators)
    assume(any(gamma))
    return gamma


@given(cones(max_dimension=2))
def test_parallelepiped_against_a_scan(K):
    def inside(x):
        try:
            k = K.coordinates([a - b for a, b in zip(x, K.apex)])
        except pb.InputError:
            return False
        return all(0 < c <= 1 if i in K.open_facets else 0 <= c < 1 for i, c in enumerate(k))

    ranges = [
        range(
            int(a) + sum(min(g, 0) for g in column) - 1, int(a) + sum(max(g, 0) for g in column) + 2
        )
        for a, column in zip(K.apex, zip(*K.generators))
    ]
    assert sorted(K.parallelepiped()) == list(filter(inside, product(*ranges)))
    assert len(list(K.parallelepiped())) == K.index


def test_a_span_may_miss_the_lattice():
    assert pb.Cone([(1, 1)], apex=("1/2", 0)).sigma((2, 3)) == 0


@given(cones(), randoms, st.booleans())
def test_closed_form_theorem(K, random, half_open):
    y = random_point(len(K.apex), random)
    parts = K.split(random_gamma(K.generators, random), half_open)
    assert signed_sum(parts, y) == K.sigma(y)
    assert half_open or not any(cone.open_facets for _, cone in parts)


@given(cones(closed=True), randoms)
def test_the_check_fails_when_a_sign_is_flipped(K, random):
    y = random_point(len(K.apex), random)
    (sign, cone), *rest = K.split(random_gamma(K.generators, random))
    assert signed_sum([(-sign, cone), *rest], y) != K.sigma(y)


@given(cones(entry=3), randoms)
def test_dual_space_lemma(K, random):
    y = random_point(len(K.apex), random)
    parts = K.split_dual(random_gamma(K.dual().generators, random))
    assume(all(cone.index < 500 for _, cone in parts))
    assert signed_sum(parts, y) == K.sigma(y)


@given(cones(), randoms)
def test_half_open_and_closed_cones(K, random):
    y = random_point(len(K.apex), random)
    i = random.randrange(len(K.generators))
    assert signed_sum([K.flip(i)], y) == K.sigma(y)
    assert signed_sum([K.closed()], y) == K.sigma(y)
    closed = pb.Cone(K.generators, K.apex)
    mirror = pb.Cone(K.flip(i)[1].generators, K.apex)
    assert closed.sigma(y) + mirror.sigma(y) == closed.facet(i).sigma(y)


@pytest.mark.parametrize(
    ("gamma", "expected"),
    [
        ((3, 4), [(1, [(1, 3), (3, 4)]), (-1, [(-2, -1), (3, 4)])]),
        ((1, -2), [(1, [(1, 3), (1, -2)]), (1, [(2, 1), (-1, 2)])]),
        ((-3, -4), [(1, [(1, 3), (3, 4)]), (-1, [(-2, -1), (3, 4)])]),
        ((-1, 2), [(1, [(2, 1), (-1, 2)]), (1, [(1, 3), (1, -2)])]),
    ],
)
def test_the_four_planar_cases(gamma, expected):
    K = pb.Cone([(2, 1), (1, 3)])
    parts = K.split(gamma)
    assert set(parts) == {(sign, pb.Cone(generators)) for sign, generators in expected}
    assert signed_sum(parts, (2, Fraction(3, 5))) == K.sigma((2, Fraction(3, 5)))


def test_a_pole():
    with pytest.raises(pb.NoFiniteAnswerError, match="pole"):
        pb.Cone([(1, -1)]).sigma((2, 2))


def test_brion_on_a_segment():
    parts = [(1, pb.Cone([(1,)])), (1, pb.Cone([(-1,)], apex=[3]))]
    assert signed_sum(parts, [10]) == 1111


@given(cones())
def test_duality(K):
    dual = K.dual()
    assert dual.dual() == K
    for (i, g), (j, n) in product(enumerate(K.generators), enumerate(dual.generators)):
        pairing = sum(map(prod, zip(g, n)))
        assert pairing > 0 if i == j else pairing == 0


@given(cones(max_dimension=5, entry=30, full=True), randoms)
def test_gamma_updates_agree_with_a_fresh_start(K, random):
    gamma = pb.Gamma.of(K.generators)
    assert (abs(gamma.det), abs(gamma.dual_det)) == (K.index, K.dual().index)
    assert gamma.switch() == pb.Gamma.of(K.dual().generators)
    i, new = random.randrange(len(K.apex)), [random.randint(-9, 9) for _ in K.apex]
    assert gamma.negate(i) == pb.Gamma.of(K.flip(i)[1].generators)
    assume(K.coordinates(new)[i])
    assert gamma.replace(i, new) == pb.Gamma.of([*K.generators[:i], new, *K.generators[i + 1 :]])


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: pb.Cone([(1, 2), (2, 4)]), "independent"),
        (lambda: pb.Cone([(1, 0)], apex=(0, 0, 0)), "length"),
        (lambda: pb.Cone([(1, 0)], open_facets=[1]), "numbered"),
        (lambda: pb.Cone([(0.5, 1)]), "not exact"),
        (lambda: pb.Cone([(1, 0)]).split((0, 1)), "span"),
        (lambda: pb.Cone([(1, 0)]).split((0, 0)), "zero"),
        (lambda: pb.Cone([{1, 2}]), "set"),
        (lambda: pb.Cone([{0: 1, 1: 2}]), "list of numbers"),
        (lambda: pb.Gamma.of([(1, 0), (0, 1)]).negate(7), "column"),
    ],
)
def test_bad_input(call, cause):
    with pytest.raises(pb.InputError, match=cause):
        call()

"""The kernel's exact layer: integers, primes, LLL and the double description."""

from itertools import combinations

from flint import fmpz, fmpz_mat
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from pdbarv import _kernel
from pdbarv.lattice.hermite import apply, dot, identity, split_kernel, unimodular_inverse
from pdbarv.model.numbers import primitive

word_boundaries = st.builds(
    lambda sign, bits, offset: sign * 2**bits + offset,
    st.sampled_from([1, -1]),
    st.sampled_from([0, 31, 32, 46, 50, 53, 61, 62, 63, 64, 127, 128, 300]),
    st.integers(-2, 2),
)


def matrices(entries, rows, columns):
    return st.lists(st.tuples(*[entries] * columns), min_size=rows, max_size=rows)


def test_primes():
    primes = _kernel.primes(150, 0)
    assert len(set(primes)) == 150
    assert all(2**46 < p < 2**47 and fmpz(p).is_prime() for p in primes)
    assert _kernel.primes(3, 2) == primes[2:5]


@given(matrices(word_boundaries, 3, 3))
def test_lll_keeps_the_lattice_and_reduces(rows):
    det = fmpz_mat(rows).det()
    assume(det)
    reduced = _kernel.lll(rows, 3)
    assert fmpz_mat(reduced).hnf() == fmpz_mat(rows).hnf()
    assert dot(reduced[0], reduced[0]) ** 3 <= 3 * det**2


@given(matrices(word_boundaries, 2, 4))
def test_split_kernel(forms):
    kernel, complement = split_kernel(forms, identity(4))
    assert len(kernel) == 4 - fmpz_mat(forms).rank()
    assert not any(any(apply(forms, v)) for v in kernel)
    basis = kernel + complement
    assert [apply(basis, v) for v in unimodular_inverse(basis)] == identity(4)


def rays_by_trial(rows, width):
    """Each extreme ray is the kernel of width - 1 of the rows."""
    rays = set()
    for tight in combinations(rows, width - 1):
        kernel, _ = split_kernel(tight, identity(width))
        for ray in (kernel[0], tuple(-x for x in kernel[0])) if len(kernel) == 1 else ():
            if min(apply(rows, ray)) >= 0:
                rays.add(ray)
    return rays


@settings(max_examples=50)
@given(st.sampled_from([st.integers(-1, 1), st.integers(-3, 3), word_boundaries]), st.data())
def test_hull_against_all_subsets_of_rows(entries, data):
    width = data.draw(st.integers(2, 5))
    rows = [(abs(c), *a) for c, *a in data.draw(matrices(entries, width + 4, width))]
    assume(fmpz_mat(rows).rank() == width)
    hull = _kernel.Hull.from_inequalities(width, rows)
    assert sorted(hull.rays) == sorted(rays_by_trial(rows, width))
    if hull.rays and not hull.equations:
        assert sorted(hull.facets) == sorted(rays_by_trial(hull.rays, width))
        assert set(hull.facets) <= set(map(primitive, rows))


def test_a_hull_with_enough_rays_for_the_search_tree():
    cube = [(1, *(s * x for x in unit)) for unit in identity(9) for s in (1, -1)]
    hull = _kernel.Hull.from_inequalities(10, cube)
    assert len(set(hull.rays)) == 2**9
    assert sorted(_kernel.Hull.from_inequalities(10, hull.rays).rays) == sorted(cube)

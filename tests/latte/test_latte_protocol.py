"""Each test reads the drop-in's output by the rule of one of LattE's callers."""

import os
import re
import subprocess
from fractions import Fraction
from math import prod
from pathlib import Path

import pytest

from pdbarv.cli.main import main

TRIANGLE = "3 3\n6 -2 -3\n0 1 0\n0 0 1\n"
POINT = "2 3\n1 -1 0\n2 0 -1\nlinearity 2 1 2\n"
DIAGONAL = "3 3\n0 1 -1\n0 1 0\n3 -1 0\nlinearity 1 1\n"
EMPTY = "2 2\n0 1\n-1 -1\n"
QUADRANT = "2 3\n0 1 0\n0 0 1\n"
CDD = "V-representation\nbegin\n3 3 rational\n1 0 0\n1 3 0\n1 0 2\nend\n"


@pytest.fixture
def latte(tmp_path, monkeypatch, capsys):
    """Runs a command line on a polyhedron in the file `in`, and an integrand in the file `f`."""
    monkeypatch.chdir(tmp_path)

    def run(line, polyhedron=TRIANGLE, integrand=""):
        Path("in").write_text(polyhedron)
        Path("f").write_text(integrand)
        status = main(["latte", *line.split(), "in"])
        return status, *capsys.readouterr()

    return run


@pytest.fixture(scope="module")
def linked(tmp_path_factory):
    directory = tmp_path_factory.mktemp("latte") / "it's a $bin"
    assert main(["latte", "link", str(directory)]) == 0
    return directory


def merged(program, *words, text=""):
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    command = [program, *words]
    return subprocess.run(command, input=text, text=True, cwd=program.parent, **streams).stdout


def answer(stdout):
    label, number = stdout.splitlines()[-5].split()
    assert label == "Answer:"
    return Fraction(number)


@pytest.mark.parametrize(
    ("flags", "polyhedron", "expected"),
    [
        ("--redundancy-check=none --cdd", CDD, 7),
        ("--irrational-all-primal --maxdet=50 --exponential --threads=1", TRIANGLE, 7),
        ("vrep", "3 3\n1 0 0\n2 7 0\n1 0 5/2\n", 8),
        ("--vrep", "2 3\n1 0 0\n1 3 3\n", 4),
        ("dil 2", TRIANGLE, 19),
        ("--cdd --dilation=4294967297", CDD, 3 * 4294967297**2 + 3 * 4294967297 + 1),
        ("--interior", TRIANGLE, 1),
        ("", POINT, 1),
        ("", EMPTY, 0),
    ],
)
def test_a_count_is_the_last_line_and_in_a_file(latte, flags, polyhedron, expected):
    status, out, _ = latte(f"count {flags}", polyhedron)
    assert (status, out) == (0, f"{expected}\n")
    assert Path("numOfLatticePoints").read_text() == out


def test_merged_streams_hold_whole_sentences(linked):
    count = linked / "count"
    assert "LattE" in merged(count)
    assert "\n****  The number of lattice points is: 7  ****\n" in merged(
        count, "/dev/stdin", text=TRIANGLE
    )
    assert "\nEhrhart polynomial:  + 1 * t^0 + 3 * t^1 + 3 * t^2\n" in merged(
        count, "--ehrhart-polynomial", "/dev/stdin", text=TRIANGLE
    )
    volume = merged(linked / "integrate", "--valuation=volume", "--cdd", "/dev/stdin", text=CDD)
    assert answer(volume) == 3


def test_the_ehrhart_polynomial_is_the_second_last_line(latte):
    reeve = "4 4\n1 0 0 0\n1 1 0 0\n1 0 1 0\n1 1 1 13\n"
    expected = " + 1 * t^0 - 1/6 * t^1 + 1 * t^2 + 13/6 * t^3\n\n"
    assert latte("count --ehrhart-polynomial --vrep", reeve)[:2] == (0, expected)
    assert latte("count --ehrhart-polynomial", POINT)[1] == " + 1 * t^0\n\n"
    assert latte("count --ehrhart-polynomial", DIAGONAL)[1] == " + 1 * t^0 + 3 * t^1\n\n"


@pytest.mark.parametrize("polyhedron", ["2 2\n0 1\n1 -2\n", "1 2\n1 -2\nlinearity 1 1\n"])
def test_a_rational_polytope_has_no_ehrhart_polynomial(latte, polyhedron):
    status, out, err = latte("count --ehrhart-polynomial", polyhedron)
    assert (status, out) == (1, "")
    assert "only implemented for integral polytopes" in err


def test_ehrhart_series(latte):
    assert latte("count --ehrhart-taylor=3")[1] == "1\n7t^1\n19t^2\n37t^3\n"
    assert latte("count --ehrhart-taylor=2", "2 2\n-1 3\n2 -3\n")[1] == "1\n0t^1\n1t^2\n"
    assert latte("count --ehrhart-series")[0] == 0
    sympy = pytest.importorskip("sympy")
    series = sympy.sympify(re.fullmatch(r"x := (.*):\n", Path("in.rat").read_text())[1])
    assert sympy.cancel(series - sympy.sympify("(1 + 4*t + t^2)/(1 - t)^3")) == 0


def rat_value(text, y):
    def value(product):
        scale = re.match(r"\((-?\d+)\)\*", product)
        powers = re.findall(r"x\[(\d+)\](?:\^\(?(-?\d+))?", product)
        return int(scale[1] if scale else 1) * prod(y[int(i)] ** int(e or 1) for i, e in powers)

    assert text.endswith("\n")
    assert "x[" in text
    terms = [term.split("/") for term in text[:-1].split("\n + ")]
    return sum(
        Fraction(value(top)) / prod(1 - value(factor) for factor in bottom.split("(1-")[1:])
        for top, bottom in terms
    )


def test_the_generating_function_goes_to_a_file(latte):
    x, y = Fraction(2), Fraction(5)
    for polyhedron, expected in [
        (TRIANGLE, 1 + x + x**2 + x**3 + y + x * y + y**2),
        (QUADRANT, 1 / ((1 - x) * (1 - y))),
        (POINT, x * y**2),
        (QUADRANT + "linearity 2 1 2\n", 1),
    ]:
        assert latte("count --multivariate-generating-function", polyhedron)[0] == 0
        assert rat_value(Path("in.rat").read_text(), (x, y)) == expected


@pytest.mark.parametrize(
    ("flag", "integrand", "expected"),
    [
        ("--monomials", "[[1, [1, 2]]]\nfree text", "6/5"),
        ("--monomials", "[[2.5,[0,0]],[-1/2,[0,0]]]", "6"),
        ("--monomials", "[]", "0"),
        ("--linear-forms", "[[1,[3,[1,2]]],[1,[0,[0,0]]],[1,[2,[0,0]]]]", "111/2"),
        ("--product-linear-forms", "[[2,[[2,[1,2]],[1,[0,1]]]]]", "162/5"),
        ("--product-linear-forms", "[[1,[[1,[0,1]],[1,[1,0]],[1,[0,1]]]]]", "6/5"),
    ],
)
def test_integrals(latte, flag, integrand, expected):
    line = f"integrate --valuation=integrate --cone-decompose {flag}=f"
    status, out, _ = latte(line, integrand=integrand)
    assert (status, answer(out)) == (0, Fraction(expected))
    assert Fraction(re.search(r"Decimal: (.*)", out)[1]) == Fraction(expected)


def test_decimals_of_any_size(latte):
    for row, decimal in [("1 -3", "0." + "3" * 32), ("1 -1e20", "1e-20"), ("1e5000 -1", "1e+5000")]:
        _, out, _ = latte("integrate --valuation=volume", f"2 2\n0 1\n{row}\n")
        assert f"Decimal: {decimal}\n" in out


def test_flat_and_empty_polytopes(latte):
    assert answer(latte("integrate --valuation=volume", DIAGONAL)[1]) == 3
    assert answer(latte("integrate --valuation=volume", EMPTY)[1]) == 0
    line = "integrate --valuation=integrate --monomials=f"
    _, flat, _ = latte(line, DIAGONAL, "[[1,[1,0]]]")
    _, point, _ = latte(line, POINT, "[[1,[0,1]]]")
    assert (answer(flat), answer(point)) == (Fraction(9, 2), 2)
    assert "Decimal" not in flat + point
    assert "The number of lattice points is 1." in point


@pytest.mark.parametrize(
    ("line", "polyhedron", "message"),
    [
        ("count", QUADRANT, "The polyhedron is unbounded."),
        ("count --ehrhart-polynomial", QUADRANT, "The polyhedron is unbounded."),
        ("integrate --valuation=volume", QUADRANT, "Cannot compute valuation for unbounded"),
        ("count --bogus", TRIANGLE, "Unknown command/option --bogus"),
        ("count equ", TRIANGLE, "Unknown command/option equ"),
        ("count --subcones=f", TRIANGLE, "Unknown command/option --subcones=f"),
        ("count --dilation=x", TRIANGLE, "not a number"),
        ("count --interior --ehrhart-polynomial", TRIANGLE, "--interior"),
        ("count --ehrhart-series --ehrhart-polynomial", TRIANGLE, "only one"),
        ("count", "3 3\n1 2 3\n", "in, line"),
        ("integrate", TRIANGLE, "--valuation"),
        ("integrate --valuation=top-ehrhart", TRIANGLE, "not supported"),
        ("integrate --valuation=integrate", TRIANGLE, "--monomials"),
        ("integrate --valuation=integrate --monomials=none", TRIANGLE, "none: cannot be read"),
    ],
)
def test_failures_have_status_1(latte, line, polyhedron, message):
    status, out, err = latte(line, polyhedron)
    assert (status, out) == (1, "")
    assert message in err


@pytest.mark.parametrize(
    "integrand",
    [
        *("", "x*y", "[[1,[1,2]]", "[[1,[1]]]", "[[1,[1 2]]]", "[[1,[1,,2]]]", "[[1,[1,2]]],[]"),
        *("[[1,[-1,2]]]", "[[1,[1e9,2]]]", "[[1,[1,[1,2]]]]", "[1]", "[[[1],[1,2]]]", "[" * 999),
    ],
)
def test_a_bad_integrand_is_never_misread(latte, integrand):
    status, out, err = latte("integrate --valuation=integrate --monomials=f", integrand=integrand)
    assert (status, out) == (1, "")
    assert re.match(r"f[:,] ", err.splitlines()[-1])


def test_link_overwrites_nothing(tmp_path, capsys):
    (tmp_path / "integrate").symlink_to(tmp_path / "nowhere")
    assert main(["latte", "link", str(tmp_path)]) == 2
    assert "exists" in capsys.readouterr().err
    assert os.listdir(tmp_path) == ["integrate"]

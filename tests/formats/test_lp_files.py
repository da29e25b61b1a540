"""CPLEX LP files."""

import pytest
from solutions import solutions, where

from pdbarv.errors import InputError
from pdbarv.formats.reading import loads


def program(constraints="", bounds="", rest="Generals\n x y"):
    return f"Maximize\n obj: x + 2 y\nSubject To\n{constraints}\nBounds\n{bounds}\n{rest}\nEnd\n"


@pytest.mark.parametrize(
    ("text", "condition"),
    [
        (program("c1: 2 x + 3y <= 6"), lambda x, y: min(x, y) >= 0 and 2 * x + 3 * y <= 6),
        (program("x\n + y < 2 \\ x = 0\n-x => -1"), lambda x, y: 0 <= x <= 1 and 0 <= y <= 2 - x),
        (program("r: -1 <= x - y <= 1", "x free\ny FREE"), lambda x, y: abs(x - y) <= 1),
        (program("", "-2 <= x <= 3\ny = -1"), lambda x, y: -2 <= x <= 3 and y == -1),
        (program("", "-inf <= x <= 3\n-1e30 <= y <= +Infinity"), lambda x, y: x <= 3),
        (program("", "3 >= x\n1 <= y"), lambda x, y: 0 <= x <= 3 and y >= 1),
        (program(rest="bin x\ngen y\nsemi"), lambda x, y: x in (0, 1) and y >= 0),
        (
            "min\nst\n a(1,2) - b.c = 1\nint: b.c >= 0\nbin\n a(1,2) b.c\nend",
            lambda a, b: a > b >= 0 >= a - 1,
        ),
    ],
)
def test_a_program_gives_its_feasible_set(text, condition):
    reading = loads(text, "a")
    assert reading.format == "lp"
    assert solutions(reading.polyhedron) == where(condition, 2)


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (program(rest="Generals\n x"), 2, "'y' is continuous"),
        (program("", "x <= -1"), 2, "negative upper bound"),
        (program("[ x ^ 2 ] <= 1"), 4, "quadratic"),
        (program("x * y <= 1"), 4, "nonlinear"),
        (program("x = 1 -> y <= 1"), 4, "indicator"),
        (program("x <= 2 y"), 4, "right side"),
        (program("x <= 2,5"), 4, "found ','"),
        (program("1 <= x >= 0"), 4, "same way"),
        (program("x = 1e30"), 4, "all its digits"),
        (program(rest="SOS\n s1: S1:: x:1"), 8, "'SOS' is not supported"),
        (program(rest="Semi-Continuous\n x"), 8, "'Semi-Continuous' is not supported"),
        (program().replace("End", ""), 8, "'End'"),
        (program() + "x <= 1", 10, "nothing after"),
        ("x <= 1\n" + program(), 1, "above"),
    ],
)
def test_a_fault_is_named_with_its_line(text, line, cause):
    with pytest.raises(InputError, match=cause) as caught:
        loads(text, "a")
    assert caught.value.line == line

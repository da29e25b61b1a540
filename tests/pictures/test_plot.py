import sys
from fractions import Fraction

import pytest
from hypothesis import given, settings
from oracles import points_by_scan, polytopes, value

import pdbarv as pb
from pdbarv.cli.main import main
from pdbarv.control import Control
from pdbarv.pictures.panels import equations
from pdbarv.pictures.shapes import Window, polyhedron_of_cone, shape

pytest.importorskip("matplotlib")


def collections(axes, kind):
    return [c for c in axes.collections if type(c).__name__ == kind]


def dots(axes):
    return sorted(map(tuple, collections(axes, "PathCollection")[-1].get_offsets().tolist()))


def test_a_polygon_shows_its_points_and_dashes_its_open_edge():
    P = pb.parse("x, y >= 0; 2x + 3y < 6")
    (axes,) = pb.plot(P).axes
    assert dots(axes) == points_by_scan(P, 3)
    assert (axes.get_title(), axes.get_xlabel()) == ("5 integer points", "x")
    solid, dashed = collections(axes, "LineCollection")
    assert [sorted(edge.tolist()) for edge in dashed.get_segments()] == [[[0, 2], [3, 0]]]
    assert solid.get_linestyle()[0][1] is None
    assert dashed.get_linestyle()[0][1]


@settings(max_examples=40)
@given(polytopes())
def test_solids_obey_eulers_formula(P):
    window = Window.around([[0] * len(P.variables)], 4)
    if len(P.variables) == 3 and len((solid := shape(P, window)).polygons) > 1:
        corners = {spot for polygon in solid.polygons for spot in polygon}
        edges = solid.closed_edges + solid.open_edges
        assert len(corners) - len(edges) + len(solid.polygons) == 2
        assert sum(map(len, solid.polygons)) == 2 * len(edges)


def holds(P, x):
    closed = all(value(row, x) >= 0 for row in P.inequalities)
    return closed and all(value(row, x) > 0 for row in P.strict)


@pytest.mark.parametrize(
    "whole",
    [
        "x >= 0; 7y >= 5x",
        "x >= 0; y > 0; 2x + 3y <= 7",
        pb.Cone([(1, 0), (3, 7)], apex=("1/2", -1), open_facets=[0]),
        pb.Cone([(1, 0, 0), (0, 1, 0), (2, 3, 7)], open_facets=[1]),
        "z >= x; z >= -x; z >= y; z >= -y",
    ],
)
def test_the_drawn_equation_holds_point_by_point(whole):
    whole = pb.parse(whole) if isinstance(whole, str) else whole
    (equation,) = equations(whole, None, Control())
    left, *right = equation.panels
    step = 7 if equation.is_section else 1
    grid = [(Fraction(i, step), Fraction(j, step)) for i in range(-9, 10) for j in range(-9, 10)]
    assert any(holds(left.region, x) for x in grid)
    for x in grid:
        assert sum(part.sign * holds(part.region, x) for part in right) == holds(left.region, x)


def test_panels_are_coloured_by_sign():
    K = pb.Cone([(1, 0), (1, 2)])
    parts = K.split((1, 1))
    _, plus, minus = pb.plot(K, parts).axes
    assert [axes.get_ylabel() for axes in (plus, minus)] == ["=", "\N{MINUS SIGN}"]
    colours = [collections(a, "PolyCollection")[0].get_facecolor()[0] for a in (plus, minus)]
    assert colours[0][2] > colours[0][0]
    assert colours[1][0] > colours[1][2]
    assert set(dots(minus)) <= set(points_by_scan(polyhedron_of_cone(parts[1][1]), 8))


@pytest.mark.parametrize(
    ("text", "title"),
    [
        ("x = 2", "1 integer point"),
        ("x, y, z >= 0; x + y + z < 3", "10 integer points"),
        ("x = y = z; 0 <= x <= 1", "2 integer points"),
        ("a, b, c, d >= 0; a + b + c + d = 2", "10 integer points"),
        ("0 <= x - y <= 1", "infinitely many integer points"),
        ("1 <= 3x <= 2; 0 <= y <= 1", "0 integer points"),
        ("0 <= x, y < 1e9", f"{10**18} integer points,\ntoo many to draw"),
    ],
)
def test_any_small_dimension_can_be_drawn(text, title):
    figure = pb.plot(text)
    assert figure.axes[0].get_title() == title
    assert figure._repr_png_().startswith(b"\x89PNG")


def test_far_points_stay_apart():
    (axes,) = pb.plot("1e30 <= x <= 1e30 + 2; y = 0").axes
    assert (dots(axes), axes.get_xlabel()) == ([(0, 0), (1, 0), (2, 0)], f"x - {10**30}")


def test_names_stay_text():
    P = pb.Polyhedron([r"$\bad{$", "y"], generators=[(1, 0, 0), (1, 1, 1)])
    assert pb.plot(P)._repr_png_()


@pytest.mark.parametrize(
    ("whole", "cones", "cause"),
    [
        ("0 <= a, b, c, d <= 1", None, "at most 3"),
        ("x < 0 < x", None, "empty"),
        ("0 <= x <= 1e400", None, "too large"),
        ("x >= 0", True, "2 or 3"),
        (pb.Cone([(1, 0, 0), (0, 1, 0), (3**30, 5**20, 7**17)]), None, "too many"),
        ("x, y >= 0", [pb.Cone([(1, 0)])], "pairs"),
    ],
)
def test_what_cannot_be_drawn(whole, cones, cause):
    with pytest.raises(pb.InputError, match=cause):
        pb.plot(whole, cones)


def test_a_line_leaves_no_cones_to_draw():
    with pytest.raises(pb.UnboundedError, match="line"):
        pb.plot("0 <= x - y <= 1", cones=True)


def test_the_command(tmp_path, capsys, monkeypatch):
    words = ["plot", "-e", "x, y, z >= 0; x + y + 2z <= 2", "--cones", "-o"]
    assert main([*words, str(tmp_path / "cones.svg")]) == 0
    assert "<svg" in (tmp_path / "cones.svg").read_text()
    assert capsys.readouterr().out == ""
    assert main([*words, str(tmp_path / "cones")]) == 2
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    assert main([*words, str(tmp_path / "other.png")]) == 1
    assert "pdbarv[plot]" in capsys.readouterr().err

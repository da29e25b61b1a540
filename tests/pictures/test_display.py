import pdbarv as pb


def test_constraints_read_as_they_were_written():
    latex = pb.parse("x >= 0; 2x + 3y < 6; x = y + 1; x + y = 1 (mod 3)")._repr_latex_()
    rows = r"x \ge 0 \\ 2 x + 3 y < 6 \\ x - y = 1 \\ x + y \equiv 1 \pmod{3}"
    assert rf"(x, y) \;\middle|\; \begin{{array}}{{l}} {rows} \end{{array}}" in latex


def test_generators():
    latex = pb.Polyhedron.from_vertices([("1/2",)], rays=[(-2,)])._repr_latex_()
    assert r"\operatorname{conv}\left\{\left(\frac{1}{2}\right)\right\}" in latex
    assert r"\operatorname{cone}\left\{\left(-1\right)\right\}" in latex


def test_long_descriptions_are_cut_and_names_are_escaped():
    latex = pb.Polyhedron(["a$b"], inequalities=[(k, 1) for k in range(999)])._repr_latex_()
    assert latex.count(r"\mathit{a\$b} \ge") == 20
    assert r"\vdots" in latex


def test_a_half_open_cone():
    assert pb.Cone([(1, 0), (1, 2)], apex=(0, 1), open_facets=[1])._repr_latex_() == (
        r"$\displaystyle \left(0, 1\right) + \mathbb{R}_{\ge 0}\,\left(1, 0\right)"
        r" + \mathbb{R}_{> 0}\,\left(1, 2\right)$"
    )

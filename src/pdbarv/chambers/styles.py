"""A piecewise quasi-polynomial as text, LaTeX, isl's notation, a Python function or JSON."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

from pdbarv.control import Control
from pdbarv.model.numbers import Row, show
from pdbarv.model.polyhedron import Polyhedron
from pdbarv.model.step_notation import Notation, python_source

if TYPE_CHECKING:
    from pdbarv.chambers.piecewise import Chamber, Piecewise

Case = tuple[str, str]
"""A formula and its condition, which is "" if it always holds."""


def write(f: Piecewise, style: str, control: Control) -> str:
    notation = Notation(f.parameters, style)
    if style == "isl" and f.infinite:
        return _isl_infinite(f._polyhedron)
    cases = [_case(f, chamber, notation, control) for chamber in f._chambers(control)]
    if style == "isl":
        return _isl(cases, notation)
    if style == "python":
        return _python(cases, notation)
    if not cases or not cases[0][1]:
        return cases[0][0] if cases else "0"
    if style == "latex":
        lines = [rf"{formula} & \text{{if }} {condition} \\" for formula, condition in cases]
        return "\n".join([r"\begin{cases}", *lines, r"0 & \text{otherwise}", r"\end{cases}"])
    lines = [f"{formula}  if {condition}" for formula, condition in cases]
    return "\n".join([*lines, "0  otherwise"])


def _case(f: Piecewise, chamber: Chamber, notation: Notation, control: Control) -> Case:
    control.heartbeat()
    formula = notation.formula(chamber.formula, f._whole)
    both, either = (r" \land ", r" \lor ") if notation.latex else (" and ", " or ")
    conditions = [list(_relations(region, notation)) for region in chamber.regions]
    if f.infinite:
        if not formula.isdigit():
            conditions = [[*condition, f"{formula} > 0"] for condition in conditions]
        formula = {"latex": r"\infty", "python": _INFINITE}.get(notation.style, "infinite")
    if len(conditions) == 1:
        return formula, both.join(conditions[0])
    return formula, either.join(f"({both.join(c)})" if len(c) > 1 else c[0] for c in conditions)


def _relations(P: Polyhedron, notation: Notation) -> Iterator[str]:
    yield from (notation.relation(row, "=") for row in P.equations)
    yield from (notation.relation(row, ">=") for row in P.inequalities)
    yield from (notation.relation(row, ">") for row in P.strict)
    yield from (notation.congruence(row, m) for row, m in P.congruences)


def _isl(cases: list[Case], notation: Notation) -> str:
    lines = [f"  {formula} : {condition or 'true'}" for formula, condition in cases]
    return f"[{', '.join(notation.names)}] -> {{\n" + ";\n".join(lines or ["  0"]) + "\n}"


def _isl_infinite(P: Polyhedron) -> str:
    """isl's conditions are affine, so they cannot ask for a positive formula, but for a point."""
    notation = Notation(P.variables + P.parameters, "isl")
    variables, parameters = notation.names[: len(P.variables)], notation.names[len(P.variables) :]
    body = " and ".join(_relations(P, notation)) or "true"
    return (
        f"[{', '.join(parameters)}] -> {{\n  infty : exists ({', '.join(variables)} : {body})\n}}"
    )


_INFINITE = 'raise ArithmeticError("there are infinitely many integer points")'


def _python(cases: list[Case], notation: Notation) -> str:
    lines = []
    for formula, condition in cases:
        statement = formula if formula == _INFINITE else f"return {formula}"
        lines += (
            [f"if {python_source(condition)}:", f"    {statement}"] if condition else [statement]
        )
    if not cases or cases[0][1]:
        lines.append("return 0")
    imports = "from fractions import Fraction\n\n\n" * any("Fraction(" in line for line in lines)
    return "\n    ".join([f"{imports}def count({', '.join(notation.names)}):", *lines])


def document(f: Piecewise, control: Control) -> dict[str, Any]:
    """For JSON, with numbers as strings."""
    notation = Notation(f.parameters, "text")
    chambers = [_chamber(chamber, notation, control) for chamber in f._chambers(control)]
    if f.infinite:
        chambers = [{"regions": chamber["regions"], "formula": "infinite"} for chamber in chambers]
    return {"parameters": f.parameters, "infinite": f.infinite, "chambers": chambers}


def _chamber(chamber: Chamber, notation: Notation, control: Control) -> dict[str, Any]:
    control.heartbeat()
    f = chamber.formula
    floors = f._all_floors()
    numbers = {floor: k for k, floor in enumerate(floors)}
    return {
        "regions": [
            {
                "inequalities": list(map(_strings, region.inequalities)),
                "equations": list(map(_strings, region.equations)),
                "congruences": _pairs(region.congruences, "modulus"),
            }
            for region in chamber.regions
        ],
        "formula": notation.formula(f),
        "floors": _pairs(floors, "denominator"),
        "terms": [
            {"coefficient": str(c), "exponents": list(map(int, a))}
            for a, c in f._polynomial.terms()
        ],
        "powers": [
            {
                "coefficients": list(map(str, power.polynomial.coeffs())),
                "row": _strings(power.row),
                "floors": [[numbers[floor], show(c)] for floor, c in power.floors.items()],
            }
            for power in f._powers
        ],
    }


def _pairs(pairs: Iterable[tuple[Row, int]], key: str) -> list[dict[str, Any]]:
    return [{"row": _strings(row), key: show(m)} for row, m in pairs]


def _strings(row: Row) -> list[str]:
    return list(map(show, row))

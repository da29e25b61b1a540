"""The number of lattice points, and the sum of a polynomial over them."""

from __future__ import annotations

from math import prod
from typing import Any, Unpack

from pdbarv.control import Control, JobOptions
from pdbarv.errors import UnboundedError
from pdbarv.formats.adapters import as_polyhedron
from pdbarv.lattice.form import LatticeForm, factor_forms, lattice_form
from pdbarv.lattice.hull import tightened
from pdbarv.model.numbers import Rational
from pdbarv.model.polyhedron import Polyhedron
from pdbarv.model.polynomial import Polynomial, evaluate
from pdbarv.tasks.job import Job
from pdbarv.tasks.solve import solve
from pdbarv.valuations.question import Weight, cone_job, known_job, value_of, weight_of
from pdbarv.valuations.route import fastest_count


def count(
    P: Any,
    interior: bool = False,
    weight: Any = None,
    threads: int | None = None,
    **options: Unpack[JobOptions],
) -> Rational:
    """The number of integer points of P, or of its relative interior; or a weight's sum over them.

    >>> count("x, y >= 0; 2x + 3y <= 6"), count("0 <= x <= 10", weight="x^2")
    (7, 385)

    Raises `UnboundedError` if there are infinitely many.
    """
    polyhedron, control = as_polyhedron(P), Control(threads, **options)
    if weight is None:
        return count_points(polyhedron, control, interior)
    return sum_over_points(polyhedron, weight_of(weight, polyhedron), control, interior)


def count_points(P: Polyhedron, control: Control, interior: bool = False) -> int:
    """The count of a product is the product of the counts."""

    def plan(attempt: int) -> list[Job]:
        forms = _factors(P, interior, control)
        if forms is None or not _are_bounded(forms, interior, control):
            return [known_job(0)]
        return [_count_job(form, interior, attempt, control) for form in forms if form.dimension]

    jobs = solve({"question": "count", "polyhedron": P, "interior": interior}, plan, control)
    return prod(int(value_of(job)) for job in jobs)


def sum_over_points(
    P: Polyhedron, polynomial: Polynomial, control: Control, interior: bool = False
) -> Rational:
    def plan(attempt: int) -> list[Job]:
        form = lattice_form(P if interior else tightened(P), control)
        if form is None or form.chart.step != 1 or not _are_bounded([form], interior, control):
            return [known_job(0)]
        if not form.dimension or not polynomial:
            return [known_job(evaluate(polynomial, form.chart.basis[0][1:]))]
        return [_sum_job(Weight(polynomial, form), interior, attempt, control)]

    problem = {"question": "count", "polyhedron": P, "interior": interior, "weight": polynomial}
    return value_of(solve(problem, plan, control)[0])


def _factors(P: Polyhedron, interior: bool, control: Control) -> list[LatticeForm] | None:
    if interior and P.strict:
        form = lattice_form(P, control)
        return [form] if form and form.chart.step == 1 else None
    return factor_forms(tightened(P), control)


def _are_bounded(forms: list[LatticeForm], interior: bool, control: Control) -> bool:
    """False if the product is unbounded and has no lattice point; if it has one, this raises."""
    if all(form.is_bounded for form in forms):
        return True
    inner = control.inner()
    for form in forms:
        for shadow in factor_forms(form.shadow(), inner) or ():
            if shadow.dimension and not _count_form(shadow, interior, inner):
                return False
    raise UnboundedError("there are infinitely many integer points")


def _count_form(form: LatticeForm, interior: bool, control: Control) -> Rational:
    (job,) = solve({}, lambda attempt: [_count_job(form, interior, attempt, control)], control)
    return value_of(job)


def _count_job(form: LatticeForm, interior: bool, attempt: int, control: Control) -> Job:
    one = Weight({(0,) * (len(form.chart.basis[0]) - 1): 1}, form)
    return fastest_count(_sum_job(one, interior, attempt, control), form, interior, control)


def _sum_job(weight: Weight, interior: bool, attempt: int, control: Control) -> Job:
    bound = weight.form.most_points() * weight.largest()
    meaning = {"bound": bound, "scale": 1, "denominator": weight.denominator}
    return cone_job("sum", weight, meaning, attempt, control, interior=interior)

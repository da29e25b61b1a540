"""The choice of which names of a polyhedron are its parameters."""

from collections.abc import Iterable

from pdbarv.errors import InputError
from pdbarv.model.numbers import Row
from pdbarv.model.polyhedron import Polyhedron

Names = Iterable[str] | str | None
"""Names one by one, or in one string with commas or spaces between them."""


def name_list(names: Names) -> tuple[str, ...]:
    """The names as a tuple.

    >>> name_list("n, m"), name_list(None)
    (('n', 'm'), ())
    """
    if isinstance(names, str):
        names = names.replace(",", " ").split()
    return () if names is None else tuple(map(str, names))


def with_parameters(P: Polyhedron, names: tuple[str, ...]) -> Polyhedron:
    """P with these of its names as its first parameters, in this order."""
    if not names:
        return P
    if P.generators is not None:
        raise InputError("a parametric polyhedron must be given by constraints")
    column = {name: i for i, name in enumerate(P.variables + P.parameters, 1)}
    for name in names:
        if name not in column:
            raise InputError(f"the parameter {name!r:.40} is none of {', '.join(column):.80}")
    chosen = set(names)
    variables = [name for name in P.variables if name not in chosen]
    parameters = [*names, *(name for name in P.parameters if name not in chosen)]
    order = [0, *(column[name] for name in variables + parameters)]

    def moved(row: Row) -> list[int]:
        return [row[i] for i in order]

    return Polyhedron(
        variables,
        parameters=parameters,
        inequalities=map(moved, P.inequalities),
        strict=map(moved, P.strict),
        equations=map(moved, P.equations),
        congruences=[(moved(row), m) for row, m in P.congruences],
    )

"""The classes of coordinates in which a polyhedron is a product."""

from collections.abc import Iterable

from pdbarv.model.numbers import Row


def linked_classes(rows: Iterable[Row], d: int) -> list[list[int]]:
    """The coordinates, from 0, parted as finely as leaves each row (c, *a) within one class.

    >>> linked_classes([(1, 1, 0, -1), (0, 0, 1, 0)], 3)
    [[0, 2], [1]]
    """
    classes = [{k} for k in range(d)]
    for row in rows:
        if len(classes) <= 1:
            break
        linked = [members for members in classes if any(row[k + 1] for k in members)]
        if len(linked) > 1:
            classes = [members for members in classes if members not in linked]
            classes.append(set().union(*linked))
    return sorted(map(sorted, classes))

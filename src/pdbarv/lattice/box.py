"""Bounds on the coordinates of a polytope that need none of its vertices."""

from collections.abc import Sequence

from pdbarv.model.numbers import Row

Box = Sequence[Sequence[int]]
"""The least and the greatest value of each coordinate."""


def stated_box(rows: Sequence[Row], d: int) -> Box | None:
    """What the rows c + a.x >= 0 in a single variable allow, if they bound all on both sides."""
    lows: dict[int, int] = {}
    highs: dict[int, int] = {}
    for c, *a in rows:
        if a.count(0) == d - 1:
            j, slope = next((j, x) for j, x in enumerate(a) if x)
            bound = c // abs(slope)
            if slope > 0:
                lows[j] = max(-bound, lows.get(j, -bound))
            else:
                highs[j] = min(bound, highs.get(j, bound))
    return [(lows[j], highs[j]) for j in range(d)] if len(lows) == len(highs) == d else None


def relaxations(rows: Sequence[Row], box: Box) -> list[list[Row]]:
    """For each k, the rows on x_0 .. x_k, with the later terms as large as the box allows."""
    rungs = [list(rows)]
    for low, high in box[:0:-1]:
        rungs.append([(c + max(low * last, high * last), *a) for c, *a, last in rungs[-1]])
    return rungs[::-1]

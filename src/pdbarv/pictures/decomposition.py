"""Equations between cones, drawn as rows of panels."""

from __future__ import annotations

from collections.abc import Sequence

from matplotlib.axes import Axes

from pdbarv.control import Control
from pdbarv.pictures import canvas
from pdbarv.pictures.panels import Equation, Panel
from pdbarv.pictures.shapes import shape

COLUMNS = 6
INCHES = 2.0
MINUS = "\N{MINUS SIGN}"


def decomposition_figure(equations: Sequence[Equation], control: Control) -> canvas.Picture:
    """Each equation starts a row, and its further rows leave the first column free."""
    columns = min(max(len(equation.panels) for equation in equations), COLUMNS)
    places: list[tuple[int, int, Equation, int]] = []
    heights: list[float] = []
    for equation in equations:
        width, height = canvas.proportions(equation.window)
        top = len(heights)
        places.append((top, 0, equation, 0))
        for k in range(1, len(equation.panels)):
            row, column = divmod(k - 1, columns - 1)
            places.append((top + row, column + 1, equation, k))
        heights += [INCHES * min(height / width, 1.6)] * (places[-1][0] + 1 - top)
    figure = canvas.Picture(columns * (INCHES + 0.45), sum(heights) + 0.6 * len(heights))
    grid = figure.add_gridspec(len(heights), columns, height_ratios=heights)
    for row, column, equation, k in places:
        _draw(figure.add_subplot(grid[row, column]), equation, k, control)
    return figure


def _draw(axes: Axes, equation: Equation, k: int, control: Control) -> None:
    panel, window = equation.panels[k], equation.window
    colour = canvas.COLOURS.get(panel.sign, canvas.WHOLE)
    if equation.is_section:
        canvas.draw_shape(axes, shape(equation.panels[0].region, window), canvas.FAINT)
    else:
        area = canvas.dot_area(window, INCHES)
        canvas.draw_lattice(axes, window, area)
        canvas.draw_dots(axes, window.dots(panel.region, control), colour, area)
    canvas.draw_shape(axes, shape(panel.region, window), colour)
    canvas.frame(axes, window)
    if k:
        operator = "+" if panel.sign > 0 else MINUS
        text = operator if k > 1 else f"= {operator}".removesuffix(" +")
        axes.set_ylabel(text, rotation=0, fontsize=20, ha="right", va="center", labelpad=7)
    axes.set_xlabel(_caption(panel), fontsize=8, color=colour)


def _caption(panel: Panel) -> str:
    if not panel.generators:
        return ""
    words = list(map(canvas.tuple_text, panel.generators))
    lines = ["  ".join(words[k : k + 3]) for k in range(0, len(words), 3)]
    return "\n".join(lines + [f"at {canvas.tuple_text(panel.apex)}"] * any(panel.apex))

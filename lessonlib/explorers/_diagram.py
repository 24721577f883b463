"""Wires, arrows and boxes, for the block diagrams that lessons draw on a bare panel."""

import numpy as np

from lessonlib.views import Line, Note, Region
from lessonlib.views.marks import Mark

BOX_WIDTH = 1.6
BOX_HEIGHT = 0.9


def wire(x: list[float], y: list[float]) -> Line:
    return Line(x, y, color="ink", dash="solid", width=1.2)


def arrow(x: list[float], y: list[float]) -> list[Mark]:
    """A wire with a head on its last stretch, which is level or upright."""
    dx, dy = np.sign(x[-1] - x[-2]), np.sign(y[-1] - y[-2])
    back_x, back_y = x[-1] - 0.13 * dx, y[-1] - 0.13 * dy
    head = wire(
        [back_x - 0.08 * dy, x[-1], back_x + 0.08 * dy],
        [back_y + 0.08 * dx, y[-1], back_y - 0.08 * dx],
    )
    return [wire(x, y), head]


def box(left: float, y: float, text: str, color: str) -> list[Mark]:
    """A labelled box, centred on the height `y`."""
    return [
        Region((left, left + BOX_WIDTH), (y - BOX_HEIGHT / 2, y + BOX_HEIGHT / 2), color=color),
        Note(left + BOX_WIDTH / 2, y, text),
    ]

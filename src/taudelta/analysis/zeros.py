"""Where a function is zero: many bracketed roots at once, and a contour across a grid."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from taudelta.kernel.packing import Floats

Node = tuple[int, int]


def bisect(function: Callable[[Floats], Floats], a: Floats, b: Floats, steps: int = 46) -> Floats:
    """The points between a and b at which the function leaves the sign that it has at a."""
    sign = function(a) > 0
    for _ in range(steps):
        middle = (a + b) / 2
        before = (function(middle) > 0) == sign
        a, b = np.where(before, middle, a), np.where(before, b, middle)
    return (a + b) / 2


def follow_contour(positive: NDArray[np.bool_], edge: tuple[Node, Node]) -> NDArray[np.intp]:
    """The edges that a contour crosses, from one on the grid's border until it leaves the grid.

    An edge is two neighbouring nodes (i, j) of opposite sign, ordered so that the grid lies a
    quarter turn from their difference, as +j does from +i. The result is [edge, node, i or j].
    """
    (rows, columns), edges = positive.shape, [edge]
    while True:
        a, b = edges[-1]
        di, dj = a[1] - b[1], b[0] - a[0]
        c, d = (a[0] + di, a[1] + dj), (b[0] + di, b[1] + dj)
        if not (0 <= c[0] < rows and 0 <= c[1] < columns):
            return np.array(edges)
        if positive[c] != positive[a]:
            edges.append((a, c))
        else:
            edges.append((c, d) if positive[d] != positive[c] else (d, b))

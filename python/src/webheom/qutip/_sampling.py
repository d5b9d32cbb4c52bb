"""Functions of time as piecewise Chebyshev series, which the engine can evaluate without calling Python."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import NDArray

from .._errors import input_error

TERMS = 17
ACCURACY = 1e-13
# A function of a large argument, such as cos(1e5 t), is no better than this.
NOISE = 1e-9
# A jump is located to this share of the span.
SHORTEST = 1e-13
MOST_PANELS = 200_000

_NODES = (1 - np.cos(np.pi * np.arange(TERMS) / (TERMS - 1))) / 2
_TO_SERIES = np.linalg.inv(chebyshev.chebvander(2 * _NODES - 1, TERMS - 1))


def sampled(function: Callable[[float], Any], span: float, panels: int) -> tuple[NDArray[Any], NDArray[Any]]:
    """The edges of panels from 0 to `span`, and the coefficients [panel][term][…] of `function` on each.

    The `panels` equal ones are halved until each series has converged. A pulse between all first samples is missed.
    """
    starts, width = np.arange(panels) * (span / panels), span / panels
    last_tails = np.full(panels, np.inf)
    kept: list[tuple[NDArray[Any], NDArray[Any]]] = []
    size = 0.0
    while starts.size:
        values = np.array(
            [[function(time) for time in row] for row in (starts[:, None] + width * _NODES).tolist()], complex
        )
        if not np.isfinite(values).all():
            raise input_error("H", "a coefficient is not finite at some time", "Give finite functions of time")
        size = max(size, np.abs(values).max())
        series = np.einsum("kn,pn...->pk...", _TO_SERIES, values)
        tails = np.abs(series[:, -3:]).reshape(len(starts), -1).max(axis=1)
        is_noise = (tails <= NOISE * size) & (tails > 0.75 * last_tails)
        done = (tails <= ACCURACY * size) | is_noise | (width <= SHORTEST * span)
        kept.append((starts[done], series[done]))
        width /= 2
        starts, last_tails = np.concatenate([starts[~done], starts[~done] + width]), np.tile(tails[~done], 2)
        if starts.size > max(MOST_PANELS, 2 * panels):
            raise input_error("H", "a coefficient is not smooth on any scale", "Give a smooth function, or an array")
    edges = np.concatenate([part for part, _ in kept])
    order = np.argsort(edges)
    return np.append(edges[order], span), np.concatenate([part for _, part in kept])[order]

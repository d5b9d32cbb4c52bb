"""A Hamiltonian or Liouvillian, constant or not, as the engine's `generator` and `drives`."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import qutip
from numpy.typing import NDArray

from .._errors import input_error
from .._wire import Flat
from ._baths import dense
from ._sampling import TERMS, sampled

# An operator-valued function is split into constant operators, down to this share of the largest.
SMALLEST_PART = 1e-12
# A coefficient that varies by less than this over the run is a constant, which is far quicker to propagate.
ROUNDING = 1e-14


def _generator_of(operator: Any) -> dict[str, Flat]:
    if not operator.issuper:
        return {"hamiltonian": dense(operator, "H")}
    entries = operator.to("csr").data.as_scipy().tocoo()
    if not np.isfinite(entries.data).all():
        raise input_error("H", "an element is not finite", "Give finite numbers")
    return {"rows": Flat(entries.row), "columns": Flat(entries.col), "values": Flat(entries.data)}


def _real_drives(operator: Any, edges: NDArray[Any], series: NDArray[Any]) -> Iterator[dict[str, Any]]:
    """f(t) A is Re f(t) A + Im f(t) iA."""
    for factor, part in ((1, series.real), (1j, series.imag)):
        if part.any():
            field = {"edges": Flat(edges), "terms": TERMS, "coefficients": Flat(part)}
            yield {"generator": _generator_of(factor * operator), "field": field}


def _drives_of_function(function: Callable[[float], Any], span: float, panels: int) -> Iterator[dict[str, Any]]:
    first = function(0.0)
    edges, series = sampled(lambda time: function(time).full().reshape(-1), span, panels)
    weights, sizes, parts = np.linalg.svd(series.reshape(-1, series.shape[-1]), full_matrices=False)
    for k in np.flatnonzero(sizes > SMALLEST_PART * sizes[0]):
        operator = qutip.Qobj(parts[k].reshape(first.shape), dims=first._dims)
        yield from _real_drives(operator, edges, sizes[k] * weights[:, k])


def described(system: Any, start: float, span: float, panels: int) -> dict[str, Any]:
    """The engine's clock reads 0 at `start`."""
    if isinstance(system, qutip.Qobj):
        return {"generator": _generator_of(system), "drives": []}
    if system.isconstant or span == 0:
        return {"generator": _generator_of(system(start)), "drives": []}
    terms = system.to_list()
    if not all(isinstance(term, qutip.Qobj) or isinstance(term[0], qutip.Qobj) for term in terms):
        drives = list(_drives_of_function(lambda time: system(start + time), span, panels))
        return {"generator": _generator_of(0 * system(start)), "drives": drives}
    constant = sum((term for term in terms if isinstance(term, qutip.Qobj)), 0 * system(start))
    drives = []
    for operator, coefficient in (term for term in terms if not isinstance(term, qutip.Qobj)):
        edges, series = sampled(lambda time, at=coefficient: at(start + time), span, panels)  # type: ignore[misc]
        value = series[0, 0]
        if max(np.abs(series[:, 0] - value).max(), np.abs(series[:, 1:]).max()) <= ROUNDING * abs(value):
            constant += coefficient(start) * operator
        else:
            drives.extend(_real_drives(operator, edges, series))
    return {"generator": _generator_of(constant), "drives": drives}

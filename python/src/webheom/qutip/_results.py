"""The engine's arrays as QuTiP's result objects."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import numpy as np
import qutip
from numpy.typing import NDArray
from qutip.solver.heom import HEOMResult, HierarchyADOsState


def ado_state(rho: Any, labels: Any, ados: NDArray[Any]) -> Any:
    """QuTiP keeps each ADO transposed."""
    return HierarchyADOsState(rho, labels, np.ascontiguousarray(ados.transpose(0, 2, 1)))


class _Result(HEOMResult):  # type: ignore[misc]
    """Makes its `states` when they are first read: for a small hierarchy, that takes longer than solving it."""

    @cached_property
    def states(self) -> list[Any]:
        return [qutip.Qobj(matrix, dims=self._dims) for matrix in self._matrices]

    def hold(self, matrices: NDArray[Any], dims: Any) -> None:
        self._matrices, self._dims = matrices, dims
        del self.states


def _expectations(operator: Any, rho: NDArray[Any]) -> list[Any]:
    if operator.shape != rho.shape[1:]:
        raise ValueError(f"An operator in e_ops has the shape {operator.shape}, and the state {rho.shape[1:]}.")
    values = rho.reshape(len(rho), -1) @ operator.full().T.reshape(-1)
    is_real = operator.isherm and np.abs(values.imag).max() <= 1e-12 * max(1, np.abs(values).max())
    return list((values.real if is_real else values).tolist())


def needs_ados(e_ops: Any) -> bool:
    """A function in `e_ops` is given the state of the whole hierarchy."""
    given = e_ops.values() if isinstance(e_ops, dict) else e_ops if isinstance(e_ops, list | tuple) else [e_ops]
    return any(callable(op) and not isinstance(op, qutip.Qobj | qutip.QobjEvo) for op in given)


def empty_result(e_ops: Any, options: dict[str, Any]) -> Any:
    return _Result(e_ops, options, solver="heomsolver")


def fill(result: Any, times: Sequence[float], rho: NDArray[Any], dims: Any, whole: Callable[[int], Any]) -> None:
    """`whole(k)` is the state of the hierarchy at `times[k]`."""
    options = result.options
    result.times = list(times)
    for key, expectation in result.e_ops.items():
        if isinstance(expectation.op, qutip.Qobj):
            result.e_data[key].extend(_expectations(expectation.op, rho))
        elif isinstance(expectation.op, qutip.QobjEvo):
            states = (qutip.Qobj(matrix, dims=dims) for matrix in rho)
            result.e_data[key].extend(map(expectation.op.expect, times, states))
        else:
            result.e_data[key].extend(expectation.op(time, whole(k)) for k, time in enumerate(times))
    if stores_states(options, bool(result.e_ops)):
        result.hold(rho, dims)
        if options["store_ados"]:
            result.ado_states = [whole(k) for k in range(len(times))]
    elif options["store_final_state"]:
        result._final_state = qutip.Qobj(rho[-1], dims=dims)
        if options["store_ados"]:
            result._final_ado_state = whole(len(times) - 1)


def stores_states(options: dict[str, Any], has_e_ops: bool) -> bool:
    return bool(options["store_states"]) or (options["store_states"] is None and not has_e_ops)

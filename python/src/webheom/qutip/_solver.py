"""The stand-in for `qutip.solver.heom.HEOMSolver`."""

from __future__ import annotations

import math
import operator
import time
from collections.abc import Mapping
from typing import Any

import numpy as np
import qutip
from numpy.typing import ArrayLike, NDArray
from qutip.solver.heom import HierarchyADOs, HierarchyADOsState

from .._engine import request
from .._errors import announce, input_error
from .._progress import ProgressDisplay
from .._record import Record
from .._wire import Flat
from . import _baths, _generator, _results

DEFAULTS: dict[str, Any] = {
    "store_states": None,
    "store_final_state": False,
    "store_ados": False,
    "progress_bar": None,
    "max_step": 0,
    "normalize_output": False,
    "tolerance": 1e-3,
    "strict": True,
    "backend": "auto",
    "threads": None,
}
# These tune QuTiP's integrators and display. The engine chooses its own steps, and keeps their error under 1e-7.
IGNORED = {
    *("method", "atol", "rtol", "nsteps", "order", "first_step", "min_step", "max_order_ns", "max_order_s"),
    *("interpolate", "ifactor", "dfactor", "beta", "allow_sparse", "state_data_type", "progress_kwargs"),
}
# A function of time is first sampled on this many panels at least.
LEAST_PANELS = 64


def _checked_options(options: Mapping[str, Any] | None) -> dict[str, Any]:
    for name in options or {}:
        if name not in DEFAULTS and name not in IGNORED:
            raise input_error("options", f"{name!r} is not supported", f"The options are {', '.join(DEFAULTS)}")
    checked = {**DEFAULTS, **{name: value for name, value in (options or {}).items() if value is not None}}
    if checked["normalize_output"]:
        raise input_error("options", "'normalize_output' is not supported", "Leave it out: the trace is kept")
    if not 0 < checked["tolerance"] < 1:
        raise input_error("options", f"'tolerance' is {checked['tolerance']}", "Give a number between 0 and 1")
    return checked


class HEOMSolver:
    """Takes what QuTiP 5's class of this name does, and gives the same results.

    With `max_depth` left out, the depth is converged until ρ is within the option `tolerance` (1e-3); the exponents
    stay as given. The options `backend`, `threads` and `strict` are those of `webheom.run`.
    """

    name = "heomsolver"

    def __init__(
        self,
        H: Any,
        bath: Any,
        max_depth: int | None = None,
        options: Mapping[str, Any] | None = None,
        *,
        odd_parity: bool = False,
    ) -> None:
        if not isinstance(H, qutip.Qobj | qutip.QobjEvo):
            raise TypeError("The Hamiltonian (H) must be a Qobj or QobjEvo")
        if not (H.issuper or H.isoper) or H.shape[0] != H.shape[1] or (H.issuper and H.superrep != "super"):
            raise input_error("H", f"got a {H.type} of shape {H.shape}", "Give a Hamiltonian or a Liouvillian")
        if getattr(H, "_feedback_functions", None) or getattr(H, "_solver_only_feedback", None):
            raise input_error("H", "feedback from the state is not supported", "Give functions of time alone")
        if max_depth is not None and operator.index(max_depth) < 0:
            raise input_error("max_depth", f"got {max_depth}", "Give a whole number from 0, or None to converge it")
        self._system = H if isinstance(H, qutip.Qobj) else qutip.QobjEvo(H)
        self._dims = H._dims[0].oper if H.issuper else H._dims
        self._size = math.isqrt(H.shape[0]) if H.issuper else H.shape[0]
        self._exponents = _baths.exponents_of(bath)
        self._bath = _baths.described(self._exponents, self._size)
        self._max_depth = self._last_depth = None if max_depth is None else int(max_depth)
        self._labels: dict[int, Any] = {}
        self._stepped: tuple[Any, float] | None = None
        self.odd_parity = bool(odd_parity)
        self.options = _checked_options(options)

    @property
    def ados(self) -> Any:
        """QuTiP's `HierarchyADOs`. Where the depth is converged, those of the last run."""
        if self._last_depth is None:
            raise input_error("ados", "the depth is not known yet", "Run the solver first, or give max_depth")
        if self._last_depth not in self._labels:
            self._labels[self._last_depth] = HierarchyADOs(self._exponents, self._last_depth)
        return self._labels[self._last_depth]

    @property
    def L_sys(self) -> Any:
        """The system's Liouvillian."""
        system = qutip.QobjEvo(self._system)
        return system if system.issuper else qutip.liouvillian(system)

    @property
    def rhs(self) -> Any:
        raise NotImplementedError("HEOMSolver.rhs is not supported: webheom never assembles the hierarchy's matrix.")

    def run(self, state0: Any, tlist: ArrayLike, e_ops: Any = None, *, args: dict[str, Any] | None = None) -> Any:
        """Propagates a ket, a density matrix or the ADOs of an earlier run from `tlist[0]`. Gives a `HEOMResult`."""
        options = _checked_options(self.options)
        result = _results.empty_result(e_ops, options)
        self._take(args)
        times = np.asarray(tlist, float)
        if times.ndim != 1 or not times.size or not np.isfinite(times).all() or (times[1:] < times[:-1]).any():
            raise input_error("tlist", "it is not an ascending list of times", "Give one time or more, in order")
        stores_all = options["store_ados"] and _results.stores_states(options, bool(result.e_ops))
        stores_last = options["store_ados"] and options["store_final_state"]
        wanted = "all" if stores_all or _results.needs_ados(e_ops) else "last" if stores_last else "none"
        began = time.perf_counter()
        distinct, places = np.unique(times - times[0], return_inverse=True)
        answer = self._propagate(state0, times[0], distinct, wanted, options)
        rho = answer.rho[places]

        def whole(k: int) -> Any:
            return self._whole(rho[k], answer.ados[places[k] if wanted == "all" else 0])

        _results.fill(result, times.tolist(), rho, self._dims, whole)
        result.stats.update({"max_depth": answer.depth, "run time": time.perf_counter() - began, **answer.run})
        announce(result, answer.warnings, answer.run.converged, options["strict"])
        return result

    def steady_state(self, *_: Any, **__: Any) -> tuple[Any, Any]:
        """The steady ρ, and its ADOs. QuTiP's arguments choose its linear solver, and mean nothing here."""
        if not (isinstance(self._system, qutip.Qobj) or self._system.isconstant):
            raise ValueError("A steady state cannot be determined for a time-dependent system")
        options = _checked_options(self.options)
        problem = {**_generator.described(self._system, 0, 0, 0), "depth": self._max_depth, "ados": "last"}
        answer = self._ask(problem, options)
        answer.ados[0, 0] = (answer.rho[0] + answer.rho[0].conj().T) / 2
        whole = self._whole(answer.ados[0, 0], answer.ados[0])
        announce((whole.rho, whole), answer.warnings, answer.run.converged, options["strict"])
        return whole.rho, whole

    def start(self, state0: Any, t0: float) -> None:
        """Sets the state from which `step` goes on."""
        if self._max_depth is None and not isinstance(state0, HierarchyADOsState):
            raise input_error("max_depth", "a hierarchy that is stepped cannot converge by itself", "Give max_depth")
        self._start_of(state0)
        self._stepped = (state0, t0)

    def step(self, t: float, *, args: dict[str, Any] | None = None, copy: bool = True) -> Any:
        """Advances to `t`, and gives the `HierarchyADOsState` there."""
        if not self._stepped:
            raise RuntimeError("Call start() before step().")
        state, now = self._stepped
        if not t >= now:
            raise input_error("t", f"{t} is before the time reached, {now}", "Step forwards, or start again")
        self._take(args)
        options = _checked_options(self.options)
        answer = self._propagate(state, now, np.unique([0, t - now]), "last", options)
        self._stepped = (self._whole(answer.rho[-1], answer.ados[0]), t)
        announce(self._stepped[0], answer.warnings, answer.run.converged, options["strict"])
        return self._stepped[0]

    def _take(self, args: dict[str, Any] | None) -> None:
        if args and isinstance(self._system, qutip.QobjEvo):
            self._system.arguments(args)

    def _whole(self, rho: NDArray[Any], ados: NDArray[Any]) -> Any:
        return _results.ado_state(qutip.Qobj(rho, dims=self._dims), self.ados, ados)

    def _start_of(self, state: Any) -> tuple[Flat, int | None]:
        """The engine's start, and the depth that goes with it. The errors are in QuTiP's words."""
        if isinstance(state, qutip.Qobj):
            rho = state.proj() if state.isket else state
            if rho._dims != self._dims:
                raise ValueError(f"Initial state rho has dims {state.dims} but the system dims are {self._dims}")
            return _baths.dense(rho, "state0"), self._max_depth
        if isinstance(state, HierarchyADOsState):
            self._last_depth = state.max_depth if self._max_depth is None else self._max_depth
            state = state._ado_state
        if not hasattr(state, "shape"):
            raise TypeError(
                f"Initial ADOs passed have type {type(state)} but a HierarchyADOsState or a numpy array-like "
                "instance was expected"
            )
        shape = (len(self.ados.labels), self._size, self._size)
        if state.shape != shape:
            raise ValueError(f"Initial ADOs passed have shape {state.shape} but the solver hierarchy shape is {shape}")
        if not np.isfinite(state).all():
            raise input_error("state0", "an element is not finite", "Give finite numbers")
        return Flat(np.asarray(state, complex).transpose(0, 2, 1)), self._last_depth

    def _propagate(self, state: Any, now: float, times: NDArray[Any], ados: str, options: dict[str, Any]) -> Record:
        start, depth = self._start_of(state)
        span = float(times[-1])
        by_step = math.ceil(span / options["max_step"] / 8) if options["max_step"] else 0
        system = _generator.described(self._system, float(now), span, max(LEAST_PANELS, len(times) - 1, by_step))
        return self._ask({**system, "start": start, "times": Flat(times), "depth": depth, "ados": ados}, options)

    def _ask(self, problem: dict[str, Any], options: dict[str, Any]) -> Record:
        size = self._size
        settings = {"size": size, "oddParity": self.odd_parity, "tolerance": options["tolerance"]}
        engine = {name: options[name] for name in ("backend", "threads")}
        message = {"type": "qutip", "problem": {**problem, **self._bath, **settings}, "options": engine}
        with ProgressDisplay(None if options["progress_bar"] is None else bool(options["progress_bar"])) as display:
            answer: Record = request(message, display)
        self._last_depth = answer.depth
        answer.rho = answer.rho.reshape(-1, size, size)
        if "ados" in answer:
            answer.ados = answer.ados.reshape(-1, answer.run.ados, size, size)
        return answer


def heomsolve(
    H: Any,
    bath: Any,
    max_depth: int | None,
    state0: Any,
    tlist: ArrayLike,
    *,
    e_ops: Any = None,
    args: dict[str, Any] | None = None,
    options: Mapping[str, Any] | None = None,
) -> Any:
    """`HEOMSolver(...).run(...)` in one call. `H` may also be a list or a function, as for `QobjEvo`."""
    return HEOMSolver(qutip.QobjEvo(H, args=args, tlist=tlist), bath, max_depth, options).run(state0, tlist, e_ops)

"""The stand-in for QuTiP's older solver of one Drude–Lorentz bath."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import qutip
from qutip.solver.heom import DrudeLorentzBath

from ._solver import HEOMSolver


class HSolverDL(HEOMSolver):
    """`N_cut` is the depth, `N_exp` counts the Drude and Matsubara terms, and `bnd_cut_approx` adds the terminator."""

    def __init__(
        self,
        H_sys: Any,
        coup_op: Any,
        coup_strength: float,
        temperature: float,
        N_cut: int | None,
        N_exp: int,
        cut_freq: float,
        *,
        bnd_cut_approx: bool = False,
        options: Mapping[str, Any] | None = None,
        combine: bool = True,
    ) -> None:
        bath = DrudeLorentzBath(coup_op, coup_strength, cut_freq, temperature, N_exp - 1, combine=combine)
        system = qutip.QobjEvo(H_sys)
        if bnd_cut_approx:
            system = (system if system.issuper else qutip.liouvillian(system)) + bath.terminator()[1]
        super().__init__(system, bath, N_cut, options)

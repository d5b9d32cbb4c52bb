"""`webheom.qutip.HEOMSolver` against QuTiP's own, in one Python process."""

import json
import time
from pathlib import Path

import numpy as np
import qutip
import webheom
from qutip.solver import heom
from webheom.qutip import HEOMSolver

HBAR, KB = 5308.837458876, 0.695034800
OPTIONS = {"progress_bar": False}
FMO = np.array(json.loads((Path(__file__).parent / "workloads/fmo-depth8.json").read_bytes())["system"]["hamiltonian"])


def fmo(solver):
    """Seven sites at 300 K and depth 8, to 1 ps. Energies are in rad/fs."""
    sites = [qutip.projection(7, m, m) for m in range(7)]
    baths = [heom.DrudeLorentzBath(site, 35 / HBAR, 106.176749 / HBAR, 300 * KB / HBAR, Nk=0) for site in sites]
    result = solver(qutip.Qobj(FMO / HBAR), baths, 8, options=OPTIONS).run(
        sites[0], np.linspace(0, 1000, 101), e_ops=sites
    )
    return np.real(result.expect)


def small_solves(solver):
    """200 two-level systems of different bias, at depth 6 with two Padé terms."""
    bath = heom.DrudeLorentzPadeBath(qutip.sigmaz(), lam=0.1, gamma=1.5, T=1, Nk=2)
    start, times = qutip.projection(2, 0, 0), np.linspace(0, 10, 101)
    solvers = (
        solver(bias * qutip.sigmaz() + qutip.sigmax(), bath, 6, options=OPTIONS) for bias in np.linspace(0, 1, 200)
    )
    return np.real([one.run(start, times, e_ops=[qutip.sigmaz()]).expect for one in solvers])


def timed(work, solver):
    began = time.perf_counter()
    return work(solver), time.perf_counter() - began


print(f"QuTiP {qutip.__version__}. The first of our three times includes the start of the engine.")
for work, target in [(fmo, 25), (small_solves, 5)]:
    theirs, their_seconds = timed(work, heom.HEOMSolver)
    webheom.shutdown()
    runs = [timed(work, HEOMSolver) for _ in range(3)]
    ours = ", ".join(f"{seconds:.3f} s ({their_seconds / seconds:.1f}×)" for _, seconds in runs)
    difference = np.abs(runs[0][0] - theirs).max()
    print(
        f"{work.__name__}: QuTiP {their_seconds:.2f} s; ours {ours}; target {target}×; they differ by {difference:.0e}"
    )
